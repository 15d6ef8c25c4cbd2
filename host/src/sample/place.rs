//! From core's integers to floats in the user's units, on the vector unit.
//!
//! A position is a cell plus a fraction. Both are exact as `f64`, so their sum is rounded just as
//! the conversion of the 64-bit position would round it. The vector loops therefore give the bits of
//! [`Frame::place`], and need no conversion of 64-bit integers, which few vector units have.

use bluetile_core::{Cells, Point};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, f64x8, u32x16, u64x8};

use super::batch::{Batch, FixedGrid, Selection, WordRange};
use super::bounds::{CELL, Position};
use super::frame::Frame;
use crate::files::write::arrays::F32Window;

/// The points that are converted at a time. Lanes hold x and y in turn.
const CHUNK: usize = 8;

/// A word in the low bits of this float is added to it, exactly.
const CARRIER: f64 = (1u64 << 52) as f64;

/// The last step, which keeps a point within the window in the precision of the output.
pub(super) trait Rounding: Copy {
    type Coordinate: Copy + Default;

    fn round(self, point: [f64; 2]) -> [Self::Coordinate; 2];

    fn round_chunk<S: Simd>(self, simd: S, points: [f64x8<S>; 2], out: &mut [Self::Coordinate]);
}

impl Rounding for Frame {
    type Coordinate = f64;

    #[inline(always)]
    fn round(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x.min(self.highest[0]), y.min(self.highest[1])]
    }

    #[inline(always)]
    fn round_chunk<S: Simd>(self, simd: S, [low, high]: [f64x8<S>; 2], out: &mut [f64]) {
        let highest = pairs(simd, self.highest);
        low.min(highest).store_slice(&mut out[..CHUNK]);
        high.min(highest).store_slice(&mut out[CHUNK..]);
    }
}

impl Rounding for F32Window {
    type Coordinate = f32;

    #[inline(always)]
    fn round(self, [x, y]: [f64; 2]) -> [f32; 2] {
        [self.nearest(0, x), self.nearest(1, y)]
    }

    #[inline(always)]
    fn round_chunk<S: Simd>(self, simd: S, [low, high]: [f64x8<S>; 2], out: &mut [f32]) {
        let first = f32x16::from_slice(simd, [self.first; CHUNK].as_flattened());
        let last = f32x16::from_slice(simd, [self.last; CHUNK].as_flattened());
        last.min(first.max(simd.narrow_f64x8(low, high))).store_slice(out);
    }
}

/// Writes the selected points of `batch` to `out` from `start` on, and returns where they end. It
/// lengthens `out` as needed, and never shortens it, so that the next block need not clear it.
pub(super) fn place<R: Rounding>(
    batch: Batch<'_>,
    selection: &Selection,
    (frame, rounding): (Frame, R),
    out: &mut Vec<[R::Coordinate; 2]>,
    start: usize,
) -> usize {
    // Whole chunks are written, and the next one overwrites what was not wanted.
    out.resize(out.len().max(start + batch.len() + CHUNK), Default::default());
    let out = &mut out[..];
    dispatch!(Level::new(), simd => {
        Placer { simd, frame, rounding, selection, out, end: start }.batch(batch)
    })
}

struct Placer<'a, S, R: Rounding> {
    simd: S,
    frame: Frame,
    rounding: R,
    selection: &'a Selection,
    out: &'a mut [[R::Coordinate; 2]],
    end: usize,
}

