//! Dart throwing in any domain, with radii that may differ. Darts go anywhere until most miss. The
//! last gaps are then found by halving the triangles that no single ball covers, as Cline, Jeschke,
//! White, Razdan and Wonka (2009) do.

use super::border::{HEM_STEP, HEMMED_FULLNESS, Line, Setback, follow};
use super::field::{Field, Room};
use super::rivals::{Rival, Rivals};
use crate::domain::vector3::{add, length, length_squared, shortest, sub};
use crate::geometry::{Place, Simplex};
use crate::job::Random;
use crate::optimize::control::Control;

/// Darts are thrown in volleys of so many, until one has no more hits than this.
const VOLLEY: usize = 2048;
const FEWEST_HITS: usize = 40;

/// Volleys also end after so many tries for each cell, most of which fell on blank places.
const TRIES_PER_CELL: f64 = 64.0;

/// Whether to stop is asked after so many tries.
const TRIES_PER_LOOK: u64 = 4096;

/// Gaps are looked for down to this share of the radius, on a surface and in a volume.
const FINEST: [f64; 2] = [1.0 / 512.0, 1.0 / 16.0];

/// The darts that are tried for a bare place on a border.
const HEM_TRIES: u32 = 8;

/// An allowed speck is looked for down to this share of the least radius.
const SPECK: f64 = 0.5;

/// The factor by which the density at `place` lengthens radii. A point that was given on a blank
/// place has the least.
pub(super) fn stretch_at(field: &dyn Field, place: Place) -> f64 {
    let weight = field.weight(place);
    let weight = if weight > 0.0 { weight } else { field.peak() };
    weight.sqrt().recip()
}

/// Adds the darts of one class to the places that are there.
pub(in crate::optimize) struct Thrower<'a> {
    field: &'a dyn Field,
    is_plain: bool,
    room: Room,
    /// The radius where the weight is 1, and where it is highest.
    radius: f64,
    least: f64,
    rivals: Rivals,
    pub(in crate::optimize) places: Vec<Place>,
    /// A stack of the rivals whose balls may cover the part that is looked at.
    near: Vec<Rival>,
}

