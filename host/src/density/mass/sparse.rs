//! Running sums of a map that is mostly blank, such as a line drawing.
//!
//! The map is cut into square blocks, and a row of blocks is a *band*. Only a block with ink has sums
//! for each of its pixels. In a blank one they follow from the nearest inked blocks to its left and
//! below it. Lengths are in pixels.

use super::rows::{Clearing, RowPart, RowSums};
use super::shrink::Shrunk;
use crate::Result;
use crate::job::memory;

/// The pixels along a side of a block.
const SIDE: usize = 8;

/// With ink in more than this share of the blocks, dense sums are faster and not much larger.
const MOST_INKED: f64 = 0.25;

pub(crate) struct SparseSums {
    pixels: [usize; 2],
    /// The blocks in a band.
    stride: usize,
    blocks: Vec<Block>,
    /// One that is all zeros, and then those of the inked blocks.
    inked: Vec<InkedBlock>,
}

#[derive(Clone, Copy, Default)]
struct Block {
    /// The mass and the two moments of all that is below and to the left of the block.
    corner: [f64; 3],
    /// Its own entry in `inked`, or else that of the nearest block to its left that has one.
    left: u32,
    /// The entry of the nearest block below it that has one.
    below: u32,
    /// The steps to the nearest inked block, as a king moves, and so 0 if it has ink itself.
    clearance: u32,
}

#[derive(Clone, Default)]
struct InkedBlock {
    /// For each pixel corner, the band's mass below and to the left of it.
    sums: [[f64; SIDE + 1]; SIDE + 1],
    /// For each row and pixel edge, the x-moment of the mass to its left.
    moments: [[f64; SIDE + 1]; SIDE],
    /// For each corner on the right edge, the two moments of its entry in `sums`.
    right: [[f64; 2]; SIDE + 1],
    /// For each corner on the top edge, the mass below and to its left in this column of blocks.
    top: [f64; SIDE + 1],
}

impl SparseSums {
    /// The sums, unless the map has too much ink for these to pay.
    pub(super) fn new(shrunk: &Shrunk<'_>) -> Result<Option<Self>> {
        if shrunk.map.inked_share() > MOST_INKED {
            return Ok(None);
        }
        // The corners on the upper edges need a block too.
        let [stride, bands] = shrunk.pixels.map(|count| count / SIDE + 1);
        let blank = Block { clearance: u32::MAX - 1, ..Block::default() };
        let mut blocks = memory::filled(stride * bands, blank, "the sums of the density")?;
        let mut count = 0;
        shrunk.for_each_part(|column, row, _| {
            let block = &mut blocks[row / SIDE * stride + column / SIDE];
            if block.left == 0 {
                count += 1;
                (block.left, block.clearance) = (count, 0);
            }
        });
        if f64::from(count) > MOST_INKED * blocks.len() as f64 {
            return Ok(None);
        }
        let mut inked =
            memory::filled(1 + count as usize, InkedBlock::default(), "the sums of the density")?;
        shrunk.for_each_part(|column, row, mass| {
            let entry = blocks[row / SIDE * stride + column / SIDE].left as usize;
            inked[entry].sums[row % SIDE + 1][column % SIDE + 1] += mass;
        });
        let mut sums = Self { pixels: shrunk.pixels, stride, blocks, inked };
        sums.accumulate();
        sums.measure_clearances();
        Ok(Some(sums))
    }

    /// Turns the masses of the pixels into running sums.
    fn accumulate(&mut self) {
        for index in 0..self.blocks.len() {
            let origin = [index % self.stride, index / self.stride].map(|at| (at * SIDE) as f64);
            let left_of = |index: usize| {
                if index.is_multiple_of(self.stride) { 0 } else { self.blocks[index - 1].left }
            };
            let (left, mut block) = (left_of(index), self.blocks[index]);
            if let Some(lower) = index.checked_sub(self.stride) {
                let (under, band) = (self.blocks[lower], &self.inked[left_of(lower) as usize]);
                let added = [band.sums[SIDE][SIDE], band.right[SIDE][0], band.right[SIDE][1]];
                block.corner = [0, 1, 2].map(|i| under.corner[i] + added[i]);
                block.below = if under.clearance == 0 { under.left } else { under.below };
            }
            if block.clearance == 0 {
                let [own, left, below] =
                    [block.left, left, block.below].map(|entry| &self.inked[entry as usize]);
                self.inked[block.left as usize] = own.accumulated(origin, left, below);
            } else {
                block.left = left;
            }
            self.blocks[index] = block;
        }
    }

