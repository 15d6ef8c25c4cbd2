//! The point samplers.

use core::hint::black_box;

use bluetile_core::{
    CellSampler, Cells, Error, Halton, Jitter, Ldbn, LdbnTable, Point, White, warp,
};

use crate::{jobs, record};

/// 64 × 64 cells that straddle both axes.
#[inline(always)]
fn window() -> Result<Cells, Error> {
    Cells::new(black_box([-29, -40]), black_box([64, 64]))
}

/// Fills the window row by row, in a buffer of 512 bytes.
#[inline(always)]
fn by_rows<T: Copy + Default>(
    mut fill: impl FnMut(Cells, &mut [[T; 2]]) -> Result<(), Error>,
    bits: impl Fn(T) -> u32,
) -> Result<(), Error> {
    let ([x, y], mut row) = (window()?.first(), [[T::default(); 2]; 32]);
    for i in 0..128 {
        fill(Cells::new([x + i % 2 * 32, y + i / 2], black_box([32, 1]))?, &mut row)?;
        record(&row.map(|point| point.map(&bits)));
    }
    Ok(())
}

#[inline(always)]
fn fixed(sampler: impl CellSampler) -> Result<(), Error> {
    by_rows(|cells, row| sampler.fill_fixed(cells, row), |word| word)
}

#[inline(always)]
fn one_by_one(points: impl Iterator<Item = Point>) -> Result<(), Error> {
    points.for_each(|Point { cell, offset }| {
        record(&[[cell[0] as u32, cell[1] as u32, offset[0], offset[1]]]);
    });
    Ok(())
}

jobs! {
    job_ldbn_fill(seed) { fixed(Ldbn::new(LdbnTable::BLUE, seed)) }
    job_ldbn_points(seed) { one_by_one(Ldbn::new(LdbnTable::BLUE, seed).points(window()?)) }
    job_ldbn_fill_f32(seed) {
        let sampler = Ldbn::new(LdbnTable::BLUE, seed);
        by_rows(|cells, row| sampler.fill_f32(cells, 0.1, row), f32::to_bits)
    }
    job_jitter_fill(seed) { fixed(Jitter::new(seed)) }
    job_halton_fill(seed) { fixed(Halton::new(seed)) }
    job_halton_sequence(seed) {
        let halton = Halton::new(seed);
        (0..4096).for_each(|index| record(&[halton.sample(index)]));
        Ok(())
    }
    job_white_points(seed) { one_by_one(White::new(seed).points(window()?)) }
    job_warps(seed) {
        let white = White::new(seed);
        for index in 0..1024 {
            let square = white.sample(index).map(|word| (word >> 8) as f32 / (1 << 24) as f32);
            record(&[warp::disk(square).map(f32::to_bits)]);
            for map in [warp::triangle, warp::hemisphere, warp::cosine_hemisphere] {
                record(&[map(square).map(f32::to_bits)]);
            }
        }
        Ok(())
    }
}
