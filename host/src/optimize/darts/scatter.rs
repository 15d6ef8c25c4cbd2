//! The job of darts with a count and a radius, with a density, or with classes.

use super::USUAL_RADIUS;
use super::classes::{Round, classes_of, names_of, plan};
use super::field::{Field, Room};
use super::thrower::{Thrower, stretch_at};
use crate::domain::vector3::length;
use crate::domain::{Number, hexagonal_spacing, side_of};
use crate::error::counted;
use crate::geometry::Place;
use crate::job::{Random, streams};
use crate::optimize::control::Control;
use crate::optimize::spatial::Ground;
use crate::optimize::workspace::Workspace;
use crate::optimize::{OptimizeOptions, Optimized};
use crate::points::unused_name;
use crate::{Amount, ColumnValues, Domain, Error, PointSet, Result, Shortfall, Stop, limits};

/// The job's unit of length is the spacing of so many points. Nothing but rounding depends on it.
const UNIT_COUNT: u64 = 1 << 16;

/// For a count without a radius, the radius shrinks by this factor whenever the darts jam.
const SHRINKING: f64 = 0.95;

/// `count` is the total, unless `amount` is a radius.
pub(in crate::optimize) fn scatter(
    domain: &Domain,
    given: Option<&PointSet>,
    (amount, count): (Amount, usize),
    options: &OptimizeOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Optimized> {
    let (radius, total) = match amount {
        Amount::Radius(radius) => (Some(radius), None),
        _ => (options.radius, Some(count)),
    };
    let request = Request { domain, given, radius, total, options };
    if domain.axes() == 3 {
        let unit = domain.mean_spacing(UNIT_COUNT);
        let ground = Ground::of_job(domain, unit, (options.boundary, options.density), control)?;
        let mut thrown = request.throw(&ground, unit, ground.enter_all(given), control)?;
        let known = given.map_or(0, PointSet::len);
        let points = ground.leave_all(&std::mem::take(&mut thrown.places), given, known)?;
        return request.finish(points, thrown, control);
    }
    let unit = domain.region().map_or(domain.window(), |region| region.plane().bounds());
    let unit = unit.mean_spacing(UNIT_COUNT);
    let (space, known) =
        (Workspace::in_unit(domain, unit, options)?, given.map_or(&[][..], PointSet::xy));
    let places = known.iter().map(|&point| space.enter(point));
    let places = places.map(|[x, y]| Place { at: [x, y, 0.0], facet: 0 }).collect();
    let thrown = request.throw(&space, unit, places, control)?;
    let added =
        thrown.places[known.len()..].iter().map(|place| space.leave([place.at[0], place.at[1]]));
    let none = PointSet::new(domain.window(), Vec::new())?;
    let xy = known.iter().copied().chain(added).collect();
    request.finish(given.unwrap_or(&none).moved_within(domain, xy)?, thrown, control)
}

struct Request<'a> {
    domain: &'a Domain,
    given: Option<&'a PointSet>,
    /// That of the points in none of the classes, in the user's units.
    radius: Option<f64>,
    total: Option<usize>,
    options: &'a OptimizeOptions<'a>,
}

/// The starting points and then the darts.
struct Thrown<'a> {
    places: Vec<Place>,
    classes: Vec<&'a str>,
    /// The radius of each point, in the user's units.
    radii: Vec<f64>,
    /// How many fitted, for each class that is short of its count.
    misses: Vec<String>,
}

