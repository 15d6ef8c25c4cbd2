//! Prints a whole WGSL fragment shader that draws an endless meadow: stars and leaves, each turned,
//! sized and tinted by its ID, and none on the path. Every pixel asks for its nearest point.
//!
//! `cargo run --example meadow > meadow.wgsl`

use bluetile::bluetile_core::scatter::ScatterTable;
use bluetile::export::{ShaderLanguage, ShaderOptions, sampler_shader};

const MAIN: &str = "
@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return vec4f(meadow(pixel.xy / 14.0), 1.0);
}";

fn main() -> bluetile::Result<()> {
    let mut options = ShaderOptions::from(ShaderLanguage::Wgsl);
    options.density_function = true;
    let scatter = sampler_shader(&ScatterTable::BLUE.into(), &options)?;
    println!("{scatter}\n{}{MAIN}", include_str!("meadow.wgsl"));
    Ok(())
}
