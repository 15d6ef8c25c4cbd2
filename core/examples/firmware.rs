//! Draws a scrolling star field into the frame buffer of a 1-bit display. `draw` uses no floats, no
//! heap and no `std`, so it runs unchanged on a Cortex-M0; `main` stands in for the display.
//!
//! `cargo run -p bluetile-core --example firmware`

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

fn main() -> Result<(), Error> {
    for row in draw(-1000)? {
        println!(
            "{}",
            (0..64).map(|x| if row >> x & 1 == 1 { "* " } else { "  " }).collect::<String>()
        );
    }
    Ok(())
}
