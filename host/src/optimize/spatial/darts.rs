//! Dart throwing in space. Darts go anywhere until most miss. The last gaps are then found by halving
//! the triangles that no single ball covers, as Cline, Jeschke, White, Razdan and Wonka (2009) do.

use super::ground::Ground;
use crate::domain::vector3::{Vector3, add, length_squared, shortest, sub};
use crate::geometry::{HashGrid, Place, Simplex};
use crate::job::Random;
use crate::optimize::control::Control;

/// Darts are thrown in volleys of so many, until one has no more hits than this.
const VOLLEY: usize = 2048;
const FEWEST_HITS: usize = 40;

/// Gaps are looked for down to this share of the radius, on a surface and in a volume.
const FINEST: [f64; 2] = [1.0 / 512.0, 1.0 / 16.0];

/// Places of which no two are nearer than a radius, unless they were given.
pub(super) struct Darts<'a> {
    ground: &'a Ground,
    radius: f64,
    grid: HashGrid,
    pub(super) places: Vec<Place>,
    /// A stack of the points whose balls may cover the part that is looked at.
    near: Vec<Vector3>,
}

impl<'a> Darts<'a> {
    pub(super) fn new(ground: &'a Ground, given: Vec<Place>, radius: f64) -> Self {
        // However small the radius, cells of half a spacing hold few points.
        let mut grid = HashGrid::new((2.0 * radius).max(0.5), ground.period);
        given.iter().for_each(|place| grid.insert(place.at));
        Self { ground, radius, grid, places: given, near: Vec::new() }
    }

    /// Keeps `dart` if there is room for it.
    pub(super) fn offer(&mut self, dart: Place) -> bool {
        let fits = !self.grid.any_within(dart.at, self.radius, |_| true);
        if fits {
            self.grid.insert(dart.at);
            self.places.push(dart);
        }
        fits
    }

    /// Throws darts until there are `count` points or no room.
    pub(super) fn throw(&mut self, count: usize, random: &mut Random, control: &mut Control<'_>) {
        let mut hits = VOLLEY;
        while hits > FEWEST_HITS && self.places.len() < count {
            let before = self.places.len();
            for _ in 0..VOLLEY {
                if self.places.len() < count {
                    self.offer(self.ground.random_place(random));
                }
            }
            hits = self.places.len() - before;
            control.progress.advance(hits as u64);
            if control.must_stop() {
                return;
            }
        }
        let (thrown, ground) = (self.places.len(), self.ground);
        for (simplex, facet) in ground.simplices().take_while(|_| thrown < count) {
            self.search(simplex, facet, random, control);
        }
        // Gaps are filled in the order of space, so the darts that are too many go at random.
        random.shuffle(&mut self.places[thrown..]);
        self.places.truncate(count.max(thrown));
    }

    fn search(
        &mut self,
        part: Simplex,
        facet: u32,
        random: &mut Random,
        control: &mut Control<'_>,
    ) {
        if control.stop().is_some() {
            return;
        }
        let (longest, halves) = part.halves(|middle| self.ground.settle(middle));
        if longest > 2.25 * self.radius * self.radius {
            return halves.into_iter().for_each(|half| self.search(half, facet, random, control));
        }
        if !control.must_stop() {
            let (near, centre, period) = (&mut self.near, part.centre(), self.ground.period);
            near.clear();
            self.grid.any_within(centre, self.radius + 0.75 * longest.sqrt(), |point| {
                near.push(add(centre, shortest(sub(point, centre), period)));
                false
            });
            self.fill(part, facet, 0, random);
        }
    }

    /// Fills the gaps in `part`, near which are the points of the stack from `first` on.
    fn fill(&mut self, part: Simplex, facet: u32, first: usize, random: &mut Random) {
        let (squared, end, centre) = (self.radius * self.radius, self.near.len(), part.centre());
        let (longest, mut halves) = part.halves(|middle| self.ground.settle(middle));
        let (reach, mut is_free) = ((self.radius + 0.75 * longest.sqrt()).powi(2), true);
        for index in first..end {
            let point = self.near[index];
            let apart = |&place: &Vector3| length_squared(sub(place, point));
            if part.corners().iter().all(|corner| apart(corner) < squared) {
                return self.near.truncate(end);
            }
            is_free &= apart(&centre) >= squared;
            self.near.extend((apart(&centre) < reach).then_some(point));
        }
        let mut known = self.places.len();
        if is_free {
            let darts = [part.random_place(random), centre];
            darts.into_iter().any(|at| self.offer(Place { at: self.ground.settle(at), facet }));
        }
        if longest > squared * FINEST[usize::from(self.ground.is_solid())].powi(2) {
            halves.rotate_left(random.below(2));
            for half in halves {
                self.near.extend(self.places[known..].iter().map(|place| place.at));
                known = self.places.len();
                self.fill(half, facet, end, random);
            }
        }
        self.near.truncate(end);
    }
}
