//! The domain as the kernels see it: a periodic box, with a sphere or a mesh in it if the points stay on one.
//! Lengths are in mean spacings.

use std::array::from_fn;

use super::local_scale::LocalScale;
use super::on_mesh::MeshSpace;
use super::site::{Site, scale_of};
use crate::domain::{Frame, hexagonal_spacing};
use crate::geometry::SurfaceDensity;
use crate::job::Random;

/// The number of steps along a side of the box.
pub(super) const STEPS: f64 = 4_294_967_296.0;

/// The most that a point moves at once, in its local spacings.
pub(super) const MAX_STEP: f32 = 0.3;

pub(super) struct Space {
    pub(super) frame: Frame,
    /// The number of coordinates: 3 on a sphere too.
    pub(super) axes: usize,
    /// The periodic box. An axis that is not used has length 1.
    pub(super) size: [f64; 3],
    /// The radius of the sphere in the middle of the box, if the points stay on one. Distances on it
    /// are chords, within which there is exactly as much area as in the plane.
    pub(super) sphere: Option<f64>,
    pub(super) field: Option<LocalScale>,
    pub(super) mesh: Option<MeshSpace>,
    /// So many of the first sites stay where they are.
    pub(super) fixed: usize,
}

impl Space {
    /// The unit of `frame` is the mean spacing.
    pub(super) fn new(frame: Frame) -> Self {
        let sphere = frame.domain().radius().map(|_| 0.5 * frame.size()[0]);
        let size = match sphere {
            // So large that no offset between two points wraps.
            Some(radius) => [4.0 * radius + 1.0; 3],
            None => from_fn(|axis| frame.sides().get(axis).copied().unwrap_or(1.0)),
        };
        Self { axes: frame.domain().axes(), size, sphere, field: None, mesh: None, fixed: 0, frame }
    }

    /// The dimension of the space itself.
    pub(super) fn dimensions(&self) -> usize {
        self.frame.domain().dimensions()
    }

    /// The distance between neighbours in the densest packing.
    pub(super) fn hexagonal_spacing(&self) -> f64 {
        hexagonal_spacing(self.dimensions())
    }

    /// The greatest distance at which a point has neighbours all around, each once.
    pub(super) fn max_reach(&self) -> f64 {
        if self.mesh.is_some() {
            return 0.5 * self.frame.measure().sqrt();
        }
        self.frame.shortest_side() * if self.sphere.is_some() { 1.0 } else { 0.5 }
    }

    /// The length of one step of each coordinate.
    pub(super) fn units(&self) -> [f32; 3] {
        self.size.map(|side| (side / STEPS) as f32)
    }

    /// The site at `fractions` of the box.
    pub(super) fn site(fractions: [f64; 3]) -> Site {
        let [x, y, z] = fractions.map(|fraction| (fraction * STEPS) as u32);
        [x, y, z, 0]
    }

    pub(super) fn fractions(site: Site) -> [f64; 3] {
        from_fn(|axis| f64::from(site[axis]) / STEPS)
    }

    /// A site that is as likely anywhere, whatever the field.
    pub(super) fn random_site(&self, random: &mut Random) -> Site {
        if let Some(mesh) = &self.mesh {
            return mesh.random_site(random);
        }
        let fractions = self.frame.domain().random_fractions(random);
        let Some(radius) = self.sphere else { return Self::site(fractions) };
        Self::site(fractions.map(|fraction| 0.5 + (fraction - 0.5) * 2.0 * radius / self.size[0]))
    }

    /// The shortest way from `from` to `to`.
    pub(super) fn offset(&self, from: Site, to: Site) -> [f64; 3] {
        from_fn(|axis| {
            f64::from(to[axis].wrapping_sub(from[axis]) as i32) * self.size[axis] / STEPS
        })
    }

    /// The local spacings in one mean spacing.
    #[inline(always)]
    pub(super) fn scale(&self, site: Site) -> f32 {
        match &self.field {
            Some(field) => field.at(site).0,
            None if self.is_warped() => scale_of(site),
            None => 1.0,
        }
    }

