//! The scatter: its guarantees against brute force, and every way to read it against the others.

mod common;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use bluetile_core::scatter::{ByteMap, Density, RankedPoint, Scatter, ScatterTable};
use bluetile_core::{Cells, Error, Point, Region, Sampler};
use common::{check, digest, least_distance};

const TABLE: ScatterTable = ScatterTable::BLUE;

fn cells(first: [i32; 2], size: [u32; 2]) -> Cells {
    Cells::new(first, size).unwrap()
}

fn each_cell(cells: Cells) -> impl Iterator<Item = [i32; 2]> {
    let ([x0, y0], [x1, y1]) = (cells.first(), cells.last());
    (y0..=y1).flat_map(move |y| (x0..=x1).map(move |x| [x, y]))
}

/// In cells.
fn hexagonal_spacing(density: u16) -> f64 {
    (2.0 / 3f64.sqrt() * 65535.0 / f64::from(density)).sqrt()
}

fn noise(count: usize, seed: u32) -> Vec<u8> {
    (0..count as u64).map(|i| Scatter::new(TABLE, seed).random(i, 0) as u8).collect()
}

/// The guarantee steps down where a density first reaches one more of a tile's 1,024 ranks.
#[test]
fn the_least_distance_holds_at_every_density_over_the_whole_table() {
    let in_spacings = |density| TABLE.conflict_radius(density) / hexagonal_spacing(density);
    let least = (16..1024).map(|rank| in_spacings(64 * rank + 1)).fold(1.0, f64::min);
    println!("least {least:.3}, and {:.3} at the full density", in_spacings(u16::MAX));
    assert!(least >= 0.62 && in_spacings(u16::MAX) >= 0.81);
}

/// So many tiles hold every legal pair of neighbours.
#[test]
fn the_stated_distance_is_the_one_that_brute_force_finds() {
    for density in [64, 256, 1024, 4096, 16384, 65535] {
        let scatter = Scatter::new(TABLE, 5).thinned(density);
        let side = if density > 4096 { 1000 } else { 1600 };
        let found = least_distance(scatter.points(cells([-500; 2], [side; 2])).map(Point::to_f64));
        assert_eq!(found, TABLE.conflict_radius(density), "{density}");
    }
}

#[test]
fn the_count_and_the_mean_distance_follow_the_density() {
    for step in 0..=18 {
        let density = (65535.0 * 0.5f64.powf(f64::from(step) / 3.0)).round() as u16;
        let scatter = Scatter::new(TABLE, step).thinned(density);
        let count = scatter.count(cells([-77, 1000], [1000; 2])).unwrap() as f64;
        let error = count / (1e6 * f64::from(density) / 65535.0) - 1.0;

        let spacing = hexagonal_spacing(density);
        let (side, margin) = ((50.0 * spacing) as u32, (2.0 * spacing) as u32);
        let around = cells([-(margin as i32); 2], [side + 2 * margin; 2]);
        let others: Vec<_> = scatter.points(around).map(Point::to_f64).collect();
        let nearest = |[x, y]: [f64; 2]| {
            let squares = others.iter().map(|[u, v]| (x - u) * (x - u) + (y - v) * (y - v));
            squares.filter(|&square| square > 0.0).fold(f64::MAX, f64::min).sqrt()
        };
        let own: Vec<_> =
            scatter.points(cells([0; 2], [side; 2])).map(|p| nearest(p.to_f64())).collect();
        let mean = own.iter().sum::<f64>() / own.len() as f64 / spacing;
        println!("density {density}: mean {mean:.3}, count {:+.2}%", 100.0 * error);
        assert!(mean >= 0.73 && error.abs() < 0.005, "{density}");
    }
}

/// Of whether a cell's point is kept, at every shift of up to a tile, and at every whole number of tiles.
#[test]
fn a_sixteenth_of_the_points_has_no_strong_period() {
    const SIDE: usize = 1024;
    let mut is_kept = vec![false; SIDE * SIDE];
    let scatter = Scatter::new(TABLE, 0).thinned(4096);
    let kept: Vec<_> = scatter
        .points(cells([0; 2], [SIDE as u32; 2]))
        .map(|p| p.cell.map(|c| c as usize))
        .collect();
    kept.iter().for_each(|[x, y]| is_kept[y * SIDE + x] = true);
    let correlation = |[i, j]: [i32; 2]| {
        let shifted = |along: usize, by: i32| along.wrapping_add_signed(by as isize) % SIDE;
        let both =
            kept.iter().filter(|&&[x, y]| is_kept[shifted(y, j) * SIDE + shifted(x, i)]).count();
        (both as f64 / kept.len() as f64 - 1.0 / 16.0) / (15.0 / 16.0)
    };
    let whole_tiles = each_cell(cells([0; 2], [32, 17])).map(|tiles| tiles.map(|count| 32 * count));
    let shifts =
        each_cell(cells([-32, 0], [65, 33])).chain(whole_tiles).filter(|&shift| shift != [0, 0]);
    let highest = shifts.map(correlation).fold(0.0, f64::max);
    println!("the highest autocorrelation is {highest:.3}");
    assert!((1.0 / 16.0..0.12).contains(&highest));
}