impl<S: Simd, R: Rounding> Placer<'_, S, R> {
    #[inline(always)]
    fn batch(mut self, batch: Batch<'_>) -> usize {
        match batch {
            Batch::Offsets(cells, offsets) => self.rows(cells, offsets),
            Batch::Fixed(grid, words) => self.fixed(grid, words),
            Batch::Points(points) => {
                for point in points {
                    self.one(point.to_fixed());
                }
            }
        }
        self.end
    }

    #[inline(always)]
    fn one(&mut self, position: Position) {
        self.out[self.end] = self.rounding.round(self.frame.place(position));
        self.end += usize::from(self.selection.contains(position));
    }

    /// Places the first `wanted` of `words`. Each is added to [`CARRIER`] and to its lane of `base`,
    /// and the sum counts steps of `step` in the user's units.
    #[inline(always)]
    fn chunk(&mut self, words: u32x16<S>, wanted: usize, base: [f64x8<S>; 2], step: f64x8<S>) {
        let (simd, (low, high)) = (self.simd, self.simd.widen_u32x16(words));
        let (carrier, origin) =
            (u64x8::splat(simd, CARRIER.to_bits()), pairs(simd, self.frame.origin));
        let (low, high): (f64x8<S>, f64x8<S>) =
            ((low | carrier).bitcast(), (high | carrier).bitcast());
        let points = [origin + (low + base[0]) * step, origin + (high + base[1]) * step];
        self.rounding.round_chunk(simd, points, self.out[self.end..][..CHUNK].as_flattened_mut());
        self.end += wanted;
    }

    #[inline(always)]
    fn rows(&mut self, cells: Cells, offsets: &[[u32; 2]]) {
        let (simd, [x0, y0], width) = (self.simd, cells.first(), cells.size()[0] as usize);
        let whole = self.selection.inner.whole_cells();
        let column = |edge: i64| ((edge >> 32) - i64::from(x0)).clamp(0, width as i64) as usize;
        let (west, east) = (column(whole.min[0]), column(whole.max[0]));
        let (step, cell) = (pairs(simd, self.frame.step(0)), pairs(simd, [CELL as f64, 0.0]));
        let columns = f64x8::from_slice(simd, &[0.0, 0.0, 1.0, 0.0, 2.0, 0.0, 3.0, 0.0]) * cell;
        let (half_chunk, chunk) = (cell * (CHUNK / 2) as f64, cell * CHUNK as f64);
        for (row, y) in offsets.chunks_exact(width).zip(y0..=i32::MAX) {
            let position = |i: usize, offset| Point { cell: [x0 + i as i32, y], offset }.to_fixed();
            let mut next = 0;
            if west + CHUNK <= east && whole.contains(position(west, [0; 2])) {
                for (i, &offset) in row[..west].iter().enumerate() {
                    self.one(position(i, offset));
                }
                let corner = position(west, [0; 2]).map(|edge| edge as f64 - CARRIER);
                let mut base = pairs(simd, corner) + columns;
                let chunks = row[west..east].as_chunks().0;
                for words in chunks {
                    self.chunk(load(simd, words), CHUNK, [base, base + half_chunk], step);
                    base += chunk;
                }
                next = west + chunks.len() * CHUNK;
            }
            for (i, &offset) in row.iter().enumerate().skip(next) {
                self.one(position(i, offset));
            }
        }
    }

    #[inline(always)]
    fn fixed(&mut self, grid: FixedGrid, words: &[[u32; 2]]) {
        let (simd, selection) = (self.simd, self.selection);
        let Some(outer) = grid.range(selection.bounds) else { return };
        let inner = grid.range(selection.inner);
        let corner = grid.corner.map(|edge| (edge >> grid.shift) as f64 - CARRIER);
        let (base, step) = ([pairs(simd, corner); 2], pairs(simd, self.frame.step(grid.shift)));
        let (mut chunks, rest) = words.as_chunks();
        loop {
            if let Some(WordRange { first, span }) = inner {
                let (first, span) = (load(simd, &[first; CHUNK]), load(simd, &[span; CHUNK]));
                while let [words, later @ ..] = chunks
                    && (load(simd, words) - first).simd_le(span).all_true()
                {
                    self.chunk(load(simd, words), CHUNK, base, step);
                    chunks = later;
                }
            }
            let Some(words) = chunks.split_off_first() else { break };
            let (mut kept, mut wanted) = ([[0; 2]; CHUNK], 0);
            for &word in words {
                kept[wanted % CHUNK] = word;
                wanted +=
                    usize::from(outer.holds(word) & !selection.is_excess(grid.position(word)));
            }
            self.chunk(load(simd, &kept), wanted, base, step);
        }
        for &word in rest {
            self.one(grid.position(word));
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[[u32; 2]; CHUNK]) -> u32x16<S> {
    u32x16::from_slice(simd, words.as_flattened())
}

/// The same `pair` for each point of half a chunk.
#[inline(always)]
fn pairs<S: Simd>(simd: S, pair: [f64; 2]) -> f64x8<S> {
    f64x8::from_slice(simd, [pair; CHUNK / 2].as_flattened())
}

#[cfg(test)]
mod tests {
    use bluetile_core::White;

    use super::*;
    use crate::Window;
    use crate::sample::bounds::Bounds;

    fn levels() -> Vec<Level> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let lower = [
            best.as_sse2().map(Level::Sse2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_avx2().map(Level::Avx2),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let lower = [None];
        lower.into_iter().flatten().chain([best]).collect()
    }

    /// Far from the origin a position has more bits than an `f64`, so the rounding shows.
    #[test]
    fn every_vector_level_gives_the_bits_of_the_scalar_formula() {
        let words: Vec<_> = (0..300).map(|index| White::new(1).sample(index)).collect();
        let small: Vec<_> = words.iter().map(|[x, y]| [x % (100 << 16), y % (3 << 16)]).collect();
        let frame = Frame::onto(Window::new([-0.3, 7.0], [0.9, 7.7]).unwrap(), [i64::MAX; 2]);
        for first in [[0, 0], [-57, -2], [2_000_000_000, -2_000_000_000]] {
            let cells = Cells::new(first, [100, 3]).unwrap();
            let grid = FixedGrid::of_fill(cells);
            let bounds = Bounds {
                min: grid.position([99_999, 999]),
                max: grid.position([6_000_000, 170_000]),
            };
            for batch in [Batch::Offsets(cells, &words), Batch::Fixed(grid, &small)] {
                let mut expected = Vec::new();
                batch.for_each(|position| {
                    expected.extend(bounds.contains(position).then(|| frame.place(position)))
                });
                assert!((150..290).contains(&expected.len()));
                for level in levels() {
                    let (selection, out) =
                        (&Selection::all_in(bounds), &mut [[0.0; 2]; 300 + CHUNK]);
                    let end = dispatch!(level, simd => {
                        Placer { simd, frame, rounding: frame, selection, out, end: 0 }.batch(batch)
                    });
                    assert_eq!(out[..end], expected, "{level:?} from {first:?}");
                }
            }
        }
    }
}
