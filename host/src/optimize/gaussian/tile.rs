//! The records and the constants that the CPU's loops and the GPU's kernels share.
//!
//! Positions are wrapping 32-bit integers, of which only differences are used, so a window of any
//! size has the same precision everywhere.

use bytemuck::{Pod, Zeroable};

/// The points in a [`Tile`].
pub(super) const LANES: usize = 16;

/// The part of its velocity that a point keeps from one step to the next.
pub(super) const MOMENTUM: f32 = 0.9;

/// Keeps the bell's sixteenth power clear of subnormal numbers, which are slow.
pub(super) const BELL_FLOOR: f32 = 0.01;

type Lanes<T> = [T; LANES];

/// Points that lie close together and share their sources. Lengths are in quanta.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tile {
    /// Where the points were when the round began.
    pub(super) anchor: [Lanes<i32>; 2],
    /// One over the squared radius of the bell.
    pub(super) falloff: Lanes<f32>,
    /// The squared distance at which contact begins, if the source's is no smaller.
    pub(super) contact: Lanes<f32>,
    pub(super) stiffness: Lanes<f32>,
    /// The gain in velocity per unit of force. Zero in a lane that has no point.
    pub(super) rate: Lanes<f32>,
    /// The most that a point may move along an axis in one round.
    pub(super) max_shift: Lanes<f32>,
    /// The density's force at the anchor, and its derivatives xx, xy and yy.
    pub(super) pull: [Lanes<f32>; 5],
    /// The first and past the last of its runs of sources.
    pub(super) runs: [u32; 2],
}

/// The state of a tile's points.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Motion {
    pub(super) velocity: [Lanes<f32>; 2],
    /// From the anchor.
    pub(super) shift: [Lanes<f32>; 2],
}

/// A point, or a periodic or mirrored copy of one, as it pushes others.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Source {
    pub(super) anchor: [i32; 2],
    pub(super) contact: f32,
    /// The point's lane among all tiles, times four, plus 1 if mirrored in x and 2 if in y.
    pub(super) link: u32,
}
