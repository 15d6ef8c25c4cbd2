//! `bluetile sample` with a density map, layers or IDs.

use std::path::PathBuf;

use bluetile::bluetile_core::scatter::ScatterTable;
use bluetile::files::{Output, WriteOptions};
use bluetile::request::{note_scattered, note_stretching};
use bluetile::sample::{Layer, ScatterOptions, Scattered};
use bluetile::{Amount, Progress, Region, Result, Tone, Window};
use clap::Args;

use crate::flags::{input_name, parse_window, read_upright_map};

#[derive(Args)]
#[group(id = "scatter", multiple = true, conflicts_with_all = ["dimensions", "screen", "environment", "tiling"])]
pub(super) struct ScatterFlags {
    /// Thin the points by an image's darkness; --spacing and --radius hold where it is black
    #[arg(long, value_name = "IMAGE")]
    density: Option<PathBuf>,

    /// The rectangle that the image lies on; its edge goes on beyond [default: the window]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = parse_window, requires = "density")]
    density_window: Option<Window>,

    /// Split the points into classes by these shares, as in tree=1,shrub=7,grass=56; the earlier a
    /// layer comes, the further apart its points are
    #[arg(long, value_name = "NAME=SHARE,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = parse_layer)]
    layers: Vec<Layer>,

    /// Add the columns id, a lasting name of the point, and rank, the darkness from 0 to 1 above
    /// which it appears
    #[arg(long)]
    ids: bool,
}

fn parse_layer(text: &str) -> Result<Layer, String> {
    let parts = text.rsplit_once('=');
    let layer =
        parts.and_then(|(name, share)| Some(Layer::new(name.trim(), share.trim().parse().ok()?)));
    layer.ok_or_else(|| "give each layer a name and a share, as in tree=1,shrub=7,grass=56".into())
}

impl ScatterFlags {
    /// One of the settings that were given.
    pub(super) fn first_given(&self) -> Option<&'static str> {
        let flags = [
            ("density", self.density.is_some()),
            ("layers", !self.layers.is_empty()),
            ("ids", self.ids),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    pub(super) fn write(
        &self,
        table: ScatterTable<'_>,
        (window, region): (Window, Option<&Region>),
        amount: Amount,
        seed: u64,
        (output, format): (&mut Output, &WriteOptions),
        progress: &dyn Progress,
    ) -> Result<()> {
        let map = self
            .density
            .as_deref()
            .map(|path| read_upright_map(path, Tone::Darkness))
            .transpose()?;
        if let (Some(path), Some(map), None, None) =
            (&self.density, &map, self.density_window, region)
        {
            note_stretching(&input_name(path), map, window, progress);
        }
        let mut options = ScatterOptions::default();
        (options.table, options.seed, options.ids) = (table, seed, self.ids);
        (options.density, options.density_window) = (map.as_ref(), self.density_window);
        options.layers.clone_from(&self.layers);
        let points = match region {
            Some(region) => Scattered::in_region(region, amount, &options, progress),
            None => Scattered::new(window, amount, &options, progress),
        }?;
        points.write(output, format, progress)?;
        note_scattered(&points, &self.layers, progress);
        Ok(())
    }
}
