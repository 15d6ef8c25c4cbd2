//! Integrates the light that reaches a surface from a sky with a low sun, with 1,024 directions
//! from each of three samplers.
//!
//! `cargo run -p bluetile-core --example integrate`

use std::f32::consts::PI;

use bluetile_core::{Cells, Error, Jitter, Ldbn, LdbnTable, Sampler, White, warp};

/// The radiance from a direction. Its cosine-weighted mean over the hemisphere is 5/4.
fn sky([x, _, _]: [f32; 3]) -> f32 {
    (1.0 + x) * (1.0 + x)
}

fn irradiance(sampler: impl Sampler) -> Result<f32, Error> {
    let mut buffer = [[0.0; 2]; 1200];
    let points = sampler.fill_f32(Cells::new([0, 0], [32, 32])?, 1.0 / 32.0, &mut buffer)?;
    let sum: f32 = points.iter().map(|&point| sky(warp::cosine_hemisphere(point))).sum();
    Ok(PI * sum / points.len() as f32)
}

fn report<S: Sampler>(name: &str, sampler: impl Fn(u32) -> S) -> Result<(), Error> {
    let mut squares = 0.0;
    for seed in 0..100 {
        squares += (irradiance(sampler(seed))? - 1.25 * PI).powi(2);
    }
    println!("{name:>6}: RMS error {:.1e}", (squares / 100.0).sqrt());
    Ok(())
}

fn main() -> Result<(), Error> {
    report("white", White::new)?;
    report("jitter", Jitter::new)?;
    report("ldbn", |seed| Ldbn::new(LdbnTable::BLUE, seed))
}
