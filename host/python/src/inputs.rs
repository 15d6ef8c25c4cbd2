//! Points, images, regions and meshes, in the plain forms that the package's `_inputs` gives them.

use std::path::PathBuf;

use bluetile::files::{
    Channels, Coordinates, Image, Input, ReadOptions, RegionOptions, Samples, read_mesh,
    read_points, read_region,
};
use bluetile::{
    Classes, ColumnValues, DensityMap, Domain, Error, Mesh, PointSet, Progress, Region, Result,
    Tone, Window,
};
use numpy::{Element, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;
use crate::keywords::Keywords;

/// A copy of an array in C order. A job cannot borrow one, since Python code runs meanwhile.
pub(crate) struct Array<T> {
    shape: Vec<usize>,
    values: Vec<T>,
}

impl<'a, 'py, T: Element + Copy> FromPyObject<'a, 'py> for Array<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArrayDyn<'py, T> = object.extract()?;
        Ok(Self { shape: array.shape().into(), values: array.as_slice()?.into() })
    }
}

impl<T: Copy> Array<T> {
    fn rows<const N: usize>(&self) -> Vec<[T; N]> {
        self.values.as_chunks().0.into()
    }
}

/// A file, or the name and the content of one.
#[derive(FromPyObject)]
pub(crate) enum Source {
    Path(PathBuf),
    Memory(String, PyBackedBytes),
}

impl Source {
    pub(crate) fn open(&self) -> Result<Input<'_>> {
        match self {
            Self::Path(path) => Input::open(path),
            Self::Memory(name, bytes) => Ok(Input::new(name, &bytes[..])),
        }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Memory(name, _) => name.clone(),
        }
    }
}

#[derive(FromPyObject)]
pub(crate) enum ImageSource {
    Path(PathBuf),
    Eight(String, Array<u8>),
    Sixteen(String, Array<u16>),
}

impl ImageSource {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Eight(name, _) | Self::Sixteen(name, _) => name.clone(),
        }
    }

    pub(crate) fn read(self, progress: &dyn Progress) -> Result<Image> {
        let (name, shape, samples) = match self {
            Self::Path(path) => return Image::read_with(Input::open(path)?, progress),
            Self::Eight(name, array) => (name, array.shape, Samples::Eight(array.values)),
            Self::Sixteen(name, array) => (name, array.shape, Samples::Sixteen(array.values)),
        };
        let all = [Channels::Gray, Channels::GrayAlpha, Channels::Rgb, Channels::Rgba];
        let channels = all.into_iter().find(|channels| shape.get(2) == Some(&channels.count()));
        let (Some(channels), &[height, width, _]) = (channels, &shape[..]) else {
            return Err(Error::input(name, "an image has 1 to 4 channels"));
        };
        let size = [width, height].map(|side| side.try_into().unwrap_or(u32::MAX));
        Image::new(size, channels, samples)
    }

    /// The weights, top row first.
    pub(crate) fn map(self, tone: Tone, progress: &dyn Progress) -> Result<DensityMap> {
        DensityMap::from_tones(&self.read(progress)?, &tone.into(), progress)
    }

    /// The darkness, upright in a window whose y points up.
    pub(crate) fn darkness(self, progress: &dyn Progress) -> Result<DensityMap> {
        self.map(Tone::Darkness, progress).map(DensityMap::flipped)
    }
}

#[derive(FromPyObject)]
enum Attribute {
    Numbers(Array<f64>),
    Indices(Array<u32>),
    Ids(Array<u64>),
    Text(Vec<String>),
}

#[derive(FromPyObject)]
pub(crate) struct PointSource {
    pub(crate) source: Source,
    classes: Option<(Vec<String>, Array<u32>)>,
    attributes: Vec<(String, Attribute)>,
}

impl PointSource {
    pub(crate) fn read(&self, options: &ReadOptions, progress: &dyn Progress) -> Result<PointSet> {
        self.label(read_points(self.source.open()?, options, progress)?)
    }

    pub(crate) fn is_labelled(&self) -> bool {
        self.classes.is_some() || !self.attributes.is_empty()
    }

    /// `points` with the classes and the attributes that came beside the coordinates.
    pub(crate) fn label(&self, mut points: PointSet) -> Result<PointSet> {
        if let Some((names, indices)) = &self.classes {
            points = points.with_classes(Classes::new(names.clone(), indices.values.clone())?)?;
        }
        for (name, attribute) in &self.attributes {
            let values = match attribute {
                Attribute::Numbers(array) => ColumnValues::Numbers(array.values.clone()),
                Attribute::Indices(array) => ColumnValues::Indices(array.values.clone()),
                Attribute::Ids(array) => ColumnValues::Ids(array.values.clone()),
                Attribute::Text(text) => ColumnValues::Text(text.clone()),
            };
            points = points.with_column(name, values)?;
        }
        Ok(points)
    }
}

