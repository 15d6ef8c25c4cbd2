//! The properties that all samplers share, and the values that pin their output.

mod common;

use bluetile_core::{
    Aa, AaTable, Art, ArtTable, CellSampler, Cells, Error, Halton, Jitter, Ldbn, LdbnTable,
    MAX_FILL_SIDE, Point, Region, Sampler, TilePoints, TilePointsTable, White,
};
use common::check;

fn blue(seed: u32) -> Ldbn<'static> {
    Ldbn::new(LdbnTable::BLUE, seed)
}

/// Runs a generic check on each sampler that has one point per cell.
macro_rules! for_each_sampler {
    ($check:ident($seed:expr $(, $argument:expr)*)) => {{
        $check(blue($seed) $(, $argument)*);
        $check(Art::new(ArtTable::BLUE, $seed) $(, $argument)*);
        $check(Halton::new($seed) $(, $argument)*);
        $check(Jitter::new($seed) $(, $argument)*);
    }};
}

/// A rectangle from arbitrary numbers. quickcheck favours the extremes, so many touch ±2³¹.
fn cells((x, y, width, height): (i32, i32, u8, u8)) -> Cells {
    let size = [u32::from(width) + 1, u32::from(height % 12) + 1];
    let fit = |first: i32, size: u32| first.min(i32::MAX - (size as i32 - 1));
    Cells::new([fit(x, size[0]), fit(y, size[1])], size).unwrap()
}

#[test]
fn every_way_of_reading_gives_the_one_point_of_each_cell() {
    fn agree(sampler: impl CellSampler, cells: Cells) {
        let (count, width) = (cells.count() as usize, cells.size()[0] as usize);
        let (mut offsets, mut fixed) = (vec![[0; 2]; count], vec![[0; 2]; count]);
        let mut floats = vec![[0.0; 2]; count];
        sampler.fill_offsets(cells, &mut offsets).unwrap();
        sampler.fill_fixed(cells, &mut fixed).unwrap();
        sampler.fill_f32(cells, 1.0, &mut floats).unwrap();
        let iterated: Vec<Point> = sampler.points(cells).collect();
        assert_eq!(iterated.len(), count);
        // Backwards, since the order of queries must not matter.
        for i in (0..count).rev() {
            let index = [i % width, i / width];
            let point = sampler.point([0, 1].map(|axis| cells.first()[axis] + index[axis] as i32));
            assert_eq!((iterated[i], offsets[i]), (point, point.offset));
            for axis in 0..2 {
                let exact = index[axis] as f64 + f64::from(point.offset[axis]) / 2f64.powi(32);
                assert_eq!(fixed[i][axis], (exact * 65536.0) as u32);
                for float in [floats[i][axis], point.to_f32(cells.first())[axis]] {
                    assert_eq!(float as usize, index[axis], "the point left its cell");
                    assert!((0.0..2f64.powi(-14)).contains(&(exact - f64::from(float))));
                }
                assert_eq!(point.to_f64()[axis].floor(), f64::from(point.cell[axis]));
            }
        }
    }
    check((|seed, place| for_each_sampler!(agree(seed, cells(place)))) as fn(u32, _));
}

#[test]
fn the_corners_of_the_plane_work() {
    fn reach(sampler: impl CellSampler) {
        let edge = 2f64.powi(31);
        for (min, max) in [(-edge, 3.0 - edge), (edge - 3.0, edge)] {
            let region = Region::new([min; 2], [max; 2]).unwrap();
            let inside = |point: &Point| point.to_f64().iter().all(|c| (min..max).contains(c));
            assert_eq!(sampler.points(region).filter(inside).count(), 9);
        }
    }
    for_each_sampler!(reach(0));
    for_each_sampler!(reach(u32::MAX));
}

