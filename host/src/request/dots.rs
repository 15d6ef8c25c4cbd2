//! The dots of a stipple drawing, and their look in a picture.

use std::f64::consts::FRAC_PI_4;

use super::output::check_like;
use super::refuse;
use crate::files::{PictureOptions, PointFormat, WriteOptions};
use crate::stipple::{Drawing, DrawingOptions};
use crate::{Classes, ColumnValues, PointSet, Result};

/// Unless the pixels are given, a pen's dot has so many across in a PNG, within these lengths of the
/// longer side. With fewer, the edges of dots that overlap would count twice.
const PIXELS_PER_DOT: f64 = 8.0;
const PEN_PIXELS: [f64; 2] = [2048.0, 6000.0];

/// The settings of a drawing.
#[derive(Debug)]
pub struct DotsRequest {
    /// As the user gave them: the dot size is that of the pen.
    pub given: DrawingOptions,
    pub plotter: bool,
}

impl DotsRequest {
    /// The options that place the dots. They have no dot size if only a picture would show it.
    pub fn drawing_options(&self) -> DrawingOptions {
        let mut options = self.given.clone();
        if options.width.is_some() {
            // A stroke inks more than a dot: the disk of this diameter has its area.
            let stroke = if self.plotter { PictureOptions::STROKE_MM } else { 0.0 };
            let widened = |pen: f64| pen * (1.0 + stroke / pen.abs() / FRAC_PI_4).sqrt();
            options.dot_size =
                options.dot_size.map(|pen| if pen == 0.0 { pen } else { widened(pen) });
        } else if options.grow != 1.0 || !options.pens.is_empty() {
            options.count.get_or_insert(Drawing::USUAL_COUNT);
        } else {
            options.dot_size = None;
        }
        options
    }

    /// Refuses a dot size that would change neither the dots nor a picture in this `format`.
    pub fn check(&self, format: Option<PointFormat>) -> Result<()> {
        let is_picture = matches!(format, Some(PointFormat::Svg | PointFormat::Png));
        if self.given.dot_size.is_some() && self.drawing_options().dot_size.is_none() && !is_picture
        {
            return refuse("without `width`, `dot_size` is for pictures; write an .svg or a .png");
        }
        Ok(())
    }

    /// Sets how a picture shows `drawing`, and refuses a format that could not hold it.
    pub fn style(&self, drawing: &Drawing, writing: &mut WriteOptions) -> Result<()> {
        let (given, picture) = (&self.given, &mut writing.picture);
        (picture.y_down, picture.width_mm, picture.plotter) = (true, given.width, self.plotter);
        picture.dot_size = given.dot_size.or(Some(drawing.dot_size()));
        picture.dot_size_column = (given.grow > 1.0).then(|| Drawing::DIAMETER.into());
        picture.pen_colors = given.pens.iter().map(|pen| pen.color).collect();
        if let (PointFormat::Png, Some(size), Some(_)) =
            (writing.format, self.drawing_options().dot_size, given.width)
        {
            // A PNG shows a plotter's stroke as the disk of its area.
            picture.dot_size = Some(size);
            let longer = drawing.window().size().into_iter().fold(0.0, f64::max);
            let pixels = (PIXELS_PER_DOT * longer / size).clamp(PEN_PIXELS[0], PEN_PIXELS[1]);
            picture.pixels.get_or_insert(pixels as u32);
        }
        check_like(writing, &self.no_dots(drawing)?, drawing.count())
    }

    /// An empty set with the classes and the columns that the dots will have.
    fn no_dots(&self, drawing: &Drawing) -> Result<PointSet> {
        let mut dots = PointSet::new(drawing.window(), Vec::new())?;
        if self.given.grow > 1.0 {
            dots = dots.with_column(Drawing::DIAMETER, ColumnValues::Numbers(Vec::new()))?;
        }
        if !self.given.pens.is_empty() {
            let names = self.given.pens.iter().map(|pen| pen.name.clone()).collect();
            dots = dots.with_classes(Classes::new(names, Vec::new())?)?;
        }
        Ok(dots)
    }
}
