//! What both kinds of synthesis do: settle the count and the size, descend, and hand back points in
//! the user's units.

use std::time::Duration;

use super::descent::{Limits, descend};
use super::energy::Energy;
use super::local_scale::LocalScale;
use super::on_mesh::MeshSpace;
use super::options::{DomainRequest, SynthOptions};
use super::outcome::Synthesized;
use super::outcome::percent;
use super::separate::separate;
use super::site::Site;
use super::space::Space;
use crate::domain::{Frame, Number, hexagonal_spacing};
use crate::geometry::{Surface, SurfaceDensity};
use crate::job::{Deadline, parallel};
use crate::target::correlation::Origin;
use crate::{Backend, Domain, Error, PointSet, Progress, Result, Shortfall, Stop, Window, limits};

pub(super) const DEFAULT_COUNT: u64 = 1024;
const DEFAULT_STEPS: u32 = 400;

/// How long a job that was stopped may take to part close points, and again to measure its result.
const GRACE: Duration = Duration::from_millis(250);

/// The shortest side of a window or a box, in mean spacings.
const THINNEST: f64 = 0.25;

pub(super) struct Synthesis<'a> {
    pub(super) options: &'a SynthOptions<'a>,
    pub(super) progress: &'a dyn Progress,
    pub(super) count: usize,
    pub(super) space: Space,
    deadline: Deadline,
}

impl<'a> Synthesis<'a> {
    pub(super) fn new(
        options: &'a SynthOptions<'a>,
        origin: Origin,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let usual = if origin.depth.is_some() && options.mesh.is_none() {
            DomainRequest::Box { depth: None }
        } else {
            DomainRequest::Plane
        };
        let request = options.domain.unwrap_or(usual);
        options.check(request)?;
        let (count, domain) = extent(options, origin, request)?;
        let (window, unit) = (domain.window(), domain.mean_spacing(count));
        let (count, mut space) = (count as usize, Space::new(Frame::new(&domain, unit)));
        let deadline = Deadline::after(options.time_limit);
        space.fixed = options.fixed;
        if let Some(mesh) = options.mesh {
            let surface = Surface::new(mesh, unit, &|| progress.is_cancelled())?;
            let density = SurfaceDensity::new(&surface, options.density)?;
            let mesh = MeshSpace::new(surface, density, space.frame.size());
            (space.size, space.mesh) = (mesh.size, Some(mesh));
        }
        if !space.size.iter().all(|&side| side >= THINNEST) {
            return Err(Error::Argument(format!(
                "the output is too thin for {count} points to have neighbours all around; make it \
                 wider, or ask for more points"
            )));
        }
        let corners = window.min().into_iter().chain(window.max());
        if corners.map(f64::abs).any(|corner| corner * f64::EPSILON > 1e-6 * unit) {
            return Err(Error::Argument(format!(
                "the window {window} is too far from the origin for its points to be told apart"
            )));
        }
        space.field = options
            .density
            .filter(|_| options.mesh.is_none())
            .map(|map| LocalScale::new(map, [space.size[0], space.size[1]]))
            .transpose()?;
        progress.start("steps", None);
        Ok(Self { options, progress, count, space, deadline })
    }

    pub(super) fn must_stop(&self) -> bool {
        Stop::due(self.progress, self.deadline).is_some()
    }

    /// Whether a stage that begins now, and finishes the result, has to stop.
    fn after_grace(&self) -> impl Fn() -> bool + Sync {
        let grace = Deadline::after(Some(GRACE));
        move || grace.has_passed() && self.must_stop()
    }

    /// The caller's minimum distance, in mean spacings.
    pub(super) fn min_distance(&self) -> Result<Option<f64>> {
        let (Some(least), most) = (self.options.min_distance, self.space.hexagonal_spacing())
        else {
            return Ok(None);
        };
        let unit = self.space.frame.unit();
        if least > most * unit {
            let (count, most) = (self.count, Number(f64::from((most * unit) as f32)));
            return Err(Error::Argument(format!(
                "{count} points cannot be {} apart here; even the densest packing has {most}",
                Number(least)
            )));
        }
        Ok(Some(least / unit))
    }

