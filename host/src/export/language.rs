//! The shading languages.

use std::path::Path;

/// A shading language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ShaderLanguage {
    /// For wgpu, Bevy and WebGPU
    Wgsl,
    /// For OpenGL 3.3, OpenGL ES 3.0, WebGL 2, Vulkan and Godot 4
    Glsl,
    /// For Direct3D, from shader model 4 on
    Hlsl,
}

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

    /// The one of three things, for WGSL, GLSL and HLSL, that is for this language.
    pub(super) fn choose<T>(self, [wgsl, glsl, hlsl]: [T; 3]) -> T {
        match self {
            Self::Wgsl => wgsl,
            Self::Glsl => glsl,
            Self::Hlsl => hlsl,
        }
    }
}
