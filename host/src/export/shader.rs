//! Puts pieces, tables and generated functions together into one shader source.

use super::ShaderLanguage;
use super::pieces::Piece;
use crate::{Error, Result};

/// The most vectors in a WGSL array. Mesa's software driver takes minutes to compile one of a
/// thousand, and under a second for as many cases of a `switch`.
const WGSL_ARRAY: usize = 64;
/// The cases of one `switch`, of which WGSL promises 1,023.
const WGSL_CASES: usize = 512;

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
}

impl From<ShaderLanguage> for ShaderOptions {
    fn from(language: ShaderLanguage) -> Self {
        Self { language, prefix: "bluetile".into(), external_table: false }
    }
}

/// Source in the making. GLSL and HLSL need each function to come after those that it calls.
pub(super) struct Shader<'a> {
    pub(super) options: &'a ShaderOptions,
    sections: Vec<String>,
    included: Vec<&'static Piece>,
}

impl<'a> Shader<'a> {
    /// A source that opens with the comment `heading`.
    pub(super) fn new(options: &'a ShaderOptions, heading: &str) -> Result<Self> {
        check_prefix(&options.prefix)?;
        let mut sections = vec![heading.lines().map(|line| format!("// {line}\n")).collect()];
        if options.language == ShaderLanguage::Glsl {
            // An ES fragment shader's integers may otherwise have 16 bits.
            sections.push(
                "#ifdef GL_ES\nprecision highp float;\nprecision highp int;\n#endif\n".into(),
            );
        }
        Ok(Self { options, sections, included: Vec::new() })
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
        self.sections.push(self.options.language.translate(source));
    }

    /// Adds the one of three sources that is in the shader's language.
    pub(super) fn native(&mut self, [wgsl, glsl, hlsl]: [&str; 3]) {
        self.sections.push(match self.options.language {
            ShaderLanguage::Wgsl => wgsl.into(),
            ShaderLanguage::Glsl => glsl.into(),
            ShaderLanguage::Hlsl => hlsl.into(),
        });
    }

    /// Adds `entries`, four to a vector, and the function `bluetile_{name}_entry(index)`.
    pub(super) fn table(&mut self, name: &str, entries: &[u32]) {
        let vector = |four: &[u32]| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| four.get(i).unwrap_or(&0));
            format!("vec4u({a}u, {b}u, {c}u, {d}u)")
        };
        let vectors: Vec<_> = entries.chunks(4).map(vector).collect();
        let count = vectors.len();
        let read = if self.options.language == ShaderLanguage::Wgsl && count > WGSL_ARRAY {
            let part = |(part, vectors): (usize, &[String])| {
                self.portable(&switch(&format!("bluetile_{name}_part_{part}"), vectors));
                format!("bluetile_{name}_part_{part}(index % {WGSL_CASES}u)")
            };
            let parts: Vec<_> = vectors.chunks(WGSL_CASES).enumerate().map(part).collect();
            let whole = switch(&format!("bluetile_{name}_vector"), &parts);
            self.portable(&whole.replace("switch index", &format!("switch index / {WGSL_CASES}u")));
            format!("bluetile_{name}_vector(index / 4u)")
        } else {
            let array = format!("BLUETILE_{}_TABLE", name.to_uppercase());
            let rows = self.options.language.translate(&comma_rows(vectors.into_iter()));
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

    pub(super) fn finish(self) -> String {
        let prefix = format!("{}_", self.options.prefix);
        let source = self.sections.join("\n");
        // In one pass, since the prefix may itself hold either word.
        let parts =
            source.split("bluetile_").map(|part| part.replace("BLUETILE_", &prefix.to_uppercase()));
        parts.collect::<Vec<_>>().join(&prefix)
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

/// A WGSL function whose result is one of `values`, by index.
fn switch(name: &str, values: &[String]) -> String {
    let case = |(i, value)| format!("        case {i}u: {{ value = {value}; }}\n");
    let cases: String = values.iter().enumerate().map(case).collect();
    format!(
        "fn {name}(index: u32) -> vec4u {{\n    var value = vec4u();\n    switch index {{\n\
         {cases}        default: {{}}\n    }}\n    return value;\n}}"
    )
}
