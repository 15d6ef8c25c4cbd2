//! `bluetile.sample`.

use std::io::{self, Write};

use bluetile::files::{PointFormat, WriteOptions};
use bluetile::request::{DEFAULT_COUNT, SamplerName, SamplerRequest};
use bluetile::sample::{Directions, EnvironmentMap, Method, Sample, SobolSamples, in_region};
use bluetile::{Amount, Progress, Result};
use numpy::PyReadwriteArrayDyn;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{exception, refusal};
use crate::inputs::{RegionSource, Source};
use crate::job::Job;
use crate::keywords::Keywords;
use crate::outputs::{Destination, PointArrays, deliver};
use crate::scatter::Scatter;

#[pyfunction]
pub(crate) fn sample(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    let tabled = ["profile", "table", "tiling"];
    let placed = ["window", "size", "region", "radius", "spacing"];
    given.keep_apart("profile", &["table"])?;
    given.keep_apart("dimensions", &tabled)?;
    given.keep_apart("screen", &[&tabled[..], &placed].concat())?;
    given.keep_apart("environment", &[&placed[..], &["dimensions", "screen"]].concat())?;
    let scatter = Scatter::new(&given)?;
    let is_placed = placed.iter().find(|name| given.is_given(name));
    let (dimensions, screen) = (given.get::<u32>("dimensions")?, given.get("screen")?);
    let environment = given.input::<Source>("environment")?;
    let request = SamplerRequest {
        method: given.choice("method")?,
        profile: given.choice("profile")?,
        tiling: given.choice("tiling")?,
        is_for_rendering: dimensions.is_some() || environment.is_some(),
    };
    given.keep_apart("radius", &["n", "spacing"])?;
    let amount = given.get("radius")?.map(Amount::Radius).or(given.total()?);
    let (shapes, window) = (given.shapes()?, given.window()?);
    let (file, seed) = (given.input::<Source>("table")?, given.seed()?);
    let destination = given.point_destination()?;
    let job = Job::new(&given)?;
    let count = |default| if let Some(Amount::Count(count)) = amount { count } else { default };

    if screen.is_some() || dimensions.is_some_and(|dimensions| dimensions != 2) {
        if request.method.is_some_and(|method| method != SamplerName::Sobol) {
            return Err(refusal("`dimensions` and `screen` are for `method = sobol`"));
        }
        if let Some(name) = is_placed {
            return Err(refusal(&format!("`{name}` is for two dimensions")));
        }
        let count = count(if screen.is_some() { 1 } else { DEFAULT_COUNT });
        let samples = SobolSamples::new(count, dimensions.unwrap_or(2), seed)
            .and_then(|samples| screen.map_or(Ok(samples), |size| samples.on_screen(size)))
            .map_err(exception)?;
        return stream(&job, &samples.shape(), destination, &|out, options, progress| {
            samples.write(out, options, progress)
        });
    }
    let table = job.run(|_| {
        let file = file.as_ref().map(Source::open).transpose()?;
        match scatter.first_given {
            Some(setting) => request.scatter_table(file, setting).map(Some),
            None => request.table(file),
        }
    })?;
    let method = request.method(table.as_ref()).map_err(exception)?;
    if let Some(environment) = environment {
        let map = job.run(|progress| EnvironmentMap::read(environment.open()?, progress))?;
        let count = count(DEFAULT_COUNT);
        let directions =
            job.run(|progress| Directions::new(&map, method, count, seed, progress))?;
        return stream(&job, &[count, 4], destination, &|out, options, progress| {
            directions.write(out, options, progress)
        });
    }
    let amount = amount.unwrap_or(Amount::Count(DEFAULT_COUNT));
    let read = |region: &RegionSource| {
        job.run(|progress| region.read(shapes.coordinates, window, progress))
    };
    let region = shapes.region.as_ref().map(read).transpose()?;
    let window = window.unwrap_or_default();
    if let Method::Scatter(table) = method {
        let points = job.run(|progress| {
            scatter.points(table, window, region.as_ref(), amount, seed, progress)
        })?;
        return deliver(&job, &points, None, destination);
    }
    if let Some(region) = region {
        let points = job.run(|progress| in_region(method, &region, amount, seed, progress))?;
        return deliver(&job, &points, None, destination);
    }
    let sample =
        job.run(|progress| Sample::with_progress(method, window, amount, seed, progress))?;
    if sample.has_classes() {
        return deliver(&job, &job.run(|_| sample.to_point_set())?, None, destination);
    }
    stream(&job, &[sample.count(), 2], destination, &|out, options, progress| {
        sample.write(out, options, progress)
    })
}

type Writer<'a> = &'a (dyn Fn(&mut dyn Write, &WriteOptions, &dyn Progress) -> Result<()> + Sync);

/// Has `write` stream its numbers straight into an array of this `shape`, and to any `destination`.
fn stream<'py>(
    job: &Job<'py>,
    shape: &[u64],
    destination: Option<Destination<WriteOptions>>,
    write: Writer<'_>,
) -> PyResult<PointArrays<'py>> {
    // NumPy raises MemoryError where Rust would abort, and asks for large pages.
    let array = job.py.import("numpy")?.call_method1("empty", (shape, "<f8"))?;
    let mut numbers: PyReadwriteArrayDyn<'_, f64> = array.extract()?;
    let mut sink =
        NpyData { in_header: true, rest: bytemuck::cast_slice_mut(numbers.as_slice_mut()?) };
    job.run(|progress| write(&mut sink, &PointFormat::Npy.into(), progress))?;
    if let Some(destination) = destination {
        destination.write(job, write)?;
    }
    Ok((array, PyDict::new(job.py), None))
}

/// Takes an `.npy` file, and keeps the data.
struct NpyData<'a> {
    in_header: bool,
    rest: &'a mut [u8],
}

impl Write for NpyData<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.in_header {
            return self.rest.write(bytes);
        }
        // The header ends in its only line feed: its length, at bytes 8 and 9, is 54 modulo 64.
        let end = bytes.iter().position(|&byte| byte == b'\n');
        self.in_header = end.is_none();
        Ok(end.map_or(bytes.len(), |end| end + 1))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
