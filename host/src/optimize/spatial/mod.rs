//! `gaussian` and `darts` in space: on a mesh, on a sphere and in a box. Distances are straight lines.

mod field;
mod forces;
mod ground;
mod relax;

use super::control::Control;
use super::darts::{LEAST_RADIUS, Room, Thrower, USUAL_RADIUS};
use super::targets::{Reached, Targets};
use super::{Method, OptimizeOptions, Optimized};
use crate::domain::box_tree::PointTree;
use crate::domain::vector3::length;
use crate::domain::{Number, hexagonal_spacing};
use crate::geometry::Place;
use crate::job::{Random, parallel, streams};
use crate::{Amount, Boundary, Domain, Error, PointSet, Result, limits};
pub(super) use ground::Ground;

/// Given a radius, so many points are planned that it is this many hexagonal spacings: where darts
/// jam, and what nearly all pairs reach by relaxation.
const DARTS_RADIUS: f64 = 0.777;
const GAUSSIAN_RADIUS: f64 = 0.86;

/// How far free starting points are shaken, in mean spacings.
const SHAKE: f64 = 1e-3;

/// A job that was stopped measures its result only if it has no more points than this.
const QUICKLY_MEASURED: usize = 50_000;

/// `count` is the total, or for a radius the number of given points.
pub(super) fn run(
    domain: &Domain,
    given: Option<&PointSet>,
    (amount, count): (Amount, usize),
    options: &OptimizeOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Optimized> {
    let (is_darts, known) = (options.method == Method::Darts, given.map_or(0, PointSet::len));
    let fixed = if is_darts { known } else { options.fixed };
    let radius = if let Amount::Radius(radius) = amount { Some(radius) } else { None };
    let count = radius.map_or(Ok(count), |radius| planned(domain, radius, is_darts))?.max(known);
    let unit = domain.mean_spacing(count.max(1) as u64);
    // Darts crowd at a wall. Unless they have a radius to meet, they go on a torus, which has none.
    let wraps = is_darts && radius.is_none() && options.conflict_radius.is_none();
    let boundary = if wraps { Boundary::Torus } else { options.boundary };
    let ground = Ground::of_job(domain, unit, (boundary, options.density), control)?;
    let mut places = ground.enter_all(given);
    let (mut random, hexagonal) =
        (Random::new(options.seed, streams::DARTS), hexagonal_spacing(domain.dimensions()));
    for place in &mut places[fixed..] {
        *place = ground.wander(*place, SHAKE, &mut random);
    }
    if !is_darts && (known == 0 || ground.density.is_some()) {
        places
            .extend(ground.strata(count - known, &mut Random::new(options.seed, streams::STRATA)));
    } else if !is_darts || radius.is_none() {
        let least = options.conflict_radius.map_or(USUAL_RADIUS, |radius| radius * (1.0 + 1e-7));
        places = top_up(&ground, places, count, least * hexagonal, &mut random, control);
    }
    if !is_darts && fixed < count {
        // Only a job that was stopped still lacks points.
        places.extend((places.len()..count).map(|_| ground.random_place(&mut random)));
        relax::relax(&ground, &mut places, fixed, options.seed, control);
    }
    if let Some(radius) = radius {
        // A hair more, which rounding to the user's coordinates cannot undercut.
        let rounding =
            16.0 * f64::EPSILON * domain.bounds().map(length).into_iter().fold(0.0, f64::max);
        let radius =
            ((radius + rounding) / unit * (1.0 + 1e-9)).min(2.0 * length(ground.frame.size()));
        let free = places.split_off(fixed);
        let mut darts =
            Thrower::new((&ground, Room::of(&ground, &mut random)), radius, places, &|_| radius);
        free.into_iter().for_each(|place| _ = darts.offer(ground.exact(place)));
        control.progress.start("points", None);
        darts.throw(usize::MAX, &mut random, control);
        places = darts.places;
    }
    let points = ground.leave_all(&places, given, fixed)?;
    let reached = || {
        let is_quick = control.stop().is_none() || places.len() <= QUICKLY_MEASURED;
        let least =
            (is_quick && ground.density.is_none()).then(|| least_distance(&ground, &places, fixed));
        let spacing = domain.hexagonal_spacing(places.len() as u64) / unit;
        Reached { conflict_radius: least.map(|least| least / spacing), ..Reached::default() }
    };
    let shortfall = Targets::of(options).shortfall(points.len(), &reached, control);
    Ok(Optimized { points, iterations: control.iterations(), shortfall })
}

/// About how many points fit at `radius`.
fn planned(domain: &Domain, radius: f64, is_darts: bool) -> Result<usize> {
    let spacings = if is_darts { DARTS_RADIUS } else { GAUSSIAN_RADIUS };
    let count = (spacings * domain.hexagonal_spacing(1) / radius).powi(domain.dimensions() as i32);
    // What is thinner than the radius holds more than its area says.
    let [low, high] = domain.bounds();
    let longest = (0..3).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
    if count.max(if domain.mesh().is_some() { 0.0 } else { longest / radius })
        > limits::MAX_POINTS as f64
    {
        return Err(Error::Limit(format!(
            "a radius of {} gives more points in {domain} than the limit of {} (2^24)",
            Number(radius),
            limits::MAX_POINTS
        )));
    }
    Ok((count as usize).max(1))
}

/// Adds darts until there are `count` places, and lowers the radius whenever they jam.
fn top_up(
    ground: &Ground,
    mut places: Vec<Place>,
    count: usize,
    mut radius: f64,
    random: &mut Random,
    control: &mut Control<'_>,
) -> Vec<Place> {
    control.progress.start("points", Some((count - places.len()) as u64));
    while places.len() < count && control.stop().is_none() {
        let mut darts =
            Thrower::new((ground, Room::of(ground, random)), radius, places, &|_| radius);
        darts.throw(count, random, control);
        places = darts.places;
        radius = if radius < LEAST_RADIUS { 0.0 } else { 0.95 * radius };
    }
    places
}

/// The least distance between two places that are not both among the first `fixed`.
fn least_distance(ground: &Ground, places: &[Place], fixed: usize) -> f64 {
    let tree = PointTree::new(&Vec::from_iter(places.iter().map(|place| place.at)), ground.period);
    let nearest = |slot: usize| {
        let found = tree.nearest(slot, 1).pop().filter(|_| tree.order[slot] as usize >= fixed);
        found.map_or(f64::INFINITY, |(squared, _)| squared)
    };
    parallel::collect(places.len(), 256, nearest).into_iter().fold(f64::INFINITY, f64::min).sqrt()
}
