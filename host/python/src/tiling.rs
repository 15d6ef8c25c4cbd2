//! `bluetile.tiling` and `bluetile.pack`.

use bluetile::pack::{PackOptions, PackingGrid, Shard, Symmetry, count};
use bluetile::request::TilingRequest;
use bluetile::tiling::{CornerGrid, GridFormat, GridOptions};
use bluetile::{DensityMap, Result, Tone};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::{exception, refusal};
use crate::inputs::{ImageSource, Source};
use crate::job::Job;
use crate::keywords::{Keywords, Value};
use crate::outputs::{Destination, array};

fn destination(given: &Keywords<'_>) -> PyResult<Option<Destination<GridOptions>>> {
    given.require(&["pixels"], &["output"])?;
    let pixels = given.get("pixels")?;
    let known = ".json, .svg or .png";
    let destination = given.destination("output", |path| GridFormat::from_path(path), known)?;
    Ok(destination.map(|destination| {
        destination.with_format(|format| {
            let mut options = GridOptions::from(format);
            options.pixels = pixels;
            options
        })
    }))
}

/// Writes `grid` to any `destination`, and gives Python its rows of corners.
fn deliver<'py>(
    job: &Job<'py>,
    grid: &CornerGrid,
    destination: Option<Destination<GridOptions>>,
) -> PyResult<Bound<'py, PyAny>> {
    if let Some(destination) = destination {
        destination.write(job, |out, options, _| grid.write(out, options))?;
    }
    let (corners, rows) = (Vec::from_iter(grid.rows()).concat(), grid.rows().len());
    let shape = [rows, corners.len() / rows];
    array(job.py, corners, &shape)
}

#[pyfunction]
pub(crate) fn tiling(given: Keywords<'_>) -> PyResult<Bound<'_, PyAny>> {
    let sources = ["weights", "set", "exclude", "tiles", "origin"];
    (0..sources.len()).try_for_each(|at| given.keep_apart(sources[at], &sources[at + 1..]))?;
    let (weights, tiles) =
        (given.inputs::<ImageSource>("weights")?, given.input::<Source>("tiles")?);
    let mut request = TilingRequest {
        colors: given.colors()?,
        size: given.required("size")?,
        method: given.choice("method")?,
        weights: Vec::new(),
        set: given.choice("set")?,
        exclude: given.or_default("exclude")?,
        tiles: None,
        origin: given.get("origin")?,
        seed: given.seed()?,
    };
    let destination = destination(&given)?;
    let job = Job::new(&given)?;
    let grid = job.run(|progress| {
        let upright =
            |image: ImageSource| image.map(Tone::Brightness, progress).map(DensityMap::flipped);
        request.weights = weights.into_iter().map(upright).collect::<Result<_>>()?;
        request.tiles = tiles.map(|packing| PackingGrid::read(packing.open()?)).transpose()?;
        request.with(progress, &|options| bluetile::tiling::tiling(options, request.size))
    })?;
    deliver(&job, &grid, destination)
}

impl Value for Symmetry {
    fn expected() -> String {
        "'auto', 'none' or a shift such as (3, 0)".into()
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        match object.cast::<PyString>().ok().map(ToString::to_string).as_deref() {
            Some("auto") => Ok(Self::Auto),
            Some("none") => Ok(Self::None),
            Some(other) => Err(refusal(other)),
            None => Value::read(object).map(Self::Shift),
        }
    }
}

#[pyfunction]
pub(crate) fn pack(given: Keywords<'_>) -> PyResult<Bound<'_, PyAny>> {
    given.keep_apart("count", &["search", "recursive", "output"])?;
    given.require(&["shard"], &["count"])?;
    let mut options =
        PackOptions::new(given.colors()?.ok_or_else(|| refusal("`colors` is missing"))?);
    (options.set, options.size) = (given.choice("set")?.unwrap_or_default(), given.get("size")?);
    (options.search, options.recursive) =
        (given.or_default("search")?, given.or_default("recursive")?);
    (options.seed, options.backend) = (given.seed()?, given.backend()?);
    options.time_limit = given.time_limit()?;
    given.set("symmetry", &mut options.symmetry)?;
    let shard = given
        .get("shard")?
        .map_or(Ok(Shard::ALL), |[part, parts]: [u32; 2]| Shard::new(part, parts));
    let (shard, is_count) = (shard.map_err(exception)?, given.or_default("count")?);
    let destination = destination(&given)?;
    let job = Job::new(&given)?;
    if is_count {
        let packings = job.run(|progress| count(&options, shard, progress))?;
        return Ok(packings.into_pyobject(job.py)?.into_any());
    }
    if let Some(destination) = &destination {
        destination.format.check(options.packing_size()).map_err(exception)?;
    }
    let packing = job.run(|progress| bluetile::pack::pack(&options, progress))?;
    deliver(&job, packing.grid(), destination)
}