    /// Whether a density makes the scale differ from place to place.
    #[inline(always)]
    pub(super) fn is_warped(&self) -> bool {
        self.field.is_some() || self.mesh.as_ref().is_some_and(|mesh| mesh.density.is_some())
    }

    /// The least scale that a pair can have in which one point has its `own`.
    #[inline(always)]
    pub(super) fn least_scale_with(&self, own: f32) -> f32 {
        match &self.field {
            Some(field) => 0.5 * (own + field.least),
            None if self.is_warped() => 0.5 * (own + SurfaceDensity::LEAST_SCALE as f32),
            None => 1.0,
        }
    }

    /// From the middle of the box to `site`.
    #[inline(always)]
    fn outward(&self, site: Site) -> [f32; 3] {
        let units = self.units();
        from_fn(|axis| (site[axis] ^ 1 << 31) as i32 as f32 * units[axis])
    }

    /// The part of `vector` along which `site` can move.
    #[inline(always)]
    pub(super) fn tangent(&self, site: Site, vector: [f32; 3]) -> [f32; 3] {
        if let Some(mesh) = &self.mesh {
            return mesh.tangent(site, vector);
        }
        if self.sphere.is_none() {
            return vector;
        }
        let outward = self.outward(site);
        let share = dot(vector, outward) / dot(outward, outward);
        from_fn(|axis| vector[axis] - share * outward[axis])
    }

    /// Moves `site` by `step` local spacings, or by [`MAX_STEP`] if that is less, or not at all if
    /// that would end on a blank pixel. Returns where it is then, and the step that it took.
    #[inline(always)]
    pub(super) fn moved(&self, site: Site, step: [f32; 3]) -> (Site, [f32; 3]) {
        let shortening = (MAX_STEP / dot(step, step).sqrt().max(1e-30)).min(1.0);
        let step = step.map(|part| part * shortening);
        let scale = self.scale(site);
        let mut shift = step.map(|part| part / scale);
        if let Some(mesh) = &self.mesh {
            return mesh.moved(site, shift).map_or((site, [0.0; 3]), |end| (end, step));
        }
        if let Some(radius) = self.sphere {
            let outward = self.outward(site);
            let end: [f32; 3] = from_fn(|axis| outward[axis] + shift[axis]);
            let back = radius as f32 / dot(end, end).sqrt() - 1.0;
            shift = from_fn(|axis| shift[axis] + back * end[axis]);
        }
        let (mut end, units) = (site, self.units());
        for axis in 0..self.axes {
            end[axis] = site[axis].wrapping_add_signed((shift[axis] / units[axis]) as i32);
        }
        match &self.field {
            Some(field) if !field.allows(end) => (site, [0.0; 3]),
            _ => (end, step),
        }
    }

    /// The cells along each axis of a neighbour grid for `count` points that mostly look as far as
    /// `reach`. Rows are read whole, so cells are short along them.
    pub(super) fn cells(&self, count: usize, reach: f64) -> [u32; 3] {
        let scale = self.field.as_ref().map_or(1.0, |field| f64::from(field.typical));
        let mut side = (0.5 * reach).clamp(1.0, 3.0) / scale;
        loop {
            let sides = [0.25 * side, side, side];
            let cells: [f64; 3] = from_fn(|axis| (self.size[axis] / sides[axis]).floor());
            let cells = from_fn(|axis| if axis < self.axes { cells[axis].max(1.0) } else { 1.0 });
            if cells.iter().product::<f64>() <= 4.0 * count.max(1) as f64 {
                return cells.map(|cells| cells as u32);
            }
            side *= 1.25;
        }
    }
}

#[inline(always)]
fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg(test)]
impl Space {
    pub(super) fn plane(size: [f64; 2]) -> Self {
        Self::new(Frame::new(&crate::Window::new([0.0; 2], size).unwrap().into(), 1.0))
    }

    pub(super) fn solid([width, height, depth]: [f64; 3]) -> Self {
        let window = crate::Window::new([0.0; 2], [width, height]).unwrap();
        Self::new(Frame::new(&crate::Domain::cuboid(window, [0.0, depth]).unwrap(), 1.0))
    }
}