    /// The caller's starting points, in `groups`.
    pub(super) fn given_start(&self, groups: &[u32]) -> Result<Vec<Site>> {
        let Some(start) = self.options.start else { return Ok(Vec::new()) };
        let site = |(&[x, y], &group): (&[f64; 2], &u32)| {
            let [x, y, ..] = Space::site(self.space.frame.fractions([x, y, 0.0]));
            [x, y, 0, group]
        };
        let mut sites: Vec<Site> = start.xy().iter().zip(groups).map(site).collect();
        let (field, free) = (self.space.field.as_ref(), &mut sites[self.space.fixed..]);
        if let Some(index) = field.and_then(|field| free.iter().position(|&s| !field.allows(s))) {
            let index = self.space.fixed + index;
            let cause = "it is on a blank pixel of the density image";
            return Err(Error::input(format_args!("starting point {}", index + 1), cause));
        }
        // A lattice, or points that coincide, would feel no force.
        super::start::nudge(&self.space, free, self.options.seed);
        Ok(sites)
    }

    /// Descends from `sites` to `tolerance`, and then enforces the minimum distances.
    pub(super) fn solve(
        &self,
        energy: &Energy<'_>,
        mut sites: Vec<Site>,
        min_distances: &[f64],
        tolerance: f64,
    ) -> Result<Synthesized> {
        let (steps, must_stop) =
            (self.options.iterations.unwrap_or(DEFAULT_STEPS), &|| self.must_stop());
        let limits = Limits { steps, tolerance, must_stop };
        let backend = if self.space.mesh.is_some() { Backend::Cpu } else { self.options.backend };
        let iterations = match self.space.fixed < self.count {
            true => descend(energy, &mut sites, &limits, backend, self.progress)?,
            false => 0,
        };
        let stopped = Stop::due(self.progress, self.deadline);
        let kept = separate(&self.space, &mut sites, min_distances, &self.after_grace());
        let crowded = (kept < 1.0).then(|| {
            let percent = (kept * 1000.0).floor() / 10.0;
            format!(
                "the closest points have {percent}% of the minimum distance; give a smaller \
                 `min_distance`"
            )
        });
        let causes = stopped.iter().map(Stop::to_string).chain(crowded);
        let reason = stopped.unwrap_or(Stop::Missed);
        let shortfall =
            causes.reduce(|a, b| a + ", and " + &b).map(|message| Shortfall { reason, message });
        let comparisons = energy.compare(&sites, &self.after_grace()).unwrap_or_default();
        let points = self.points(&sites)?;
        Ok(Synthesized { points, iterations, comparisons, shortfall })
    }

    /// Says how far off `result` is and its likely `cause`, unless the caller cut the descent short.
    pub(super) fn warn_of_poor_fit(&self, result: &Synthesized, cause: &str) {
        if result.shortfall.is_none() && self.options.iterations.is_none() {
            let stuck = "the descent can get stuck near its start, so try without `start`";
            let cause = if self.options.start.is_some() { stuck } else { cause };
            let off = percent(result.error());
            self.progress.note(&format!("warning: the nearest result found is {off} off; {cause}"));
        }
    }

    fn points(&self, sites: &[Site]) -> Result<PointSet> {
        let frame = &self.space.frame;
        if let Some(mesh) = &self.space.mesh {
            let left = parallel::collect(sites.len(), 256, |index| {
                mesh.surface.leave(mesh.place(sites[index]))
            });
            let (faces, positions): (_, Vec<_>) = left.into_iter().unzip();
            return PointSet::in_space(frame.domain(), &positions, faces, None);
        }
        let places = sites.iter().map(|&site| frame.leave(Space::fractions(site)));
        let (mut xy, z): (Vec<_>, _) = places.map(|[x, y, z]| ([x, y], z)).unzip();
        if let Some(start) = self.options.start.filter(|_| self.space.fixed > 0) {
            xy[..self.space.fixed].copy_from_slice(&start.xy()[..self.space.fixed]);
            return start.moved_to(xy);
        }
        let points = PointSet::new(frame.domain().window(), xy)?;
        if self.space.axes == 2 {
            return Ok(points);
        }
        points.with_z(z)?.with_domain(frame.domain().clone())
    }
}

