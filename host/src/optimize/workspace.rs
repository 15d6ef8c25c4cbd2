//! The place in which the methods work: the window, moved to the origin and measured in mean
//! spacings, with its outline, its density and its disallowed region.

use super::control::Control;
use super::{Mask, Method, OptimizeOptions};
use crate::density::mass::Mass;
use crate::domain::{Edge, Frame, Number};
use crate::geometry::vector::{Vector, add, scale, sub};
use crate::geometry::{Grid, Triangulation};
use crate::job::parallel;
use crate::{Boundary, DensityMap, Domain, Error, Region, Result, Window, limits};

/// The room around a region, in the workspace's units. It keeps the rectangle's edges out of play.
const SURROUND: f64 = 2.0;

/// No rounding moves a point this far.
pub(super) const HAIR: f64 = 1e-6;

/// The largest rectangle around a region, in squared units, and the most pixels in its mask.
const MAX_AREA: f64 = (1 << 25) as f64;

/// Lloyd's method lays rows along an outline, the first half a row in, so that the strip of two
/// spacings holds too few points. Cells that reach this far beyond the outline draw the rows out.
const LLOYD_OVERHANG: f64 = 0.08;

/// A rectangle from the origin to `size`.
pub(super) struct Workspace<'a> {
    pub(super) size: Vector,
    pub(super) boundary: Boundary,
    /// Where points belong, unless that is everywhere alike.
    pub(super) mass: Option<Mass>,
    /// The rectangle itself.
    bounds: Window,
    frame: Frame,
    /// The caller's window, over which images are stretched.
    images: Frame,
    region: Option<Region>,
    disallowed: Option<&'a dyn Mask>,
    density: Option<&'a DensityMap>,
}

impl<'a> Workspace<'a> {
    fn new(window: Window, size: Vector, options: &OptimizeOptions<'a>) -> Result<Self> {
        let OptimizeOptions { boundary, disallowed, density, .. } = *options;
        let (bounds, frame) = (Window::new([0.0; 2], size)?, Frame::stretched(window, size));
        let images = frame.clone();
        Ok(Self {
            size,
            boundary,
            mass: None,
            bounds,
            frame,
            images,
            region: None,
            disallowed,
            density,
        })
    }

    /// A workspace around `region`, in which the length `unit` is 1.
    fn around(region: &Region, unit: f64, options: &OptimizeOptions<'a>) -> Result<Self> {
        let (bounds, room) = (region.plane().bounds(), SURROUND * unit);
        let window =
            Window::new(bounds.min().map(|at| at - room), bounds.max().map(|at| at + room))?;
        let size = window.size().map(|side| side / unit);
        if size[0] * size[1] > MAX_AREA {
            return Err(Error::Limit(format!(
                "at this spacing, the rectangle around the region would hold {:.1e} points, and the \
                 limit is {MAX_AREA} (2^25); ask for fewer, or fill distant parts one by one",
                size[0] * size[1]
            )));
        }
        let (images, region) = (Frame::new(&region.window().into(), 1.0), Some(region.clone()));
        Ok(Self {
            boundary: Boundary::Bounded,
            images,
            region,
            ..Self::new(window, size, options)?
        })
    }

    /// A workspace in which the area of `domain` is `count`. A window too thin for more than one row of points is
    /// stretched to the height of one, so no method meets more than a few periodic copies.
    pub(super) fn for_count(
        domain: &Domain,
        count: usize,
        fixed: &[Vector],
        options: &OptimizeOptions<'a>,
    ) -> Result<Self> {
        let area = count.max(1) as f64;
        let window = domain.window();
        let width = (area * (window.size()[0] / window.size()[1])).sqrt().clamp(1.0, area);
        let mut space = match domain.region() {
            Some(region) => Self::around(region, domain.mean_spacing(area as u64), options)?,
            None => Self::new(window, [width, area / width], options)?,
        };
        let masked = space.is_restricted() && options.method != Method::Darts;
        let mask = if masked { space.mask(fixed, options.method)? } else { None };
        let map = mask.as_ref().or(options.density);
        space.mass = map.map(|map| Mass::new(map, space.size, area)).transpose()?;
        Ok(space)
    }

    /// A workspace in which `radius` is 1, or so little less that rounding cannot undercut it.
    pub(super) fn for_radius(
        domain: &Domain,
        radius: f64,
        options: &OptimizeOptions<'a>,
    ) -> Result<Self> {
        let window = domain.region().map_or(domain.window(), |region| region.plane().bounds());
        let extent = window.min().into_iter().chain(window.max()).fold(0.0, |a, b| b.abs().max(a));
        let unit = radius.min(2.0 * (window.size()[0] + window.size()[1]));
        let size = window.size().map(|side| side / (unit + 16.0 * f64::EPSILON * extent));
        // Darts that leave no gap come to 0.697 per squared radius, and 0.748 per radius in a row.
        let share = domain.measure() / window.area();
        let expected = (0.697 * share * size[0] * size[1]).max(0.748 * size[0].max(size[1]));
        if expected > limits::MAX_POINTS as f64 {
            return Err(Error::Limit(format!(
                "a radius of {} gives about {expected:.1e} points in this window, more than the \
                 limit of {} (2^24)",
                Number(radius),
                limits::MAX_POINTS
            )));
        }
        match domain.region() {
            Some(region) => {
                Self::around(region, window.size()[0] / size[0] * (1.0 + 1e-12), options)
            }
            None => Self::new(window, size.map(|side| side.max(1e-100)), options),
        }
    }

