//! `bluetile export table` and `bluetile export sampler`.

use std::path::{Path, PathBuf};

use bluetile::bluetile_core::TableKind;
use bluetile::dither::MaskProfile;
use bluetile::export::{
    ShaderLanguage, ShaderOptions, constant_vectors, mask_texture_shader, sampler_shader,
    sobol_shader, sobol_words, table_c, table_rust, table_shader, table_words,
};
use bluetile::files::TableFile;
use bluetile::request::find_table;
use bluetile::sample::Profile;
use bluetile::{Error, Progress, Result};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueEnum};

use super::{ShaderOutput, write_source};
use crate::flags::{file_path, has_extension, open_input};

/// Direct3D 11 takes no more constants than this, and Chromium's WebGL 2 only arrays of fewer.
const CONSTANT_VECTOR_LIMIT: usize = 4096;

/// Which table to export.
#[derive(Args)]
struct TableFlags {
    /// A table from `bluetile bake` [default: a built-in one]
    #[arg(value_name = "FILE", conflicts_with = "profile")]
    file: Option<PathBuf>,

    /// The sampler [default: ldbn, or the kind of FILE or --profile]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

    /// A built-in table; a mask has blue and small [default: blue]
    #[arg(long, value_name = "P", value_parser = profile_names())]
    profile: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Ldbn,
    Art,
    Aa,
    Tiles,
    /// Ranked points to thin by a density, and the nearest one
    Scatter,
    /// Thresholds for dithering
    Mask,
    /// Samples for a renderer, and the warps; only for `export sampler`
    Sobol,
}

/// The profiles of the point samplers, and those that only a mask has.
fn profile_names() -> PossibleValuesParser {
    let points = Profile::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    let masks = MaskProfile::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    let is_new = |value: &PossibleValue| Profile::from_str(value.get_name(), false).is_err();
    PossibleValuesParser::new(points.chain(masks.filter(is_new)))
}

impl TableFlags {
    fn read(&self) -> Result<TableFile> {
        let kind = match self.method {
            None => None,
            Some(MethodName::Ldbn) => Some(TableKind::Ldbn),
            Some(MethodName::Art) => Some(TableKind::Art),
            Some(MethodName::Aa) => Some(TableKind::Aa),
            Some(MethodName::Tiles) => Some(TableKind::TilePoints),
            Some(MethodName::Scatter) => Some(TableKind::Scatter),
            Some(MethodName::Mask) => Some(TableKind::Mask),
            Some(MethodName::Sobol) => {
                let message = "sobol has no table file and no profile; for its shader, run export \
                               sampler --method sobol with neither";
                return Err(Error::Argument(message.into()));
            }
        };
        if self.file.is_some() {
            return find_table(self.file.as_deref().map(open_input).transpose()?, None, kind);
        }
        let name = self.profile.as_deref().unwrap_or("blue");
        match (kind, Profile::from_str(name, false), MaskProfile::from_str(name, false)) {
            (Some(TableKind::Mask), _, Ok(profile)) | (None, Err(_), Ok(profile)) => {
                Ok(profile.table().into())
            }
            (_, Ok(profile), _) => find_table(None, Some(profile), kind),
            (_, Err(_), _) => Err(Error::Argument(format!(
                "only a mask has a built-in profile {name}; give --method mask"
            ))),
        }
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
  bluetile export sampler --method art --buffer art.bin -o art.glsl
  bluetile export sampler --method mask --texture mask.png -o mask.gdshaderinc
  bluetile export sampler --method sobol -o sobol.hlsl")]
pub(crate) struct Sampler {
    #[command(flatten)]
    table: TableFlags,

    #[command(flatten)]
    output: ShaderOutput,

    /// Write a mask's table to FILE as a grey PNG, not into the source
    #[arg(long, value_name = "FILE", conflicts_with = "buffer")]
    texture: Option<PathBuf>,

    /// Leave a scatter's bluetile_scatter_density for you to define, so that it can follow a map
    #[arg(long, conflicts_with = "texture")]
    density_function: bool,
}

impl Sampler {
    pub(super) fn run(self, progress: &dyn Progress) -> Result<()> {
        let mut options = self.output.options()?;
        options.density_function = self.density_function;
        let only_masks =
            || Error::Argument("only a mask's table can be a --texture; give --buffer FILE".into());
        if let TableFlags { method: Some(MethodName::Sobol), file: None, profile: None } =
            self.table
        {
            return match self.texture {
                None if self.density_function => {
                    Err(Error::Argument("--density-function is for scatter, not for sobol".into()))
                }
                None => self.output.write(&sobol_shader(&options)?, &sobol_words()),
                Some(_) => Err(only_masks()),
            };
        }
        let table = self.table.read()?;
        let Some(path) = &self.texture else {
            let source = sampler_shader(&table, &options)?;
            note_size(&source, progress);
            return self.output.write(&source, &table_words(&table));
        };
        let (source, image) =
            mask_texture_shader(table.mask().map_err(|_| only_masks())?, &options)?;
        if path.extension().is_some() && !has_extension(path, "png") {
            let message = format!("--texture writes a PNG, so {} must end in .png", path.display());
            return Err(Error::Argument(message));
        }
        let mut png = Vec::new();
        image.write_png(&mut png)?;
        self.output.write_beside(&source, path, &png)
    }
}

/// Warns of a table that some shader compilers would refuse.
fn note_size(source: &str, progress: &dyn Progress) {
    let vectors = constant_vectors(source);
    if vectors >= CONSTANT_VECTOR_LIMIT {
        progress.note(&format!(
            "this source holds {vectors} constant vectors, and WebGL 2 and Direct3D need fewer \
             than {CONSTANT_VECTOR_LIMIT}; keep the table out of it with export sampler --buffer FILE"
        ));
    }
}
