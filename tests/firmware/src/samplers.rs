//! The point samplers.

use core::hint::black_box;

use bluetile_core::*;

use crate::{Scratch, jobs, record};

/// A square of cells that straddles both axes.
#[inline(always)]
fn window(side: u32) -> Result<Cells, Error> {
    Cells::new(black_box([-5, -3]), black_box([side; 2]))
}

/// 4 × 4 chunks of `side` cells.
#[inline(always)]
pub(crate) fn chunks(side: i32) -> impl Iterator<Item = Result<Cells, Error>> {
    let first = move |i: i32| [(i & 3) * side - 29, (i >> 2) * side - 40];
    (0..16).map(move |i| Cells::new(black_box(first(i)), black_box([side as u32; 2])))
}

#[inline(always)]
fn fill(sampler: impl Sampler, side: i32, scratch: &mut Scratch) -> Result<(), Error> {
    chunks(side)
        .try_for_each(|cells| sampler.fill_fixed(cells?, &mut scratch.words).map(|p| record(p)))
}

#[inline(always)]
fn iterate(sampler: impl Sampler, side: u32) -> Result<(), Error> {
    sampler.points(window(side)?).for_each(|Point { cell, offset }| {
        record(&[[cell[0] as u32, cell[1] as u32, offset[0], offset[1]]]);
    });
    Ok(())
}

#[inline(always)]
fn sequence(seed: u32) -> Result<ArtSequence<'static>, Error> {
    Art::new(ArtTable::BLUE, seed).sequence(black_box([-1, 2]))
}

jobs! {
    job_ldbn_fill(seed, scratch) { fill(Ldbn::new(LdbnTable::BLUE, seed), 16, scratch) }
    job_ldbn_points(seed) { iterate(Ldbn::new(LdbnTable::BLUE, seed), 64) }
    job_ldbn_fill_f32(seed, scratch) {
        let sampler = Ldbn::new(LdbnTable::BLUE, seed);
        chunks(16).try_for_each(|cells| {
            sampler.fill_f32(cells?, 0.1, &mut scratch.floats).map(|points| record(points))
        })
    }
    job_art_fill(seed, scratch) { fill(Art::new(ArtTable::BLUE, seed), 16, scratch) }
    job_art_points(seed) { iterate(Art::new(ArtTable::BLUE, seed), 64) }
    job_art_sequence(seed) {
        let sequence = sequence(seed)?;
        (0..4096).for_each(|index| record(&[sequence.sample_among(index, 4096)]));
        Ok(())
    }
    job_art_sequence_fill(seed, scratch) {
        let points = scratch.words.get_mut(..black_box(256)).unwrap_or_default();
        for i in 0..16 {
            sequence(seed.wrapping_add(i))?.fill(points);
            record(points);
        }
        Ok(())
    }
    job_art_importance(seed) {
        let ramp = |[x, _]: [u32; 2]| x >> 19;
        let samples = sequence(seed)?.importance(ramp, |_, max| ramp(max));
        samples.for_each(|(index, [x, y])| record(&[[index, x, y]]));
        Ok(())
    }
    job_aa_fill(seed, scratch) { fill(Aa::new(AaTable::BLUE, seed), 16, scratch) }
    job_aa_points(seed) { iterate(Aa::new(AaTable::BLUE, seed), 64) }
    job_tiles_fill(seed, scratch) { fill(TilePoints::new(TilePointsTable::BLUE, seed), 2, scratch) }
    job_tiles_points(seed) { iterate(TilePoints::new(TilePointsTable::BLUE, seed), 8) }
    job_jitter_fill(seed, scratch) { fill(Jitter::new(seed), 16, scratch) }
    job_halton_fill(seed, scratch) { fill(Halton::new(seed), 16, scratch) }
    job_halton_sequence(seed) {
        let halton = Halton::new(seed);
        (0..4096).for_each(|index| record(&[halton.sample(index)]));
        Ok(())
    }
    job_white_points(seed) { iterate(White::new(seed), 64) }
    job_warps(seed) {
        let white = White::new(seed);
        for index in 0..1024 {
            let square = white.sample(index).map(|word| (word >> 8) as f32 / (1 << 24) as f32);
            record(&[warp::disk(square)]);
            for map in [warp::triangle, warp::hemisphere, warp::cosine_hemisphere] {
                record(&[map(square)]);
            }
        }
        Ok(())
    }
}