#[test]
fn adjacent_windows_join() {
    fn property(seed: u32, corner: (i32, i32), cut: u32, axis: bool) {
        let min = [corner.0, corner.1].map(|c| (f64::from(c) + 0.3).min(2f64.powi(31) - 10.0));
        let (max, axis) = (min.map(|c| c + 9.4), usize::from(axis));
        let (mut lower_max, mut upper_min) = (max, min);
        lower_max[axis] = min[axis] + 0.1 + 9.0 * f64::from(cut) / 2f64.powi(32);
        upper_min[axis] = lower_max[axis];
        let sources: [&dyn Fn(Region) -> Vec<Point>; 8] = [
            &|region| Art::new(ArtTable::BLUE, seed).points(region).collect(),
            &|region| Aa::new(AaTable::BLUE, seed).points(region).collect(),
            &|region| Aa::new(AaTable::GREEN, seed).points(region).collect(),
            &|region| TilePoints::new(TilePointsTable::BLUE, seed).points(region).collect(),
            &|region| blue(seed).points(region).collect(),
            &|region| Halton::new(seed).points(region).collect(),
            &|region| Jitter::new(seed).points(region).collect(),
            &|region| White::new(seed).points(region).collect(),
        ];
        for points in sources {
            let within = |min, max| points(Region::new(min, max).unwrap());
            let mut whole = within(min, max);
            let mut joined = [within(min, lower_max), within(upper_min, max)].concat();
            whole.sort_by_key(|point| point.to_fixed());
            joined.sort_by_key(|point| point.to_fixed());
            assert!(whole.len() > 40);
            assert_eq!(whole, joined);
        }
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn no_float_reaches_the_upper_edge() {
    // The template's point in cell (-1, -1) is as near to its upper corner as a point can be.
    let sampler = Ldbn::new(LdbnTable::TEMPLATE, 0);
    assert_eq!(sampler.point([-1, -1]).offset, [u32::MAX; 2]);
    let mut row = vec![[0.0; 2]; MAX_FILL_SIDE as usize];
    for width in (1..3000).chain([MAX_FILL_SIDE - 1, MAX_FILL_SIDE]) {
        let cells = Cells::new([-(width as i32), -1], [width, 1]).unwrap();
        let row = &mut row[..width as usize];
        for (cell_size, edge) in [(1.0 / width as f32, 1.0), (0.3, 0.3 * width as f32)] {
            sampler.fill_f32(cells, cell_size, row).unwrap();
            let [x, y] = row[width as usize - 1];
            assert!(x < edge && x > edge * 0.999_999 && y < cell_size, "{width} columns");
        }
    }
}

#[test]
fn wrong_arguments_are_refused() {
    assert_eq!(Cells::new([0, 0], [4, 0]), Err(Error::EmptyRegion));
    assert_eq!(Cells::new([i32::MAX, 0], [2, 1]), Err(Error::OutsidePlane));
    assert_eq!(Region::new([0.0, f64::NAN], [1.0, 1.0]), Err(Error::EmptyRegion));
    assert_eq!(Region::new([0.0, 0.0], [1.0, f64::INFINITY]), Err(Error::OutsidePlane));
    assert_eq!(Region::from_fixed([0, 0], [1, i64::MIN]), Err(Error::EmptyRegion));

    let (cells, mut out) = (Cells::new([0, 0], [2, 2]).unwrap(), [[7.0; 2]; 4]);
    let short = blue(0).fill_f32(cells, 1.0, &mut out[..3]);
    assert_eq!(short, Err(Error::Length { expected: 4, found: 3 }));
    for cell_size in [0.0, -1.0, f32::NAN, f32::MAX, 1e-40] {
        assert_eq!(blue(0).fill_f32(cells, cell_size, &mut out), Err(Error::CellSize));
    }
    assert_eq!(out, [[7.0; 2]; 4]);
    let wide = Cells::new([0, 0], [MAX_FILL_SIDE + 1, 1]).unwrap();
    assert_eq!(blue(0).fill_fixed(wide, &mut []), Err(Error::FillTooLarge));
}

/// ⌊2³² φ₃(index)⌋ from the definition.
fn radical_inverse_3(mut index: u32) -> u32 {
    let (mut reversed, mut scale) = (0u128, 1u128);
    while index > 0 {
        (reversed, scale, index) = (3 * reversed + u128::from(index % 3), 3 * scale, index / 3);
    }
    ((reversed << 32) / scale) as u32
}

#[test]
fn halton_is_the_radical_inverse_in_the_square_and_on_the_plane() {
    fn property(index: u32) {
        let halton = Halton::new(0);
        assert_eq!(halton.sample(index), [index.reverse_bits(), radical_inverse_3(index)]);

        // Spread over 2¹⁶ × 3¹⁰ cells, the leading digits are the cell and the rest the offset.
        let index = index % (65536 * 59049);
        let row = (0..10).fold(0, |row, digit| 3 * row + index / 3u32.pow(digit) % 3);
        let cell = [(index.reverse_bits() >> 16) as i32, row as i32];
        let offset = [index.reverse_bits() << 16, radical_inverse_3(index / 59049)];
        assert_eq!(halton.point(cell).offset, offset);
        assert_eq!(halton.point([cell[0] - 65536, cell[1] - 59049]).offset, offset);
    }
    check(property as fn(_));
    property(3u32.pow(20) - 1);
}

/// Pearson's statistic of 65,536 positions in a 16 × 16 grid: mean 255, deviation 23.
fn chi_square(positions: impl Iterator<Item = [u32; 2]>) -> f64 {
    let mut counts = [0.0f64; 256];
    positions.take(65536).for_each(|[x, y]| counts[(x >> 28 << 4 | y >> 28) as usize] += 1.0);
    counts.iter().map(|count| (count - 256.0).powi(2) / 256.0).sum()
}

#[test]
fn the_random_baselines_are_uniform_and_independent() {
    let cells = Cells::new([-150, -150], [300, 300]).unwrap();
    for seed in 0..4 {
        let (jitter, white) = (Jitter::new(seed), White::new(seed));
        let beside = |p: Point| [p.offset[0], jitter.point([p.cell[0] + 1, p.cell[1]]).offset[0]];
        for statistic in [
            chi_square(jitter.points(cells).map(|point| point.offset)),
            chi_square(jitter.points(cells).map(beside)),
            chi_square(white.points(cells).map(|point| point.offset)),
            chi_square((0..).map(|index| white.sample(index))),
        ] {
            assert!((165.0..345.0).contains(&statistic), "seed {seed}: {statistic}");
        }
        // A Poisson process leaves a share 1/e of the cells empty.
        let mut occupied: Vec<_> = white.points(cells).map(|point| point.cell).collect();
        assert!(occupied.len().abs_diff(90_000) < 1200);
        occupied.dedup();
        assert!((1.0 - occupied.len() as f64 / 90_000.0 - (-1f64).exp()).abs() < 0.007);
    }
}

/// These values are a promise to users. A change that alters one needs a new profile or method.
#[test]
fn value_stability() {
    let places = [(0, [5, 9]), (1, [-3, 70_000]), (0xdead_beef, [i32::MIN, i32::MAX])];
    let found = [
        places.map(|(seed, cell)| blue(seed).point(cell).offset),
        places.map(|(seed, cell)| Halton::new(seed).point(cell).offset),
        places.map(|(seed, cell)| Jitter::new(seed).point(cell).offset),
        places.map(|(seed, cell)| Halton::new(seed).sample(cell[1] as u32)),
        places.map(|(seed, cell)| White::new(seed).sample(cell[1] as u32)),
    ];
    let expected = [
        [[0x60000000, 0x40000000], [0xcd5dce7f, 0xd4061322], [0x520c30c9, 0x2d82c629]],
        [[0xaa4d0000, 0xf1b3b047], [0xefcc0000, 0xdc70f204], [0xb2ad0000, 0xe311eb0a]],
        [[0x86a7452d, 0x6b30a030], [0x99ad285c, 0x389ff16d], [0x0a40950d, 0x325e8f7c]],
        [[0x90000000, 0x097b425e], [0xff0a4534, 0xb0420e1b], [0x7b607b51, 0x396ae8b8]],
        [[0x88495d7d, 0xcaaa6605], [0x03e22a82, 0x4f093f7f], [0x5c3639c2, 0x1d1690ea]],
    ];
    assert_eq!(found, expected);
}

#[test]
fn white_noise_fills_with_the_points_that_it_iterates() {
    let (white, cells) = (White::new(5), Cells::new([-9, i32::MIN], [30, 20]).unwrap());
    let mut buffer = vec![[0; 2]; white.count(cells).unwrap() as usize];
    let fixed =
        |p: Point| [0, 1].map(|i| p.cell[i].abs_diff(cells.first()[i]) << 16 | p.offset[i] >> 16);
    let filled = white.fill_fixed(cells, &mut buffer).unwrap();
    assert!(filled.iter().copied().eq(white.points(cells).map(fixed)));
    assert!(matches!(white.fill_fixed(cells, &mut buffer[1..]), Err(Error::Length { .. })));
}

#[test]
fn floats_are_the_largest_that_do_not_pass_the_position() {
    // Runs of ones and zeros of every length make the ties and carries that rounding can get wrong.
    let runs = (0..64).flat_map(|a| (0..=a).map(move |b| (1i64 << a).wrapping_sub(1 << b)));
    let random = (0..4000).map(|i| {
        let [high, low] = White::new(1).sample(i);
        (i64::from(high) << 32 | i64::from(low)) >> (i % 64)
    });
    let scaled = |float: f64| (float * 2f64.powi(32)) as i128;
    for p in runs.chain(random).flat_map(|p| [p, !p, p ^ 1]) {
        for (axis, position) in [[p, 5], [5, p]].into_iter().enumerate() {
            let point = Point::from_fixed(position);
            let (single, double) = (point.to_f32([0; 2])[axis], point.to_f64()[axis]);
            for (float, next) in
                [(single.into(), single.next_up().into()), (double, double.next_up())]
            {
                let is_exact = scaled(float) == i128::from(p);
                assert!(is_exact || (scaled(float)..scaled(next)).contains(&p.into()), "{p:#x}");
            }
        }
    }
}

#[test]
fn an_iterator_gives_the_same_points_however_it_is_driven() {
    fn agree(sampler: impl Sampler, cells: Cells, skipped: usize) {
        let [first, last] =
            [cells.first(), cells.last()].map(|cell| Point { cell, offset: [1 << 31; 2] });
        let Ok(region) = Region::from_fixed(first.to_fixed(), last.to_fixed()) else { return };
        let expected: Vec<_> =
            sampler.points(cells).filter(|&point| region.contains(point)).collect();
        let mut points = sampler.points(region);
        let start: Vec<_> = core::iter::from_fn(|| points.next()).take(skipped).collect();
        let folded = points.clone().fold(start, |mut all, point| {
            all.push(point);
            all
        });
        assert!(folded == expected && points.by_ref().eq(expected.into_iter().skip(skipped)));
        assert_eq!(points.next(), None);
    }
    let property = |seed, place, skipped: u8| {
        for_each_sampler!(agree(seed, cells(place), skipped.into()));
        agree(Aa::new(AaTable::PINK, seed), cells(place), skipped.into());
    };
    check(property as fn(u32, _, u8));
}
