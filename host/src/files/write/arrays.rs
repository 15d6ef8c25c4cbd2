//! The binary formats: PSA's `f32` pairs and NumPy's arrays.

use std::io::Write;

use super::pipeline::{self, Slot};
use super::{Encoder, Layout, Rows};
use crate::files::npy_header;
use crate::{Error, Progress, Result};

/// The lowest and the highest `f32` in a half-open window.
#[derive(Clone, Copy)]
pub(crate) struct F32Window {
    pub(crate) first: [f32; 2],
    pub(crate) last: [f32; 2],
}

impl F32Window {
    /// The `f32` in the window that is nearest to `coordinate`.
    #[inline(always)]
    pub(crate) fn nearest(self, axis: usize, coordinate: f64) -> f32 {
        // Unlike `max` and `min`, which mind NaN, each comparison is one vector instruction.
        let near = coordinate as f32;
        let near = if self.first[axis] > near { self.first[axis] } else { near };
        if self.last[axis] < near { self.last[axis] } else { near }
    }
}

/// Little-endian `f32` pairs. Rounding never takes a point out of the window or onto an upper edge.
pub(super) struct Rps {
    max: [f64; 2],
    window: F32Window,
}

impl Rps {
    /// The fewest `f32` steps per mean spacing at which a set still counts as the same set.
    const STEPS_PER_SPACING: f64 = 16.0;

    pub(super) fn new(Layout { window, count, .. }: Layout<'_>) -> Result<Self> {
        let at_least = |edge: f64| match edge as f32 {
            near if f64::from(near) < edge => near.next_up(),
            near => near,
        };
        let first = window.min().map(at_least);
        let last = window.max().map(|edge| at_least(edge).next_down());
        let fits = |axis: usize| {
            let farthest = first[axis].abs().max(last[axis].abs());
            let step = f64::from(farthest.next_up() - farthest);
            let spacing = window.mean_spacing(count.max(1));
            first[axis] <= last[axis] && step * Self::STEPS_PER_SPACING <= spacing
        };
        if !(fits(0) && fits(1)) {
            return Err(Error::Argument(format!(
                "the 32-bit floats of the rps format are too coarse for {count} points in the \
                 window {window}; write npy or csv, or move the window nearer to 0"
            )));
        }
        Ok(Self { max: window.max(), window: F32Window { first, last } })
    }
}

impl Encoder for Rps {
    fn header(&self) -> Vec<u8> {
        Vec::new()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.resize(start + 8 * rows.xy.len(), 0);
        let slots = bytes[start..].as_chunks_mut::<4>().0.as_chunks_mut::<2>().0;
        for (slot, point) in slots.iter_mut().zip(rows.xy) {
            for axis in 0..2 {
                // A point that was read from the upper edge may stay there.
                let on_edge = f64::from(point[axis] as f32) == point[axis];
                let inside = self.window.nearest(axis, point[axis]);
                let keep = on_edge & (point[axis] == self.max[axis]);
                slot[axis] = if keep { point[axis] as f32 } else { inside }.to_le_bytes();
            }
        }
    }
}

/// Version 1.0 of NumPy's format, holding `f64`.
pub(super) struct Npy<'a>(pub(super) Layout<'a>);

impl Encoder for Npy<'_> {
    fn header(&self) -> Vec<u8> {
        npy_header(
            "<f8",
            &[self.0.count, 2 + u64::from(self.0.has_z) + self.0.columns.len() as u64],
        )
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        match rows.z {
            None if self.0.columns.is_empty() => {
                bytes.extend(rows.xy.as_flattened().iter().flat_map(|c| c.to_le_bytes()))
            }
            z => {
                for (index, xy) in rows.xy.iter().enumerate() {
                    let further =
                        rows.columns.iter().map(|own| own.values.number(rows.first + index));
                    let row = xy.iter().copied().chain(z.map(|z| z[index])).chain(further);
                    row.for_each(|number| bytes.extend(number.to_le_bytes()));
                }
            }
        }
    }
}

/// Puts the pairs of a block at the start of a vector, and returns their number. For `f32` it is
/// told where to round them to.
type MakeF32<'a> = &'a (dyn Fn(u64, F32Window, &mut Vec<[f32; 2]>) -> usize + Sync);
type MakeF64<'a> = &'a (dyn Fn(u64, &mut Vec<[f64; 2]>) -> usize + Sync);

/// Writes `rps` from blocks that are made as `f32`, and so need no encoding.
pub(crate) fn write_rps(
    layout: Layout<'_>,
    blocks: u64,
    block: MakeF32<'_>,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    let window = Rps::new(layout)?.window;
    progress.start("points", Some(layout.count));
    let make = |index, slot: &mut Slot| {
        slot.points = block(index, window, &mut slot.singles);
        to_little_endian(slot.singles.as_flattened_mut());
    };
    pipeline::stream(blocks, &make, progress, &mut |slot| {
        out.write_all(bytemuck::cast_slice(&slot.singles[..slot.points]))
    })?;
    Ok(out.flush()?)
}

/// Writes `npy` from blocks of plain pairs, which need no encoding.
pub(crate) fn write_npy(
    layout: Layout<'_>,
    blocks: u64,
    block: MakeF64<'_>,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    progress.start("points", Some(layout.count));
    out.write_all(&Npy(layout).header())?;
    let make = |index, slot: &mut Slot| {
        slot.points = block(index, &mut slot.doubles);
        to_little_endian(slot.doubles.as_flattened_mut());
    };
    pipeline::stream(blocks, &make, progress, &mut |slot| {
        out.write_all(bytemuck::cast_slice(&slot.doubles[..slot.points]))
    })?;
    Ok(out.flush()?)
}

fn to_little_endian<T: bytemuck::Pod>(numbers: &mut [T]) {
    if cfg!(target_endian = "big") {
        numbers.iter_mut().for_each(|number| bytemuck::bytes_of_mut(number).reverse());
    }
}
