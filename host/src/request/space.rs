//! The domain that settings describe, and the user's points and images in it.

use super::refuse;
use crate::optimize::Mask;
use crate::{DensityMap, Domain, Error, PointSet, Progress, Result, Window, synth};

/// An image whose proportions are within this factor of a window's is not seen to be stretched.
const UNSTRETCHED: f64 = 1.02;

const NO_DEPTH: &str = "the plane has no depth; leave out `depth`";

/// The name of some points, and a way to read them, given any window that they must lie in.
pub type PointReader<'a> = (&'a str, &'a dyn Fn(Option<Window>) -> Result<PointSet>);

/// The settings that choose a domain to optimise in.
#[derive(Debug)]
pub struct SpaceRequest {
    /// A region or a mesh.
    pub shape: Option<Domain>,
    pub window: Option<Window>,
    pub dimensions: Option<u8>,
    pub depth: Option<f64>,
    /// A sphere, and its radius if that is given.
    pub sphere: Option<Option<f64>>,
}

impl SpaceRequest {
    /// The domain, and any `points` in it.
    pub fn start(self, points: Option<PointReader<'_>>) -> Result<(Domain, Option<PointSet>)> {
        let sphere = self.sphere.map(|radius| Domain::sphere(radius.unwrap_or(1.0))).transpose()?;
        let shape = sphere.or(self.shape);
        let around = shape.as_ref().map(reading_window).transpose()?.or(self.window);
        let given = points.map(|(_, read)| read(around)).transpose()?;
        let window = given.as_ref().map(PointSet::window).or(self.window).unwrap_or_default();
        let domain = match (shape, self.dimensions, self.depth) {
            (Some(shape), ..) => shape,
            (_, Some(2), Some(_)) => return refuse(NO_DEPTH),
            (_, Some(2) | None, None) => return Ok((window.into(), given)),
            (_, _, depth) => Domain::cuboid(
                window,
                [0.0, depth.unwrap_or(window.size()[0].min(window.size()[1]))],
            )?,
        };
        let Some((given, (name, _))) = given.zip(points) else { return Ok((domain, None)) };
        let given = match self.sphere {
            Some(radius) => given.on_sphere(radius)?,
            None => place_in(given, &domain, name)?,
        };
        Ok((given.domain().clone(), Some(given)))
    }
}

/// The domain to synthesise in, unless the target is to decide.
pub fn synth_domain(
    sphere: Option<Option<f64>>,
    dimensions: Option<u8>,
    depth: Option<f64>,
) -> Result<Option<synth::Domain>> {
    Ok(match (sphere, dimensions, depth) {
        (Some(radius), ..) => Some(synth::Domain::Sphere { radius }),
        (_, Some(2), Some(_)) => return refuse(NO_DEPTH),
        (_, Some(2), None) => Some(synth::Domain::Plane),
        (_, None, None) => None,
        (_, _, depth) => Some(synth::Domain::Box { depth }),
    })
}

/// The window to read points in that should lie in `shape`. On a mesh they may be rounded.
pub fn reading_window(shape: &Domain) -> Result<Window> {
    shape
        .region()
        .map_or_else(|| Window::new([-1e100; 2], [1e100; 2]), |region| Ok(region.window()))
}

/// `points`, which came from the input called `name`, in `shape`.
pub fn place_in(points: PointSet, shape: &Domain, name: &str) -> Result<PointSet> {
    let on_mesh = shape.mesh().map(|mesh| points.on_mesh(mesh));
    on_mesh.unwrap_or_else(|| points.with_domain(shape.clone())).map_err(|error| match error {
        Error::Input { name: point, cause, .. } => Error::input(name, format!("{point}: {cause}")),
        error => error,
    })
}

/// Says so if the image called `name` loses its proportions on `window`.
pub fn note_stretching(name: &str, map: &DensityMap, window: Window, progress: &dyn Progress) {
    let ([width, height], [across, up]) = (map.size(), window.size());
    let factor = f64::from(width) / f64::from(height) * (up / across);
    if factor.max(factor.recip()) > UNSTRETCHED {
        progress.note(&format!(
            "{name} is {width}x{height}, and is squeezed to fit the window {window}; `size = \
             {width}x{height}` keeps its proportions"
        ));
    }
}

/// The dark parts of an image that is stretched over a window.
#[derive(Debug)]
pub struct DarkParts {
    pub darkness: DensityMap,
    pub window: Window,
}

impl Mask for DarkParts {
    fn contains(&self, point: [f64; 2]) -> bool {
        let (min, size) = (self.window.min(), self.window.size());
        self.darkness.at([0, 1].map(|axis| (point[axis] - min[axis]) / size[axis])) >= 0.5
    }
}
