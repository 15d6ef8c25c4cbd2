//! Sobol samples and the warps.

use core::hint::black_box;

use bluetile_core::sobol::{Sobol, SobolScreen};
use bluetile_core::warp;

use crate::{Scratch, jobs, record};

/// Room for 64 samples of four dimensions.
#[inline(always)]
fn samples(scratch: &mut Scratch) -> &mut [[u32; 4]] {
    let all = scratch.words.as_flattened_mut().as_chunks_mut().0;
    all.get_mut(..black_box(64)).unwrap_or_default()
}

jobs! {
    job_sobol_sample(seed) {
        let sobol = Sobol::new(seed);
        (0..4096).for_each(|i| record(&[[sobol.sample(i << 20 | i, black_box(i % 64))]]));
        Ok(())
    }
    job_sobol_fill(seed, scratch) {
        let out = samples(scratch);
        for group in 0..64 {
            Sobol::new(seed).fill(black_box(u32::MAX - 20), group, out);
            record(out);
        }
        Ok(())
    }
    job_sobol_screen_sample4(seed) {
        let screen = SobolScreen::new(seed, black_box(12));
        for i in 0..4096 {
            let pixel = black_box([i % 64 - 20, i / 64 * 9 - 300]);
            record(&[screen.sample4(pixel, i as u32 % 37, black_box(2))]);
        }
        Ok(())
    }
    job_sobol_screen_row(seed, scratch) {
        let (screen, out) = (SobolScreen::new(seed, black_box(4)), samples(scratch));
        for y in -32..32 {
            screen.fill_row(black_box([-5, y]), black_box(3), black_box(1), out);
            record(out);
        }
        Ok(())
    }
    job_warps_sphere_and_cone(seed) {
        let sobol = Sobol::new(seed);
        for index in 0..2048 {
            let [u, v, cos_max, _] = sobol.sample4_f32(index, 0);
            record(&[warp::sphere([u, v]), warp::cone([u, v], cos_max)]);
        }
        Ok(())
    }
}