    /// A workspace in which the length `unit` is 1.
    pub(super) fn in_unit(
        domain: &Domain,
        unit: f64,
        options: &OptimizeOptions<'a>,
    ) -> Result<Self> {
        let window = domain.window();
        match domain.region() {
            Some(region) => Self::around(region, unit, options),
            None => Self::new(window, window.size().map(|side| side / unit), options),
        }
    }

    /// The density within any outline, without the parts of the disallowed region that no fixed point serves. Cells
    /// that reached into those would crowd their points against the region's edge.
    fn mask(&self, fixed: &[Vector], method: Method) -> Result<Option<DensityMap>> {
        let pixels = match (&self.region, self.density) {
            (None, _) => (self.bounds.area() * 16.0).clamp(65536.0, 1.6e7),
            (Some(_), map) => {
                let contrast = map.map_or(1.0, |map| f64::from(map.peak()) / map.mean());
                (self.bounds.area() * 16.0 * contrast.min(16.0)).clamp(65536.0, MAX_AREA)
            }
        };
        let size =
            self.size.map(|side| (side * (pixels / self.bounds.area()).sqrt()).ceil() as usize);
        let fixed: Vec<Vector> = fixed.iter().map(|&point| self.enter(point)).collect();
        // Where forces balance the mass, a fixed point must serve no more than its own share of area.
        let reach = if matches!(method, Method::Gaussian | Method::PushPull) { 0.56 } else { 1.25 };
        let grid = Grid::in_window(&fixed, self.bounds, self.boundary, 1.0);
        let cover = |region| self.coverage(region, size, method);
        let coverage = self.region.as_ref().map(cover).transpose()?;
        let weight = |pixel: usize| {
            let covered = coverage.as_ref().map_or(1.0, |coverage| coverage[pixel]);
            if covered == 0.0 || !self.has_images() {
                return covered;
            }
            let index = [pixel % size[0], pixel / size[0]];
            let place = [0, 1].map(|axis| (index[axis] as f64 + 0.5) / size[axis] as f64);
            let at = [place[0] * self.size[0], place[1] * self.size[1]];
            let point = self.in_plane(self.confine(at));
            let mut served = self.images_allow(point);
            if !served {
                grid.for_each_within(at, reach, |_, _, _| served = true);
            }
            let place = if self.region.is_some() { self.on_images(point).1 } else { place };
            if served { covered * self.density.map_or(1.0, |map| map.at(place)) } else { 0.0 }
        };
        let weights = parallel::collect(size[0] * size[1], 1024, weight);
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(Self::no_room());
        }
        let uniform = weights.iter().all(|&weight| weight == 1.0);
        (!uniform).then(|| DensityMap::new(size.map(|side| side as u32), weights)).transpose()
    }

    /// The share of each of the pixels over the rectangle that `method` takes to be in `region`.
    fn coverage(&self, region: &Region, pixels: [usize; 2], method: Method) -> Result<Vec<f32>> {
        let (window, region) = (self.frame.domain().window(), region.plane());
        let mut shares = region.coverage(window, pixels)?;
        let step = LLOYD_OVERHANG * self.frame.unit();
        let shifts = [[step, 0.0], [-step, 0.0], [0.0, step], [0.0, -step]];
        for shift in shifts.into_iter().filter(|_| method == Method::Lloyd) {
            let shifted = Window::new(add(window.min(), shift), add(window.max(), shift))?;
            let others = region.coverage(shifted, pixels)?;
            shares.iter_mut().zip(others).for_each(|(share, other)| *share = share.max(other));
        }
        Ok(shares)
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
    pub(super) fn enter(&self, point: Vector) -> Vector {
        self.enter_from_plane(self.region.as_ref().map_or(point, |region| region.to_plane(point)))
    }

    fn enter_from_plane(&self, [x, y]: Vector) -> Vector {
        let [x, y, _] = self.frame.fractions([x, y, 0.0]);
        [x * self.size[0], y * self.size[1]]
    }

    /// A point of the workspace in the caller's domain, below its upper edges.
    pub(super) fn leave(&self, point: Vector) -> Vector {
        let point = self.in_plane(point);
        self.region.as_ref().map_or(point, |region| region.nearest(region.to_user(point)))
    }

    /// A point of the workspace in the caller's window, or on the map of a region in degrees.
    #[inline]
    fn in_plane(&self, [x, y]: Vector) -> Vector {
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

    /// The room between the domain's bounds and the rectangle's edges.
    pub(super) fn surround(&self) -> f64 {
        if self.has_outline() { SURROUND } else { 0.0 }
    }

    pub(super) fn density(&self) -> Option<&DensityMap> {
        self.density
    }

    /// The weight of any density at `point`.
    #[inline]
    pub(super) fn darkness(&self, point: Vector) -> f64 {
        let pixel = || match self.region {
            Some(_) => self.on_images(self.in_plane(point)).1,
            None => [point[0] / self.size[0], point[1] / self.size[1]],
        };
        self.density.map_or(1.0, |map| map.at(pixel()).into())
    }

    /// Whether points have no neighbours beyond some line. The edge of a density's ink is none.
    pub(super) fn has_border(&self) -> bool {
        self.boundary == Boundary::Bounded || self.has_disallowed()
    }

    /// The edges of an outline or a bounded window, with the domain on their left.
    pub(super) fn edges(&self) -> Vec<Edge> {
        let [width, height] = self.size;
        let corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height], [0.0, 0.0]];
        match &self.region {
            Some(region) => {
                let edges = region.plane().edges().iter();
                edges.map(|edge| edge.map(|end| self.enter_from_plane(end))).collect()
            }
            None if self.boundary == Boundary::Torus => Vec::new(),
            None => corners.windows(2).map(|ends| [ends[0], ends[1]]).collect(),
        }
    }

    /// Whether `point` is beyond a bounded edge or an outline, or in the disallowed region.
    pub(super) fn is_beyond_border(&self, point: Vector) -> bool {
        let inside = self.confine(point);
        let is_barred = |mask: &dyn Mask| mask.contains(self.on_images(self.in_plane(inside)).0);
        (self.boundary == Boundary::Bounded && inside != point)
            || !self.is_within_outline(inside)
            || self.disallowed.is_some_and(is_barred)
    }

    pub(super) fn has_density(&self) -> bool {
        self.density.is_some()
    }

    pub(super) fn has_disallowed(&self) -> bool {
        self.disallowed.is_some()
    }

    pub(super) fn has_outline(&self) -> bool {
        self.region.is_some()
    }

    /// Whether an outline or a disallowed region keeps points off a part of the rectangle.
    pub(super) fn is_restricted(&self) -> bool {
        self.has_disallowed() || self.has_outline()
    }

    fn has_images(&self) -> bool {
        self.disallowed.is_some() || self.density.is_some()
    }

    /// The area within any outline, over that of the rectangle.
    pub(super) fn outlined_share(&self) -> f64 {
        self.region.as_ref().map_or(1.0, |region| region.area() / self.frame.domain().measure())
    }

    #[inline]
    pub(super) fn is_within_outline(&self, point: Vector) -> bool {
        self.region.as_ref().is_none_or(|region| region.plane().contains(self.in_plane(point)))
    }

    /// The caller's coordinates of a point in the plane, and its shares of the caller's window.
    #[inline]
    fn on_images(&self, point: Vector) -> (Vector, Vector) {
        let point = self.region.as_ref().map_or(point, |region| region.to_user(point));
        let [x, y, _] = self.images.fractions([point[0], point[1], 0.0]);
        (point, [x, y])
    }

    #[inline]
    fn images_allow(&self, point: Vector) -> bool {
        let (point, pixel) = self.on_images(point);
        self.density.is_none_or(|map| map.at(pixel) > 0.0)
            && self.disallowed.is_none_or(|region| !region.contains(point))
    }

    /// Whether a point that is not fixed may be at `point`.
    #[inline]
    pub(super) fn allows(&self, point: Vector) -> bool {
        self.is_within_outline(point)
            && (!self.has_images() || self.images_allow(self.in_plane(self.confine(point))))
    }

    /// Whether `point` is allowed however it is rounded later.
    #[inline]
    pub(super) fn allows_safely(&self, point: Vector) -> bool {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        (!self.has_images() && !self.has_outline())
            || corners.into_iter().all(|corner| self.allows(add(point, scale(corner, HAIR))))
    }

    /// Whether `point` is safely allowed, and not beyond the edge of a bounded window.
    #[inline]
    pub(super) fn admits(&self, point: Vector) -> bool {
        (self.boundary == Boundary::Torus || self.confine(point) == point)
            && self.allows_safely(point)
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
        let straight = shorten(step, |step| self.allows_safely(add(point, step)));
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

/// As much of `step`, in a straight line, as `fits`.
pub(super) fn shorten(step: Vector, fits: impl Fn(Vector) -> bool) -> Vector {
    if fits(step) {
        return step;
    }
    let mut share = 0.0;
    for halving in 1..=8 {
        let more = share + 0.5f64.powi(halving);
        share = if fits(scale(step, more)) { more } else { share };
    }
    scale(step, share)
}
