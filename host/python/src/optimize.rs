//! `bluetile.optimize`.

use bluetile::Window;
use bluetile::optimize::{DartClass, Mask, Method, OptimizeOptions, Start};
use bluetile::request::{AmountRequest, DarkParts, SpaceRequest, check_optimized, note_stretching};
use pyo3::prelude::*;

use crate::inputs::{ImageSource, PointSource};
use crate::job::Job;
use crate::keywords::{Keywords, Switch, Value};
use crate::outputs::{PointArrays, deliver};

impl Value for DartClass {
    fn expected() -> String {
        "a name with a radius, or with a radius and a count".into()
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (name, radius, count): (String, f64, Option<Bound<'_, PyAny>>) = object.extract()?;
        let class = Self::new(name, radius);
        let Some(count) = count else { return Ok(class) };
        Ok(class.with_count(Value::read(&count)?))
    }
}

#[pyfunction]
pub(crate) fn optimize(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    given.keep_apart("sphere", &["dimensions", "depth", "region", "mesh", "window", "size"])?;
    given.keep_apart("sphere", &["torus", "bounded"])?;
    given.keep_apart("dimensions", &["region", "mesh"])?;
    given.keep_apart("depth", &["region", "mesh"])?;
    given.require(&["fixed", "keep", "columns"], &["points"])?;
    let mut options = OptimizeOptions::from(given.choice::<Method>("method")?.unwrap_or_default());
    (options.boundary, options.seed) = (given.boundary()?, given.seed()?);
    (options.backend, options.time_limit) = (given.backend()?, given.time_limit()?);
    (options.iterations, options.search) = (given.get("iterations")?, given.choice("search")?);
    options.conflict_radius = given.get("conflict_radius")?;
    options.coverage_radius = given.get("coverage_radius")?;
    options.capacity = given.get("capacity")?;
    let (radius, total) = (given.get("radius")?, given.total()?);
    let classes: Vec<DartClass> = given.or_default("classes")?;
    let (shapes, window) = (given.shapes()?, given.window()?);
    let (dimensions, depth) = (given.dimensions()?, given.get("depth")?);
    let sphere = given.get("sphere")?.map(|Switch(radius)| radius);
    let (points, reading) = (given.input::<PointSource>("points")?, given.reading()?);
    let fixed = given.get::<Switch<usize>>("fixed")?;
    let (density, disallow) = (given.input("density")?, given.input("disallow")?);
    let destination = given.point_destination()?;
    let format = destination.as_ref().map(|destination| destination.format.clone());

    let job = Job::new(&given)?;
    let (points, shortfall) = job.run(|progress| {
        let read = |points: &PointSource, window: Option<Window>| {
            let mut reading = reading.clone();
            reading.window = window;
            points.read(&reading, progress)
        };
        let space = SpaceRequest {
            shape: shapes.read(window, progress)?,
            window,
            dimensions,
            depth,
            sphere,
        };
        let (domain, start) = match &points {
            Some(points) => {
                space.start(Some((&points.source.name(), &|window| read(points, window))))
            }
            None => space.start(None),
        }?;
        let window = domain.window();
        let darkness = |image: Option<ImageSource>| {
            let Some(image) = image else { return Ok(None) };
            let (name, map) = (image.name(), image.darkness(progress)?);
            if domain == window.into() {
                note_stretching(&name, &map, window, progress);
            }
            bluetile::Result::<_>::Ok(Some(map))
        };
        let density = darkness(density)?;
        let mask = darkness(disallow)?.map(|darkness| DarkParts { darkness, window });
        let count = start.as_ref().map(|start| start.len());

        let mut options = options;
        options.fixed = fixed.and_then(|Switch(first)| first.or(count)).unwrap_or(0);
        options.disallowed = mask.as_ref().map(|mask| mask as &dyn Mask);
        options.density = density.as_ref();
        let amount;
        (amount, options.radius) =
            AmountRequest { total, radius, classes: &classes }.amount_and_radius(count)?;
        options.classes = &classes;
        if let Some(format) = &format {
            check_optimized(format, (&domain, start.as_ref()), amount, &options)?;
        }
        let start = start.as_ref().map_or(Start::from(&domain), Start::from);
        let result = bluetile::optimize::optimize(start, amount, &options, progress)?;
        Ok((shapes.finish(result.points)?, result.shortfall))
    })?;
    deliver(&job, &points, shortfall.as_ref(), destination)
}
