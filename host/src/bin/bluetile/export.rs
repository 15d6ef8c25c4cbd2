//! `bluetile export`.

mod texture;

use std::path::{Path, PathBuf};

use bluetile::export::{ShaderLanguage, ShaderOptions};
use bluetile::{Error, Progress, Result};
use clap::{Args, Subcommand};

use crate::flags::{Global, file_path};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Source code for your own programs
    #[command(subcommand)]
    Export(Job),
}

#[derive(Subcommand)]
pub(crate) enum Job {
    /// The shader that draws a texture
    Texture(texture::Command),
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("export")?;
        match self {
            Self::Export(Job::Texture(command)) => command.run(global, progress),
        }
    }
}

/// Where and how a command writes a shader.
#[derive(Args)]
struct ShaderOutput {
    /// The file to write; its extension picks the language [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The language to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    lang: Option<ShaderLanguage>,

    /// The first word of every name, to keep several exports apart [default: bluetile]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
}

impl ShaderOutput {
    fn path(&self) -> Option<&Path> {
        file_path(self.output.as_deref())
    }

    fn options(&self) -> Result<ShaderOptions> {
        let language =
            self.lang.or_else(|| ShaderLanguage::from_path(self.path()?)).ok_or_else(|| {
                Error::Argument(
                    "give --lang wgsl, glsl or hlsl, or -o FILE with one of those extensions"
                        .into(),
                )
            })?;
        let mut options = ShaderOptions::from(language);
        options.prefix = self.prefix.clone().unwrap_or(options.prefix);
        Ok(options)
    }
}
