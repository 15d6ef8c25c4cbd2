//! Source code for other programs: tables, and shaders that give the same results as this library.

mod language;
mod mask;
mod pieces;
mod sampler;
mod shader;
mod sobol;
mod table;
mod texture;
mod tiling;
mod translate;

pub use language::ShaderLanguage;
pub use mask::mask_texture_shader;
pub use sampler::sampler_shader;
pub use shader::{ShaderOptions, constant_vectors};
pub use sobol::{sobol_shader, sobol_words};
pub use table::{table_c, table_rust, table_shader, table_words};
pub use texture::texture_shader;
pub use tiling::tiling_shader;
