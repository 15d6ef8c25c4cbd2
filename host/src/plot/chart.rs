//! One chart: curves, dots or a picture, between labelled axes.

use super::axis::{Axis, Scale};
use super::marks::{Anchor, Color, FAINT, GRAY, INK, Mark};
use super::text;
use crate::files::Image;

/// The width of a chart, and its height without the legend.
pub(super) const SIZE: [f64; 2] = [400.0, 384.0];

/// The top left corner of the square that holds the data, and its side.
const CORNER: [f64; 2] = [66.0, 28.0];
const SIDE: f64 = 312.0;

const LEGEND_ROW: f64 = 17.0;
const SMALL: f64 = 11.5;

/// A legend with more entries would be larger than its chart.
const MAX_LEGEND: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Line,
    /// A line that stays in the background.
    Thin,
    Dots,
}

/// A curve or a group of dots. One with a name is in the legend, even if it has no points.
pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) color: Color,
    pub(crate) style: Style,
    pub(crate) points: Vec<[f64; 2]>,
}

impl Series {
    pub(crate) fn new(
        name: &str,
        color: Color,
        style: Style,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        Self { name: name.to_owned(), color, style, points: points.into_iter().collect() }
    }
}

/// The area between a lower and an upper curve, which have the same x. It is in the legend.
pub(crate) struct Band {
    pub(crate) name: String,
    pub(crate) color: Color,
    pub(crate) edges: [Vec<[f64; 2]>; 2],
}

pub(crate) struct Chart {
    pub(super) title: String,
    axes: [Axis; 2],
    pub(crate) series: Vec<Series>,
    /// They lie behind the series, the first the farthest.
    pub(crate) bands: Vec<Band>,
    /// Whether the axes are drawn, which a picture in perspective has no use for.
    pub(super) has_axes: bool,
    /// A level to mark with a line, such as that of white noise.
    pub(crate) reference: Option<f64>,
    /// A picture that covers the ranges of both axes, and gives the chart its shape.
    pub(crate) picture: Option<Image>,
}

/// The rectangle that holds the data.
struct Frame {
    corner: [f64; 2],
    size: [f64; 2],
}

impl Frame {
    /// The position of a place in the unit square, whose y points up.
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.corner[0] + x * self.size[0], self.corner[1] + (1.0 - y) * self.size[1]]
    }
}

