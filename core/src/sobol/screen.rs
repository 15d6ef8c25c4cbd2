//! Samples for every pixel of an image, whose errors cancel between neighbours.
//!
//! All pixels share one scrambled sequence, and each gets one aligned block of it. As in Ahmed and
//! Wonka (2020), the pixels of an aligned square of 2 × 2, 4 × 4, … get the blocks that make up one
//! larger block, so their samples are well spread together. That leaves open which pixel gets
//! which, and here a table settles it, so that neighbours also suit each other across the squares'
//! borders. The table is a complete set of two-colour corner tiles, laid at random, and so has no
//! period.
//!
//! Read an index as a polynomial over the bits. Two points share their first a digits in dimension
//! 0 and their first b in dimension 1 exactly if xᵃ·(x + 1)ᵇ divides the difference of their
//! indices. Multiplying the numbers of all pixels by x·(x + 1) therefore keeps their relations, at
//! half the scale each way. That is why one table serves every number of samples.

use super::fill::{Coordinate, fill, fill_pixels};
use super::stream::{GOLDEN, Shuffle, Stream, derive, seed_key, to_f32};
use crate::hash::mix;

/// The pixels along each side of a tile are 2 to this power.
const TILE_BITS: u32 = 4;
const TILE_SIDE: u32 = 1 << TILE_BITS;

/// The longest pass is 2 to this power, which leaves an index 8 bits for the pixels of a tile.
const MAX_PASS_BITS: u32 = 32 - 2 * TILE_BITS;

/// How far the tiles move from one group to the next: 5 pixels in x and 6 in y. It is odd, so that
/// among 256 groups no two can have the same tile in the same place, which would correlate them.
const GROUP_STEP: u32 = 0x65;

/// Odd steps between the hashes of successive passes and rows: the fractions of √2 and √3, made
/// odd.
const PASS_STEP: u32 = 0x6a09_e667;
const ROW_STEP: u32 = 0xbb67_ae85;

static TILES: [u8; 4096] = *include_bytes!("../../tables/sobol-screen.table");

/// Owen-scrambled Sobol samples for each pixel of an image of any size, with blue-noise error.
///
/// A pixel's samples are as good as those of a [`Sobol`](super::Sobol) of its own, but its error
/// tends to be the opposite of its neighbours'. What the eye or a denoiser's blur leaves of the
/// noise is about half as strong.
///
/// That holds when a *pass* is complete: the planned samples per pixel, rounded up to a power of
/// two. Part of a pass is still well spread within each pixel, but its error is less blue. Indices
/// past the first pass begin further, unrelated passes. So the result stays unbiased and blue, but
/// its error falls only with the square root of their number. In an animation, give each frame the
/// next pass.
///
/// ```
/// use bluetile_core::sobol::SobolScreen;
///
/// // One sample per pixel: how much of a light does each pixel see, if a third is hidden?
/// let sampler = SobolScreen::new(7, 1);
/// let mut row = [[0.0; 4]; 64];
/// let mut lit = 0usize;
/// for y in 0..64 {
///     sampler.fill_row_f32([0, y], 0, 0, &mut row);
///     assert_eq!(row[5], sampler.sample4_f32([5, y], 0, 0));
///     lit += row.iter().filter(|sample| sample[0] > 1.0 / 3.0).count();
/// }
/// assert!(lit.abs_diff(4096 * 2 / 3) < 20);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SobolScreen {
    key: u32,
    /// A pass has 2 to this power samples.
    pass_bits: u32,
}

impl SobolScreen {
    /// The mirrored number of each pixel, row by row, in each of the 16 tiles. The bits of a tile's
    /// index are the colours at its corners (0, 0), (1, 0), (0, 1) and (1, 1), from the lowest bit
    /// up.
    #[doc(hidden)]
    pub const TILES: &[u8; 4096] = &TILES;

    /// The sampler for a render that plans `samples_per_pixel`. Each seed gives an unrelated one.
    ///
    /// The count only sets the length of a pass, which is at least 1 and at most 2²⁴.
    #[inline]
    pub const fn new(seed: u32, samples_per_pixel: u32) -> Self {
        let bits = u32::BITS - samples_per_pixel.saturating_sub(1).leading_zeros();
        let pass_bits = if bits < MAX_PASS_BITS { bits } else { MAX_PASS_BITS };
        Self { key: seed_key(seed, *b"sscr"), pass_bits }
    }

