//! `bluetile export table` and `bluetile export sampler`.

use std::path::{Path, PathBuf};

use bluetile::bluetile_core::TableKind;
use bluetile::export::{
    ShaderLanguage, ShaderOptions, constant_vectors, sampler_shader, table_c, table_rust,
    table_shader, table_words,
};
use bluetile::files::TableFile;
use bluetile::sample::Profile;
use bluetile::{Error, Progress, Result};
use clap::{Args, ValueEnum};

use super::{ShaderOutput, write_source};
use crate::flags::file_path;
use crate::sample::find_table;

/// Direct3D 11's limit on a shader's constants, which is also the 64 KB of an array in WebGL 2.
const MAX_CONSTANT_VECTORS: usize = 4096;

/// Which table to export.
#[derive(Args)]
struct TableFlags {
    /// A table from `bluetile bake` [default: a built-in one]
    #[arg(value_name = "FILE", conflicts_with = "profile")]
    file: Option<PathBuf>,

    /// The sampler [default: ldbn, or the kind of FILE or --profile]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

    /// A built-in table [default: blue]
    #[arg(long, value_enum, value_name = "P")]
    profile: Option<Profile>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Ldbn,
    Art,
    Aa,
    Tiles,
}

impl TableFlags {
    fn read(&self) -> Result<TableFile> {
        let kind = self.method.map(|method| match method {
            MethodName::Ldbn => TableKind::Ldbn,
            MethodName::Art => TableKind::Art,
            MethodName::Aa => TableKind::Aa,
            MethodName::Tiles => TableKind::TilePoints,
        });
        find_table(self.file.as_deref(), self.profile, kind)
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile export table trees.table --prefix trees -o trees.rs
  bluetile export table --method aa --profile green --lang c")]
pub(crate) struct Table {
    #[command(flatten)]
    table: TableFlags,

    /// The file to write; its extension picks the language [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The language to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    lang: Option<Language>,

    /// The first word of every name
    #[arg(long, value_name = "NAME", default_value = "bluetile")]
    prefix: String,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Rust,
    C,
    Wgsl,
    Glsl,
    Hlsl,
}

impl Table {
    pub(super) fn run(self, progress: &dyn Progress) -> Result<()> {
        let path = file_path(self.output.as_deref());
        let extension = path.and_then(Path::extension).map(|text| text.to_ascii_lowercase());
        let shader = |language| {
            let mut options = ShaderOptions::from(language);
            options.prefix.clone_from(&self.prefix);
            table_shader(&self.table.read()?, &options)
        };
        let source = match (self.lang, extension.as_deref().and_then(|text| text.to_str())) {
            (Some(Language::Rust), _) | (None, Some("rs")) => {
                table_rust(&self.table.read()?, &self.prefix)
            }
            (Some(Language::C), _) | (None, Some("c" | "h")) => {
                table_c(&self.table.read()?, &self.prefix)
            }
            (Some(Language::Wgsl), _) => shader(ShaderLanguage::Wgsl),
            (Some(Language::Glsl), _) => shader(ShaderLanguage::Glsl),
            (Some(Language::Hlsl), _) => shader(ShaderLanguage::Hlsl),
            (None, _) => shader(path.and_then(ShaderLanguage::from_path).ok_or_else(|| {
                let message =
                    "give --lang, or -o FILE that ends in .rs, .c, .h, .wgsl, .glsl or .hlsl";
                Error::Argument(message.into())
            })?),
        }?;
        note_size(&source, progress);
        write_source(path, &source)
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile export sampler -o ldbn.wgsl
  bluetile export sampler --method art --buffer art.bin -o art.glsl")]
pub(crate) struct Sampler {
    #[command(flatten)]
    table: TableFlags,

    #[command(flatten)]
    output: ShaderOutput,
}

impl Sampler {
    pub(super) fn run(self, progress: &dyn Progress) -> Result<()> {
        let table = self.table.read()?;
        let source = sampler_shader(&table, &self.output.options()?)?;
        note_size(&source, progress);
        self.output.write(&source, &table_words(&table))
    }
}

/// Warns of a table that some shader compilers would refuse.
fn note_size(source: &str, progress: &dyn Progress) {
    let vectors = constant_vectors(source);
    if vectors > MAX_CONSTANT_VECTORS {
        progress.note(&format!(
            "this source holds {vectors} constant vectors, and WebGL 2 and Direct3D refuse more \
             than {MAX_CONSTANT_VECTORS}; keep the table out of it with export sampler --buffer FILE"
        ));
    }
}