impl Chart {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            axes: [x, y],
            series: Vec::new(),
            bands: Vec::new(),
            has_axes: true,
            reference: None,
            picture: None,
        }
    }

    /// The marks, and the height that they take.
    pub(super) fn draw(&self) -> (Vec<Mark<'_>>, f64) {
        let values = |axis: usize| {
            let lines = self.series.iter().map(|series| &series.points);
            lines
                .chain(self.bands.iter().flat_map(|band| &band.edges))
                .flatten()
                .map(move |p| p[axis])
        };
        let scales =
            [self.axes[0].fit(values(0)), self.axes[1].fit(values(1).chain(self.reference))];
        let shape = self.picture.as_ref().map_or([1.0; 2], |image| image.size().map(f64::from));
        let frame =
            Frame { corner: CORNER, size: shape.map(|side| SIDE * side / shape[0].max(shape[1])) };
        let mut marks = vec![Mark::text([CORNER[0], 18.0], &self.title, 14.0, Anchor::Start)];
        marks.extend(self.picture.iter().map(|image| Mark::Picture {
            corner: frame.corner,
            size: frame.size,
            image,
        }));
        for Band { color, edges, .. } in &self.bands {
            let place = |point: &[f64; 2]| {
                let [x, y] = [0, 1].map(|axis| scales[axis].place(point[axis]));
                (-1e-9..=1.0 + 1e-9).contains(&x).then(|| frame.at([x, y.clamp(0.0, 1.0)]))
            };
            let mut edges =
                edges.each_ref().map(|edge| Vec::from_iter(edge.iter().filter_map(place)));
            for edge in edges.iter_mut().filter(|edge| edge.len() == 1) {
                *edge = [-6.0, 6.0].map(|aside| [edge[0][0] + aside, edge[0][1]]).into();
            }
            marks.push(Mark::Area { edges, color: *color });
        }
        if self.has_axes {
            self.draw_axes(&frame, scales, &mut marks);
        }
        if let Some(level) =
            self.reference.map(|level| scales[1].place(level)).filter(|at| (0.0..=1.0).contains(at))
        {
            marks.push(Mark::rule(frame.at([0.0, level]), frame.at([1.0, level]), GRAY));
        }
        for &Series { color, style, ref points, .. } in &self.series {
            let places =
                points.iter().map(|point| [0, 1].map(|axis| scales[axis].place(point[axis])));
            let places: Vec<_> =
                places.filter(|place| place.iter().all(|at| at.is_finite())).collect();
            if style == Style::Dots || places.len() == 1 {
                let inside =
                    places.iter().filter(|place| place.iter().all(|at| (0.0..=1.0).contains(at)));
                marks.extend(inside.map(|&place| Mark::Dot {
                    at: frame.at(place),
                    color,
                    radius: 4.5,
                }));
            } else {
                let width = if style == Style::Thin { 1.0 } else { 1.6 };
                let line = |part: Vec<[f64; 2]>| Mark::Line {
                    points: part.into_iter().map(|p| frame.at(p)).collect(),
                    color,
                    width,
                };
                marks.extend(clip(&places).into_iter().map(line));
            }
        }
        let height =
            self.draw_legend(frame.at([0.0; 2])[1] + SIZE[1] - SIDE - CORNER[1], &mut marks);
        (marks, height)
    }

    fn draw_axes(&self, frame: &Frame, scales: [Scale; 2], marks: &mut Vec<Mark<'_>>) {
        let grid = self.picture.is_none() && self.bands.is_empty();
        for (place, label) in scales[0].ticks(frame.size[0], true) {
            let [x, y] = frame.at([place, 0.0]);
            marks.extend(grid.then(|| Mark::rule([x, y], frame.at([place, 1.0]), FAINT)));
            marks.push(Mark::rule([x, y], [x, y + 4.0], INK));
            marks.push(Mark::text([x, y + 17.0], label, SMALL, Anchor::Middle));
        }
        let mut widest = 0f64;
        for (place, label) in scales[1].ticks(frame.size[1], false) {
            let [x, y] = frame.at([0.0, place]);
            widest = widest.max(text::width(&label, SMALL));
            marks.extend(grid.then(|| Mark::rule([x, y], frame.at([1.0, place]), FAINT)));
            marks.push(Mark::rule([x - 4.0, y], [x, y], INK));
            marks.push(Mark::text([x - 6.0, y + 4.0], label, SMALL, Anchor::End));
        }
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
        marks.push(Mark::Line {
            points: corners.map(|p| frame.at(p)).into(),
            color: INK,
            width: 1.0,
        });
        let ([x, bottom], [left, y]) = (frame.at([0.5, 0.0]), frame.at([0.0, 0.5]));
        marks.push(Mark::text([x, bottom + 35.0], &self.axes[0].label, 12.5, Anchor::Middle));
        marks.push(Mark::text(
            [(left - widest - 14.0).max(9.0), y],
            &self.axes[1].label,
            12.5,
            Anchor::Upright,
        ));
    }

    /// Draws it from `top` down, and returns where it ends.
    fn draw_legend(&self, top: f64, marks: &mut Vec<Mark<'_>>) -> f64 {
        let (mut x, mut bottom) = (f64::INFINITY, top);
        let series = self.series.iter().map(|own| (&own.name, own.color, Some(own.style)));
        let entries = series.chain(self.bands.iter().map(|own| (&own.name, own.color, None)));
        for (name, color, style) in entries.filter(|entry| !entry.0.is_empty()).take(MAX_LEGEND) {
            let name = text::shorten(name, 40);
            let width = 30.0 + text::width(&name, SMALL);
            if x + width > SIZE[0] {
                (x, bottom) = (CORNER[0], bottom + LEGEND_ROW);
            }
            let y = bottom - 10.0;
            marks.push(match style {
                None => Mark::Area {
                    edges: [5.0, -5.0].map(|down| vec![[x, y + down], [x + 14.0, y + down]]),
                    color,
                },
                Some(Style::Dots) => Mark::Dot { at: [x + 8.0, y], color, radius: 4.5 },
                _ => Mark::Line { points: vec![[x, y], [x + 14.0, y]], color, width: 2.5 },
            });
            marks.push(Mark::text([x + 19.0, y + 4.0], name, SMALL, Anchor::Start));
            x += width;
        }
        bottom
    }
}

/// The parts of a line that are inside the unit square, by the method of Liang and Barsky (1984).
fn clip(line: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let (mut parts, mut joined): (Vec<Vec<_>>, _) = (Vec::new(), false);
    for (&from, &to) in line.iter().zip(line.iter().skip(1)) {
        let (mut enter, mut leave) = (0f64, 1f64);
        for axis in 0..2 {
            let [a, b] =
                [-1e-9, 1.0 + 1e-9].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        let at = |share: f64| {
            [0, 1].map(|axis| (from[axis] + share * (to[axis] - from[axis])).clamp(0.0, 1.0))
        };
        match parts.last_mut() {
            _ if enter > leave => {}
            Some(part) if joined => part.push(at(leave)),
            _ => parts.push(vec![at(enter), at(leave)]),
        }
        joined = enter <= leave && leave == 1.0;
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::clip;

    #[test]
    fn a_line_that_leaves_the_frame_is_cut_in_two() {
        let parts = clip(&[[0.0, 0.5], [0.25, 0.5], [0.5, 1.5], [0.6, 1.5], [1.0, 0.5]]);
        let rounded =
            |part: &Vec<[f64; 2]>| part.iter().map(|p| p.map(|at| at as f32)).collect::<Vec<_>>();
        assert_eq!(rounded(&parts[0]), [[0.0, 0.5], [0.25, 0.5], [0.375, 1.0]]);
        assert_eq!(rounded(&parts[1]), [[0.8, 1.0], [1.0, 0.5]]);
        assert_eq!(parts.len(), 2);
    }
}
