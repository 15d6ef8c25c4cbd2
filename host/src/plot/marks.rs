//! What charts are drawn with. Positions are in CSS pixels, from the top left.

use crate::files::Image;
use crate::files::write::class_color;

/// Red, green and blue.
pub(crate) type Color = [u8; 3];

pub(super) const INK: Color = [0x22; 3];
pub(super) const FAINT: Color = [0xe6; 3];
pub(super) const WHITE: Color = [0xff; 3];

/// For references and baselines.
pub(crate) const GRAY: Color = [0x80; 3];

/// The colour of the series or class with this number, as in pictures of points.
pub(crate) fn palette(index: usize) -> Color {
    class_color(index as u32)
}

/// Which part of a text is at its position.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text running upwards.
    Upright,
}

pub(super) enum Mark<'a> {
    Line {
        points: Vec<[f64; 2]>,
        color: Color,
        width: f64,
    },
    /// All between two lines from left to right, which have the same x.
    Area {
        edges: [Vec<[f64; 2]>; 2],
        color: Color,
    },
    Dot {
        at: [f64; 2],
        color: Color,
        radius: f64,
    },
    /// `at` is on the baseline.
    Text {
        at: [f64; 2],
        text: String,
        size: f64,
        anchor: Anchor,
    },
    Picture {
        corner: [f64; 2],
        size: [f64; 2],
        image: &'a Image,
    },
}

impl Mark<'_> {
    pub(super) fn text(at: [f64; 2], text: impl Into<String>, size: f64, anchor: Anchor) -> Self {
        Self::Text { at, text: text.into(), size, anchor }
    }

    pub(super) fn rule(from: [f64; 2], to: [f64; 2], color: Color) -> Self {
        Self::Line { points: vec![from, to], color, width: 1.0 }
    }
}
