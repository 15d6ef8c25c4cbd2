//! Synthesis in a region.
//!
//! A pattern that is the same everywhere is made on a torus around the region and cut out, so that
//! the border changes nothing. The torus is shifted until exactly the right number of points is in.
//! With a density or starting points, the region becomes the blank pixels of a density map instead.

use super::job::DEFAULT_COUNT;
use super::options::DomainRequest;
use super::{SynthOptions, Synthesized};
use crate::domain::HEXAGONAL;
use crate::geometry::vector::{Vector, add, scale, sub};
use crate::job::{Random, parallel, streams};
use crate::target::correlation::Origin;
use crate::{DensityMap, Domain, Error, PointSet, Region, Result, Window, limits};

/// The shortest side of the torus, in mean spacings.
const LEAST_SIDE: f64 = 12.0;

/// The torus holds at most so many times the points that are wanted, or else this number.
const MOST_WASTE: [f64; 2] = [16.0, 65_536.0];

/// The shifts that are tried to find one with too few points and one with too many.
const MAX_SHIFTS: u32 = 512;

/// The pixels of the density map for each point, and their least and greatest number.
const PIXELS: [f64; 3] = [64.0, 65_536.0, 33_554_432.0];

type Matcher<'a> = &'a dyn Fn(&SynthOptions<'_>) -> Result<Synthesized>;

/// Fills `region` with what `run` makes in a window.
pub(super) fn fill(
    region: &Region,
    options: &SynthOptions<'_>,
    origin: Origin,
    run: Matcher<'_>,
) -> Result<Synthesized> {
    if options.window.is_some()
        || options.mesh.is_some()
        || options.domain.is_some_and(|own| own != DomainRequest::Plane)
    {
        return Err(Error::Argument(
            "a region is the whole domain, and goes with no window, box, sphere or mesh".into(),
        ));
    }
    options.check(DomainRequest::Plane)?;
    let by_density = origin
        .spacing
        .map(|spacing| (region.area() / (spacing / HEXAGONAL).powi(2)).round().max(1.0) as u64);
    let count = options.stated_count().or(by_density).unwrap_or(DEFAULT_COUNT);
    let count = count.max(options.given() as u64);
    limits::check_points(count)?;
    let (domain, bounds) = (Domain::from(region.clone()), region.plane().bounds());
    let spacing = domain.mean_spacing(count.max(1));
    let mut inner = SynthOptions {
        region: None,
        domain: Some(DomainRequest::Plane),
        count: Some(count),
        ..options.clone()
    };
    let size = bounds.size().map(|side| (side + spacing).max(LEAST_SIDE * spacing));
    let whole = (size[0] / spacing * size[1] / spacing).round();
    let most = (MOST_WASTE[0] * count as f64).clamp(MOST_WASTE[1], limits::MAX_POINTS as f64);
    let mut result;
    let xy = if options.density.is_none() && options.start.is_none() && whole <= most && count > 0 {
        // Its area is made to hold a whole number of points.
        let size = scale(size, spacing * (whole / size[0] / size[1]).sqrt());
        (inner.count, inner.window) = (Some(whole as u64), Some(Window::new([0.0; 2], size)?));
        result = run(&inner)?;
        let (kept, xy) = cut_out(region.plane(), &result.points, count as usize, options.seed)?;
        result.points = result.points.select(&kept);
        xy
    } else {
        let start =
            options.start.map(|start| start.clone().with_domain(domain.clone())).transpose()?;
        let on_map =
            |start: PointSet| start.moved_within(&bounds.into(), start.in_plane().xy().into());
        let start = start.map(on_map).transpose()?;
        let map = mask(region, options.density, start.as_ref(), spacing)?;
        // That distance holds at the mean density, which the blank pixels lower.
        let thinning = (bounds.area() / region.area()).sqrt();
        let min_distance = options.min_distance.map(|least| least * thinning);
        result = run(&SynthOptions {
            window: Some(bounds),
            density: Some(&map),
            start: start.as_ref(),
            min_distance,
            ..inner
        })?;
        result.points.xy().to_vec()
    };
    let fixed = options.start.map_or(&[][..], |start| &start.xy()[..options.fixed]);
    let moved = xy[fixed.len()..].iter().map(|&place| region.nearest(region.to_user(place)));
    let xy = fixed.iter().copied().chain(moved).collect();
    result.points = result.points.moved_within(&domain, xy)?;
    Ok(result)
}

/// The indices and the places of the `count` points that a shift of `torus` puts in `region`.
fn cut_out(
    region: &Region,
    torus: &PointSet,
    count: usize,
    seed: u64,
) -> Result<(Vec<u32>, Vec<Vector>)> {
    let (size, corner) = (torus.window().size(), region.bounds().min());
    let place = |point: Vector, shift: Vector| {
        let wrapped = |axis: usize, at: f64| if at < size[axis] { at } else { at - size[axis] };
        add(corner, [0, 1].map(|axis| wrapped(axis, point[axis] + shift[axis])))
    };
    let inside = |shift: Vector| {
        let count = |points: &[Vector]| {
            points.iter().filter(|&&point| region.contains(place(point, shift))).count()
        };
        parallel::map(torus.xy().chunks(1 << 14), count).into_iter().sum::<usize>()
    };
    let (mut random, mut few, mut many) = (Random::new(seed, streams::SHIFTS), None, None);
    for _ in 0..MAX_SHIFTS {
        // On the way from too few to too many, points come and go one at a time.
        let shift = match few.zip(many) {
            Some((few, many)) if few != many => add(few, scale(sub(many, few), 0.5)),
            _ => size.map(|side| side * random.unit()),
        };
        match inside(shift).cmp(&count) {
            _ if [few, many].contains(&Some(shift)) => (few, many) = (None, None),
            std::cmp::Ordering::Less => few = Some(shift),
            std::cmp::Ordering::Greater => many = Some(shift),
            std::cmp::Ordering::Equal => {
                let placed = (0..).zip(torus.xy().iter().map(|&point| place(point, shift)));
                return Ok(placed.filter(|&(_, place)| region.contains(place)).unzip());
            }
        }
    }
    Err(Error::Unreached(format!(
        "no part of the pattern has exactly {count} points in the region; try another `seed`"
    )))
}

/// `density` on the pixels that are wholly in `region` or hold a starting point, and 0 elsewhere.
fn mask(
    region: &Region,
    density: Option<&DensityMap>,
    start: Option<&PointSet>,
    spacing: f64,
) -> Result<DensityMap> {
    let (bounds, window) = (region.plane().bounds(), region.window());
    let pixels = (PIXELS[0] * bounds.area() / spacing / spacing).clamp(PIXELS[1], PIXELS[2]);
    let size = bounds
        .size()
        .map(|side| (side * (pixels / bounds.area()).sqrt()).clamp(1.0, pixels) as usize);
    let mut shares = region.plane().coverage(bounds, size)?;
    for point in start.into_iter().flat_map(PointSet::xy) {
        let line = |axis: usize, hair: f64| {
            let at = (point[axis] - bounds.min()[axis]) / bounds.size()[axis] + hair;
            ((at * size[axis] as f64) as usize).min(size[axis] - 1)
        };
        [[-1e-6; 2], [1e-6; 2], [-1e-6, 1e-6], [1e-6, -1e-6]]
            .iter()
            .for_each(|&[x, y]| shares[line(1, y) * size[0] + line(0, x)] = 1.0);
    }
    let weight = |pixel: usize| {
        let at = |map: &DensityMap| {
            let index = [pixel % size[0], pixel / size[0]];
            let place = [0, 1].map(|axis| {
                bounds.min()[axis]
                    + (index[axis] as f64 + 0.5) / size[axis] as f64 * bounds.size()[axis]
            });
            let point = sub(region.to_user(place), window.min());
            map.at([point[0] / window.size()[0], point[1] / window.size()[1]])
        };
        if shares[pixel] < 1.0 { 0.0 } else { density.map_or(1.0, at) }
    };
    let map = DensityMap::new(
        size.map(|side| side as u32),
        parallel::collect(shares.len(), 4096, weight),
    )?;
    if map.mean() == 0.0 {
        return Err(Error::input(
            "the region",
            "it is too thin for the points, or its density is 0 throughout",
        ));
    }
    Ok(map)
}
