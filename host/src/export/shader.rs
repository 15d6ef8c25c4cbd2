//! Puts pieces, tables and generated functions together into one shader source.

use super::ShaderLanguage;
use super::pieces::Piece;
use super::translate::translate;
use crate::{Error, Result};

/// The most vectors in a WGSL array. Mesa's software driver takes minutes to compile one of a
/// thousand, and under a second for as many cases of a `switch`.
const WGSL_ARRAY: usize = 64;
/// The cases of one `switch`, of which WGSL promises 1,023.
const WGSL_CASES: usize = 512;
/// The type of a table's elements in WGSL, GLSL and HLSL.
const TABLE_VECTOR: [&str; 3] = ["vec4u", "uvec4", "uint4"];

/// What a shader is written in, and what its names begin with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShaderOptions {
    /// The language.
    pub language: ShaderLanguage,
    /// The first word of every name, so that one program can hold several exports. The default is
    /// `bluetile`.
    pub prefix: String,
    /// Whether to leave `bluetile_table_entry(index)` or `bluetile_field_entry(index)` for the
    /// caller to define, who can then keep a sampler's table or a probability field in a buffer.
    /// By default the numbers are in the source, which is slower to compile and to run.
    pub external_table: bool,
    /// Whether to leave a scatter's `bluetile_scatter_density(cell, offset, density)` for the caller
    /// to define, so that the search for the nearest point follows a map. By default it returns
    /// `density`.
    pub density_function: bool,
}

impl From<ShaderLanguage> for ShaderOptions {
    fn from(language: ShaderLanguage) -> Self {
        Self { language, prefix: "bluetile".into(), external_table: false, density_function: false }
    }
}

/// The vectors of four words that an exported `source` holds as tables. WebGL 2 and Direct3D need
/// fewer than 4,096, so a larger table belongs in a [buffer](ShaderOptions::external_table).
///
/// ```
/// use bluetile::bluetile_core::LdbnTable;
/// use bluetile::export::{ShaderLanguage, constant_vectors, sampler_shader};
///
/// let glsl = sampler_shader(&LdbnTable::BLUE.into(), &ShaderLanguage::Glsl.into())?;
/// assert_eq!(constant_vectors(&glsl), 128 * 128 / 16);
/// # Ok::<(), bluetile::Error>(())
/// ```
pub fn constant_vectors(source: &str) -> usize {
    let is_literal = |after: &&str| after.starts_with(|c: char| c.is_ascii_digit());
    let count = |kind| source.split(&format!("{kind}(")).skip(1).filter(is_literal).count();
    TABLE_VECTOR.map(count).iter().sum()
}

/// A part of a source.
enum Section {
    /// In the shader's language.
    Native(String),
    /// In portable WGSL.
    Portable(String),
}

/// Source in the making. GLSL and HLSL need each function to come after those that it calls.
pub(super) struct Shader<'a> {
    pub(super) options: &'a ShaderOptions,
    sections: Vec<Section>,
    included: Vec<&'static Piece>,
}

impl<'a> Shader<'a> {
    /// A source that opens with the comment `heading`.
    pub(super) fn new(options: &'a ShaderOptions, heading: &str) -> Result<Self> {
        check_prefix(&options.prefix)?;
        let heading = heading.lines().map(|line| format!("// {line}\n")).collect();
        let sections = vec![Section::Native(heading)];
        let mut shader = Self { options, sections, included: Vec::new() };
        // An ES fragment shader's integers may otherwise have 16 bits.
        shader.glsl_only("#ifdef GL_ES\nprecision highp float;\nprecision highp int;\n#endif\n");
        Ok(shader)
    }

    /// [`new`](Self::new) for a source that will have a [`table_part`](Self::table_part).
    pub(super) fn with_table(options: &'a ShaderOptions, heading: &str) -> Result<Self> {
        let advice = "\nDefine bluetile_table_entry(index): that 32-bit word of the buffer.";
        Self::new(
            options,
            &format!("{heading}{}", if options.external_table { advice } else { "" }),
        )
    }

    /// Adds `piece` and what it needs, unless they are there already.
    pub(super) fn include(&mut self, piece: &'static Piece) {
        if !self.included.contains(&piece) {
            self.included.push(piece);
            piece.needs.iter().for_each(|needed| self.include(needed));
            self.portable(piece.source);
        }
    }

    /// Adds portable WGSL.
    pub(super) fn portable(&mut self, source: &str) {
        self.sections.push(Section::Portable(source.into()));
    }

    /// Adds the one of three sources that is in the shader's language.
    pub(super) fn native(&mut self, sources: [&str; 3]) {
        self.sections.push(Section::Native(self.options.language.choose(sources).into()));
    }

    /// Adds `source` if the shader is in GLSL.
    pub(super) fn glsl_only(&mut self, source: &str) {
        if self.options.language == ShaderLanguage::Glsl {
            self.sections.push(Section::Native(source.into()));
        }
    }