impl<'a> Request<'a> {
    /// `unit` is the field's unit of length in the user's units.
    fn throw(
        &self,
        field: &dyn Field,
        unit: f64,
        mut places: Vec<Place>,
        control: &mut Control<'_>,
    ) -> Result<Thrown<'a>> {
        let mut random = Random::new(self.options.seed, streams::DARTS);
        let (room, listed) = (Room::of(field, &mut random), self.options.classes);
        let (dimensions, known) = (field.dimensions(), places.len());
        let stated = self.radius.or(listed.iter().map(|class| class.radius).reduce(f64::min));
        let spacing = side_of(dimensions, room.mass / self.total.unwrap_or(0).max(1) as f64);
        let usual = stated.unwrap_or(USUAL_RADIUS * hexagonal_spacing(dimensions) * spacing * unit);
        let mut classes = names_of(self.given);
        let rounds = match listed {
            [] => {
                vec![Round { class: None, radius: usual, added: self.total.map(|all| all - known) }]
            }
            listed => plan(listed, &classes, self.total, dimensions)?,
        };
        let of_class = |name: &&str| listed.iter().find(|class| class.name == *name);
        let mut radii = Vec::from_iter(
            classes.iter().map(|name| of_class(name).map_or(usual, |own| own.radius)),
        );
        // A hair more, which rounding to the user's coordinates cannot undercut.
        let farthest = self.domain.bounds().map(length).into_iter().fold(0.0, f64::max);
        let scale = field.peak().sqrt();
        let (rounding, widest) = (16.0 * f64::EPSILON * farthest, 4.0 * length(field.sides()));
        let inward =
            |radius: f64| ((radius + rounding * scale) / unit * (1.0 + 1e-9)).min(widest * scale);
        rounds.iter().try_for_each(|round| self.check(round, room, inward(round.radius)))?;
        let all: Option<usize> = rounds.iter().map(|round| round.added).sum();
        control.progress.start("points", all.map(|all| all as u64));
        let mut misses = Vec::new();
        for Round { class, mut radius, added } in rounds {
            let before = places.len();
            let count = added.map_or(usize::MAX, |added| before + added);
            while places.len() < count && !control.must_stop() {
                let radius_of = |index: usize| inward(radii.get(index).copied().unwrap_or(radius));
                let mut darts = Thrower::new((field, room), inward(radius), places, &radius_of);
                darts.throw(count, &mut random, control);
                places = darts.places;
                if stated.is_some() || places.len() == count || control.stop().is_some() {
                    break;
                }
                radius *= SHRINKING;
                radii.fill(radius);
                if room.cells(inward(radius)) > Room::MAX_CELLS || radius < rounding {
                    return Err(self.no_room());
                }
            }
            limits::check_points(places.len() as u64)?;
            radii.resize(places.len(), radius);
            classes.resize(class.map_or(0, |_| places.len()), class.unwrap_or_default());
            if added.is_some() && places.len() < count {
                let is_own = |index: &usize| class.is_none_or(|class| classes[*index] == class);
                let fitted = (0..places.len()).filter(is_own).count();
                let (wanted, radius) = (fitted + count - places.len(), Number(radius));
                let class = class.map(|class| format!(" of {class}")).unwrap_or_default();
                misses.push(format!(
                    "{fitted} of the {wanted} points{class} at a radius of {radius}"
                ));
            }
        }
        if places.is_empty() && all != Some(0) && control.stop().is_none() {
            return Err(self.no_room());
        }
        radii
            .iter_mut()
            .zip(&places)
            .for_each(|(radius, &place)| *radius *= stretch_at(field, place));
        Ok(Thrown { places, classes, radii, misses })
    }

    /// Refuses a `round` that has too many points, or that would take too long to find its places.
    fn check(&self, round: &Round<'_>, room: Room, radius: f64) -> Result<()> {
        let tries = match round.added {
            Some(0) => 0.0,
            Some(_) if room.mass == 0.0 => return Err(self.no_room()),
            Some(added) => room.cells(radius).min(added as f64 * room.bound / room.mass),
            None if room.capacity(radius) > limits::MAX_POINTS as f64 => {
                return Err(Error::Limit(format!(
                    "a radius of {} gives about {:.1e} points in {}, more than the limit of {} (2^24)",
                    Number(round.radius),
                    room.capacity(radius),
                    self.domain,
                    limits::MAX_POINTS
                )));
            }
            None => room.cells(radius),
        };
        if tries > Room::MAX_CELLS {
            return Err(Error::Limit(format!(
                "if it were as dense throughout as at its densest, {} would hold {tries:.1e} points, \
                 and the limit is {} (2^28); ask for fewer, or for a smaller part",
                self.domain,
                Room::MAX_CELLS
            )));
        }
        Ok(())
    }

    fn has_map(&self) -> bool {
        self.options.has_weights(self.domain)
    }

    fn no_room(&self) -> Error {
        match (self.has_map(), self.options.disallowed) {
            (_, Some(_)) => Workspace::no_room(),
            (true, _) => {
                Error::input("the density", "its dark parts are too small to hold the points")
            }
            (false, _) => Error::input(self.domain, "it is too thin to hold the points"),
        }
    }

    /// Gives `points` their classes and radii, and the verdict.
    fn finish(
        &self,
        mut points: PointSet,
        Thrown { classes, radii, misses, .. }: Thrown<'_>,
        control: &Control<'_>,
    ) -> Result<Optimized> {
        let listed = self.options.classes;
        if !listed.is_empty() {
            points = points.with_classes(classes_of(listed, &classes)?)?;
        }
        if !listed.is_empty() || self.has_map() {
            let is_taken = |name: &str| points.columns().iter().any(|own| own.name() == name);
            let name = unused_name("radius", is_taken);
            points = points.with_column(name, ColumnValues::Numbers(radii))?;
        }
        let shortfall = match control.stop() {
            Some(reason) => Some((reason, format!(" with {}", counted(points.len(), "point")))),
            None if misses.is_empty() => None,
            None => Some((Stop::Missed, format!(": there is room for {}", misses.join(", and ")))),
        };
        let shortfall = shortfall
            .map(|(reason, rest)| Shortfall { reason, message: format!("{reason}{rest}") });
        Ok(Optimized { points, iterations: 0, shortfall })
    }
}