/// A seam or a step would be a column or a row of the tiles with the wrong number of points.
#[test]
fn a_quadratic_ramp_is_followed_in_every_column_and_row() {
    let share = |x: f64| (x / 256.0).powi(2);
    let ramp = |point: Point| (65535.0 * share(point.to_f64()[0])) as u16;
    let (mut columns, mut rows) = ([0.0f64; 256], [0.0f64; 32]);
    for Point { cell: [x, y], .. } in
        Scatter::new(TABLE, 1).thinned(ramp).points(cells([0; 2], [256, 1 << 15]))
    {
        columns[x as usize] += 1.0 / 32768.0;
        rows[y as usize % 32] += 1.0 / 1024.0 / 256.0;
    }
    for (x, found) in (0..).step_by(4).zip(columns.chunks(4)) {
        let error = found.iter().sum::<f64>() / 4.0 - share(f64::from(x) + 2.0);
        assert!(error.abs() < 0.012, "{error} at {x}");
    }
    assert!(rows.iter().all(|found| (found - 1.0 / 3.0).abs() < 0.02), "{rows:?}");
}

#[test]
fn single_lookups_the_iterator_the_count_and_the_fills_agree() {
    fn property(seed: u32, first: (i32, i32), size: (u8, u8), layer: (u16, u16), pixels: (u8, u8)) {
        let first = [first.0, first.1].map(|along| along.min(i32::MAX - 99));
        let chunk = cells(first, [size.0, size.1].map(|side| u32::from(side) % 100 + 1));
        let size = [pixels.0, pixels.1].map(|side| u32::from(side) % 70 + 1);
        let mut pixels = noise((size[0] * size[1]) as usize, seed);
        if seed.is_multiple_of(2) {
            pixels.sort_unstable();
        }
        let map = ByteMap::new(&pixels, size, chunk).unwrap();
        let scatter = Scatter::new(TABLE, seed).thinned(map).layer(layer.0 / 4..layer.1);

        let listed: Vec<_> = scatter.ranked_points(chunk).collect();
        let single: HashSet<_> = each_cell(chunk).filter_map(|cell| scatter.point(cell)).collect();
        assert!(listed.len() == single.len() && listed.iter().all(|found| single.contains(found)));
        assert_eq!(scatter.count(chunk), Ok(listed.len() as u64));
        let (mut fixed, mut floats) = (vec![[0; 2]; listed.len()], vec![[0.0; 2]; listed.len()]);
        scatter.fill_fixed(chunk, &mut fixed).unwrap();
        scatter.fill_f32(chunk, 2.0, &mut floats).unwrap();
        for ((found, fixed), float) in listed.iter().zip(&fixed).zip(floats) {
            let expected = found.point.to_f32(first);
            assert_eq!(
                (fixed.map(|c| c as f32 / 65536.0), float.map(|c| c / 2.0)),
                (expected, expected)
            );
        }
        if let Some((_, short)) = fixed.split_last_mut() {
            let (expected, found) = (listed.len() as u64, short.len() as u64);
            assert_eq!(scatter.fill_fixed(chunk, short), Err(Error::Length { expected, found }));
        }
    }
    check(property as fn(_, _, _, _, _));
}

#[test]
fn windows_join_and_a_denser_map_only_adds_points() {
    fn property(seed: u32, cut: u16) {
        let (thin, whole) =
            (noise(30 * 20, seed), Region::new([-40.5, -3.25], [41.0, 50.7]).unwrap());
        let thick: Vec<_> = thin.iter().zip(noise(600, !seed)).map(|(&a, b)| a.max(b)).collect();
        let read = |pixels: &[u8], region| -> Vec<_> {
            let scatter =
                Scatter::new(TABLE, seed).thinned(ByteMap::new(pixels, [30, 20], whole).unwrap());
            scatter.ranked_points::<Region>(region).collect()
        };
        let by_id = |points: &[RankedPoint]| {
            HashMap::<_, _>::from_iter(points.iter().map(|p| (p.id(), *p)))
        };
        let x = f64::from(cut) / 1000.0 - 30.0;
        let parts = [Region::new([-40.5, -3.25], [x, 50.7]), Region::new([x, -3.25], [41.0, 50.7])];
        let (joined, all) =
            (parts.map(|part| read(&thin, part.unwrap())).concat(), read(&thin, whole));
        assert!(joined.len() == all.len() && by_id(&joined) == by_id(&all));
        let more = by_id(&read(&thick, whole));
        assert!(more.len() > all.len() && all.iter().all(|found| more[&found.id()] == *found));
    }
    check(property as fn(_, _));
}