impl<'a> Thrower<'a> {
    /// `radius_of` gives the radius of the class of each of the `given` places.
    pub(in crate::optimize) fn new(
        (field, room): (&'a dyn Field, Room),
        radius: f64,
        given: Vec<Place>,
        radius_of: &dyn Fn(usize) -> f64,
    ) -> Self {
        let least = radius * field.peak().sqrt().recip();
        // However small the radius, the numbers of cells stay within an integer.
        let mut rivals = Rivals::new(least.max(1e-12 * length(field.sides())), field.period());
        for (index, &place) in given.iter().enumerate() {
            let (radius, stretch) = (radius.midpoint(radius_of(index)), stretch_at(field, place));
            rivals.insert(Rival { at: place.at, radius, stretch });
        }
        let is_plain = field.is_plain();
        Self { field, is_plain, room, radius, least, rivals, places: given, near: Vec::new() }
    }

    /// Keeps `dart` if there is room for it.
    pub(in crate::optimize) fn offer(&mut self, dart: Place) -> bool {
        self.stretch(dart).is_some_and(|stretch| self.offer_within(dart, stretch, None))
    }

    /// The stretch at `place`, if that is allowed.
    #[inline]
    fn stretch(&self, place: Place) -> Option<f64> {
        if self.is_plain {
            return Some(1.0);
        }
        let weight = self.field.weight(place);
        (weight > 0.0 && self.field.permits(place)).then(|| weight.sqrt().recip())
    }

    fn offer_within(&mut self, dart: Place, stretch: f64, setback: Option<Setback>) -> bool {
        if self.rivals.any_near(dart.at, (stretch, 0.0), |_| true) {
            return false;
        }
        let distance = setback.map_or(0.0, |setback| setback.at(dart.at, self.radius, stretch));
        if distance > 0.0 && self.field.has_border_near(dart, distance) {
            return false;
        }
        self.rivals.insert(Rival { at: dart.at, radius: self.radius, stretch });
        self.places.push(dart);
        true
    }

    /// Throws darts until there are `count` points or no room.
    pub(in crate::optimize) fn throw(
        &mut self,
        count: usize,
        random: &mut Random,
        control: &mut Control<'_>,
    ) {
        let (mut kept, field) = (self.places.len(), self.field);
        let fullness = count.saturating_sub(kept) as f64 / self.room.capacity(self.radius);
        let is_searchable = self.room.cells(self.radius) <= Room::MAX_CELLS;
        let is_hemmed = fullness > HEMMED_FULLNESS && is_searchable;
        if is_hemmed {
            self.hem(random, control);
        }
        if self.places.len() < count {
            let setback = (!is_hemmed).then(|| Setback { seed: random.word(), fullness });
            self.throw_volleys(count, setback, random, control);
            kept = self.places.len();
        }
        if self.places.len() < count && is_searchable {
            field.for_each_part(self.least, &mut |part, facet| {
                self.search(part, facet, random, control);
                control.stop().is_none()
            });
        }
        // Borders and gaps are filled in the order of space, so the darts that are too many go at random.
        random.shuffle(&mut self.places[kept..]);
        self.places.truncate(count.max(kept));
    }

    /// Lays a [row of darts](super::border) along each border.
    pub(super) fn hem(&mut self, random: &mut Random, control: &mut Control<'_>) {
        let (field, mut along, mut looks) = (self.field, 0.0, 0u64);
        follow(&field.lines(self.least), &mut |line| {
            let whole = line.length();
            while along < whole {
                looks += 1;
                if looks.is_multiple_of(TRIES_PER_LOOK) && control.must_stop() {
                    return false;
                }
                along += self.cover(&line, along / whole, random);
            }
            // What is left carries over, since an outline's edges can be far shorter than a step.
            along = (along - whole).min(HEM_STEP * self.least);
            true
        });
    }

    /// Covers the place at this `share` of `line` if it is bare. Returns how far on to look next.
    fn cover(&mut self, line: &Line, share: f64, random: &mut Random) -> f64 {
        let place = line.place(share, 0.05 * HEM_STEP * self.least);
        let Some(stretch) = self.stretch(place) else { return 8.0 * HEM_STEP * self.least };
        let (radius, mut covered) = (self.radius * stretch, 0.0);
        let is_covered = self.rivals.any_near(place.at, (stretch, 0.0), |rival| {
            covered = rival.clearance(stretch) - length(sub(rival.at, place.at));
            true
        });
        for _ in (0..HEM_TRIES).filter(|_| !is_covered) {
            let dart = self.field.stepped(place, line.step_to_dart(radius, random));
            if dart.is_some_and(|dart| self.offer(dart)) {
                break;
            }
        }
        covered.max(HEM_STEP * radius)
    }

    /// Darts fall as densely as the weights, so that a set that is not full follows them too.
    fn throw_volleys(
        &mut self,
        count: usize,
        setback: Option<Setback>,
        random: &mut Random,
        control: &mut Control<'_>,
    ) {
        let most = (TRIES_PER_CELL * self.room.cells(self.radius)) as u64;
        let (mut darts, mut hits, peak) = (0, 0, self.field.peak());
        for tries in 1..most.max(TRIES_PER_LOOK) {
            if self.places.len() >= count
                || (tries.is_multiple_of(TRIES_PER_LOOK) && control.must_stop())
            {
                return;
            }
            let dart = self.field.anywhere(random);
            if !self.is_plain && random.unit() * peak >= self.field.weight(dart) {
                continue;
            }
            let Some(stretch) = self.stretch(dart) else { continue };
            hits += usize::from(self.offer_within(dart, stretch, setback));
            darts += 1;
            if darts == VOLLEY {
                control.progress.advance(hits as u64);
                if hits <= FEWEST_HITS {
                    return;
                }
                (darts, hits) = (0, 0);
            }
        }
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
        let (longest, halves) = part.halves(|middle| self.field.lifted(middle));
        if longest > 2.25 * self.least * self.least {
            return halves.into_iter().for_each(|half| self.search(half, facet, random, control));
        }
        if !control.must_stop() {
            let (near, centre, period) = (&mut self.near, part.centre(), self.field.period());
            near.clear();
            self.rivals.any_near(centre, (f64::MAX, 0.75 * longest.sqrt()), |rival| {
                near.push(Rival {
                    at: add(centre, shortest(sub(rival.at, centre), period)),
                    ..rival
                });
                false
            });
            self.fill(part, facet, 0, random);
        }
    }

    /// The least stretch at the corners and the centre of `part`, if any of them is allowed.
    fn least_stretch(&self, part: &Simplex, facet: u32) -> Option<f64> {
        if self.is_plain {
            return Some(1.0);
        }
        let mut highest = 0.0;
        for at in [part.centre()].into_iter().chain(part.corners().iter().copied()) {
            let weight = self.field.weight(Place { at, facet });
            if weight > highest && self.field.permits(Place { at, facet }) {
                highest = weight;
            }
        }
        (highest > 0.0).then(|| highest.sqrt().recip())
    }

    /// Fills the gaps in `part`, near which are the rivals of the stack from `first` on.
    fn fill(&mut self, part: Simplex, facet: u32, first: usize, random: &mut Random) {
        let (field, end, centre) = (self.field, self.near.len(), part.centre());
        let (longest, mut halves) = part.halves(|middle| field.lifted(middle));
        let stretch = match self.least_stretch(&part, facet) {
            None if longest < (SPECK * self.least).powi(2) => return,
            found => found.unwrap_or(self.least / self.radius),
        };
        let (margin, mut is_free) = (0.75 * longest.sqrt(), true);
        for index in first..end {
            let rival = self.near[index];
            let squared = rival.clearance(stretch).powi(2);
            let apart = |&place| length_squared(sub(place, rival.at));
            if part.corners().iter().all(|corner| apart(corner) < squared) {
                return self.near.truncate(end);
            }
            is_free &= apart(&centre) >= squared;
            let reach = rival.radius * rival.stretch + margin;
            self.near.extend((apart(&centre) < reach * reach).then_some(rival));
        }
        let mut known = self.places.len();
        if is_free {
            let darts = [part.random_place(random), centre];
            darts.into_iter().any(|at| self.offer(Place { at: field.lifted(at), facet }));
        }
        if longest > (self.radius * stretch * FINEST[field.dimensions() - 2]).powi(2) {
            halves.rotate_left(random.below(2));
            for half in halves {
                for &place in &self.places[known..] {
                    let stretch = stretch_at(field, place);
                    self.near.push(Rival { at: place.at, radius: self.radius, stretch });
                }
                known = self.places.len();
                self.fill(half, facet, end, random);
            }
        }
        self.near.truncate(end);
    }
}
