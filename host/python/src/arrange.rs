//! `bluetile.points`.

use bluetile::arrange::ArrangeOptions;
use bluetile::files::ReadOptions;
use bluetile::request::{note_unmeasured_z, place_in, reading_window, with_former_classes};
use bluetile::{PointSet, Progress, Result, Window};
use pyo3::prelude::*;

use crate::inputs::{PointSource, Shapes};
use crate::job::Job;
use crate::keywords::Keywords;
use crate::outputs::{PointArrays, deliver, size_picture};

/// The points that a function works on, and where they live.
struct Subject {
    points: PointSource,
    reading: ReadOptions,
    shapes: Option<Shapes>,
    window: Option<Window>,
}

impl Subject {
    fn new(given: &Keywords<'_>) -> PyResult<Self> {
        let shapes = given.has("region").then(|| given.shapes()).transpose()?;
        let (points, reading) = (given.required_input("points")?, given.reading()?);
        Ok(Self { points, reading, shapes, window: given.window()? })
    }

    fn read(mut self, progress: &dyn Progress) -> Result<PointSet> {
        let shape = self.shapes.as_ref().map_or(Ok(None), |own| own.read(self.window, progress))?;
        self.reading.window = shape.as_ref().map(reading_window).transpose()?.or(self.window);
        let points = self.points.read(&self.reading, progress)?;
        let Some((shape, shapes)) = shape.zip(self.shapes) else { return Ok(points) };
        shapes.finish(place_in(points, &shape, &self.points.source.name())?)
    }
}

/// Reads the points, and delivers what `arrange` makes of them.
fn rewrite<'py>(
    given: &Keywords<'py>,
    arrange: &(dyn Fn(PointSet, &dyn Progress) -> Result<PointSet> + Sync),
) -> PyResult<PointArrays<'py>> {
    let (subject, destination) = (Subject::new(given)?, given.point_destination()?);
    let job = Job::new(given)?;
    let points = job.run(|progress| arrange(subject.read(progress)?, progress))?;
    deliver(&job, &points, None, destination)
}

fn options(given: &Keywords<'_>) -> PyResult<ArrangeOptions> {
    given.keep_apart("dimensions", &["region", "mesh"])?;
    let mut options = ArrangeOptions::default();
    (options.boundary, options.seed) = (given.boundary()?, given.seed()?);
    options.dimensions = given.dimensions()?.map_or(options.dimensions, usize::from);
    Ok(options)
}

#[pyfunction]
pub(crate) fn rank(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    let dimensions = given.is_given("dimensions");
    let mut options = options(&given)?;
    options.adaptive = given.or_default("adaptive")?;
    rewrite(&given, &|points, progress| {
        note_unmeasured_z(&points, dimensions.then_some(options.dimensions), progress);
        bluetile::arrange::rank(&points, &options, progress)
    })
}

#[pyfunction]
pub(crate) fn partition(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    let dimensions = given.is_given("dimensions");
    let (options, parts) = (options(&given)?, given.required("parts")?);
    rewrite(&given, &|points, progress| {
        note_unmeasured_z(&points, dimensions.then_some(options.dimensions), progress);
        let points = with_former_classes(points)?;
        bluetile::arrange::partition(&points, parts, &options, progress)
    })
}

#[pyfunction]
pub(crate) fn latinize(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    let seed = given.seed()?;
    rewrite(&given, &|points, _| bluetile::arrange::latinize(&points, seed))
}

#[pyfunction]
pub(crate) fn convert(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    given.keep_apart("flip_y", &["region", "mesh"])?;
    let (mut subject, mut destination) = (Subject::new(&given)?, given.point_destination()?);
    subject.reading.widen_window = true;
    let flip_y: bool = given.or_default("flip_y")?;
    let format = destination.as_mut().map(|destination| &mut destination.format);
    size_picture(format, given.get("pixels")?, given.get("dot_size")?)?;
    let job = Job::new(&given)?;
    let points = job.run(|progress| subject.read(progress))?;
    deliver(&job, &if flip_y { points.flipped() } else { points }, None, destination)
}