    /// Adds each value as the constant `BLUETILE_{name}`.
    pub(super) fn constants(&mut self, constants: &[(&str, u32)]) {
        let line = |(name, value): &(_, _)| format!("const BLUETILE_{name}: u32 = {value}u;\n");
        self.portable(&constants.iter().map(line).collect::<String>());
    }

    /// Adds `bluetile_{name}_entry(index)` for `words`, which begin at `start` in an external table.
    /// Compilers inline a table that is in the source wherever it is read, so each gets one part.
    pub(super) fn table_part(&mut self, name: &str, start: usize, words: &[u32]) {
        if self.options.external_table {
            self.portable(&format!(
                "fn bluetile_{name}_entry(index: u32) -> u32 {{\n    \
                     return bluetile_table_entry({start}u + index);\n\
                 }}"
            ));
        } else {
            self.table(name, words);
        }
    }

    /// Adds `entries`, four to a vector, and the function `bluetile_{name}_entry(index)`.
    pub(super) fn table(&mut self, name: &str, entries: &[u32]) {
        let language = self.options.language;
        let vector = |four: &[u32]| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| four.get(i).unwrap_or(&0));
            format!("{}({a}u, {b}u, {c}u, {d}u)", language.choose(TABLE_VECTOR))
        };
        let vectors: Vec<_> = entries.chunks(4).map(vector).collect();
        let count = vectors.len();
        let read = if language == ShaderLanguage::Wgsl && count > WGSL_ARRAY {
            let mut parts = Vec::new();
            for (part, vectors) in vectors.chunks(WGSL_CASES).enumerate() {
                let function = format!("bluetile_{name}_part_{part}");
                self.sections.push(switch(&function, "index", vectors));
                parts.push(format!("{function}(index % {WGSL_CASES}u)"));
            }
            let function = format!("bluetile_{name}_vector");
            self.sections.push(switch(&function, &format!("index / {WGSL_CASES}u"), &parts));
            format!("{function}(index / 4u)")
        } else {
            let array = format!("BLUETILE_{}_TABLE", name.to_uppercase());
            let rows = comma_rows(vectors.into_iter());
            self.native([
                &format!("const {array} = array<vec4u, {count}>({rows});\n"),
                &format!("const uvec4 {array}[{count}] = uvec4[{count}]({rows});\n"),
                &format!("static const uint4 {array}[{count}] = {{{rows}}};\n"),
            ]);
            format!("{array}[index / 4u]")
        };
        self.portable(&format!(
            "fn bluetile_{name}_entry(index: u32) -> u32 {{\n    return {read}[index % 4u];\n}}"
        ));
    }

    /// The whole source, in the shader's language and with its prefix.
    pub(super) fn finish(self) -> Result<String> {
        let text = |section| match section {
            Section::Native(source) => Ok(source),
            Section::Portable(source) => translate(&source, self.options.language),
        };
        let source = self.sections.into_iter().map(text).collect::<Result<Vec<_>>>()?.join("\n");
        let prefix = format!("{}_", self.options.prefix);
        // In one pass, since the prefix may itself hold either word.
        let parts =
            source.split("bluetile_").map(|part| part.replace("BLUETILE_", &prefix.to_uppercase()));
        Ok(parts.collect::<Vec<_>>().join(&prefix))
    }
}

/// Refuses a prefix that would not make names in every language.
pub(super) fn check_prefix(prefix: &str) -> Result<()> {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_alphanumeric());
    // GLSL reserves gl_ and double underscores.
    let reserved = prefix.split('_').next().is_some_and(|word| word.eq_ignore_ascii_case("gl"));
    if !prefix.starts_with(|c: char| c.is_ascii_alphabetic())
        || !prefix.split('_').all(is_word)
        || reserved
    {
        return Err(Error::Argument(format!(
            "{prefix:?} cannot begin a name; use letters, digits and single \
                 underscores, as in wet_sand"
        )));
    }
    Ok(())
}

/// The items of an array literal, on indented lines of their own.
pub(super) fn comma_rows(items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    let widest = items.iter().map(String::len).fold(0, usize::max);
    let rows: Vec<_> = items.chunks(96 / (widest + 2)).map(|row| row.join(", ")).collect();
    format!("\n    {}\n", rows.join(",\n    "))
}

/// A WGSL function of `index`, whose result is the one of `values` that `selector` gives.
fn switch(name: &str, selector: &str, values: &[String]) -> Section {
    let case = |(i, value)| format!("        case {i}u: {{ value = {value}; }}\n");
    let cases: String = values.iter().enumerate().map(case).collect();
    Section::Native(format!(
        "fn {name}(index: u32) -> vec4u {{\n    var value = vec4u();\n    switch {selector} {{\n\
         {cases}        default: {{}}\n    }}\n    return value;\n}}\n"
    ))
}
