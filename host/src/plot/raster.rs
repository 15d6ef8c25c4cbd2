//! A sheet as one PNG picture.

use std::io::Write;
use std::ops::Range;

use ab_glyph::Font;

use super::chart::SIZE;
use super::marks::{Anchor, Color, FAINT, INK, Mark, WHITE};
use super::{Sheet, text};
use crate::files::Image;
use crate::files::png::{Pixels, write_png};
use crate::geometry::vector::{Vector, add, dot, length, length_squared, scale, sub};
use crate::{Result, limits};

/// The pixels of the picture per CSS pixel.
const ZOOM: f64 = 1.5;

const CHARTS_PER_ROW: usize = 4;
const MARGIN: f64 = 20.0;
const LINE: f64 = 20.0;
const TEXT: f64 = 13.5;

/// Marks, each group with the position of its origin.
#[derive(Default)]
struct Placement<'a> {
    groups: Vec<(Vector, Vec<Mark<'a>>)>,
    size: Vector,
}

impl<'a> Placement<'a> {
    fn new(sheet: &'a Sheet) -> Self {
        let columns = sheet.sections.iter().map(|section| section.charts.len()).max().unwrap_or(0);
        let width = columns.clamp(2, CHARTS_PER_ROW) as f64 * SIZE[0] + MARGIN;
        let mut layout = Self { groups: Vec::new(), size: [width, 0.5 * MARGIN] };
        layout.line(&sheet.title, 20.0);
        sheet.findings.iter().for_each(|finding| layout.paragraph(finding, 15.0));
        layout.table(&sheet.table);
        for table in &sheet.further_tables {
            layout.line(&table.caption, 15.0);
            layout.table(&table.rows);
        }
        sheet.notes.iter().for_each(|note| layout.paragraph(note, 12.5));
        for section in &sheet.sections {
            layout.size[1] += 0.5 * LINE;
            layout.line(&section.heading, 17.0);
            for row in section.charts.chunks(CHARTS_PER_ROW) {
                let top = layout.size[1];
                for (column, chart) in row.iter().enumerate() {
                    let (marks, height) = chart.draw();
                    layout.groups.push(([0.5 * MARGIN + column as f64 * SIZE[0], top], marks));
                    layout.size[1] = layout.size[1].max(top + height + 8.0);
                }
            }
        }
        layout
    }

    fn line(&mut self, words: &str, size: f64) {
        let words = text::shorten(words, 400);
        self.size[0] = self.size[0].max(text::width(&words, size) + MARGIN);
        self.groups.push((
            [MARGIN, self.size[1]],
            vec![Mark::text([0.0, 1.2 * size], words, size, Anchor::Start)],
        ));
        self.size[1] += 1.7 * size;
    }

    /// Breaks `words` into lines that fit the width.
    fn paragraph(&mut self, words: &str, size: f64) {
        let mut line = String::new();
        for word in words.split_inclusive(' ') {
            if !line.is_empty()
                && text::width(&format!("{line}{word}"), size) + MARGIN > self.size[0]
            {
                self.line(&std::mem::take(&mut line), size);
            }
            line += word;
        }
        self.line(&line, size);
    }

    fn table(&mut self, rows: &[Vec<String>]) {
        let (mut marks, mut left) = (Vec::new(), 0.0);
        for column in 0..rows.first().map_or(0, Vec::len) {
            let cells: Vec<_> = rows.iter().map(|row| text::shorten(&row[column], 60)).collect();
            let width = cells.iter().fold(0f64, |width, cell| width.max(text::width(cell, TEXT)));
            let (x, anchor) =
                if column == 0 { (left, Anchor::Start) } else { (left + width, Anchor::End) };
            let place =
                |(row, cell)| Mark::text([x, (row + 1) as f64 * LINE - 5.0], cell, TEXT, anchor);
            marks.extend(cells.into_iter().enumerate().map(|cell: (usize, String)| place(cell)));
            left += width + MARGIN;
        }
        let rule = |row: usize| {
            Mark::rule(
                [0.0, row as f64 * LINE],
                [left - MARGIN, row as f64 * LINE],
                if row == 1 { INK } else { FAINT },
            )
        };
        marks.extend((1..=rows.len()).map(rule));
        self.groups.push(([MARGIN, self.size[1]], marks));
        self.size =
            [self.size[0].max(left + MARGIN), self.size[1] + (rows.len() as f64 + 0.5) * LINE];
    }
}

