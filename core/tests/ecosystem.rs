//! The features `rand_core` and `heapless`.

use bluetile_core::mask::{Mask, MaskTable};
use bluetile_core::sobol::{Sobol, SobolScreen};
use bluetile_core::tiling::*;
use bluetile_core::*;
use rand_core::{Infallible, Rng, TryRng, utils};

/// The first words of a sequence of white noise, and how many were drawn.
struct Words(White, u32);

impl TryRng for Words {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.1 += 1;
        Ok(self.0.sample(self.1)[0])
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

fn generator(seed: u32) -> Words {
    Words(White::new(seed), 0)
}

#[test]
fn from_rng_is_new_with_the_next_word() {
    let (rng, seeds): (&mut dyn Rng, _) = (&mut generator(1), &mut generator(1));
    macro_rules! same {
        ($($type:ident($($argument:expr),*)),*) => {$(
            assert_eq!($type::from_rng($($argument,)* rng), $type::new($($argument,)* seeds.next_u32()));
        )*};
    }
    let colors = Colors::new(3).unwrap();
    same!(Ldbn(LdbnTable::BLUE), Art(ArtTable::BLUE), Aa(AaTable::BLUE), Mask(MaskTable::SMALL));
    same!(TilePoints(TilePointsTable::BLUE), Halton(), Jitter(), White(), Sobol());
    same!(HashTiling(colors), PermutationTiling(colors), CompactTiling(colors));
    same!(HaltonTiling(colors, [9, 9]));
    assert_eq!(SobolScreen::from_rng(rng, 4), SobolScreen::new(seeds.next_u32(), 4));
    let (set, row) = (CompleteSet::new(colors), [Column::default(); 30]);
    let mut drawn = Scanline::from_rng(set, row, rng).unwrap();
    let mut seeded = Scanline::new(set, row, seeds.next_u32()).unwrap();
    assert!(drawn.next_row().unwrap().eq(seeded.next_row().unwrap()));
}

#[test]
fn a_generator_lays_matching_rows_of_equally_common_tiles() {
    let colors = Colors::new(3).unwrap();
    let set = CompactSet::new(colors);
    let lay = |seed, rng: &mut Words| -> Vec<Vec<Tile>> {
        let mut tiler: Scanline<_, heapless::Vec<Column, 200>> =
            Scanline::with_width(set, 150, seed).unwrap();
        (0..150).map(|_| tiler.next_row_with(rng).unwrap().collect()).collect()
    };
    let rows = lay(0, &mut generator(1));
    assert!(rows == lay(9, &mut generator(1)) && rows != lay(0, &mut generator(2)));
    for (south, north) in rows.iter().zip(&rows[1..]) {
        assert!(south.iter().zip(north).all(|(a, b)| (a.nw, a.ne) == (b.sw, b.se)));
    }
    let mut counts = [0u32; 81];
    rows.iter().flatten().for_each(|tile| counts[tile.index(colors) as usize] += 1);
    for (index, count) in (0..).zip(counts) {
        let is_member = set.contains(Tile::from_index(index, colors).unwrap());
        let expected = if is_member { 150 * 150 / set.count() } else { 0 };
        assert!(count.abs_diff(expected) <= expected / 4, "{count} of tile {index}");
    }
}

#[test]
fn a_row_that_does_not_fit_its_vector_is_refused() {
    let set = CompleteSet::new(Colors::new(2).unwrap());
    let tiler = |width| Scanline::<_, heapless::Vec<Column, 9>>::with_width(set, width, 0);
    assert_eq!(tiler(8).unwrap().next_row().unwrap().len(), 8);
    assert_eq!(tiler(9).unwrap_err(), Error::Length { expected: 10, found: 9 });
    assert_eq!(tiler(0).unwrap_err(), Error::EmptyRegion);
    assert!(tiler(usize::MAX).is_err());
}

#[test]
fn a_vector_gets_the_points_of_a_slice_or_none() {
    fn agree(sampler: impl Sampler, side: u32) {
        let (cells, more) =
            (Cells::new([-3, 9], [side; 2]).unwrap(), Cells::new([0; 2], [30; 2]).unwrap());
        let mut fixed = heapless::Vec::<_, 300>::from_array([[7; 2]; 300]);
        let mut floats = heapless::Vec::<_, 300, u16>::new();
        sampler.fill_fixed_vec(cells, &mut fixed).unwrap();
        sampler.fill_f32_vec(cells, 0.5, &mut floats).unwrap();
        assert_eq!(fixed[..], *sampler.fill_fixed(cells, &mut [[0; 2]; 300]).unwrap());
        assert_eq!(floats[..], *sampler.fill_f32(cells, 0.5, &mut [[0.0; 2]; 300]).unwrap());

        let too_short = Error::Length { expected: sampler.count(more).unwrap(), found: 300 };
        assert_eq!(sampler.fill_fixed_vec(more, &mut fixed), Err(too_short));
        assert_eq!(sampler.fill_f32_vec(cells, -1.0, &mut floats), Err(Error::CellSize));
        assert!(fixed.is_empty() && floats.is_empty());
    }
    agree(Ldbn::new(LdbnTable::BLUE, 1), 16);
    agree(Aa::new(AaTable::BLUE, 1), 16);
    agree(TilePoints::new(TilePointsTable::BLUE, 1), 2);
    agree(White::new(1), 12);
}
