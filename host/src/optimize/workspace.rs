//! The place in which the methods work: the window, moved to the origin and measured in mean
//! spacings, with its density and its disallowed region.

use super::control::Control;
use super::mass::Mass;
use super::{Mask, Method, OptimizeOptions};
use crate::domain::{Frame, Number};
use crate::geometry::vector::{Vector, add, scale, sub};
use crate::geometry::{Grid, Triangulation};
use crate::job::parallel;
use crate::{Boundary, DensityMap, Error, Result, Window, limits};

/// A rectangle from the origin to `size`.
pub(super) struct Workspace<'a> {
    pub(super) size: Vector,
    pub(super) boundary: Boundary,
    /// Where points belong, unless that is everywhere alike.
    pub(super) mass: Option<Mass>,
    /// The rectangle itself.
    bounds: Window,
    frame: Frame,
    disallowed: Option<&'a dyn Mask>,
    density: Option<&'a DensityMap>,
}

impl<'a> Workspace<'a> {
    fn new(window: Window, size: Vector, options: &OptimizeOptions<'a>) -> Result<Self> {
        let OptimizeOptions { boundary, disallowed, density, .. } = *options;
        let (bounds, frame) = (Window::new([0.0; 2], size)?, Frame::stretched(window, size));
        Ok(Self { size, boundary, mass: None, bounds, frame, disallowed, density })
    }

    /// A workspace whose area is `count`. A window too thin for more than one row of points is
    /// stretched to the height of one, so no method meets more than a few periodic copies.
    pub(super) fn for_count(
        window: Window,
        count: usize,
        fixed: &[Vector],
        options: &OptimizeOptions<'a>,
    ) -> Result<Self> {
        let area = count.max(1) as f64;
        let width = (area * (window.size()[0] / window.size()[1])).sqrt().clamp(1.0, area);
        let mut space = Self::new(window, [width, area / width], options)?;
        let masked = options.disallowed.is_some() && options.method != Method::Darts;
        let mask = if masked { space.mask(fixed)? } else { None };
        let map = mask.as_ref().or(options.density);
        space.mass = map.map(|map| Mass::try_new(map, space.size, area)).transpose()?;
        Ok(space)
    }

    /// A workspace in which `radius` is 1, or so little less that rounding cannot undercut it.
    pub(super) fn for_radius(
        window: Window,
        radius: f64,
        options: &OptimizeOptions<'a>,
    ) -> Result<Self> {
        let extent = window.min().into_iter().chain(window.max()).fold(0.0, |a, b| b.abs().max(a));
        let unit = radius.min(2.0 * (window.size()[0] + window.size()[1]));
        let size = window.size().map(|side| side / (unit + 16.0 * f64::EPSILON * extent));
        // Darts that leave no gap come to 0.697 per squared radius, and 0.748 per radius in a row.
        let expected = (0.697 * size[0] * size[1]).max(0.748 * size[0].max(size[1]));
        if expected > limits::MAX_POINTS as f64 {
            return Err(Error::Limit(format!(
                "a radius of {} gives about {expected:.1e} points in this window, more than the \
                 limit of {} (2^24)",
                Number(radius),
                limits::MAX_POINTS
            )));
        }
        Self::new(window, size.map(|side| side.max(1e-100)), options)
    }

