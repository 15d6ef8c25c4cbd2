//! The moves, and the schedule. The contact is stiff while the points are still hot: if they froze
//! first, some would stay wedged between their neighbours and the walls of their cells.

use super::overlay::{Lines, Tolls};
use super::tiles::{RANKS, SIDE, STEPS, Site, State, Tiles};
use crate::bake::blend;
use crate::bake::draws::{Draws, allowance, below};

/// At the first and the last sweep.
const TEMPERATURE: [f64; 2] = [0.08, 0.005];
const STIFFNESS: [f64; 2] = [6.0, 1000.0];

/// How fast the tolls follow the counts, in temperatures a sweep.
const TOLL_RATE: f32 = 0.1;

/// About so many points, those in the deepest contact, are visited again and again in a sweep.
const WORST: u32 = 60;
const MOST_VISITS: u32 = 16;

/// The longest shift of a point is drawn from this range of steps.
const SHIFTS: [usize; 2] = [4, 36];

pub(super) struct Annealer {
    pub(super) tiles: Tiles,
    lines: Lines,
    tolls: Tolls,
    seed: u64,
    draws: Draws,
    temperature: f32,
    /// The overlap above which a point is one of the worst.
    tolerance: f32,
}

impl Annealer {
    /// Random places and random ranks.
    pub(super) fn new(seed: u64) -> Self {
        let (mut tiles, mut lines, mut draws) =
            (Tiles::new(), Lines::default(), Draws::new(seed, Draws::START));
        let mut unused = Vec::new();
        for site in Site::all() {
            if unused.is_empty() {
                unused.extend(0..RANKS);
            }
            let (rank, words) =
                (unused.swap_remove(below(draws.next()[0], unused.len())), draws.next());
            let steps = [0, 1].map(|axis| site.cell[axis] as u32 * STEPS + words[axis] % STEPS);
            tiles.set(site, State { steps, rank });
            lines.add(site, rank, 1.0);
        }
        Self { tiles, lines, tolls: Tolls::new(), seed, draws, temperature: 0.0, tolerance: 0.5 }
    }

    /// Offers each point a shift and a swap.
    pub(super) fn sweep(&mut self, sweep: u32, sweeps: u32) {
        let done = f64::from(sweep) / f64::from(sweeps);
        (self.temperature, self.tiles.stiffness) =
            (blend(TEMPERATURE, done), blend(STIFFNESS, done));
        self.draws = Draws::new(self.seed, sweep);
        let mut worst = 0;
        for site in Site::all() {
            for visit in 0..MOST_VISITS {
                let overlap = self.shift(site);
                self.swap(site);
                if overlap <= self.tolerance {
                    break;
                }
                worst += u32::from(visit == 0);
            }
        }
        self.tolerance *= if worst > WORST { 1.02 } else { 0.98 };
        let places = Site::all().map(|site| self.tiles.get(site).steps);
        self.tolls.adapt(places, TOLL_RATE * self.temperature);
    }

    /// Returns the overlap that the point had.
    fn shift(&mut self, site: Site) -> f32 {
        let (old, [size, luck], words) =
            (self.tiles.get(site), self.draws.next(), self.draws.next());
        let longest = SHIFTS[0] + below(size, SHIFTS[1] - SHIFTS[0]);
        let along = |axis: usize| {
            let (corner, within) = (old.steps[axis] / STEPS * STEPS, old.steps[axis] % STEPS);
            let by = (2 * STEPS as usize + below(words[axis], 2 * longest + 1) - longest) as u32;
            // A point bounces off the walls of its cell.
            let unfolded = (within + by) % (2 * STEPS);
            corner + unfolded.min(2 * STEPS - 1 - unfolded)
        };
        let new = State { steps: [along(0), along(1)], ..old };
        self.tiles.lift(site);
        let change = self.tiles.change(site.tile, [old, new]);
        let cost = change.energy + self.tolls.at(new.steps) - self.tolls.at(old.steps);
        self.tiles.set(site, if cost < allowance(luck, self.temperature) { new } else { old });
        change.overlap
    }

    fn swap(&mut self, site: Site) {
        let (own, [kind, luck]) = (self.tiles.get(site), self.draws.next());
        let Some(partner) =
            self.partner(site, own.rank, kind & 1 == 0).filter(|&other| other != site)
        else {
            return;
        };
        let other = self.tiles.get(partner);
        let mut states = [(site, own), (partner, other)];
        let swapped = [State { rank: other.rank, ..own }, State { rank: own.rank, ..other }];
        // The swap leaves the pair's own energy as it is.
        self.tiles.lift(site);
        self.tiles.lift(partner);
        let cost = self.tiles.change(site.tile, [own, swapped[0]]).energy
            + self.tiles.change(site.tile, [other, swapped[1]]).energy
            + self.lines.swap_cost((site, own.rank), (partner, other.rank));
        if cost < allowance(luck, self.temperature) {
            for ((site, state), new) in states.iter_mut().zip(swapped) {
                self.lines.add(*site, state.rank, -1.0);
                self.lines.add(*site, new.rank, 1.0);
                *state = new;
            }
        }
        states.into_iter().for_each(|(site, state)| self.tiles.set(site, state));
    }

    /// A site of the same tile that is near in place, or else near in rank.
    fn partner(&mut self, site: Site, rank: usize, is_near_in_place: bool) -> Option<Site> {
        let near = |value: usize, most: usize, word, end| {
            (value + below(word, 2 * most + 1)).checked_sub(most).filter(|&near| near < end)
        };
        let [first, second] = self.draws.next();
        if !is_near_in_place {
            return Some(self.tiles.site_of(site.tile, near(rank, 3 + rank / 3, first, RANKS)?));
        }
        let most = 1 + below(self.draws.next()[0], (0.4 * self.tiles.reach(rank)) as usize + 1);
        let cell =
            [near(site.cell[0], most, first, SIDE)?, near(site.cell[1], most, second, SIDE)?];
        Some(Site { cell, ..site })
    }
}
