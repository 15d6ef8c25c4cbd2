//! The map from fixed-point cells to the user's units.

use super::bounds::{Bounds, CELL, Position, first_where};
use crate::domain::Number;
use crate::{Error, Result, Window};

/// Scales and shifts positions.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) origin: [f64; 2],
    /// The user's units per cell.
    scale: [f64; 2],
    /// The highest coordinates in the window.
    pub(super) highest: [f64; 2],
}

impl Frame {
    /// Takes the rectangle from the origin to `extent` onto `window`.
    pub(super) fn onto(window: Window, extent: Position) -> Self {
        Self {
            origin: window.min(),
            scale: [0, 1].map(|axis| window.size()[axis] / in_cells(extent[axis])),
            highest: window.max().map(f64::next_down),
        }
    }

    /// The frame with cells `spacing` wide, which is the same for all windows, and the positions
    /// that it takes into `window`. Those are found from the rounded results, so that each point
    /// belongs to exactly one of two adjacent windows.
    pub(super) fn endless(window: Window, spacing: f64) -> Result<(Self, Bounds)> {
        const REACH: f64 = (i32::MAX - 1) as f64;
        if farthest(window) / spacing > REACH {
            return Err(Error::Limit(format!(
                "the window {window} reaches more than 2^31 spacings of {} from 0, where the \
                 endless set ends; move it nearer, or use fewer points",
                Number(spacing)
            )));
        }
        check_precision(window, spacing)?;
        let frame = Self { origin: [0.0; 2], scale: [spacing; 2], highest: [f64::MAX; 2] };
        let first = |edge: f64| first_where(i64::MIN, i64::MAX, |p| frame.place([p; 2])[0] >= edge);
        Ok((frame, Bounds { min: window.min().map(first), max: window.max().map(first) }))
    }

    /// Rounding may take the result onto an upper edge, past `highest`.
    #[inline(always)]
    pub(super) fn place(&self, [x, y]: Position) -> [f64; 2] {
        [self.origin[0] + in_cells(x) * self.scale[0], self.origin[1] + in_cells(y) * self.scale[1]]
    }

    /// The user's units in 2^`shift` steps of a position. A power of two changes no rounding.
    #[inline(always)]
    pub(super) fn step(&self, shift: u32) -> [f64; 2] {
        self.scale.map(|scale| scale * in_cells(1 << shift))
    }
}

#[inline(always)]
fn in_cells(position: i64) -> f64 {
    position as f64 / CELL as f64
}

/// The largest magnitude of any coordinate in `window`.
pub(super) fn farthest(window: Window) -> f64 {
    [window.min(), window.max()].as_flattened().iter().fold(0.0, |most, edge| edge.abs().max(most))
}

/// Refuses a window in which rounding to `f64` would move points by a visible share of `spacing`.
pub(super) fn check_precision(window: Window, spacing: f64) -> Result<()> {
    const LEAST_STEPS_PER_SPACING: f64 = 4096.0;
    if farthest(window) * f64::EPSILON * LEAST_STEPS_PER_SPACING > spacing {
        return Err(Error::Argument(format!(
            "64-bit floats are too coarse for points {spacing:.1e} apart in the window {window}; \
             move the window nearer to 0, or use fewer points"
        )));
    }
    Ok(())
}
