//! `bluetile texture`.

mod build;
mod render;
mod tiling_flags;

use std::path::Path;

use bluetile::texture::Texture;
use bluetile::{Progress, Result};
use clap::Subcommand;

pub(crate) use self::tiling_flags::TilingFlags;
use crate::flags::{Global, claim_input};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Endless non-repeating textures from photographs
    #[command(subcommand)]
    Texture(Action),
}

#[derive(Subcommand)]
pub(crate) enum Action {
    /// Cut tiles from photographs, into a folder of atlases
    Build(build::Command),
    /// Any window of a texture, as a PNG
    Render(render::Command),
}

/// The texture in `folder`, whose files no output may then replace.
pub(crate) fn read_texture(folder: &Path, progress: &dyn Progress) -> Result<Texture> {
    let texture = Texture::read_with(folder, progress)?;
    texture.file_names().try_for_each(|name| claim_input(&folder.join(name)))?;
    Ok(texture)
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("texture")?;
        match self {
            Self::Texture(Action::Build(command)) => command.run(global, progress),
            Self::Texture(Action::Render(command)) => command.run(global, progress),
        }
    }
}
