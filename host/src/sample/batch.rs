//! Points in the forms in which core's fills write them, and the choice of those that are wanted.

use bluetile_core::{Cells, Point};

use super::bounds::{Bounds, Position};

/// Some points of a block, in order.
#[derive(Clone, Copy)]
pub(super) enum Batch<'a> {
    /// The offset of one point in each cell, row by row.
    Offsets(Cells, &'a [[u32; 2]]),
    /// Fixed-point numbers.
    Fixed(FixedGrid, &'a [[u32; 2]]),
    Points(&'a [Point]),
}

impl Batch<'_> {
    #[inline(always)]
    pub(super) fn for_each(self, mut visit: impl FnMut(Position)) {
        match self {
            Self::Offsets(cells, offsets) => {
                let [x0, y0] = cells.first();
                for (row, y) in offsets.chunks_exact(cells.size()[0] as usize).zip(y0..=i32::MAX) {
                    for (&offset, x) in row.iter().zip(x0..=i32::MAX) {
                        visit(Point { cell: [x, y], offset }.to_fixed());
                    }
                }
            }
            Self::Fixed(grid, words) => words.iter().for_each(|&word| visit(grid.position(word))),
            Self::Points(points) => points.iter().for_each(|point| visit(point.to_fixed())),
        }
    }

    /// The number of points, wanted or not.
    pub(super) fn len(self) -> usize {
        match self {
            Self::Offsets(_, words) | Self::Fixed(_, words) => words.len(),
            Self::Points(points) => points.len(),
        }
    }

    /// The number of points in `bounds`.
    pub(super) fn count(self, bounds: Bounds) -> u64 {
        let mut count = 0u32;
        if let Self::Fixed(grid, words) = self {
            let Some(range) = grid.range(bounds) else { return 0 };
            count = words.iter().fold(0, |sum, &word| sum.wrapping_add(range.holds(word).into()));
        } else {
            self.for_each(|position| count += u32::from(bounds.contains(position)));
        }
        count.into()
    }
}

/// What a pair of fixed-point words means.
#[derive(Clone, Copy)]
pub(super) struct FixedGrid {
    /// The position of the words 0.
    pub(super) corner: Position,
    /// How many fraction bits a word has less than a position.
    pub(super) shift: u32,
}

impl FixedGrid {
    /// That of a sequence in the unit square.
    pub(super) const UNIT_SQUARE: Self = Self { corner: [0; 2], shift: 0 };

    /// That of `Sampler::fill_fixed`.
    pub(super) fn of_fill(cells: Cells) -> Self {
        Self { corner: Point { cell: cells.first(), offset: [0; 2] }.to_fixed(), shift: 16 }
    }

    #[inline(always)]
    pub(super) fn position(self, [x, y]: [u32; 2]) -> Position {
        let along = |corner: i64, word: u32| corner + (i64::from(word) << self.shift);
        [along(self.corner[0], x), along(self.corner[1], y)]
    }

    /// The words whose positions are in `bounds`, if there are any.
    pub(super) fn range(self, bounds: Bounds) -> Option<WordRange> {
        let first_from = |edge: Position| {
            [0, 1].map(|axis| {
                let distance = edge[axis].saturating_sub(self.corner[axis]).max(0) as u64;
                distance.div_ceil(1 << self.shift).min(1 << 32)
            })
        };
        let (first, end) = (first_from(bounds.min), first_from(bounds.max));
        (first[0] < end[0] && first[1] < end[1]).then(|| WordRange {
            first: first.map(|word| word as u32),
            span: [0, 1].map(|axis| (end[axis] - 1 - first[axis]) as u32),
        })
    }
}

/// A rectangle of fixed-point words, from `first` to `first + span` inclusive.
#[derive(Clone, Copy)]
pub(super) struct WordRange {
    pub(super) first: [u32; 2],
    pub(super) span: [u32; 2],
}

impl WordRange {
    #[inline(always)]
    pub(super) fn holds(self, [x, y]: [u32; 2]) -> bool {
        (x.wrapping_sub(self.first[0]) <= self.span[0])
            & (y.wrapping_sub(self.first[1]) <= self.span[1])
    }
}

/// The wanted points: those within bounds, less a few that [`fit`](super::fit) found in excess.
pub(super) struct Selection {
    pub(super) bounds: Bounds,
    /// A part of the bounds in which every point is wanted.
    pub(super) inner: Bounds,
    /// Sorted.
    pub(super) excess: Vec<Position>,
}

impl Selection {
    pub(super) fn all_in(bounds: Bounds) -> Self {
        Self { bounds, inner: bounds, excess: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn contains(&self, position: Position) -> bool {
        self.bounds.contains(position) & !self.is_excess(position)
    }

    #[inline(always)]
    pub(super) fn is_excess(&self, position: Position) -> bool {
        !self.excess.is_empty()
            && !self.inner.contains(position)
            && self.excess.binary_search(&position).is_ok()
    }
}
