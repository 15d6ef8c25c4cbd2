//! Draws a scrolling star field into the frame buffer of a 1-bit display. `draw` uses no floats, no
//! heap and no `std`, so it runs unchanged on a Cortex-M0; `main` stands in for the display.
//!
//! With two more features it also draws a level that a random generator lays out.
//!
//! `cargo run -p bluetile-core --example firmware --features heapless,rand_core`

use bluetile_core::{Error, Ldbn, LdbnTable, Region, Sampler};

const SKY: Ldbn = Ldbn::new(LdbnTable::BLUE, 7);
/// A cell is 4 pixels wide, so a pixel is 2³⁰ in 32.32 fixed point.
const PIXEL_BITS: u32 = 30;

/// The 64 × 24 pixels from column `scroll` on, one word to a row.
fn draw(scroll: i32) -> Result<[u64; 24], Error> {
    let left = i64::from(scroll);
    let view =
        Region::from_fixed([left << PIXEL_BITS, 0], [(left + 64) << PIXEL_BITS, 24 << PIXEL_BITS])?;
    let mut frame = [0; 24];
    for star in SKY.points(view) {
        let [x, y] = star.to_fixed().map(|coordinate| coordinate >> PIXEL_BITS);
        frame[y as usize] |= 1 << (x - left);
    }
    Ok(frame)
}

#[cfg(all(feature = "heapless", feature = "rand_core"))]
mod level {
    use bluetile_core::tiling::{Colors, Column, CompleteSet, Scanline};
    use bluetile_core::{Aa, AaTable, Cells, Error, Sampler};
    use rand_core::{Infallible, Rng, TryRng, utils};

    /// Marsaglia's xorshift, in place of the chip's own generator.
    pub(crate) struct Xorshift(pub(crate) u32);

    impl TryRng for Xorshift {
        type Error = Infallible;

        fn try_next_u32(&mut self) -> Result<u32, Infallible> {
            self.0 ^= self.0 << 13;
            self.0 ^= self.0 >> 17;
            self.0 ^= self.0 << 5;
            Ok(self.0)
        }

        fn try_next_u64(&mut self) -> Result<u64, Infallible> {
            utils::next_u64_via_u32(self)
        }

        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
            utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
        }
    }

    /// Rocks from corner tiles of 4 × 4 pixels, and coins scattered between them.
    pub(crate) fn draw(rng: &mut impl Rng) -> Result<[u64; 24], Error> {
        let mut frame = [0; 24];
        let set = CompleteSet::new(Colors::new(3)?);
        let mut tiler: Scanline<_, heapless::Vec<Column, 17>> = Scanline::with_width(set, 16, 0)?;
        for band in frame.as_chunks_mut::<4>().0 {
            for (i, tile) in tiler.next_row_with(rng)?.enumerate() {
                // A corner of colour 0 is rock, so the four tiles around it join up.
                let half =
                    |west, east| (u64::from(west == 0) * 3 + u64::from(east == 0) * 12) << (4 * i);
                let (south, north) = (half(tile.sw, tile.se), half(tile.nw, tile.ne));
                band.iter_mut()
                    .zip([south, south, north, north])
                    .for_each(|(row, rock)| *row |= rock);
            }
        }
        // A cell is 8 pixels wide, so a pixel is 2¹³ in 16.16 fixed point.
        let mut coins = heapless::Vec::<_, 40>::new();
        Aa::from_rng(AaTable::BLUE, rng).fill_fixed_vec(Cells::new([0, 0], [8, 3])?, &mut coins)?;
        for [x, y] in coins {
            frame[y as usize >> 13] |= 1 << (x >> 13);
        }
        Ok(frame)
    }
}

fn show(frame: [u64; 24]) {
    for row in frame {
        println!(
            "{}",
            (0..64).map(|x| if row >> x & 1 == 1 { "* " } else { "  " }).collect::<String>()
        );
    }
}

fn main() -> Result<(), Error> {
    show(draw(-1000)?);
    #[cfg(all(feature = "heapless", feature = "rand_core"))]
    show(level::draw(&mut level::Xorshift(7))?);
    Ok(())
}
