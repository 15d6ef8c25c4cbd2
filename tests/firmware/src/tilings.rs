//! The colour functions, packings and tile sets.

use core::hint::black_box;

use bluetile_core::Error;
use bluetile_core::tiling::*;

use crate::{jobs, record};

#[inline(always)]
fn colors() -> Result<Colors, Error> {
    Colors::new(black_box(5))
}

/// 64 × 64 lattice points that straddle both axes.
#[inline(always)]
fn corners() -> impl Iterator<Item = [i32; 2]> {
    let [x, y] = black_box([-29, -40]);
    (0..4096).map(move |i| [x + (i & 63), y + (i >> 6)])
}

#[inline(always)]
fn each_corner(tiling: impl ColorFunction) -> Result<(), Error> {
    corners().for_each(|corner| record(&[[u32::from(tiling.color(corner))]]));
    Ok(())
}

jobs! {
    job_hash_colors(seed) { each_corner(HashTiling::new(colors()?, seed)) }
    job_permutation_colors(seed) { each_corner(PermutationTiling::new(colors()?, seed)) }
    job_halton_colors(seed) { each_corner(HaltonTiling::new(colors()?, black_box([64, 64]), seed)?) }
    job_compact_colors(seed) { each_corner(CompactTiling::new(colors()?, seed)) }
    job_semi_stochastic_colors(seed) {
        let (mut west, mut east) = ([0; 5], [0; 5]);
        ProbabilityField::encode(&black_box([1, 2, 3, 0, 0]), &mut west)?;
        ProbabilityField::encode(&black_box([0, 1, 1, 7, 2]), &mut east)?;
        let entries = [west, east];
        let field = ProbabilityField::new(colors()?, [2, 1], entries.as_flattened())?;
        each_corner(SemiStochasticTiling::new(field, black_box([32, 32]), seed)?)
    }
    job_scanline_tiles(seed) {
        let colors = colors()?;
        let mut tiler = Scanline::new(CompactSet::new(colors), [Column::default(); 17], seed)?;
        for _ in 0..256 {
            tiler.next_row()?.for_each(|tile| record(&[[tile.index(colors)]]));
        }
        Ok(())
    }
    job_atlas_positions(seed) {
        let (odd, even) = (colors()?, Colors::new(black_box(6))?);
        let packings = [Packing::complete(odd), Packing::complete(even), Packing::compact(odd)];
        for packing in packings {
            let tiling = CompactTiling::new(packing.colors(), seed);
            for corner in corners().take(1365) {
                record(&[packing.position(tiling.tile(corner)).ok_or(Error::DeadEnd)?]);
            }
        }
        Ok(())
    }
}
