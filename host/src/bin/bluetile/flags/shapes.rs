//! The flags that put points in a region or on a mesh.

use std::path::{Path, PathBuf};

use bluetile::files::{Coordinates, RegionOptions, read_mesh, read_region};
use bluetile::{Domain, Error, PointSet, Progress, Region, Result, Window};
use clap::Args;

use super::open_input;

/// `--region`.
#[derive(Args)]
pub(crate) struct RegionFlags {
    /// The polygons that the points live in: GeoJSON, WKT, a table of vertices, or the dark part of
    /// an image that is laid over the window
    #[arg(long, value_name = "FILE")]
    region: Option<PathBuf>,

    /// What a region's coordinates are [default: as its file says]
    #[arg(long, value_enum, value_name = "KIND")]
    coordinates: Option<Coordinates>,
}

impl RegionFlags {
    pub(crate) fn is_given(&self) -> bool {
        self.region.is_some()
    }

    pub(crate) fn coordinates(&self) -> Option<Coordinates> {
        self.coordinates
    }

    /// Refuses `--coordinates` unless this or `another` region is there.
    pub(crate) fn check(&self, another: bool) -> Result<()> {
        if self.coordinates.is_some() && !self.is_given() && !another {
            return Err(Error::Argument(
                "--coordinates is for a region; give --region, or leave it out".into(),
            ));
        }
        Ok(())
    }

    pub(crate) fn read(
        &self,
        window: Option<Window>,
        progress: &dyn Progress,
    ) -> Result<Option<Region>> {
        self.region.as_deref().map(|path| self.read_other(path, window, progress)).transpose()
    }

    /// The region at `path`, with the same kind of coordinates.
    pub(crate) fn read_other(
        &self,
        path: &Path,
        window: Option<Window>,
        progress: &dyn Progress,
    ) -> Result<Region> {
        let mut options = RegionOptions::default();
        (options.coordinates, options.window) = (self.coordinates, window);
        read_region(open_input(path)?, &options, progress)
    }
}

/// `--region` and `--mesh`.
#[derive(Args)]
pub(crate) struct ShapeFlags {
    #[command(flatten)]
    pub(crate) region: RegionFlags,

    /// The model whose surface the points live on: OBJ, PLY, STL, glTF or GLB
    #[arg(long, value_name = "FILE", conflicts_with_all = ["region", "window", "size"])]
    mesh: Option<PathBuf>,

    /// On a mesh, add the columns b0,b1,b2: the weights of the face's corners
    #[arg(long, requires = "mesh")]
    barycentric: bool,

    /// On a mesh, add the columns u,v: the texture coordinates
    #[arg(long, requires = "mesh")]
    uv: bool,
}

impl ShapeFlags {
    /// The region or the mesh, if one was given.
    pub(crate) fn read(
        &self,
        window: Option<Window>,
        progress: &dyn Progress,
    ) -> Result<Option<Domain>> {
        let Some(path) = &self.mesh else {
            return Ok(self.region.read(window, progress)?.map(Domain::from));
        };
        let mesh = read_mesh(open_input(path)?, progress)?;
        if self.uv && mesh.texture_coordinates().is_none() {
            return Err(Error::input(path.display(), "has no texture coordinates; leave out --uv"));
        }
        Ok(Some(mesh.into()))
    }

    /// `points` with the columns that were asked for.
    pub(crate) fn finish(&self, points: PointSet) -> Result<PointSet> {
        let points = if self.barycentric { points.with_barycentric()? } else { points };
        if self.uv { points.with_uv() } else { Ok(points) }
    }
}