    /// The number of samples in a pass.
    #[inline]
    pub const fn samples_per_pass(&self) -> u32 {
        1 << self.pass_bits
    }

    /// The index of a point in the block of the pixel with this `number`: the number times
    /// x^⌈m/2⌉·(x + 1)^⌊m/2⌋, for a pass of 2ᵐ samples. Both are mirrored.
    #[doc(hidden)]
    #[inline(always)]
    pub fn block(&self, mut number: u32) -> u32 {
        let half = self.pass_bits / 2;
        // (x + 1)ᵖ is xᵖ + 1 if p is a power of two.
        for power in [1, 2, 4, 8] {
            number ^= if half & power == 0 { 0 } else { number >> power };
        }
        number >> (self.pass_bits - half)
    }

    /// The tile that holds `pixel` for an index and a group, and the pixel's column in it.
    #[inline(always)]
    fn locate(self, pixel: [i32; 2], index: u32, group: u32) -> (TileRow, u32) {
        let pass_key = self.key.wrapping_add((index >> self.pass_bits).wrapping_mul(PASS_STEP));
        let group_key = derive(pass_key, group);
        let shift = pass_key.wrapping_add(group.wrapping_mul(GROUP_STEP));
        let x = pixel[0].wrapping_add((shift % TILE_SIDE) as i32);
        let y = pixel[1].wrapping_add((shift / TILE_SIDE % TILE_SIDE) as i32);
        let [tile_x, tile_y] = [x, y].map(|c| (c >> TILE_BITS) as u32);

        let corner = at(group_key.rotate_left(16), tile_x, tile_y);
        let color = |right, up| mix(at(corner, right, up)) >> 31;
        let tile = color(0, 0) | color(1, 0) << 1 | color(0, 1) << 2 | color(1, 1) << 3;

        // Tile 0 also numbers the tiles of each square of 256² pixels, and a hash the squares.
        let [square_x, square_y] = [x, y].map(|c| (c >> (2 * TILE_BITS)) as u32);
        let square = mix(at(!group_key, square_x, square_y));
        let number = (square ^ entry(0, tile_x, tile_y)) & (0xffff_ff00 << self.pass_bits);
        // Times x⁴·(x + 1)⁴, which leaves the four leading digits to the tile's own entries.
        let first = number >> 8 ^ number >> 4;
        let [x, y] = [x, y].map(|c| c as u32 % TILE_SIDE);
        (TileRow { screen: self, group_key, key: corner, tile, y, first }, x)
    }

    #[inline(always)]
    fn stream(self, pixel: [i32; 2], index: u32, group: u32) -> Stream {
        let (row, x) = self.locate(pixel, index, group);
        row.stream(x)
    }

    /// One coordinate of sample `index` of `pixel`, as a fraction of 2³².
    #[inline]
    pub fn sample(&self, pixel: [i32; 2], index: u32, dimension: u32) -> u32 {
        self.stream(pixel, index, dimension / 4).sample(index, dimension)
    }

    /// [`sample`](Self::sample), rounded down to 24 bits: from 0 up to, but not including, 1.
    #[inline]
    pub fn sample_f32(&self, pixel: [i32; 2], index: u32, dimension: u32) -> f32 {
        to_f32(self.sample(pixel, index, dimension))
    }

    /// The dimensions 4·`group` to 4·`group` + 3 of sample `index` of `pixel`, as fractions of 2³².
    #[inline]
    pub fn sample4(&self, pixel: [i32; 2], index: u32, group: u32) -> [u32; 4] {
        self.stream(pixel, index, group).sample4(index)
    }

    /// [`sample4`](Self::sample4), rounded down to 24 bits: from 0 up to, but not including, 1.
    #[inline]
    pub fn sample4_f32(&self, pixel: [i32; 2], index: u32, group: u32) -> [f32; 4] {
        self.sample4(pixel, index, group).map(to_f32)
    }

