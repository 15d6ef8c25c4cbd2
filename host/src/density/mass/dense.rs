//! Running sums at every pixel corner.

use super::rows::{RowPart, RowSums};
use super::shrink::Shrunk;
use crate::Result;
use crate::job::memory;

pub(super) struct DenseSums {
    /// The corners in a row.
    stride: usize,
    /// The mass below and to the left of each pixel corner.
    sums: Vec<f64>,
    /// For each row and pixel edge, the x-moment of the mass to its left, in pixels.
    moments: Vec<f64>,
}

impl DenseSums {
    pub(super) fn new(shrunk: &Shrunk<'_>) -> Result<Self> {
        let (stride, rows) = (shrunk.pixels[0] + 1, shrunk.pixels[1]);
        let mut sums = memory::filled(stride * (rows + 1), 0.0, "the sums of the density")?;
        let mut moments = memory::filled(stride * rows, 0.0, "the sums of the density")?;
        shrunk.for_each_row(|row, masses| {
            let mut in_row = 0.0;
            for (x, mass) in masses.iter().enumerate() {
                let at = row * stride + x;
                in_row += mass;
                moments[at + 1] = moments[at] + mass * (x as f64 + 0.5);
                sums[at + stride + 1] = sums[at + 1] + in_row;
            }
        });
        Ok(Self { stride, sums, moments })
    }

    /// The mass below and to the left of each pixel corner of one row.
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.sums[row * self.stride..][..self.stride]
    }
}

impl RowSums for DenseSums {
    #[inline(always)]
    fn before(&self, column: usize, row: usize) -> RowPart {
        let (below, above) = (self.row(row), self.row(row + 1));
        let mass = above[column] - below[column];
        let density = above[column + 1] - below[column + 1] - mass;
        RowPart { density, mass, moment: self.moments[row * self.stride + column] }
    }
}