    /// The density, without the parts of the disallowed region that no fixed point serves. Cells
    /// that reached into those would crowd their points against the region's edge.
    fn mask(&self, fixed: &[Vector]) -> Result<Option<DensityMap>> {
        let pixels = (self.bounds.area() * 16.0).clamp(65536.0, 1.6e7);
        let size =
            self.size.map(|side| (side * (pixels / self.bounds.area()).sqrt()).ceil() as usize);
        let fixed: Vec<Vector> = fixed.iter().map(|&point| self.enter(point)).collect();
        let grid = Grid::in_window(&fixed, self.bounds, self.boundary, 1.0);
        let weight = |pixel: usize| {
            let index = [pixel % size[0], pixel / size[0]];
            let place = [0, 1].map(|axis| (index[axis] as f64 + 0.5) / size[axis] as f64);
            let at = [place[0] * self.size[0], place[1] * self.size[1]];
            let mut served = self.allows(at);
            if !served {
                grid.for_each_within(at, 1.25, |_, _, _| served = true);
            }
            if served { self.density.map_or(1.0, |map| map.at(place)) } else { 0.0 }
        };
        let weights = parallel::collect(size[0] * size[1], 1024, weight);
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(Self::no_room());
        }
        let uniform = weights.iter().all(|&weight| weight == 1.0);
        (!uniform).then(|| DensityMap::new(size.map(|side| side as u32), weights)).transpose()
    }

    pub(super) fn no_room() -> Error {
        Error::input("the disallowed region", "it leaves too little of the window for the points")
    }

    /// The triangulation, unless the job has to stop first.
    pub(super) fn triangulate(
        &self,
        points: &[Vector],
        control: &mut Control<'_>,
    ) -> Option<Triangulation> {
        let mesh = Triangulation::until(points, self.bounds, self.boundary, &|| control.is_due());
        if control.must_stop() { None } else { mesh.map(Triangulation::sorted) }
    }

    /// A point of the caller's window in the workspace.
    pub(super) fn enter(&self, [x, y]: Vector) -> Vector {
        let [x, y, _] = self.frame.fractions([x, y, 0.0]);
        [x * self.size[0], y * self.size[1]]
    }

    /// A point of the workspace in the caller's window, below its upper edges.
    #[inline]
    pub(super) fn leave(&self, [x, y]: Vector) -> Vector {
        let [x, y, _] = self.frame.leave([x / self.size[0], y / self.size[1], 0.0]);
        [x, y]
    }

    /// Wraps `point` round a torus, or holds it inside a bounded window.
    #[inline]
    pub(super) fn confine(&self, point: Vector) -> Vector {
        [0, 1].map(|axis| match (point[axis], self.size[axis]) {
            (at, side) if (0.0..side).contains(&at) => at,
            (at, side) if self.boundary == Boundary::Torus => at.rem_euclid(side),
            (at, side) => at.clamp(0.0, side * (1.0 - 1e-12)),
        })
    }

    pub(super) fn has_density(&self) -> bool {
        self.density.is_some()
    }

    pub(super) fn has_region(&self) -> bool {
        self.disallowed.is_some()
    }

    /// Whether a point that is not fixed may be at `point`.
    #[inline]
    pub(super) fn allows(&self, point: Vector) -> bool {
        if self.disallowed.is_none() && self.density.is_none() {
            return true;
        }
        let point = self.leave(self.confine(point));
        let pixel = || {
            let [x, y, _] = self.frame.fractions([point[0], point[1], 0.0]);
            [x, y]
        };
        self.density.is_none_or(|map| map.at(pixel()) > 0.0)
            && self.disallowed.is_none_or(|region| !region.contains(point))
    }

    /// Whether `point` is allowed however it is rounded later.
    #[inline]
    pub(super) fn allows_safely(&self, point: Vector) -> bool {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        (self.disallowed.is_none() && self.density.is_none())
            || corners.into_iter().all(|corner| self.allows(add(point, scale(corner, 1e-6))))
    }

    /// Whether `point` is safely allowed, and not beyond the edge of a bounded window.
    #[inline]
    pub(super) fn admits(&self, point: Vector) -> bool {
        (self.boundary == Boundary::Torus || self.confine(point) == point)
            && self.allows_safely(point)
    }

    /// As much of `step` from `point`, in a straight line, as ends in an allowed place.
    pub(super) fn shorten(&self, point: Vector, step: Vector) -> Vector {
        let fits = |share: f64| self.allows_safely(add(point, scale(step, share)));
        if fits(1.0) {
            return step;
        }
        let mut share = 0.0;
        for halving in 1..=8 {
            let more = share + 0.5f64.powi(halving);
            share = if fits(more) { more } else { share };
        }
        scale(step, share)
    }

    /// The step nearest to `step` that ends in an allowed place, of the straight one and a few that
    /// glance off to either side.
    #[inline]
    pub(super) fn steer(&self, point: Vector, mut step: Vector) -> Vector {
        if self.boundary == Boundary::Bounded {
            // It bounces, since a point right on the edge would feel no push from its mirror image.
            let end = add(point, step);
            let bounced = [0, 1].map(|axis| end[axis].abs().min(2.0 * self.size[axis] - end[axis]));
            step = sub(self.confine(bounced), point);
        }
        if self.allows_safely(add(point, step)) {
            return step;
        }
        let straight = self.shorten(point, step);
        let (reached, rest) = (add(point, straight), sub(step, straight));
        let glance = |slope: f64| {
            let turned = [rest[0] - slope * rest[1], rest[1] + slope * rest[0]];
            add(reached, scale(turned, 1.0 / (1.0 + slope * slope)))
        };
        let slopes =
            [0.2, 0.4, 0.7, 1.0, 1.4, 2.0, 3.0, 5.0].into_iter().flat_map(|slope| [slope, -slope]);
        sub(slopes.map(glance).find(|&end| self.admits(end)).unwrap_or(reached), point)
    }
}
