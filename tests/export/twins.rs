//! Every export against core: its WGSL is run on a device, and its GLSL and HLSL are compiled.

use super::device::Gpu;
use super::twin::{QUERIES, Twin};
use super::{cases, programs};
use crate::common::Scratch;

fn check(twins: Vec<Twin>) {
    let scratch = Scratch::new();
    for twin in twins {
        scratch.compile_shaders(&programs::glsl(&twin), &programs::hlsl(&twin));
        let Some(gpu) = Gpu::get() else { continue };
        let (atlas, size) = (std::slice::from_ref(&twin.atlas), [QUERIES, twin.calls.len()]);
        let results = gpu.draw(&programs::wgsl(&twin), &twin.words, atlas, size.map(|n| n as u32));
        assert_eq!(twin.check(&results), Ok(()), "export {}", twin.flags);
    }
}

#[test]
fn ldbn_gives_cores_integers() {
    check(cases::ldbn());
}

#[test]
fn art_gives_cores_integers() {
    check(cases::art());
}

#[test]
fn aa_gives_cores_integers() {
    check(cases::aa());
}

#[test]
fn tile_points_give_cores_integers() {
    check(cases::tile_points());
}

#[test]
fn a_scatter_gives_cores_points_and_ids() {
    check(cases::scatter());
}

#[test]
fn masks_give_cores_thresholds() {
    check(cases::masks());
}

#[test]
fn sobol_gives_cores_samples() {
    check(cases::sobol());
}

#[test]
fn colour_functions_give_cores_colours() {
    check(cases::tilings());
}

#[test]
fn textures_give_the_rendered_texels() {
    check(cases::textures());
}
