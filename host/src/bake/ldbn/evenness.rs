//! Two penalties for what the pair energy cannot see.

use super::ranks::Ranks;

/// How often each pairing of an x offset with a y offset occurs. Left alone, annealing favours
/// some places within the cell, which puts spikes in the spectrum at the grid's diagonal
/// frequencies and biases integrals.
pub(super) struct Pairings {
    counts: [[i32; Self::BINS]; Self::BINS],
    /// Ranks to a bin, as a shift.
    shift: u32,
    weight: f32,
}

impl Pairings {
    const BINS: usize = 16;
    /// The energy of a squared count, times the number of cells.
    const WEIGHT: f32 = 1.6;

    pub(super) fn new(ranks: &Ranks) -> Self {
        let shift = ranks.chunk.div_ceil(Self::BINS).trailing_zeros();
        let mut counts = [[0; Self::BINS]; Self::BINS];
        for [x, y] in ranks.cells().map(|cell| ranks.get(cell)) {
            counts[x >> shift][y >> shift] += 1;
        }
        // A small table has too few cells for even counts, and would be ruined by asking for them.
        let weight = Self::WEIGHT / ranks.size.max(128).pow(2) as f32;
        Self { counts, shift, weight }
    }

    /// The bins that two cells leave and the ones they enter if they swap either rank.
    #[inline(always)]
    fn bins(&self, ranks: [[usize; 2]; 2]) -> ([[usize; 2]; 2], [[usize; 2]; 2]) {
        let [a, b] = ranks.map(|ranks| ranks.map(|rank| (rank >> self.shift) % Self::BINS));
        ([a, b], [[a[0], b[1]], [b[0], a[1]]])
    }

    #[inline(always)]
    pub(super) fn change(&self, ranks: [[usize; 2]; 2]) -> f32 {
        let ([a, b], [c, d]) = self.bins(ranks);
        if a[0] == b[0] || a[1] == b[1] {
            return 0.0;
        }
        let count = |[x, y]: [usize; 2]| self.counts[x][y];
        self.weight * (count(c) + count(d) - count(a) - count(b) + 2) as f32
    }

    #[inline(always)]
    pub(super) fn swap(&mut self, ranks: [[usize; 2]; 2]) {
        let (left, entered) = self.bins(ranks);
        left.into_iter().for_each(|[x, y]| self.counts[x][y] -= 1);
        entered.into_iter().for_each(|[x, y]| self.counts[x][y] += 1);
    }
}

/// The change in a penalty on the discrepancy within one chunk if ranks `low` < `high` swap places.
///
/// Any permutation keeps the discrepancy bound, but a box that ends inside a chunk counts a part of
/// it. The penalty grows once such a part has over `SLACK` points too many or too few.
#[inline(always)]
pub(super) fn discrepancy_change(place_of_rank: &[u16], low: usize, high: usize) -> f32 {
    const SLACK: f32 = 1.25;
    const WEIGHT: f32 = 0.005;
    let chunk = place_of_rank.len();
    // Whoever picks a larger chunk is trading discrepancy for spectrum.
    if chunk > 16 {
        return 0.0;
    }
    let penalty = |excess: f32| (excess.abs() - SLACK).max(0.0) * (excess.abs() - SLACK).max(0.0);
    let (from, to) = (usize::from(place_of_rank[low]), usize::from(place_of_rank[high]));
    let gain = if to < from { 1.0 } else { -1.0 };
    let (mut places_so_far, mut change) = (0u32, 0.0);
    for (rank, &place) in place_of_rank[..high].iter().enumerate() {
        places_so_far |= 1 << place;
        if rank >= low {
            for length in from.min(to) + 1..=from.max(to) {
                let count = (places_so_far & ((1 << length) - 1)).count_ones() as f32;
                let excess = count - (length * (rank + 1)) as f32 / chunk as f32;
                change += penalty(excess + gain) - penalty(excess);
            }
        }
    }
    WEIGHT * change
}
