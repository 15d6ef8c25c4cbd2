//! Sobol samples and the warps.

use bluetile::bluetile_core::sobol::{Sobol, SobolScreen};
use bluetile::bluetile_core::warp;

use crate::common::Scratch;
use crate::export::twin::{Query, Twin};

/// A float below 1 times this is its 24 bits.
const FLOAT_STEPS: f32 = 16_777_216.0;

/// A warp's coordinates are compared in these steps, and may be 8 of them, or 2·10⁻⁶, from core's.
const WARP_STEPS: f32 = 4_194_304.0;

pub(crate) fn sobol() -> Vec<Twin> {
    let scratch = Scratch::new();
    let export = |flags| Twin::export(&scratch, &format!("sampler --method sobol {flags}"));
    let steps = |sample: f32| (sample * FLOAT_STEPS) as u32;
    // Groups and dimensions of every size, and counts of samples of every size, 0 included.
    let (sobol, group) = (|q: Query| Sobol::new(q.seed), |q: Query| q.cell[1].cast_unsigned());
    let count = |q: Query| q.cell[0].cast_unsigned() >> (q.index % 32);
    let screen = |q: Query| SobolScreen::new(q.seed, count(q));
    let plain = "q.seed, q.index, u32(q.cell.y)";
    let pixel = "q.seed, u32(q.cell.x) >> (q.index % 32u), q.cell, q.index, u32(q.cell.y)";

    let in_source = export("")
        .call(&format!("bluetile_sobol_sample4({plain})"), |q| sobol(q).sample4(q.index, group(q)))
        .call(&format!("bluetile_sobol_screen_sample4({pixel})"), |q| {
            screen(q).sample4(q.cell, q.index, group(q))
        });
    let singles = |kind: &str, arguments: &str| {
        format!(
            "bluetile_{kind}_sample({arguments}), \
             u32(bluetile_{kind}_sample_f32({arguments}) * {FLOAT_STEPS:?})"
        )
    };
    // The single floats are taken from the functions that give four.
    let in_buffer = export("--buffer words.bin")
        .call(&singles("sobol", plain), |q| {
            [sobol(q).sample(q.index, group(q)), steps(sobol(q).sample_f32(q.index, group(q)))]
        })
        .call(&singles("sobol_screen", pixel), |q| {
            let float = screen(q).sample_f32(q.cell, q.index, group(q));
            [screen(q).sample(q.cell, q.index, group(q)), steps(float)]
        });

    // The queries hold the square's middle and corners.
    let square = |q: Query| q.cell.map(|c| (c.cast_unsigned() >> 8) as f32 / FLOAT_STEPS);
    let call = |name: &str, more: &str, kind: &str| {
        let warped = format!("bluetile_warp_{name}(bluetile_fraction(vec2u(q.cell)){more})");
        format!("{kind}(({warped} + 2.0) * {WARP_STEPS:?})")
    };
    let fixed = |c: f32| ((c + 2.0) * WARP_STEPS) as u32;
    let mut warps = export("")
        .within(8)
        .call(&call("disk", "", "vec2u"), |q| warp::disk(square(q)).map(fixed))
        .call(&call("cone", ", f32(q.index % 19u) / 8.0 - 0.75", "vec3u"), |q| {
            warp::cone(square(q), (q.index % 19) as f32 / 8.0 - 0.75).map(fixed)
        });
    for (name, core) in [
        ("triangle", warp::triangle as fn([f32; 2]) -> [f32; 3]),
        ("hemisphere", warp::hemisphere),
        ("cosine_hemisphere", warp::cosine_hemisphere),
        ("sphere", warp::sphere),
    ] {
        warps = warps.call(&call(name, "", "vec3u"), |q| core(square(q)).map(fixed));
    }
    vec![in_source, in_buffer, warps]
}
