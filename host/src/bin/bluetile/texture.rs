//! `bluetile texture`.

mod build;
mod render;
mod tiling_flags;

use bluetile::{Progress, Result};
use clap::Subcommand;

pub(crate) use self::tiling_flags::TilingFlags;
use crate::flags::Global;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Endless non-repeating textures from photographs
    #[command(subcommand)]
    Texture(Job),
}

#[derive(Subcommand)]
pub(crate) enum Job {
    /// Cut tiles from photographs, into a folder of atlases
    Build(build::Command),
    /// Any window of a texture, as a PNG
    Render(render::Command),
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("texture")?;
        match self {
            Self::Texture(Job::Build(command)) => command.run(global, progress),
            Self::Texture(Job::Render(command)) => command.run(global, progress),
        }
    }
}