#[test]
fn layers_share_out_the_points_and_keep_their_distances() {
    let (all, chunk) = (Scatter::new(TABLE, 9), cells([-100; 2], [256; 2]));
    let mut so_far = Vec::new();
    for ranks in [0..1024, 1024..8192, 8192..u16::MAX] {
        let layer = all.layer(ranks.clone());
        assert!(layer.ranked_points(chunk).all(|found| ranks.contains(&found.rank)));
        let half = layer.thinned(0x8000).count(chunk).unwrap() as f64;
        assert!((half / ranks.len() as f64 - 0.5).abs() < 0.01, "{half}");
        so_far.extend(layer.points(chunk).map(Point::to_f64));
        assert!(least_distance(so_far.iter().copied()) >= TABLE.conflict_radius(ranks.end));
    }
    assert_eq!(so_far.len(), 256 * 256);
    assert_eq!(all.layer(500..500).count(chunk), Ok(0));
}

#[test]
fn a_point_takes_the_pixel_that_it_lies_in() {
    fn property(seed: u32, start: i32, length: u32, width: u8) {
        let (width, start) = (i64::from(width) + 1, i64::from(start));
        let steps = i64::from(length) % 50_000 + width + 1;
        let pixels = Vec::from_iter((0..width).map(|x| x as u8));
        let over = Region::from_fixed([start << 24, 0], [(start + steps) << 24, 1 << 32]).unwrap();
        let map = ByteMap::new(&pixels, [width as u32, 1], over).unwrap();
        let around = cells([(start >> 8) as i32 - 9, -1], [(steps >> 8) as u32 + 20, 3]);
        for point in Scatter::new(TABLE, seed).points(around) {
            let pixel = (((point.to_fixed()[0] >> 24) - start) * width).div_euclid(steps);
            assert_eq!(i64::from(map.at(point)), 257 * pixel.clamp(0, width - 1));
        }
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn a_map_is_refused_unless_it_fits() {
    let new =
        |pixels: &[u8], size, side| ByteMap::new(pixels, size, cells([0; 2], [side; 2])).err();
    assert_eq!(new(&[0; 5], [2, 3], 9), Some(Error::Length { expected: 6, found: 5 }));
    assert_eq!(new(&[], [0, 3], 9), Some(Error::EmptyRegion));
    assert_eq!(
        (new(&[0; 256], [256, 1], 1), new(&[0; 255], [255, 1], 1)),
        (Some(Error::MapScale), None)
    );
    let most = ByteMap::MAX_CELLS;
    assert_eq!(
        (new(&[0], [1, 1], most + 1), new(&[0], [1, 1], most)),
        (Some(Error::MapScale), None)
    );
    for corner in [i32::MIN, i32::MAX - 63] {
        let map = ByteMap::new(&[0, 255], [2, 1], cells([corner; 2], [64; 2])).unwrap();
        let count = |first| Scatter::new(TABLE, 0).thinned(map).count(cells([first; 2], [64; 2]));
        assert_eq!(
            (count(corner), count(!corner - 63)),
            (Ok(2048), Ok(if corner < 0 { 4096 } else { 0 }))
        );
    }
}

#[test]
fn blank_areas_and_flat_ones_are_settled_without_asking_for_their_points() {
    #[derive(Clone)]
    struct Counted<'a>(ByteMap<'a>, &'a Cell<u32>);
    impl Density for Counted<'_> {
        fn at(&self, point: Point) -> u16 {
            self.1.set(self.1.get() + 1);
            self.0.at(point)
        }
        fn bounds(&self, cells: Cells) -> [u16; 2] {
            self.0.bounds(cells)
        }
    }
    let (world, asked) = (cells([0; 2], [2048; 2]), Cell::new(0));
    let map = ByteMap::new(&[0, 100], [2, 1], world).unwrap();
    let scatter = Scatter::new(TABLE, 0).thinned(Counted(map, &asked));
    assert!(scatter.points(world).all(|point| point.cell[0] >= 1024));
    assert!(asked.get() <= 32 * 2048, "{asked:?}");
}

#[test]
fn the_nearest_point_is_the_one_that_brute_force_finds() {
    fn property(seed: u32, x: i32, y: i32, density: u16, reach: u8) {
        let position = Point::from_fixed([x, y].map(|along| i64::from(along) << 24));
        let (scatter, reach) =
            (Scatter::new(TABLE, seed).thinned(density >> (seed % 8)), u32::from(reach) % 20);
        let squared = |found: &RankedPoint| {
            let ([x, y], [u, v]) = (found.point.to_f64(), position.to_f64());
            (x - u).powi(2) + (y - v).powi(2)
        };
        let near = each_cell(cells(position.cell.map(|c| c - 20), [41; 2]))
            .filter_map(|cell| scatter.point(cell));
        let within = near.filter(|found| squared(found) < f64::from(reach.min(16).pow(2)));
        let expected = within.min_by(|a, b| squared(a).total_cmp(&squared(b)));
        assert_eq!(scatter.nearest(position, reach), expected);
    }
    check(property as fn(_, _, _, _, _));
    for corner in [i32::MIN, i32::MAX] {
        let own = Scatter::new(TABLE, 0).point([corner; 2]).unwrap();
        assert_eq!(Scatter::new(TABLE, 0).nearest(own.point, 16), Some(own));
    }
}

#[test]
fn ids_are_distinct_and_their_random_numbers_uniform_and_unrelated() {
    let scatter = Scatter::new(TABLE, 4);
    let points: Vec<_> = scatter.ranked_points(cells([-128; 2], [256; 2])).collect();
    let ids: HashSet<_> = points.iter().map(RankedPoint::id).collect();
    assert!(ids.len() == 1 << 16 && ids.iter().all(|&id| id < 1 << 16));
    assert_eq!(scatter.point([i32::MIN; 2]).unwrap().id(), u64::MAX);

    // The chi-squared of 16 × 16 bins has the mean 255 and the deviation 23.
    let top = |id, index| scatter.random(id, index) >> 28;
    type Pair<'a> = &'a dyn Fn(&RankedPoint) -> [u32; 2];
    let pairs: [Pair; 4] = [
        &|p| [top(p.id(), 0), top(p.id(), 1)],
        &|p| [top(p.id(), 0), top(p.id() ^ 1 << 40, 0)],
        &|p| [top(p.id(), 2), u32::from(p.rank >> 12)],
        &|p| [scatter.random(p.id(), 0) & 15, Scatter::new(TABLE, 5).random(p.id(), 0) & 15],
    ];
    for pair in pairs {
        let mut bins = [0.0f64; 256];
        points.iter().map(pair).for_each(|[a, b]| bins[(16 * a + b) as usize] += 1.0);
        let chi_squared: f64 = bins.iter().map(|count| (count - 256.0).powi(2) / 256.0).sum();
        assert!((160.0..340.0).contains(&chi_squared), "{chi_squared}");
    }
}

#[test]
fn the_file_reads_back_and_another_shape_is_refused() {
    let mut file = Vec::new();
    TABLE.write_bytes(|part| file.extend_from_slice(part));
    assert_eq!((file.len(), ScatterTable::from_bytes(&file)), (49_176, Ok(TABLE)));
    assert_eq!(file, include_bytes!("../tables/scatter-blue.table"));
    let payload = &mut file[16..49_172];
    assert!(ScatterTable::from_payload(&payload[..49_155]).is_err());
    payload[0] = 3;
    assert!(ScatterTable::from_payload(payload).is_err());
}

/// These values are a promise to users.
#[test]
fn the_output_is_pinned() {
    let (pixels, chunk) = (
        Vec::from_iter((0..=255).map(|i: u8| i.wrapping_mul(37))),
        cells([-90, 1_000_000], [200, 150]),
    );
    let map = ByteMap::new(
        &pixels,
        [16, 16],
        Region::new([-70.3, 1_000_010.0], [99.0, 1_000_140.5]).unwrap(),
    );
    let found = [0, 7, u32::MAX].map(|seed| {
        let scatter = Scatter::new(TABLE, seed).thinned(map.unwrap()).layer(300..64_000);
        digest(scatter.ranked_points(chunk).flat_map(|p| {
            let id = [p.id() as u32, (p.id() >> 32) as u32];
            [id, p.point.offset, [p.rank.into(), scatter.random(p.id(), 3)]]
        }))
    });
    assert_eq!(found, [940_934_227, 2_473_100_602, 3_133_652_714]);
}
