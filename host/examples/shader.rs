//! Prints a whole WGSL fragment shader that draws endless blue-noise dots, at the very places where
//! `Ldbn::new(LdbnTable::BLUE, 7)` has them on a CPU.
//!
//! `cargo run --example shader > dots.wgsl`

use bluetile::bluetile_core::LdbnTable;
use bluetile::export::{ShaderLanguage, sampler_shader};

const DOTS: &str = "
@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let here = pixel.xy / 16.0;
    var nearest = 1.0;
    for (var i = 0; i < 9; i++) {
        let cell = vec2i(floor(here)) + vec2i(i % 3 - 1, i / 3 - 1);
        let center = vec2f(cell) + bluetile_fraction(bluetile_ldbn_offset(7u, cell));
        nearest = min(nearest, distance(here, center));
    }
    return vec4f(vec3f(smoothstep(0.2, 0.26, nearest)), 1.0);
}";

fn main() -> bluetile::Result<()> {
    println!("{}{DOTS}", sampler_shader(&LdbnTable::BLUE.into(), &ShaderLanguage::Wgsl.into())?);
    Ok(())
}
