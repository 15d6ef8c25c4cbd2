//! `bluetile mask` and `bluetile dither`.

mod image;
mod mask;
mod mask_flags;

use bluetile::{Progress, Result};
use clap::Subcommand;

use crate::flags::Global;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Blue-noise thresholds that never repeat, as an image
    Mask(mask::Command),
    /// An image in few tones, as a picture, packed bytes or source code
    Dither(image::Command),
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        match self {
            Self::Mask(command) => command.run(global, progress),
            Self::Dither(command) => command.run(global, progress),
        }
    }
}
