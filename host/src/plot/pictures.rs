//! Charts that are pictures: of points, and of a spectrum.

use super::axis::Axis;
use super::chart::{Chart, Series, Style};
use super::marks::{INK, palette};
use crate::domain::Edge;
use crate::files::{Channels, Image, Input, PointFormat, Samples, WriteOptions, write_points};
use crate::geometry::vector::{length, sub};
use crate::target::Periodogram;
use crate::{Classes, PointSet, Region, Result, Window};

/// More dots than this blur into grey, so a larger set is shown in part.
const MOST_DOTS: usize = 10_000;

/// The longer side of a picture of points, and the most that of a periodogram.
const PIXELS: u32 = 936;

pub(crate) fn framed(title: &str, x: Axis, y: Axis, image: Image) -> Chart {
    let mut chart = Chart::new(title, x, y);
    chart.picture = Some(image);
    chart
}

/// The points in the middle of the window, about [`MOST_DOTS`] of them if they are spread evenly.
fn detail(points: &PointSet) -> Option<PointSet> {
    let (min, size) = (points.window().min(), points.window().size());
    let side = points.window().mean_spacing(points.len() as u64) * (MOST_DOTS as f64).sqrt() * 0.7;
    let corner =
        |sign: f64| [0, 1].map(|axis| min[axis] + 0.5 * (size[axis] + sign * side.min(size[axis])));
    let window = Window::new(corner(-1.0), corner(1.0)).ok()?;
    let inside: Vec<_> =
        (0..points.len()).filter(|&index| window.covers(points.xy()[index])).collect();
    // A part that is nearly empty or crowded would not show what the set is like.
    if !(MOST_DOTS / 4..=MOST_DOTS).contains(&inside.len()) {
        return None;
    }
    let part =
        PointSet::new(window, inside.iter().map(|&index| points.xy()[index]).collect()).ok()?;
    let Some(classes) = points.classes() else { return Some(part) };
    let indices = inside.iter().map(|&index| classes.indices()[index]).collect();
    part.with_classes(Classes::new(classes.names().to_vec(), indices).ok()?).ok()
}

/// A region's edges as lines, without the corners that a picture cannot show.
fn outline(region: &Region) -> Vec<Series> {
    let least = region.window().size().into_iter().fold(0.0, f64::max) / f64::from(PIXELS);
    let line = |edges: &[Edge]| {
        let mut corners = Vec::from_iter(edges.iter().map(|edge| edge[0]));
        corners.dedup_by(|next, last| length(sub(*next, *last)) < least);
        corners.push(edges[edges.len() - 1][1]);
        Series::new("", INK, Style::Thin, corners)
    };
    // The edges of a ring are in their order, or in the opposite one.
    let mut lines = Vec::new();
    for ring in region.edges().chunk_by(|a, b| a[1] == b[0] || a[0] == b[1]) {
        let mut ring = ring.to_vec();
        if ring.len() > 1 && ring[0][1] != ring[1][0] {
            ring.reverse();
        }
        lines.extend(ring.chunk_by(|a, b| a[1] == b[0]).map(line));
    }
    lines
}

/// The points, or a part of a large set, with a legend of their classes.
pub(crate) fn dots(points: &PointSet) -> Result<Chart> {
    dots_in(points, None)
}

/// [`dots`] on axes that name their `unit`.
pub(crate) fn dots_in(points: &PointSet, unit: Option<&str>) -> Result<Chart> {
    let domain = points.domain();
    let is_plain = domain.region().is_none() && domain.mesh().is_none();
    let part = (points.len() > MOST_DOTS && is_plain).then(|| detail(points)).flatten();
    let title = match (&part, points.z()) {
        (Some(_), _) => "Points in the middle of the window",
        (_, Some(_)) if domain.mesh().is_none() => "Points from above",
        _ => "Points",
    };
    let points = part.as_ref().unwrap_or(points);
    let (window, mut options, mut png) =
        (points.window(), WriteOptions::from(PointFormat::Png), Vec::new());
    let longer = window.size()[0].max(window.size()[1]);
    options.picture.pixels = Some(PIXELS);
    let area = domain.region().map_or(window.area(), Region::drawn_area);
    let dot_size = (0.45 * area.sqrt() / (points.len() as f64).sqrt()).min(longer / 50.0);
    options.picture.dot_size = domain.mesh().is_none().then_some(dot_size);
    write_points(points, &mut png, &options)?;
    let unit = unit.map_or(String::new(), |unit| format!(" ({unit})"));
    let [x, y] = [("x", 0), ("y", 1)].map(|(label, axis)| {
        Axis::new(format!("{label}{unit}")).range(window.min()[axis], window.max()[axis])
    });
    let mut chart =
        framed(title, x, y, Image::read(Input::new("the picture of the points", &png[..]))?);
    chart.has_axes = domain.mesh().is_none();
    chart.series.extend(domain.region().map(outline).unwrap_or_default());
    let names = points.classes().map_or(&[][..], Classes::names).iter().enumerate();
    chart
        .series
        .extend(names.map(|(class, name)| Series::new(name, palette(class), Style::Dots, [])));
    Ok(chart)
}

/// A square picture of `value(x, y)` with y up, on which white noise is a dark grey.
pub(crate) fn shaded(side: usize, value: impl Fn(usize, usize) -> f64) -> Result<Image> {
    // The tone map of Schlömer (2012), 5.2, a little brighter.
    let gray = |pixel: usize| {
        (255.0 * (1.0 + 0.33 * value(pixel % side, side - 1 - pixel / side)).log2()) as u8
    };
    Image::new(
        [side as u32; 2],
        Channels::Gray,
        Samples::Eight((0..side * side).map(gray).collect()),
    )
}

/// The periodogram, with the frequency zero in the middle.
pub(crate) fn spectrum(periodogram: &Periodogram) -> Result<Chart> {
    let (highest, window) = (periodogram.highest(), periodogram.window_in_spacings());
    let side = (2 * highest[0].max(highest[1]) + 1).min(PIXELS as usize | 1);
    let extent = periodogram
        .max_frequency()
        .min((highest[0] as f64 + 0.5) / window[0])
        .min((highest[1] as f64 + 0.5) / window[1]);
    // The frequencies under each pixel, or the nearest one.
    let under = |axis: usize, pixel: usize| {
        let at = |pixel: f64| (2.0 * pixel / side as f64 - 1.0) * extent * window[axis];
        let (first, last) =
            (at(pixel as f64).ceil() as isize, at(pixel as f64 + 1.0).ceil() as isize - 1);
        let nearest = at(pixel as f64 + 0.5).round() as isize;
        first.min(nearest)..=last.max(nearest)
    };
    let image = shaded(side, |x, y| {
        let frequencies = under(0, x).flat_map(|fx| under(1, y).map(move |fy| [fx, fy]));
        let powers = frequencies.filter_map(|frequency| periodogram.power(frequency));
        let (sum, count) =
            powers.fold((0.0, 0.0), |(sum, count), power| (sum + power, count + 1.0));
        sum / f64::max(count, 1.0)
    })?;
    let axis =
        |name: &str| Axis::new(format!("{name} (cycles per mean spacing)")).range(-extent, extent);
    Ok(framed("Power spectrum", axis("fx"), axis("fy"), image))
}
