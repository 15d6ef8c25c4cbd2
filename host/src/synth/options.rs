//! What to make, where, and for how long.

use std::time::Duration;

use crate::domain::Number;
use crate::{Backend, DensityMap, Error, Mesh, PointSet, Region, Result, Window};

/// The kind of [domain](crate::Domain) to fill, with lengths that may be left open. Opposite sides of a plane or a box are joined, so the
/// points tile without a seam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DomainRequest {
    /// The window.
    Plane,
    /// The window, and z from 0 to `depth`.
    Box {
        /// By default it is in proportion to a 3D example's, or else the window's shorter side.
        depth: Option<f64>,
    },
    /// The surface of a sphere around the origin. It takes no window.
    Sphere {
        /// By default it keeps the example's density, or else is 1.
        radius: Option<f64>,
    },
}

/// The settings of a synthesis. Whatever is left open follows the example, if there is one.
///
/// ```
/// let mut options = bluetile::synth::SynthOptions::default();
/// options.count = Some(100_000);
/// options.domain = Some(bluetile::synth::Domain::Sphere { radius: None });
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SynthOptions<'a> {
    /// The number of points. By default it keeps the example's density, or else is 1,024.
    pub count: Option<u64>,
    /// By default it keeps the example's density and proportions, or else is the unit square. A
    /// density map gives it its own proportions.
    pub window: Option<Window>,
    /// By default a box for a 3D example, and otherwise the plane. Spectra need the plane.
    pub domain: Option<DomainRequest>,
    /// The region to fill, in place of a window.
    pub region: Option<&'a Region>,
    /// The mesh to cover, in place of a window and a domain. The points get the columns of
    /// [`PointSet::on_mesh`]. Spectra need the plane.
    pub mesh: Option<&'a Mesh>,
    /// The density to follow, in the plane or on a mesh's texture. No point ends on a pixel of weight 0.
    pub density: Option<&'a DensityMap>,
    /// The points to start from, in the plane. They give the window and keep their order. They give
    /// the count too, unless that is set higher or they are all fixed. Added points come last.
    pub start: Option<&'a PointSet>,
    /// So many of the first starting points stay where they are. They keep their classes, which the
    /// others do not, and may be closer to each other than the minimum distance.
    pub fixed: usize,
    /// The least distance between points, in the window's units, instead of the example's; 0 for
    /// none. With a density map it holds at the mean density, and scales with the spacing.
    pub min_distance: Option<f64>,
    /// For spectra: how far apart points still act on each other, from 2 to 32 mean spacings. Detail
    /// finer than its reciprocal is lost. By default it is 10, or 6 with a density map.
    pub reach: Option<f64>,
    /// The most steps of descent, by default 400. It ends sooner if it converges.
    pub iterations: Option<u32>,
    /// When to stop with the best result so far.
    pub time_limit: Option<Duration>,
    /// Picks one of many equally good results.
    pub seed: u64,
    /// Where the descent runs.
    pub backend: Backend,
}

impl SynthOptions<'_> {
    /// The number of starting points.
    pub(super) fn given(&self) -> usize {
        self.start.map_or(0, PointSet::len)
    }

    /// The count, unless it is left to the example.
    pub(super) fn stated_count(&self) -> Option<u64> {
        let gives_count = self.start.is_some() && (self.fixed == 0 || self.fixed < self.given());
        self.count.or(gives_count.then_some(self.given() as u64))
    }

    pub(super) fn check(&self, domain: DomainRequest) -> Result<()> {
        let length = match domain {
            DomainRequest::Box { depth } => depth.map(|depth| ("depth", depth)),
            DomainRequest::Sphere { radius } => radius.map(|radius| ("sphere's radius", radius)),
            DomainRequest::Plane => None,
        };
        let other_window = self.start.zip(self.window).is_some_and(|(own, to)| own.window() != to);
        let given = self.given();
        let cause = if let Some((what, length)) = length.filter(|l| !(1e-100..1e100).contains(&l.1))
        {
            format!("the {what} must be a length above 0, not {}", Number(length))
        } else if let Some(least) = self.min_distance.filter(|d| !(0.0..f64::INFINITY).contains(d))
        {
            format!("the minimum distance must be 0 or more, not {}", Number(least))
        } else if let Some(reach) = self.reach.filter(|reach| !(2.0..=32.0).contains(reach)) {
            format!("the reach must be from 2 to 32 mean spacings, not {}", Number(reach))
        } else if self.mesh.is_some()
            && (self.window.is_some() || self.domain.is_some() || self.start.is_some())
        {
            "a mesh is the whole domain, and goes with no window, box, sphere or starting points"
                .into()
        } else if self.mesh.is_some() && self.backend == Backend::Gpu {
            "the GPU back end does not go with the mesh".into()
        } else if domain != DomainRequest::Plane && self.density.is_some() {
            "a density image needs output in the plane".into()
        } else if self
            .start
            .is_some_and(|start| domain != DomainRequest::Plane || start.z().is_some())
        {
            "starting points must be in the plane, as must the output".into()
        } else if other_window {
            "the starting points give the window; leave that out".into()
        } else if let Some(count) = self.count.filter(|&count| count < given as u64) {
            format!("{count} points are fewer than the {given} to start from")
        } else if self.fixed > given {
            format!("cannot fix {} of {given} starting points", self.fixed)
        } else if matches!(domain, DomainRequest::Sphere { .. }) && self.window.is_some() {
            "a sphere takes a radius, not a window".into()
        } else {
            return self.density.map_or(Ok(()), DensityMap::check_not_blank);
        };
        Err(Error::Argument(cause))
    }
}
