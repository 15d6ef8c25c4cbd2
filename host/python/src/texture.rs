//! `bluetile.texture`.

use std::path::PathBuf;

use bluetile::request::{AtlasSetRequest, TextureTilingRequest};
use bluetile::texture::{COLOR_MAP, FolderOutput, Source, TextureOptions};
use bluetile::{DensityMap, Progress, Result, Tone};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::inputs::ImageSource;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::outputs::image_array;

#[pyclass(frozen, module = "bluetile._native")]
pub(crate) struct Texture(bluetile::texture::Texture);

/// The lattice's y grows down a texture, so the top row comes first.
fn brightness(images: Vec<ImageSource>, progress: &dyn Progress) -> Result<Vec<DensityMap>> {
    images.into_iter().map(|image| image.map(Tone::Brightness, progress)).collect()
}

fn open_folder(path: PathBuf, force: bool) -> PyResult<FolderOutput> {
    if force { FolderOutput::replace(path) } else { FolderOutput::create(path) }.map_err(exception)
}

#[pyfunction]
pub(crate) fn build_texture(given: Keywords<'_>) -> PyResult<Texture> {
    given.require(&["extent"], &["weights"])?;
    given.require(&["force"], &["output"])?;
    let mut options = TextureOptions::default();
    (options.colors, options.seed) = (given.colors()?.unwrap_or(options.colors), given.seed()?);
    given.set("tile", &mut options.tile_side)?;
    given.set("feather", &mut options.feather)?;
    (options.align, options.flatten) = (given.or_default("align")?, given.or_default("flatten")?);
    let (set, exclude, extent) =
        (given.choice("set")?, given.or_default("exclude")?, given.get("extent")?);
    let weights = given.inputs("weights")?;
    let images: Vec<(ImageSource, Vec<(String, ImageSource)>)> = given.inputs("sources")?;
    let force = given.or_default("force")?;
    let folder = given.get("output")?.map(|path| open_folder(path, force)).transpose()?;

    let job = Job::new(&given)?;
    let texture = job.run(|progress| {
        let request =
            AtlasSetRequest { set, exclude, weights: brightness(weights, progress)?, extent };
        options.set = request.set(options.colors, images.len(), progress)?;
        let mut sources = Vec::new();
        for (image, maps) in images {
            let mut source = Source::new(image.name(), image.read(progress)?);
            for (name, map) in maps {
                source = source.with_map(&name, map.read(progress)?)?;
            }
            sources.push(source);
        }
        bluetile::texture::Texture::build(&sources, &options, progress)
    })?;
    if let Some(folder) = folder {
        job.run(|progress| folder.commit_with(&texture, progress))?;
    }
    Ok(Texture(texture))
}

#[pyfunction]
pub(crate) fn read_texture(py: Python<'_>, folder: PathBuf) -> PyResult<Texture> {
    Job::plain(py)
        .run(|progress| bluetile::texture::Texture::read_with(folder, progress))
        .map(Texture)
}

#[pymethods]
impl Texture {
    #[getter]
    fn colors(&self) -> u32 {
        self.0.colors().get()
    }

    #[getter]
    fn tile(&self) -> u32 {
        self.0.tile_side()
    }

    #[getter]
    fn maps(&self) -> Vec<&str> {
        self.0.maps().collect()
    }

    #[getter]
    fn file_names(&self) -> Vec<String> {
        self.0.file_names().collect()
    }

    fn atlas<'py>(&self, py: Python<'py>, map: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.0.atlas(map).map(|atlas| image_array(py, atlas)).transpose()
    }

    fn save(&self, py: Python<'_>, folder: PathBuf, force: bool) -> PyResult<()> {
        let folder = open_folder(folder, force)?;
        Job::plain(py).run(|progress| folder.commit_with(&self.0, progress))
    }

    fn render<'py>(&self, given: Keywords<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (size, offset) = (given.required("size")?, given.or_default("offset")?);
        let map = given.get::<String>("map")?.unwrap_or_else(|| COLOR_MAP.into());
        let (method, extent, seed) = (given.choice("method")?, given.get("extent")?, given.seed()?);
        let weights = given.inputs("weights")?;
        let is_png =
            |path: &std::path::Path| path.extension()?.eq_ignore_ascii_case("png").then_some(());
        let destination = given.destination("output", is_png, ".png")?;
        let job = Job::new(&given)?;
        let image = job.run(|progress| {
            let weights = brightness(weights, progress)?;
            let request = TextureTilingRequest { method, weights, extent, seed };
            let weights = request.weights(&self.0, Some(size), progress)?;
            self.0.render(&map, &request.options(&self.0, weights.as_ref())?, offset, size)
        })?;
        if let Some(destination) = destination {
            destination.write(&job, |out, (), _| image.write_png(out))?;
        }
        image_array(job.py, &image)
    }
}
