//! `bluetile.sample` with a density map, layers or IDs.

use bluetile::bluetile_core::scatter::ScatterTable;
use bluetile::request::{note_scattered, note_stretching};
use bluetile::sample::{Layer, ScatterOptions, Scattered};
use bluetile::{Amount, PointSet, Progress, Region, Result, Window};
use pyo3::prelude::*;

use crate::inputs::ImageSource;
use crate::keywords::{Keywords, Value, window};

impl Value for Layer {
    fn expected() -> String {
        "a name with a share".into()
    }

    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        object.extract().map(|(name, share): (String, f64)| Self::new(name, share))
    }
}

pub(crate) struct Scatter {
    /// One of these arguments that was given.
    pub(crate) first_given: Option<&'static str>,
    density: Option<ImageSource>,
    density_window: Option<Window>,
    layers: Vec<Layer>,
    ids: bool,
}

impl Scatter {
    pub(crate) fn new(given: &Keywords<'_>) -> PyResult<Self> {
        let first_given =
            ["density", "layers", "ids"].into_iter().find(|name| given.is_given(name));
        if let Some(name) = first_given {
            given.keep_apart(name, &["dimensions", "screen", "environment", "tiling"])?;
        }
        given.require(&["density_window"], &["density"])?;
        Ok(Self {
            first_given,
            density: given.input("density")?,
            density_window: given.get("density_window")?.map(window).transpose()?,
            layers: given.or_default("layers")?,
            ids: given.or_default("ids")?,
        })
    }

    pub(crate) fn points(
        self,
        table: ScatterTable<'_>,
        window: Window,
        region: Option<&Region>,
        amount: Amount,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<PointSet> {
        let name = self.density.as_ref().map(ImageSource::name);
        let map = self.density.map(|image| image.darkness(progress)).transpose()?;
        if let (Some(name), Some(map), None, None) = (name, &map, self.density_window, region) {
            note_stretching(&name, map, window, progress);
        }
        let mut options = ScatterOptions::default();
        (options.table, options.seed, options.ids) = (table, seed, self.ids);
        (options.density, options.density_window) = (map.as_ref(), self.density_window);
        options.layers = self.layers;
        let points = match region {
            Some(region) => Scattered::in_region(region, amount, &options, progress),
            None => Scattered::new(window, amount, &options, progress),
        }?;
        note_scattered(&points, &options.layers, progress);
        points.to_point_set(progress)
    }
}