pub(super) fn write(sheet: &Sheet, out: &mut dyn Write) -> Result<()> {
    let layout = Placement::new(sheet);
    let size = layout.size.map(|side| (side * ZOOM).ceil() as usize);
    limits::check_pixels(size[0] as u64, size[1] as u64)?;
    let mut canvas = Canvas { size, pixels: vec![WHITE; size[0] * size[1]] };
    for (origin, marks) in &layout.groups {
        let place = |at: &Vector| scale(add(*origin, *at), ZOOM);
        for mark in marks {
            match mark {
                Mark::Line { points, color, width } => {
                    for (from, to) in points.iter().zip(&points[1..]) {
                        canvas.stroke(place(from), place(to), 0.5 * width * ZOOM, *color);
                    }
                }
                Mark::Area { edges: [low, high], color } => {
                    for (low, high) in low.windows(2).zip(high.windows(2)) {
                        canvas.trapezium(
                            [low, high].map(|ends| [place(&ends[0]), place(&ends[1])]),
                            *color,
                        );
                    }
                }
                Mark::Dot { at, color, radius } => {
                    canvas.stroke(place(at), place(at), radius * ZOOM, *color)
                }
                Mark::Text { at, text, size, anchor } => {
                    canvas.text(place(at), text, size * ZOOM, *anchor)
                }
                Mark::Picture { corner, size, image } => {
                    canvas.picture(place(corner), scale(*size, ZOOM), image)
                }
            }
        }
    }
    write_png(out, size.map(|side| side as u32), Pixels::Rgb(canvas.pixels.as_flattened()))
}

struct Canvas {
    size: [usize; 2],
    pixels: Vec<Color>,
}

impl Canvas {
    fn span(&self, axis: usize, from: f64, to: f64) -> Range<usize> {
        from as usize..(to.ceil() as usize).min(self.size[axis])
    }

    fn blend(&mut self, [x, y]: [usize; 2], color: Color, share: f64) {
        if x < self.size[0] && y < self.size[1] {
            for (old, new) in self.pixels[y * self.size[0] + x].iter_mut().zip(color) {
                let change = (f64::from(new) - f64::from(*old)) * share.clamp(0.0, 1.0);
                *old = (f64::from(*old) + change).round() as u8;
            }
        }
    }

    /// Paints all that is within `radius` of a segment.
    fn stroke(&mut self, from: Vector, to: Vector, radius: f64, color: Color) {
        let along = sub(to, from);
        let [columns, rows] = [0, 1].map(|axis| {
            self.span(
                axis,
                from[axis].min(to[axis]) - radius - 1.0,
                from[axis].max(to[axis]) + radius + 1.0,
            )
        });
        for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
            let offset = sub([x as f64 + 0.5, y as f64 + 0.5], from);
            let share = (dot(offset, along) / length_squared(along).max(1e-12)).clamp(0.0, 1.0);
            self.blend([x, y], color, radius + 0.5 - length(sub(offset, scale(along, share))));
        }
    }

    /// Paints the columns between two segments from left to right, which have the same x.
    fn trapezium(&mut self, edges: [[Vector; 2]; 2], color: Color) {
        let [left, right] = edges[0].map(|end| end[0]);
        for x in left.round() as usize..right.round() as usize {
            let share = (x as f64 + 0.5 - left) / (right - left);
            let [bottom, top] = edges.map(|[from, to]| from[1] + share * (to[1] - from[1]));
            for y in self.span(1, top, bottom) {
                self.blend([x, y], color, bottom.min(y as f64 + 1.0) - top.max(y as f64));
            }
        }
    }

    fn text(&mut self, at: Vector, words: &str, size: f64, anchor: Anchor) {
        let (glyphs, width) = text::layout(words, size);
        let start = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => -0.5 * width,
            Anchor::End => -width,
        };
        for outline in glyphs.into_iter().filter_map(|glyph| text::FONT.outline_glyph(glyph)) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let along = start.round() + f64::from(corner.x) + f64::from(x);
                let down = f64::from(corner.y) + f64::from(y);
                let pixel =
                    add(at, if anchor == Anchor::Upright { [down, -along] } else { [along, down] });
                if pixel[0] >= 0.0 && pixel[1] >= 0.0 {
                    // The font is light, and reads better a little darker.
                    self.blend(pixel.map(|at| at as usize), INK, f64::from(cover).powf(0.7));
                }
            });
        }
    }

    /// Each pixel gets the mean of the image over its area, which leaves no moiré in fine patterns.
    fn picture(&mut self, corner: Vector, size: Vector, image: &Image) {
        let source = image.size().map(|side| side as usize);
        let covered = |axis: usize, pixel: usize| {
            let edge =
                |pixel: usize| (pixel as f64 - corner[axis]) / size[axis] * source[axis] as f64;
            let (from, to) = (edge(pixel).max(0.0), edge(pixel + 1).min(source[axis] as f64));
            let share = move |at: usize| (at, to.min(at as f64 + 1.0) - from.max(at as f64));
            (from as usize..to.ceil() as usize).map(share)
        };
        for y in self.span(1, corner[1], corner[1] + size[1]) {
            for x in self.span(0, corner[0], corner[0] + size[0]) {
                let (mut sum, mut total) = ([0.0; 3], 0.0);
                for (row, height) in covered(1, y) {
                    for (column, width) in covered(0, x) {
                        let color = image.rgba(row * source[0] + column);
                        sum = [0, 1, 2].map(|channel| {
                            sum[channel] + width * height * f64::from(color[channel])
                        });
                        total += width * height;
                    }
                }
                self.blend(
                    [x, y],
                    sum.map(|sum| (255.0 * sum / total).round() as u8),
                    f64::from(total > 0.0),
                );
            }
        }
    }
}