#[derive(FromPyObject)]
pub(crate) struct RegionSource {
    source: Source,
    /// What the object itself says of its coordinates, if anything.
    is_in_degrees: Option<bool>,
}

impl RegionSource {
    pub(crate) fn read(
        &self,
        coordinates: Option<Coordinates>,
        window: Option<Window>,
        progress: &dyn Progress,
    ) -> Result<Region> {
        let own = |is_in_degrees| match is_in_degrees {
            true => Coordinates::Degrees,
            false => Coordinates::Planar,
        };
        let mut options = RegionOptions::default();
        (options.coordinates, options.window) =
            (coordinates.or(self.is_in_degrees.map(own)), window);
        read_region(self.source.open()?, &options, progress)
    }
}

#[derive(FromPyObject)]
enum MeshSource {
    Path(PathBuf),
    /// Vertices, triangles, and any texture coordinates of the triangles' corners.
    Arrays(Array<f64>, Array<u32>, Option<Array<f32>>),
}

/// `region` and `mesh`, with the arguments that go with them.
pub(crate) struct Shapes {
    pub(crate) region: Option<RegionSource>,
    pub(crate) coordinates: Option<Coordinates>,
    mesh: Option<MeshSource>,
    weights: Option<Array<f32>>,
    barycentric: bool,
    uv: bool,
}

impl Shapes {
    /// The region or the mesh, if one was given.
    pub(crate) fn read(
        &self,
        window: Option<Window>,
        progress: &dyn Progress,
    ) -> Result<Option<Domain>> {
        let mut mesh = match (&self.region, &self.mesh) {
            (Some(region), _) => {
                return Ok(Some(region.read(self.coordinates, window, progress)?.into()));
            }
            (_, None) => return Ok(None),
            (_, Some(MeshSource::Path(path))) => read_mesh(Input::open(path)?, progress)?,
            (_, Some(MeshSource::Arrays(vertices, triangles, corners))) => {
                let mesh = Mesh::new(vertices.rows(), triangles.rows())?;
                match corners {
                    Some(uv) => mesh.with_texture_coordinates(uv.rows().as_chunks().0.into())?,
                    None => mesh,
                }
            }
        };
        if self.uv && mesh.texture_coordinates().is_none() {
            return Err(Error::input("mesh", "has no texture coordinates; leave out `uv`"));
        }
        if let Some(weights) = &self.weights {
            mesh = mesh.with_weights(weights.values.clone())?;
        }
        Ok(Some(mesh.into()))
    }

    /// `points` with the attributes that were asked for.
    pub(crate) fn finish(&self, points: PointSet) -> Result<PointSet> {
        let points = if self.barycentric { points.with_barycentric()? } else { points };
        if self.uv { points.with_uv() } else { Ok(points) }
    }
}

impl<'py> Keywords<'py> {
    /// An argument that the package has brought into the form `T`.
    pub(crate) fn input<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        self.take(name)?.map(|object| object.extract().map_err(Into::into)).transpose()
    }

    pub(crate) fn inputs<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Vec<T>> {
        self.input(name).map(Option::unwrap_or_default)
    }

    pub(crate) fn required_input<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        let missing = || exception(Error::Argument(format!("`{name}` is missing")));
        self.input(name)?.ok_or_else(missing)
    }

    /// `region` and `mesh`. Read them before `window`.
    pub(crate) fn shapes(&self) -> PyResult<Shapes> {
        self.require(&["coordinates"], &["region", "example_region"])?;
        self.shapes_or_degrees()
    }

    /// [`shapes`](Self::shapes) for a job whose points may be in degrees without a region.
    pub(crate) fn shapes_or_degrees(&self) -> PyResult<Shapes> {
        self.keep_apart("mesh", &["region", "window", "size"])?;
        self.require(&["barycentric", "uv", "vertex_weights"], &["mesh"])?;
        // Not every job has these.
        let has = |name| self.has(name).then_some(name);
        Ok(Shapes {
            region: self.input("region")?,
            coordinates: self.choice("coordinates")?,
            mesh: has("mesh").map_or(Ok(None), |name| self.input(name))?,
            weights: has("vertex_weights").map_or(Ok(None), |name| self.input(name))?,
            barycentric: has("barycentric").map_or(Ok(false), |name| self.or_default(name))?,
            uv: has("uv").map_or(Ok(false), |name| self.or_default(name))?,
        })
    }

    /// How to read points. Only `points.convert` has all the arguments for that.
    pub(crate) fn reading(&self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.columns = self.parsed("columns")?;
        if self.has("encoding") {
            options.format = self.choice("input_format")?;
            (options.encoding, options.decimal) = (self.get("encoding")?, self.choice("decimal")?);
        }
        if self.has("keep") {
            options.keep = self.or_default("keep")?;
        }
        Ok(options)
    }
}
