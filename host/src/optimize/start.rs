//! The points that a method begins with: as many as are wanted, distinct, and in allowed places.

use super::control::Control;
use super::workspace::Workspace;
use super::{Method, OptimizeOptions, darts};
use crate::density::strata;
use crate::domain::HEXAGONAL;
use crate::geometry::vector::{Vector, add, length_squared, sub};
use crate::job::{Random, streams};
use crate::{Error, Result};

/// Points further than this from an even spread, in local spacings (root mean square), are too
/// uneven for a method that only looks at neighbours. White noise stays below it.
const MOST_TRANSPORT: f64 = 3.0;

/// The caller's points in the workspace, followed by new ones up to `count`.
pub(super) fn prepare(
    space: &Workspace<'_>,
    given: &[Vector],
    fixed: usize,
    count: usize,
    options: &OptimizeOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Vec<Vector>> {
    let mut points: Vec<Vector> = given.iter().map(|&point| space.enter(point)).collect();
    let (method, seed) = (options.method, options.seed);
    if method == Method::Darts {
        let radius = options.conflict_radius.map(|radius| radius * HEXAGONAL);
        darts::top_up(space, &mut points, count, radius, seed, control)?;
        return Ok(points);
    }
    let mut random = Random::new(seed, streams::SHAKE);
    // Parts duplicates, and breaks the symmetry that would hold points on a line or a lattice.
    for point in &mut points[fixed..] {
        let shake = [(); 2].map(|()| 1e-3 * (random.unit() - 0.5));
        *point = space.confine(add(*point, space.steer(*point, shake)));
    }
    if !space.has_density()
        && ((space.has_disallowed() && method != Method::Gaussian) || !given.is_empty())
    {
        complete_with_darts(space, &mut points, fixed, count, seed, control)?;
    } else {
        points.extend(strata::in_box(space.mass.as_ref(), space.size, count - given.len(), seed));
    }
    let local = matches!(method, Method::Gaussian | Method::Ccvt | Method::PushPull);
    if local && fixed == 0 && !given.is_empty() && !control.must_stop() {
        let even = strata::matching(space.mass.as_ref(), space.size, &points, seed);
        let spacing = |at| space.mass.as_ref().map_or(1.0, |mass| mass.spacing(at));
        let transport = points
            .iter()
            .zip(&even)
            .map(|(&from, &to)| length_squared(sub(to, from)) / spacing(to).powi(2));
        if transport.sum::<f64>() > MOST_TRANSPORT.powi(2) * count as f64 {
            control.progress.note("the starting points are very uneven, so they were spread first");
            points = even;
        }
    }
    for point in &mut points[fixed..] {
        *point = allowed_near(space, *point, &mut random)?;
    }
    // New points can meet too, in a corner of the window that is the nearest place with ink.
    if method != Method::Gaussian
        && (!given.is_empty() || space.has_density() || space.has_outline())
    {
        part_duplicates(space, &mut points, fixed, &mut random, control);
    }
    Ok(points)
}

/// Throws a dart for each missing point, and for each free one in the disallowed region.
fn complete_with_darts(
    space: &Workspace<'_>,
    points: &mut Vec<Vector>,
    fixed: usize,
    count: usize,
    seed: u64,
    control: &mut Control<'_>,
) -> Result<()> {
    let stays = |index: usize| {
        index < fixed || points.get(index).is_some_and(|&point| space.allows_safely(point))
    };
    let (kept, open): (Vec<usize>, Vec<usize>) = (0..count).partition(|&index| stays(index));
    let mut all: Vec<Vector> = kept.iter().map(|&index| points[index]).collect();
    darts::top_up(space, &mut all, count, None, seed, control)?;
    // Only a job that was stopped still lacks points.
    all.extend(strata::in_box(space.mass.as_ref(), space.size, count - all.len(), seed));
    points.resize(count, [0.0; 2]);
    for (index, &dart) in open.into_iter().zip(&all[kept.len()..]) {
        points[index] = dart;
    }
    Ok(())
}

/// `point` if it is allowed, and otherwise a place that is, from ever wider tries.
fn allowed_near(space: &Workspace<'_>, point: Vector, random: &mut Random) -> Result<Vector> {
    let (mut tried, mut reach) = (space.confine(point), 1e-3);
    for _ in 0..1 << 24 {
        if space.allows_safely(tried) {
            return Ok(tried);
        }
        // It starts again from time to time, since a speck of ink may be all that is near.
        reach = if reach > 2.0 * space.size[0].max(space.size[1]) { 1e-3 } else { reach * 1.03 };
        tried = space.confine(add(point, [(); 2].map(|()| reach * (random.unit() - 0.5))));
    }
    if space.has_disallowed() {
        return Err(Workspace::no_room());
    }
    if !space.has_density() {
        return Err(Error::input("the region", "it is too thin to hold the points"));
    }
    Err(Error::input("the density image", "its dark parts are too small to hold the points"))
}

/// Moves duplicates apart by a hair. The caller gets its fixed points back as they were.
fn part_duplicates(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    random: &mut Random,
    control: &mut Control<'_>,
) {
    while let Some(mesh) = space.triangulate(points, control) {
        let twins: Vec<usize> =
            (0..points.len()).filter(|&site| mesh.original(site) != site).collect();
        if twins.is_empty() {
            return;
        }
        for site in twins {
            let hair = if site < fixed { 1e-5 } else { 1e-6 };
            let step = [(); 2].map(|()| hair * (random.unit() - 0.5));
            points[site] = space.confine(add(points[site], step));
        }
    }
}
