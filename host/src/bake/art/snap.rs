//! Self-similar points (section 5.5 of Ahmed's thesis).
//!
//! Once each tile has chosen the child whose point it shares, all points are fixed. The thesis
//! optimises free points and snaps them to the nearest choice. Annealing the choices themselves
//! leaves no snapping error.

use std::array::from_fn;

use fearless_simd::{Level, dispatch};

use super::hierarchy::{Hierarchy, MOST_CHILDREN, PairEnergy};
use super::word::{Neighbour, Word};
use crate::Progress;
use crate::bake::blend;
use crate::bake::draws::{Draws, allowance, below};
use crate::bake::relax::Place;

/// The first and last temperature, and stiffness of the contact term.
const TEMPERATURE: [f64; 2] = [0.05, 0.006];
const STIFFNESS: [f64; 2] = [1.0, 8.0];
/// The weight of the penalty on uneven use of the places.
const BALANCE: f32 = 30.0;
/// A point that moves by less than this share of a move is left until the end of the sweep.
const NEGLIGIBLE: f32 = 1.0 / 20.0;
/// The runs of noise from which each choice takes one.
const NOISE: usize = 4096;

pub(super) fn anneal(
    tiles: &mut Hierarchy,
    word: &Word,
    sweeps: u32,
    seed: u64,
    progress: &dyn Progress,
) {
    let (count, neighbours) = (tiles.points.len(), word.neighbours(2));
    let frequency =
        |list: &Vec<Neighbour>| list.iter().map(|other| other.weight).sum::<f32>() / 24.0;
    let mut draws = Draws::new(seed, Draws::START);
    let gumbel = |_| libm::logf(allowance(draws.next()[0], 1.0).max(1e-9));
    let mut state = State {
        noise: (0..NOISE + MOST_CHILDREN).map(gumbel).collect(),
        frequencies: neighbours.iter().map(frequency).collect(),
        neighbours,
        followers: vec![Vec::new(); count],
        usage: [0.0; MOST_CHILDREN],
        energy: PairEnergy { reach: 2.3, contact: 0.95, stiffness: 0.0 },
        moved: Vec::new(),
        tiles,
    };
    for tile in 0..count {
        state.choose(tile, below(draws.next()[0], state.tiles.child_count()) as u8);
    }
    progress.start("iterations", Some(sweeps.into()));
    for sweep in (0..sweeps).take_while(|_| !progress.is_cancelled()) {
        state.tiles.snap(1);
        let done = f64::from(sweep + 1) / f64::from(sweeps);
        let temperature = blend(TEMPERATURE, done);
        state.energy.stiffness = blend(STIFFNESS, done);
        let mut draws = Draws::new(seed, sweep);
        dispatch!(Level::new(), _ => for tile in 0..count {
            state.offer(tile, draws.next(), temperature);
        });
        progress.advance(1);
    }
    // Each pass gains at least one binary digit.
    state.tiles.snap(f32::MANTISSA_DIGITS);
}

struct State<'a> {
    tiles: &'a mut Hierarchy,
    neighbours: Vec<Vec<Neighbour>>,
    frequencies: Vec<f32>,
    /// The least of some energies, each plus the temperature times one of these, is a draw from the
    /// Boltzmann distribution.
    noise: Vec<f32>,
    /// For each tile, those that have chosen it.
    followers: Vec<Vec<usize>>,
    /// How often each place is chosen.
    usage: [f32; MOST_CHILDREN],
    energy: PairEnergy,
    /// The points that the move on offer has changed, as they were.
    moved: Vec<(usize, Place)>,
}

impl State<'_> {
    fn choose(&mut self, tile: usize, place: u8) {
        let order = &mut self.tiles.orders[tile];
        let rank = order.iter().position(|&known| known == place).expect("every place has a rank");
        order.swap(0, rank);
        self.followers[self.tiles.child(tile, place)].push(tile);
        self.usage[usize::from(place)] += self.frequencies[tile];
    }

    /// Draws a child for `tile` by the energy of its own point, and keeps it if the points that move
    /// along pass the Metropolis rule.
    #[inline(always)]
    fn offer(&mut self, tile: usize, [choice, chance]: [u32; 2], temperature: f32) {
        let (tiles, old) = (&*self.tiles, self.tiles.orders[tile][0]);
        let children = tiles.child_count();
        let mut candidates = [[0.0; MOST_CHILDREN]; 2];
        let [xs, ys] = &mut candidates;
        for (place, (x, y)) in (0..children as u8).zip(xs.iter_mut().zip(ys)) {
            [*x, *y] = tiles.child_point(tile, place);
        }
        let energies = self.energies(tile, candidates);

        // Uneven use of the places would put spikes in the spectrum at the grid's frequencies.
        let frequency = self.frequencies[tile];
        let crowding = BALANCE * frequency / self.frequencies.len().max(1024) as f32;
        let noise = &self.noise[below(choice, NOISE)..];
        let (mut least, mut new) = (f32::MAX, old);
        for place in 0..children {
            let others = self.usage[place] - frequency * f32::from(place == usize::from(old));
            let score = energies[place] + crowding * others + temperature * noise[place];
            if score < least {
                (least, new) = (score, place as u8);
            }
        }
        if new == old {
            return;
        }
        self.moved.clear();
        self.shift(tile, new);
        if self.shift_followers(tile, 1.0, tile) <= allowance(chance, temperature) {
            self.followers[self.tiles.child(tile, old)].retain(|&follower| follower != tile);
            self.usage[usize::from(old)] -= frequency;
            self.choose(tile, new);
        } else {
            self.moved.iter().rev().for_each(|&(tile, point)| self.tiles.points[tile] = point);
        }
    }

    /// The energy of `tile` if its point were at each of these x and y.
    #[inline(always)]
    fn energies<const N: usize>(&self, tile: usize, [x, y]: [[f32; N]; 2]) -> [f32; N] {
        let (mut sums, energy) = ([0.0; N], self.energy);
        for other in &self.neighbours[tile] {
            let at: Place = from_fn(|axis| self.tiles.points[other.tile][axis] + other.step[axis]);
            for lane in 0..N {
                let [dx, dy] = [x[lane] - at[0], y[lane] - at[1]];
                sums[lane] += other.weight * energy.at(dx * dx + dy * dy);
            }
        }
        sums
    }

    /// Puts the point of `tile` on that of its child at `place`, and returns where it was.
    fn shift(&mut self, tile: usize, place: u8) -> Place {
        let to = self.tiles.child_point(tile, place);
        let from = std::mem::replace(&mut self.tiles.points[tile], to);
        self.moved.push((tile, from));
        from
    }

    /// Passes on the move of `tile`, which is this `share` of the one that `origin` was offered, and
    /// returns the change in energy.
    fn shift_followers(&mut self, tile: usize, share: f32, origin: usize) -> f32 {
        let (share, mut change) = (share / self.tiles.subdivision as f32, 0.0);
        for index in (0..self.followers[tile].len()).filter(|_| share > NEGLIGIBLE) {
            let follower = self.followers[tile][index];
            if follower != origin {
                let from = self.shift(follower, self.tiles.orders[follower][0]);
                let to = self.tiles.points[follower];
                let [before, after] = self.energies(follower, [[from[0], to[0]], [from[1], to[1]]]);
                change += after - before + self.shift_followers(follower, share, origin);
            }
        }
        change
    }
}
