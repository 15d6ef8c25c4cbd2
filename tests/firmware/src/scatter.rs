//! Scattering by a density. But for the nearest point, a result is a cell, whether or not its point is kept.

use core::hint::black_box;

use bluetile_core::scatter::{ByteMap, Density, RankedPoint, Scatter, ScatterTable};
use bluetile_core::{Cells, Error, Point, Sampler};

use crate::samplers::chunks;
use crate::{Scratch, jobs, record, record_as};

/// 16 × 16 pixels of mean ½: a slope along the diagonal, or noise.
const fn picture(is_noisy: bool) -> [u8; 256] {
    let (mut pixels, mut i) = ([0; 256], 0);
    while i < pixels.len() {
        pixels[i] = if is_noisy { i * 167 % 256 } else { (i % 16 + i / 16) * 17 / 2 } as u8;
        i += 1;
    }
    pixels
}

static SMOOTH: [u8; 256] = picture(false);
static NOISY: [u8; 256] = picture(true);

/// A picture over the 64 × 64 cells of the chunks.
#[inline(always)]
fn map(pixels: &'static [u8]) -> Result<ByteMap<'static>, Error> {
    ByteMap::new(
        black_box(pixels),
        black_box([16; 2]),
        Cells::new(black_box([-29, -40]), black_box([64; 2]))?,
    )
}

#[inline(always)]
fn fill(seed: u32, density: impl Density + Clone, scratch: &mut Scratch) -> Result<(), Error> {
    let scatter = Scatter::new(ScatterTable::BLUE, seed).thinned(density);
    chunks(16).try_for_each(|cells| {
        scatter.fill_fixed(cells?, &mut scratch.words).map(|points| record_as(points, 256))
    })
}

#[inline(always)]
fn words(RankedPoint { point: Point { cell, offset }, rank, .. }: RankedPoint) -> [u32; 5] {
    [cell[0] as u32, cell[1] as u32, offset[0], offset[1], rank.into()]
}

jobs! {
    job_scatter_fill_constant(seed, scratch) { fill(seed, black_box(0x8000u16), scratch) }
    job_scatter_fill_smooth_map(seed, scratch) { fill(seed, map(&SMOOTH)?, scratch) }
    job_scatter_fill_noisy_map(seed, scratch) { fill(seed, map(&NOISY)?, scratch) }
    job_scatter_points_smooth_map(seed) {
        let scatter = Scatter::new(ScatterTable::BLUE, seed).thinned(map(&SMOOTH)?);
        let cells = Cells::new(black_box([-29, -40]), black_box([64; 2]))?;
        scatter.ranked_points(cells).for_each(|found| record_as(&[words(found)], 0));
        record_as::<u32, 1>(&[], 64 * 64);
        Ok(())
    }
    job_scatter_nearest(seed) {
        let scatter = Scatter::new(ScatterTable::BLUE, seed).layer(black_box(1024..17_408));
        for i in 0..256u32 {
            let position = Point { cell: [i as i32 - 99, 7], offset: [i << 24, i << 27] };
            if let Some(found) = scatter.nearest(position, 4) {
                record(&[[found.rank.into(), scatter.random(found.id(), i)]]);
            }
        }
        Ok(())
    }
}
