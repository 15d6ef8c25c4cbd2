//! The part of an endless set that lies in a region.

use super::{Method, Sample};
use crate::files::write::{BlockRoom, PointSource};
use crate::job::{check_cancelled, parallel};
use crate::{Amount, Classes, Domain, Error, PointSet, Progress, Region, Result, Window, limits};

/// The most points in the rectangle around the region, all of which are computed.
const MAX_AROUND: f64 = (1 << 28) as f64;

/// The spacings that are tried for a count.
const MAX_TRIES: u32 = 40;

/// The places in the region's plane, and their classes if the table has several.
#[derive(Default)]
struct Clipped {
    xy: Vec<[f64; 2]>,
    classes: Vec<u32>,
    class_names: Vec<String>,
}

/// The points of the endless set of `method` that lie in `region`. With a radius or a spacing, they
/// are those that any window has there, so adjacent regions join exactly, unless they are in degrees.
/// With a count, the set is scaled until so many are inside.
///
/// ```
/// use bluetile::sample::{Method, in_region};
/// use bluetile::{Amount, Region, Silent};
///
/// let plot = Region::new(vec![vec![vec![[0.0, 0.0], [80.0, 10.0], [30.0, 60.0]]]])?;
/// assert_eq!(in_region(Method::default(), &plot, Amount::Count(500), 0, &Silent)?.len(), 500);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`Sample::with_progress`], and if there are more than [`limits::MAX_POINTS`].
pub fn in_region(
    method: Method<'_>,
    region: &Region,
    amount: Amount,
    seed: u64,
    progress: &dyn Progress,
) -> Result<PointSet> {
    let (domain, plane) = (Domain::from(region.clone()), region.plane());
    let clipped = match amount {
        Amount::Count(0) => {
            return Err(Error::Argument("the number of points must be at least 1".into()));
        }
        Amount::Count(count) => {
            limits::check_points(count)?;
            let at_spacing = |spacing| {
                clip(method, plane, plane.bounds().min(), Amount::Spacing(spacing), seed, progress)
            };
            exactly(count as usize, domain.mean_spacing(count), plane, &at_spacing)?
        }
        _ => clip(method, plane, [0.0; 2], amount, seed, progress)?,
    };
    let xy = clipped.xy.into_iter().map(|place| region.nearest(region.to_user(place))).collect();
    let points = PointSet::new(domain.window(), Vec::new())?.moved_within(&domain, xy)?;
    if clipped.class_names.is_empty() {
        return Ok(points);
    }
    points.with_classes(Classes::new(clipped.class_names, clipped.classes)?)
}

/// The points in `plane` of the set whose origin is at `origin`.
fn clip(
    method: Method<'_>,
    plane: &Region,
    origin: [f64; 2],
    amount: Amount,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Clipped> {
    let corners = [plane.bounds().min(), plane.bounds().max()];
    let [low, high] = corners.map(|[x, y]| [x - origin[0], y - origin[1]]);
    let sample = Sample::with_progress(method, Window::new(low, high)?, amount, seed, progress)?;
    let around = sample.count() as f64;
    limits::check_points((0.99 * around * plane.area() / plane.bounds().area()) as u64)?;
    if around > MAX_AROUND {
        return Err(Error::Limit(format!(
            "the rectangle around the region holds {around:.1e} points, and the limit is {MAX_AROUND} (2^28); ask for fewer, or sample distant parts one by one"
        )));
    }
    let block = |index: u64| -> Result<Clipped> {
        check_cancelled(progress)?;
        let (mut part, mut scratch) = (Clipped::default(), BlockRoom::default());
        let rows = sample.block(index, &mut scratch);
        for (row, point) in rows.xy.iter().map(|[x, y]| [x + origin[0], y + origin[1]]).enumerate()
        {
            if plane.contains(point) {
                part.xy.push(point);
                part.classes.extend(rows.classes.map(|classes| classes[row]));
            }
        }
        Ok(part)
    };
    let mut all = Clipped { class_names: sample.class_names.clone(), ..Clipped::default() };
    for part in parallel::map(0..sample.block_count(), block) {
        let mut part = part?;
        all.xy.append(&mut part.xy);
        all.classes.append(&mut part.classes);
    }
    Ok(all)
}

/// Bisects between a spacing that gives too few points and one that gives too many. Where several
/// cross the border at once, those nearest to it are left out.
fn exactly(
    count: usize,
    mut spacing: f64,
    plane: &Region,
    at_spacing: &dyn Fn(f64) -> Result<Clipped>,
) -> Result<Clipped> {
    let (mut wide, mut narrow, mut more) = (None, None, None);
    for tries in 1..=MAX_TRIES {
        let clipped = at_spacing(spacing)?;
        let found = clipped.xy.len();
        if found == count {
            return Ok(clipped);
        } else if found < count {
            wide = Some(spacing);
        } else {
            (narrow, more) = (Some(spacing), Some(clipped));
        }
        // Until both are known, each guess goes further past its mark.
        let factor = libm::pow((found as f64 + 0.5) / (count as f64 + 0.5), 0.5 * f64::from(tries));
        spacing = wide
            .zip(narrow)
            .map_or(spacing * factor.clamp(0.5, 2.0), |(wide, narrow)| f64::midpoint(wide, narrow));
    }
    let mut more =
        more.ok_or_else(|| Error::input("the region", "it is too thin to hold the points"))?;
    let depths =
        parallel::collect(more.xy.len(), 256, |index| plane.distance_to_border(more.xy[index]));
    let mut kept = parallel::order_of(depths.into_iter()).split_off(more.xy.len() - count);
    kept.sort_unstable();
    more.xy = kept.iter().map(|&index| more.xy[index as usize]).collect();
    more.classes =
        kept.iter().filter_map(|&index| more.classes.get(index as usize).copied()).collect();
    Ok(more)
}
