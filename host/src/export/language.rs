//! The shading languages, and the translation of portable WGSL into the other two.
//!
//! Portable WGSL gives the type of every declaration, keeps a function's signature on one line,
//! brackets its conditions, writes out every component of a vector, and uses only the types in
//! [`TYPES`] and built-in functions that all three languages call by one name. Then the languages
//! differ only in the names of types and the order of words. naga could translate any WGSL, but its
//! output is unfit to read or to include, and needs functions that GLSL 3.30 lacks.

use std::path::Path;

/// A shading language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ShaderLanguage {
    /// For wgpu, Bevy and WebGPU
    Wgsl,
    /// For OpenGL 3.3, OpenGL ES 3.0, WebGL 2, Vulkan and Godot 4
    Glsl,
    /// For Direct3D, from shader model 4 on
    Hlsl,
}

/// The name of each type in WGSL, GLSL and HLSL.
const TYPES: [[&str; 3]; 8] = [
    ["u32", "uint", "uint"],
    ["i32", "int", "int"],
    ["f32", "float", "float"],
    ["vec2u", "uvec2", "uint2"],
    ["vec4u", "uvec4", "uint4"],
    ["vec2i", "ivec2", "int2"],
    ["vec2f", "vec2", "float2"],
    ["vec4f", "vec4", "float4"],
];

impl ShaderLanguage {
    /// The language that the extension of `path` stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match crate::files::extension(path.as_ref())?.as_str() {
            "wgsl" => Some(Self::Wgsl),
            "glsl" | "frag" | "gdshaderinc" => Some(Self::Glsl),
            "hlsl" | "hlsli" | "cginc" | "ush" => Some(Self::Hlsl),
            _ => None,
        }
    }

    /// Portable WGSL in this language.
    pub(super) fn translate(self, source: &str) -> String {
        let line = |line: &str| match self {
            Self::Wgsl => line.to_owned(),
            Self::Glsl => rename_types(&reorder(line, "const "), 1),
            Self::Hlsl => rename_types(&reorder(line, "static const "), 2),
        };
        source.lines().map(|text| line(text) + "\n").collect()
    }
}

/// Puts the types in a line before the names.
fn reorder(line: &str, constant: &str) -> String {
    let code = line.trim_start();
    let indent = &line[..line.len() - code.len()];
    let signature = || {
        let (name, rest) = code.strip_prefix("fn ")?.split_once('(')?;
        let (parameters, result) = rest.strip_suffix(" {")?.split_once(") -> ")?;
        let parameters = parameters.split(", ").filter_map(|parameter| parameter.split_once(": "));
        let parameters: Vec<_> = parameters.map(|(name, kind)| format!("{kind} {name}")).collect();
        Some(format!("{result} {name}({}) {{", parameters.join(", ")))
    };
    let declaration = |(keyword, replacement): (&str, &str)| {
        let (name, rest) = code.strip_prefix(keyword)?.split_once(": ")?;
        let (kind, value) = rest.split_once(" = ")?;
        Some(format!("{indent}{replacement}{kind} {name} = {value}"))
    };
    let keywords = [("let ", ""), ("var ", ""), ("for (var ", "for ("), ("const ", constant)];
    signature()
        .or_else(|| keywords.into_iter().find_map(declaration))
        .unwrap_or_else(|| line.into())
}

fn rename_types(line: &str, column: usize) -> String {
    let ends_word = |c: char| !c.is_alphanumeric() && c != '_';
    let parts = line.split_inclusive(ends_word).flat_map(|part| {
        let (word, end) = part.split_at(part.trim_end_matches(ends_word).len());
        [TYPES.iter().find(|names| names[0] == word).map_or(word, |names| names[column]), end]
    });
    parts.collect()
}
