//! The binary formats: PSA's `f32` pairs and NumPy's arrays.

use super::{Encoder, Layout, Rows};
use crate::{Error, Result};

/// Little-endian `f32` pairs. Rounding never takes a point out of the window or onto an upper edge.
pub(super) struct Rps {
    max: [f64; 2],
    /// The lowest and the highest `f32` in the half-open window.
    first: [f32; 2],
    last: [f32; 2],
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
        Ok(Self { max: window.max(), first, last })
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
                let inside = (point[axis] as f32).max(self.first[axis]).min(self.last[axis]);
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
        // With the 10 bytes before it, this puts the data on the 64-byte boundary NumPy asks for.
        const TEXT_BYTES: usize = 118;
        let (rows, columns) = (self.0.count, if self.0.has_z { 3 } else { 2 });
        let text =
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
        let padded = format!("{text:width$}\n", width = TEXT_BYTES - 1);
        [&b"\x93NUMPY\x01\x00"[..], &(TEXT_BYTES as u16).to_le_bytes(), padded.as_bytes()].concat()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        match rows.z {
            None => bytes.extend(rows.xy.as_flattened().iter().flat_map(|c| c.to_le_bytes())),
            Some(z) => {
                let coordinates = rows.xy.iter().zip(z).flat_map(|(&[x, y], &z)| [x, y, z]);
                bytes.extend(coordinates.flat_map(f64::to_le_bytes));
            }
        }
    }
}
