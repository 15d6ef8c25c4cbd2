//! `bluetile export texture`.

use std::path::PathBuf;

use bluetile::export::texture_shader;
use bluetile::{Progress, Result};
use clap::Args;

use super::ShaderOutput;
use crate::flags::Global;
use crate::texture::{TilingFlags, read_texture};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile export texture grass -o grass.wgsl
  bluetile export texture grass --seed 7 --prefix grass -o grass.gdshaderinc")]
pub(crate) struct Command {
    /// A folder from `bluetile texture build`
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    #[command(flatten)]
    output: ShaderOutput,

    #[command(flatten)]
    tiling: TilingFlags,
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let options = self.output.options()?;
        let texture = read_texture(&self.folder, progress)?;
        let request = self.tiling.read(global.seed)?;
        let weights = request.weights(&texture, None, progress)?;
        let tiling = request.options(&texture, weights.as_ref())?;
        self.output.write_tiled(&texture_shader(&texture, &tiling, &options)?, &tiling)
    }
}
