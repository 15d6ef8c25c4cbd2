//! The features `rand_core` and `heapless`.

use core::hint::black_box;

use bluetile_core::tiling::{Colors, Column, CompactSet, Scanline};
use bluetile_core::{Cells, Sampler, White};
use rand_core::{Infallible, TryRng, utils};

use crate::{jobs, record};

/// A linear congruential generator: the least that a job can be driven by.
struct Congruential(u32);

impl TryRng for Congruential {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0 = self.0.wrapping_mul(0x2c92_77b5).wrapping_add(1);
        Ok(self.0)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

// No other job fills with white noise. A fill that two jobs shared would be inlined into neither, and
// would change the figures of the other.
jobs! {
    job_white_heapless(seed) {
        let (mut rng, mut points) = (Congruential(seed), heapless::Vec::<_, 40>::new());
        for _ in 0..256 {
            let cells = Cells::new(black_box([-5, -3]), black_box([4, 4]))?;
            White::from_rng(&mut rng).fill_fixed_vec(cells, &mut points)?;
            record(&points);
        }
        Ok(())
    }
    job_scanline_heapless(seed) {
        let (mut rng, colors) = (Congruential(seed), Colors::new(black_box(5))?);
        let mut tiler: Scanline<_, heapless::Vec<Column, 17>> =
            Scanline::with_width(CompactSet::new(colors), black_box(16), 0)?;
        for _ in 0..256 {
            tiler.next_row_with(&mut rng)?.for_each(|tile| record(&[[tile.index(colors)]]));
        }
        Ok(())
    }
}
