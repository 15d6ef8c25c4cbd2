//! `bluetile export`.

mod table;
mod texture;

use std::io::Write;
use std::path::{Path, PathBuf};

use bluetile::export::{ShaderLanguage, ShaderOptions, tiling_shader};
use bluetile::tiling::{Method, TilingOptions};
use bluetile::{Error, Progress, Result};
use clap::{Args, Subcommand};

use crate::flags::{Global, file_path, open_output};
use crate::tiling::LayFlags;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Source code for your own programs
    #[command(subcommand)]
    Export(Job),
}

#[derive(Subcommand)]
pub(crate) enum Job {
    /// A table as Rust, C or shader source
    Table(table::Table),
    /// Shader functions that give points, dither thresholds or Sobol samples
    Sampler(table::Sampler),
    /// A shader function that gives the colours of a corner tiling
    #[command(
        mut_arg("size", |size| size.required(false).default_value("1024x1024").help("The tiles that halton and --weights cover")),
        mut_arg("method", |method| method.help("How to colour the corners; any but scanline [default: hash; semi-stochastic with --weights]")),
        mut_arg("set", |flag| flag.hide(true)),
        mut_arg("exclude", |flag| flag.hide(true)),
        mut_arg("tiles", |flag| flag.hide(true)),
    )]
    Tiling {
        #[command(flatten)]
        tiling: LayFlags,

        #[command(flatten)]
        output: ShaderOutput,
    },
    /// The shader that draws a texture
    Texture(texture::Command),
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("export")?;
        if global.seed != 0 && matches!(self, Self::Export(Job::Table(_) | Job::Sampler(_))) {
            progress.note("this source serves every seed; pass the seed to its functions");
        }
        match self {
            Self::Export(Job::Sampler(command)) => command.run(progress),
            Self::Export(Job::Table(command)) => command.run(progress),
            Self::Export(Job::Tiling { tiling, output }) => {
                let options = output.options()?;
                tiling.with(global, progress, |tiling| {
                    output.write_tiled(&tiling_shader(tiling, &options)?, tiling)
                })
            }
            Self::Export(Job::Texture(command)) => command.run(global, progress),
        }
    }
}

/// Where and how a command writes a shader.
#[derive(Args)]
pub(crate) struct ShaderOutput {
    /// The file to write; its extension picks the language [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The language to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    lang: Option<ShaderLanguage>,

    /// The first word of every name, to keep several exports apart [default: bluetile]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,

    /// Write the table or the weights to FILE as little-endian 32-bit words, not into the source
    #[arg(long, value_name = "FILE")]
    buffer: Option<PathBuf>,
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
        options.external_table = self.buffer.is_some();
        Ok(options)
    }

    /// Writes `source`, and `words` if they go into a buffer.
    fn write(&self, source: &str, words: &[u32]) -> Result<()> {
        let Some(path) = &self.buffer else { return write_source(self.path(), source) };
        let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        self.write_beside(source, path, &bytes)
    }

    /// Writes `source`, and the `table` that it reads to `path`.
    fn write_beside(&self, source: &str, path: &Path, table: &[u8]) -> Result<()> {
        if file_path(Some(path)) == self.path() {
            return Err(Error::Argument("the table and the source need different files".into()));
        }
        let mut output = open_output(Some(path))?;
        output.write_all(table)?;
        write_source(self.path(), source)?;
        output.commit()
    }

    /// Writes the `source` of a shader that lays out `tiling`.
    fn write_tiled(&self, source: &str, tiling: &TilingOptions<'_>) -> Result<()> {
        match tiling.method {
            Method::SemiStochastic(weights) => self.write(source, weights.field().entries()),
            _ if self.buffer.is_none() => self.write(source, &[]),
            _ => Err(Error::Argument("only --weights need a buffer; leave out --buffer".into())),
        }
    }
}

fn write_source(path: Option<&Path>, source: &str) -> Result<()> {
    let mut output = open_output(path)?;
    output.write_all(source.as_bytes())?;
    output.commit()
}