    /// Writes [`sample4`](Self::sample4) for one pixel and the indices from `first` on. Index 0
    /// follows `u32::MAX`. It is the fastest way to many samples per pixel.
    #[inline]
    pub fn fill(&self, pixel: [i32; 2], first: u32, group: u32, out: &mut [[u32; 4]]) {
        self.fill_passes(pixel, first, group, out);
    }

    /// As [`fill`](Self::fill), for [`sample4_f32`](Self::sample4_f32).
    #[inline]
    pub fn fill_f32(&self, pixel: [i32; 2], first: u32, group: u32, out: &mut [[f32; 4]]) {
        self.fill_passes(pixel, first, group, out);
    }

    /// Writes [`sample4`](Self::sample4) for one index and the pixels from `first` on, in the
    /// direction of x. It is the fastest way to a few samples per pixel.
    #[inline]
    pub fn fill_row(&self, first: [i32; 2], index: u32, group: u32, out: &mut [[u32; 4]]) {
        self.fill_tiles(first, index, group, out);
    }

    /// As [`fill_row`](Self::fill_row), for [`sample4_f32`](Self::sample4_f32).
    #[inline]
    pub fn fill_row_f32(&self, first: [i32; 2], index: u32, group: u32, out: &mut [[f32; 4]]) {
        self.fill_tiles(first, index, group, out);
    }

    #[inline]
    fn fill_passes<T: Coordinate>(
        self,
        pixel: [i32; 2],
        mut index: u32,
        group: u32,
        mut out: &mut [[T; 4]],
    ) {
        while !out.is_empty() {
            let left = (!index & (self.samples_per_pass() - 1)) + 1;
            let Some(part) = out.split_off_mut(..out.len().min(left as usize)) else { return };
            fill(self.stream(pixel, index, group), index, part);
            index = index.wrapping_add(left);
        }
    }

    #[inline]
    fn fill_tiles<T: Coordinate>(
        self,
        [x, y]: [i32; 2],
        index: u32,
        group: u32,
        out: &mut [[T; 4]],
    ) {
        let (row, column) = self.locate([x, y], index, group);
        let start = x.wrapping_sub(column as i32);
        fill_pixels::<_, { TILE_SIDE as usize }, _>(
            row.stream(column).keys(),
            column as usize,
            out,
            #[inline(always)]
            move |tiles| {
                let x = start.wrapping_add((tiles << TILE_BITS) as i32);
                let row = self.locate([x, y], index, group).0;
                #[inline(always)]
                move |column| row.stream(column).shuffle.apply(index.reverse_bits())
            },
        );
    }
}

/// What to hash for a place on a grid.
#[inline(always)]
fn at(key: u32, x: u32, y: u32) -> u32 {
    key.wrapping_add(x.wrapping_mul(GOLDEN)).wrapping_add(y.wrapping_mul(ROW_STEP))
}

/// The mirrored number at a place in `tile`, modulo its side.
#[inline(always)]
fn entry(tile: u32, x: u32, y: u32) -> u32 {
    let slot = (tile % 16 * TILE_SIDE + y % TILE_SIDE) * TILE_SIDE + x % TILE_SIDE;
    u32::from(TILES[slot as usize]) << 24
}

/// What the pixels of one row of a tile share, in one pass and group.
#[derive(Clone, Copy)]
struct TileRow {
    screen: SobolScreen,
    group_key: u32,
    /// The source of the pixels' own keys.
    key: u32,
    tile: u32,
    y: u32,
    /// The mirrored number of the pixel whose entry is 0.
    first: u32,
}

impl TileRow {
    #[inline(always)]
    fn stream(self, x: u32) -> Stream {
        // Each pixel takes its block in an order of its own. Otherwise neighbours would begin with
        // nearly the same sample, and one unlucky pairing of two groups would cover the whole
        // image.
        let shuffle = Shuffle {
            key: mix(self.key.wrapping_add(self.y * TILE_SIDE + x + 1)),
            mask: !(u32::MAX >> self.screen.pass_bits),
            block: self.screen.block(self.first ^ entry(self.tile, x, self.y)),
        };
        Stream { shuffle, group_key: self.group_key }
    }
}
