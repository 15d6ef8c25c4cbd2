//! `bluetile export texture`.

use std::io::Write;
use std::path::PathBuf;

use bluetile::export::texture_shader;
use bluetile::files::Output;
use bluetile::texture::Texture;
use bluetile::{Progress, Result};
use clap::Args;

use super::ShaderOutput;
use crate::flags::{Global, open_output};
use crate::texture::TilingFlags;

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

    /// Write the weights' table to FILE, as little-endian 32-bit words, and not into the shader
    #[arg(long, value_name = "FILE", requires = "weights")]
    field: Option<PathBuf>,
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let mut options = self.output.options()?;
        options.external_field = self.field.is_some();
        let texture = Texture::read(&self.folder)?;
        let weights = self.tiling.weights(&texture, None, progress)?;
        let tiling = self.tiling.options(&texture, weights.as_ref(), global.seed)?;
        let source = texture_shader(&texture, &tiling, &options)?;
        let mut output = open_output(self.output.path())?;
        if let (Some(path), Some(weights)) = (&self.field, &weights) {
            let words = weights.field()?.entries().iter();
            let mut table = Output::create(path)?;
            table.write_all(&words.flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())?;
            table.commit()?;
        }
        output.write_all(source.as_bytes())?;
        output.commit()
    }
}
