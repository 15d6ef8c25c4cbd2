//! The points of the 16 tiles, and the energy of one among the others.
//!
//! A pair has two terms, both on the scale of the spacing at the higher of its two ranks. A soft
//! bell evens out the density, and counts by how often the two tiles are neighbours. A stiff contact
//! keeps the least distance, and counts in full however rarely they are.

use bluetile_core::tiling::{Colors, Tile};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};

/// The cells along a tile.
pub(super) const SIDE: usize = 32;
pub(super) const RANKS: usize = SIDE * SIDE;
pub(super) const TILES: usize = 16;

/// The places that a point can take along its cell.
pub(super) const STEPS: u32 = 128;

/// Where contact begins, in hexagonal spacings: of the pair's own density, and of the full one.
const CONTACT: f64 = 0.655;
const FULL_CONTACT: f64 = 0.82;

/// Where the bell ends, in mean spacings.
const BELL: f64 = 1.5;

/// A pair's weight is its density to the power of minus this, so that low ranks settle first.
const SPARSE_BIAS: f64 = 0.35;

/// Below this rank, the scale grows more slowly than the spacing. A few points to a tile that kept
/// their full distance would lie on the grid of the tiles.
const FEWEST: f64 = 16.0;

/// The reach in cells, within which a point meets no more than 2 × 2 tiles.
const MAX_REACH: f64 = 15.0;

/// The vectors that a row takes, with the empty one that follows it.
const LANES: usize = 8;
const STRIDE: usize = SIDE + LANES;
const SLOTS: usize = TILES * SIDE * STRIDE;

/// A coordinate at which a point meets no other.
const AWAY: f32 = 1e4;

/// One cell of one tile.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Site {
    pub(super) tile: usize,
    pub(super) cell: [usize; 2],
}

impl Site {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..TILES * RANKS).map(|i| Self { tile: i / RANKS, cell: [i % SIDE, i / SIDE % SIDE] })
    }

    #[inline(always)]
    fn slot(self) -> usize {
        (self.tile * SIDE + self.cell[1]) * STRIDE + self.cell[0]
    }
}

/// A point's place in its tile, in 1/[`STEPS`] of a cell, and its rank.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub(super) steps: [u32; 2],
    pub(super) rank: usize,
}

impl State {
    #[inline(always)]
    fn position(self) -> [f32; 2] {
        [self.steps[0] as f32 / STEPS as f32, self.steps[1] as f32 / STEPS as f32]
    }
}

/// The energy's shape for pairs whose higher rank is this one.
#[derive(Clone, Copy)]
struct Scale {
    /// The bell's end, in cells.
    reach: f32,
    /// One over the squares of the reach and of the contact distance.
    bell: f32,
    contact: f32,
    weight: f32,
}

impl Scale {
    fn of(rank: usize) -> Self {
        let rank = rank as f64;
        let density = rank.max(FEWEST - (FEWEST - rank) * 0.75) / RANKS as f64;
        let (spacing, hexagonal) = (1.0 / density.sqrt(), (2.0 / 3f64.sqrt()).sqrt());
        let contact = ((CONTACT * spacing).max(FULL_CONTACT) * hexagonal).min(MAX_REACH) as f32;
        let reach = (BELL * spacing).min(MAX_REACH) as f32;
        let weight = libm::pow(density, -SPARSE_BIAS) as f32;
        Self { reach, bell: 1.0 / (reach * reach), contact: 1.0 / (contact * contact), weight }
    }
}

/// What a move would do.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) energy: f32,
    /// The deepest contact before it: 1 less the squared distance over that at which contact begins.
    pub(super) overlap: f32,
}

pub(super) struct Tiles {
    states: Vec<State>,
    /// For each tile, the cell of each rank.
    cells: Vec<[usize; 2]>,
    /// By slot: x, y, and the bell, contact and weight of the point's own scale.
    planes: Vec<[f32; SLOTS]>,
    scales: Vec<Scale>,
    /// For each tile and each of the 3 × 3 places around it, the tiles that can lie there.
    neighbours: Vec<[Vec<usize>; 9]>,
    /// How much more a contact costs than the bell.
    pub(super) stiffness: f32,
    level: Level,
}

impl Tiles {
    /// Every site must be [`set`](Self::set) before it is used.
    pub(super) fn new() -> Self {
        let mut planes = vec![[1.0; SLOTS]; 5];
        planes[0].fill(AWAY);
        let around =
            |tile| std::array::from_fn(|i| neighbours(tile, [i as i32 % 3 - 1, i as i32 / 3 - 1]));
        Self {
            states: vec![State::default(); SLOTS],
            cells: vec![[0; 2]; TILES * RANKS],
            planes,
            scales: (0..RANKS).map(Scale::of).collect(),
            neighbours: (0..TILES).map(around).collect(),
            stiffness: 0.0,
            level: Level::new(),
        }
    }

    pub(super) fn get(&self, site: Site) -> State {
        self.states[site.slot()]
    }

    pub(super) fn set(&mut self, site: Site, state: State) {
        let ([x, y], Scale { bell, contact, weight, .. }) =
            (state.position(), self.scales[state.rank]);
        for (plane, value) in self.planes.iter_mut().zip([x, y, bell, contact, weight]) {
            plane[site.slot()] = value;
        }
        (self.states[site.slot()], self.cells[site.tile * RANKS + state.rank]) = (state, site.cell);
    }

    /// Hides a point from the others until it is set again.
    pub(super) fn lift(&mut self, site: Site) {
        self.planes[0][site.slot()] = AWAY;
    }

    pub(super) fn site_of(&self, tile: usize, rank: usize) -> Site {
        Site { tile, cell: self.cells[tile * RANKS + rank] }
    }