    /// The two sweeps of Rosenfeld and Pfaltz (1966). The second is the first, from the other end.
    fn measure_clearances(&mut self) {
        for _ in 0..2 {
            for index in 0..self.blocks.len() {
                let (column, mut nearest) = (index % self.stride, u32::MAX - 1);
                let (back, ahead) =
                    (usize::from(column > 0), usize::from(column + 1 < self.stride));
                if let Some(lower) = index.checked_sub(self.stride) {
                    let three = &self.blocks[lower - back..=lower + ahead];
                    nearest = three.iter().fold(nearest, |least, block| least.min(block.clearance));
                }
                nearest = nearest.min(self.blocks[index - back].clearance);
                self.blocks[index].clearance = self.blocks[index].clearance.min(nearest + 1);
            }
            self.blocks.reverse();
        }
    }

    #[inline(always)]
    fn block(&self, column: usize, row: usize) -> &Block {
        &self.blocks[row / SIDE * self.stride + column / SIDE]
    }

    /// The mass below and to the left of a pixel corner.
    #[inline(always)]
    pub(super) fn at(&self, column: usize, row: usize) -> f64 {
        let block = self.block(column, row);
        let edge = if block.clearance == 0 { column % SIDE } else { SIDE };
        let in_band = self.inked[block.left as usize].sums[row % SIDE][edge];
        block.corner[0] + self.inked[block.below as usize].top[column % SIDE] + in_band
    }
}

impl InkedBlock {
    /// The running sums of a block at `origin`, whose `sums` hold the masses of its pixels so far.
    fn accumulated(&self, origin: [f64; 2], left: &Self, below: &Self) -> Self {
        let mut block = Self { top: below.top, ..Self::default() };
        for y in 0..SIDE {
            let (before, mut own) = (left.sums[y + 1][SIDE] - left.sums[y][SIDE], 0.0);
            let mut moment = left.moments[y][SIDE];
            for x in 0..=SIDE {
                own += self.sums[y + 1][x];
                moment += self.sums[y + 1][x] * (origin[0] + x as f64 - 0.5);
                block.sums[y + 1][x] = block.sums[y][x] + before + own;
                block.moments[y][x] = moment;
                block.top[x] += own;
            }
            let y_moment = (before + own) * (origin[1] + y as f64 + 0.5);
            block.right[y + 1] = [block.right[y][0] + moment, block.right[y][1] + y_moment];
        }
        block
    }
}

impl RowSums for SparseSums {
    #[inline(always)]
    fn before(&self, column: usize, row: usize) -> RowPart {
        let (block, y) = (self.block(column, row), row % SIDE);
        let [x, next] =
            if block.clearance == 0 { [column % SIDE, column % SIDE + 1] } else { [SIDE; 2] };
        let InkedBlock { sums, moments, .. } = &self.inked[block.left as usize];
        let mass = sums[y + 1][x] - sums[y][x];
        RowPart { density: sums[y + 1][next] - sums[y][next] - mass, mass, moment: moments[y][x] }
    }

    #[inline(always)]
    fn clearing(&self, pixel: [isize; 2]) -> Option<Clearing<impl Fn(usize, f64) -> [f64; 3]>> {
        // A negative place becomes a very large one.
        let [column, row] = [pixel[0] as usize, pixel[1] as usize];
        if column >= self.pixels[0] || row >= self.pixels[1] {
            return None;
        }
        let reach = self.block(column, row).clearance.checked_sub(1)? as usize;
        let span = |at: usize, count: usize| {
            let end = ((at / SIDE + reach + 1) * SIDE).min(count);
            [((at / SIDE).saturating_sub(reach) * SIDE) as isize, end as isize - 1]
        };
        let below = move |row: usize, height: f64| {
            let (block, y) = (self.block(column, row), row % SIDE);
            let InkedBlock { sums, moments, right, .. } = &self.inked[block.left as usize];
            let share = height - row as f64;
            let mass = share * (sums[y + 1][SIDE] - sums[y][SIDE]);
            [
                block.corner[0] + sums[y][SIDE] + mass,
                block.corner[1] + right[y][0] + share * moments[y][SIDE],
                block.corner[2] + right[y][1] + mass * (height - 0.5 * share),
            ]
        };
        Some(Clearing { span: [span(column, self.pixels[0]), span(row, self.pixels[1])], below })
    }
}