/// The count and the domain, with all that the caller left open taken from the example.
fn extent(
    options: &SynthOptions<'_>,
    origin: Origin,
    domain: DomainRequest,
) -> Result<(u64, Domain)> {
    let checked = |count: u64| {
        if count == 0 {
            return Err(Error::Argument("there must be at least 1 point".into()));
        }
        limits::check_points(count).map(|()| count)
    };
    let count = options.stated_count().map(checked).transpose()?;
    let dimensions = if matches!(domain, DomainRequest::Box { .. }) { 3 } else { 2 };
    // The area or the volume that one point of the example has.
    let room = origin.spacing.map(|s| (s / hexagonal_spacing(dimensions)).powi(dimensions as i32));
    let count_in = |space: f64| {
        let kept = room.map(|room| ((space / room).round() as u64).max(1));
        checked(count.or(kept).unwrap_or(DEFAULT_COUNT).max(options.given() as u64))
    };
    if let Some(mesh) = options.mesh {
        return Ok((count_in(mesh.area())?, mesh.clone().into()));
    }
    let free_count = count.or(origin.count).unwrap_or(DEFAULT_COUNT);
    // A curve has no window to grow, so its output stays in the unit square.
    let needed = origin.window.and(room).map(|room| room * free_count as f64);
    if let DomainRequest::Sphere { radius } = domain {
        let unit_area = Domain::sphere(1.0)?.measure();
        let sphere =
            Domain::sphere(radius.or(needed.map(|area| (area / unit_area).sqrt())).unwrap_or(1.0))?;
        return Ok((radius.map_or(Ok(free_count), |_| count_in(sphere.measure()))?, sphere));
    }
    let depth_for = |[width, height]: [f64; 2]| match (domain, origin.window.zip(origin.depth)) {
        (DomainRequest::Box { depth: Some(depth) }, _) => Some(depth),
        (DomainRequest::Box { .. }, Some((own, depth))) => {
            Some(depth * (width * height / own.area()).sqrt())
        }
        (DomainRequest::Box { .. }, None) => Some(width.min(height)),
        _ => None,
    };
    let over = |window: Window, size: [f64; 2]| {
        depth_for(size).map_or(Ok(window.into()), |depth| Domain::cuboid(window, [0.0, depth]))
    };
    if let Some(window) = options.window.or(options.start.map(PointSet::window)) {
        let filled = over(window, window.size())?;
        return Ok((count_in(filled.measure())?, filled));
    }
    let own = origin.window.unwrap_or_default();
    let shape = options.density.map_or(own.size(), |map| {
        map.size().map(|side| f64::from(side) / f64::from(map.size()[0].max(map.size()[1])))
    });
    let growth =
        needed.map(|needed| needed / (shape[0] * shape[1] * depth_for(shape).unwrap_or(1.0)));
    let growth = match (growth, domain) {
        // The example's own window comes back exactly.
        (Some(growth), _) if (growth - 1.0).abs() < 1e-12 => 1.0,
        (Some(growth), DomainRequest::Box { depth: None }) => libm::cbrt(growth),
        (growth, _) => growth.map_or(1.0, f64::sqrt),
    };
    let size = shape.map(|side| side * growth);
    let max = if size == own.size() { own.max() } else { [0, 1].map(|i| own.min()[i] + size[i]) };
    Ok((free_count, over(Window::new(own.min(), max)?, size)?))
}
