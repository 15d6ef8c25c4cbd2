//! Source code for other programs: shaders that give the same results as this library.

mod language;
mod pieces;
mod shader;
mod texture;
mod tiling;

pub use language::ShaderLanguage;
pub use shader::ShaderOptions;
pub use texture::texture_shader;
