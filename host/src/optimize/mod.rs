//! Blue noise by iteration: six methods behind one function, [`optimize`].

mod centroidal;
mod control;
mod darts;
mod farthest;
mod gaussian;
mod options;
mod push_pull;
mod spatial;
mod start;
mod targets;
mod workspace;

pub use darts::DartClass;
pub use options::{FpoSearch, Mask, Method, OptimizeOptions, Start};

use crate::geometry::hilbert_order;
use crate::geometry::vector::Vector;
use crate::{Amount, PointSet, Progress, Result, Shortfall};
use control::Control;
use targets::{Reached, Targets};
use workspace::Workspace;

/// What [`optimize`] made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimized {
    /// The starting points, moved but in their order and with their classes and columns, and then
    /// the added ones. If there are classes, those are in the class `added`.
    pub points: PointSet,
    /// The iterations made.
    pub iterations: u32,
    /// If the job was stopped or missed a target: why, and what it reached. The points are then the
    /// best that it found.
    pub shortfall: Option<Shortfall>,
}

/// Spreads points evenly and irregularly.
///
/// `start` is a [`Window`](crate::Window), a `&`[`Domain`](crate::Domain) or a `&`[`PointSet`].
/// `amount` is the total, and points
/// are added to reach it. [`Amount::Radius`] is for [`Method::Darts`], which then leaves no gap.
/// With a density or [classes](DartClass), darts get the column `radius`.
///
/// On a mesh, on a sphere and in a box the methods are gaussian and darts, and both take a radius.
/// Points on a mesh get the columns of [`PointSet::on_mesh`].
///
/// ```
/// use bluetile::optimize::{Method, OptimizeOptions, optimize};
/// use bluetile::{Amount, Silent, Window};
///
/// let usual = OptimizeOptions::default();
/// let first = optimize(Window::UNIT, Amount::Count(100), &usual, &Silent)?.points;
///
/// // A hundred more between those, but none in the middle.
/// let pond = |[x, y]: [f64; 2]| (x - 0.5).hypot(y - 0.5) < 0.2;
/// let mut options = OptimizeOptions::from(Method::Fpo);
/// options.fixed = 100;
/// options.disallowed = Some(&pond);
/// let more = optimize(&first, Amount::Count(200), &options, &Silent)?.points;
/// assert_eq!(more.xy()[..100], *first.xy());
/// assert!(!more.xy()[100..].iter().copied().any(pond));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range or does not go with the method, there are too many points or no
/// place for them, or the GPU fails. Missing a target is no error: see [`Optimized::shortfall`].
pub fn optimize<'a>(
    start: impl Into<Start<'a>>,
    amount: Amount,
    options: &OptimizeOptions<'_>,
    progress: &dyn Progress,
) -> Result<Optimized> {
    let start = start.into();
    // From inside the pool, each of the many short parallel loops starts without a hand-over.
    rayon::scope(|_| run(start, amount, options, progress))
}

fn run(
    start: Start<'_>,
    amount: Amount,
    options: &OptimizeOptions<'_>,
    progress: &dyn Progress,
) -> Result<Optimized> {
    let count = options.check(start, amount)?;
    let (given, method) = (start.xy(), options.method);
    let fixed = if method == Method::Darts { given.len() } else { options.fixed };
    let targets = Targets::of(options);
    let (domain, mut control) = (start.domain(), Control::new(options, progress));
    if options.is_scatter(&domain) {
        return darts::scatter(&domain, start.points(), (amount, count), options, &mut control);
    }
    if domain.axes() == 3 {
        return spatial::run(&domain, start.points(), (amount, count), options, &mut control);
    }
    let mut measured = None;
    let (space, points) = if let Amount::Radius(radius) = amount {
        let space = Workspace::for_radius(&domain, radius, options)?;
        let mut points: Vec<Vector> = given.iter().map(|&point| space.enter(point)).collect();
        darts::fill(&space, &mut points, options.seed, &mut control)?;
        (space, points)
    } else {
        let space = Workspace::for_count(&domain, count, &given[..fixed], options)?;
        let mut points = start::prepare(&space, given, fixed, count, options, &mut control)?;
        if method != Method::Darts && fixed < count && !control.must_stop() {
            measured = iterate(&space, &mut points, fixed, options, &targets, &mut control)?;
        }
        (space, points)
    };
    let moved = points[fixed..].iter().map(|&point| space.leave(point));
    let xy = given[..fixed].iter().copied().chain(moved).collect();
    let none = PointSet::new(domain.window(), Vec::new())?;
    let points = start.points().unwrap_or(&none).moved_within(&domain, xy)?;
    let reached = || measured.unwrap_or_else(|| targets.measure(&points, &space, fixed, &control));
    let shortfall = targets.shortfall(points.len(), &reached, &control);
    Ok(Optimized { points, iterations: control.iterations(), shortfall })
}

/// Runs an iterative method on the points after the first `fixed`. Returns what it reached, if only
/// the method can measure that.
fn iterate(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    options: &OptimizeOptions<'_>,
    targets: &Targets,
    control: &mut Control<'_>,
) -> Result<Option<Reached>> {
    // Neighbours in space become neighbours in memory.
    let free = hilbert_order(&points[fixed..]).into_iter().map(|index| fixed + index as usize);
    let order: Vec<usize> = (0..fixed).chain(free).collect();
    let mut sorted: Vec<Vector> = order.iter().map(|&index| points[index]).collect();
    let mut reached = None;
    match options.method {
        Method::Gaussian => gaussian::relax(space, &mut sorted, fixed, options.backend, control)?,
        Method::Fpo => farthest::relax(space, &mut sorted, fixed, options, control),
        Method::Ccvt => centroidal::ccvt(space, &mut sorted, fixed, control),
        Method::Lloyd => centroidal::lloyd(space, &mut sorted, fixed, control),
        Method::PushPull => {
            reached = push_pull::relax(space, &mut sorted, fixed, targets, options.seed, control);
        }
        Method::Darts => {}
    }
    for (index, point) in order.into_iter().zip(sorted) {
        points[index] = point;
    }
    Ok(reached)
}