    /// In cells, how far a point of this rank is felt.
    pub(super) fn reach(&self, rank: usize) -> f32 {
        self.scales[rank].reach
    }

    /// What it costs to take a lifted point of `tile` from one state to another.
    pub(super) fn change(&self, tile: usize, states: [State; 2]) -> Change {
        dispatch!(self.level, simd => self.change_on(simd, tile, states))
    }

    /// Every vector level takes 8 lanes and the same steps, and so gives the same bits.
    #[inline(always)]
    fn change_on<S: Simd>(&self, simd: S, tile: usize, [old, new]: [State; 2]) -> Change {
        const TILE: i32 = SIDE as i32;
        let (from, to) = (old.position(), new.position());
        let (before, after) = (self.scales[old.rank], self.scales[new.rank]);
        let span = |i: usize| {
            let low = (from[i] - before.reach).min(to[i] - after.reach);
            [
                (low + TILE as f32) as i32 - TILE,
                (from[i] + before.reach).max(to[i] + after.reach) as i32,
            ]
        };
        let ([west, east], [south, north]) = (span(0), span(1));
        let Some(planes) = self.planes.first_chunk::<5>() else { unreachable!() };
        let zero = f32x8::splat(simd, 0.0);
        let (mut energy, mut overlap) = (zero, zero);
        for j in south.div_euclid(TILE)..north.div_euclid(TILE) + 1 {
            for i in west.div_euclid(TILE)..east.div_euclid(TILE) + 1 {
                let tiles = &self.neighbours[tile][(3 * j + i + 4) as usize];
                let (factors, corner) =
                    ([1.0 / tiles.len() as f32, self.stiffness], [i * TILE, j * TILE]);
                let within = |low: i32, high: i32, corner: i32| {
                    (low - corner).max(0) as usize..(high - corner + 1).min(TILE) as usize
                };
                let (columns, rows) =
                    (within(west, east, corner[0]), within(south, north, corner[1]));
                let seen = |[x, y]: [f32; 2]| [x - corner[0] as f32, y - corner[1] as f32];
                let (from, to) = (seen(from), seen(to));
                for &other in tiles {
                    for column in columns.clone().step_by(LANES) {
                        for row in rows.clone() {
                            let slot = Site { tile: other, cell: [column, row] }.slot();
                            let others = Others::load(simd, planes, slot);
                            let (cost, depth) = others.against(from, before, factors);
                            energy += others.against(to, after, factors).0 - cost;
                            overlap = overlap.max(depth);
                        }
                    }
                }
            }
        }
        Change {
            energy: energy.as_slice().iter().sum(),
            overlap: overlap
                .as_slice()
                .iter()
                .fold(0.0, |most, &depth| if depth > most { depth } else { most }),
        }
    }

    /// The payload of a table file.
    pub(super) fn payload(&self) -> Vec<u8> {
        let states = || Site::all().map(|site| self.get(site));
        let place = |State { steps, rank }| {
            [0, 1].map(|i| ((steps[i] % STEPS) << 1) as u8 | (rank >> i & 1) as u8)
        };
        let mut payload = vec![2, 0, SIDE as u8, 0];
        payload.extend(states().map(|state| (state.rank >> 2) as u8));
        payload.extend(states().flat_map(place));
        payload
    }
}

/// Some points of one row.
#[derive(Clone, Copy)]
struct Others<S: Simd>([f32x8<S>; 5]);

impl<S: Simd> Others<S> {
    #[inline(always)]
    fn load(simd: S, planes: &[[f32; SLOTS]; 5], slot: usize) -> Self {
        let mut lanes = [f32x8::splat(simd, 0.0); 5];
        for (lanes, plane) in lanes.iter_mut().zip(planes) {
            *lanes = f32x8::from_slice(simd, &plane[slot..][..LANES]);
        }
        Self(lanes)
    }

    /// Their energies with one point, given the `factors` of bell and contact, and their overlaps.
    #[inline(always)]
    fn against(self, at: [f32; 2], own: Scale, factors: [f32; 2]) -> (f32x8<S>, f32x8<S>) {
        /// Bounds the contact of two points that coincide.
        const POLE: f32 = 1.2;
        let [x, y, bell, contact, weight] = self.0;
        let (one, pole) = (f32x8::splat(x.simd, 1.0), f32x8::splat(x.simd, POLE));
        let squared = (x - at[0]) * (x - at[0]) + (y - at[1]) * (y - at[1]);
        let soft = (one - squared * bell.max(own.bell)).max(0.0);
        let depth = (one - squared * contact.max(own.contact)).max(0.0);
        let (soft, hard) = (soft * soft, depth / (pole - depth));
        ((soft * soft * factors[0] + hard * hard * factors[1]) * weight.min(own.weight), depth)
    }
}

/// The tiles that can lie one `step` from `tile`.
fn neighbours(tile: usize, [across, up]: [i32; 2]) -> Vec<usize> {
    let color = |index: usize, corner: [i32; 2]| {
        let tile = Tile::from_index(index as u32, Colors::new(2).ok()?)?;
        match corner {
            [0, 0] => Some(tile.sw),
            [1, 0] => Some(tile.se),
            [0, 1] => Some(tile.nw),
            [1, 1] => Some(tile.ne),
            _ => None,
        }
    };
    let agree = |other, [x, y]: [i32; 2]| {
        color(other, [x - across, y - up]).is_none_or(|own| Some(own) == color(tile, [x, y]))
    };
    (0..TILES)
        .filter(|&other| [[0, 0], [1, 0], [0, 1], [1, 1]].iter().all(|&at| agree(other, at)))
        .collect()
}
