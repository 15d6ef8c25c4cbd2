//! The exported WGSL, run on a device, against core.

use bluetile::bluetile_core::tiling::*;
use bluetile::bluetile_core::*;
use bluetile::files::{Channels, Image, Input, Samples, TableFile};
use bluetile::tiling::Weights;
use bluetile::{DensityMap, Silent, Tone};
use bluetile_gpu::device::for_test;

use crate::common::Scratch;

/// The arguments of one call.
#[derive(Clone, Copy, Debug)]
struct Query {
    seed: u32,
    cell: [i32; 2],
    index: u32,
}

/// Cells around the origin, at the edges of the plane and all over it.
fn queries() -> Vec<Query> {
    let query = |i: u32| {
        let ([a, b], [c, d]) = (White::new(1).sample(i), White::new(2).sample(i));
        let near = [a % 300, b % 300].map(|c| c as i32 - 150);
        let edge = near.map(|c| i32::MAX.wrapping_add(c / 16));
        let cell = [near, edge, [a as i32, b as i32]][i as usize % 3];
        Query { seed: if i.is_multiple_of(2) { i % 6 } else { c }, cell, index: d >> (i % 32) }
    };
    (0..1536).map(query).collect()
}

/// Checks that `call`, a WGSL `vec2u` of `seed`, `cell` and `index`, gives what `expected` does.
fn compare(export: &str, call: &str, expected: impl Fn(Query) -> [u32; 2]) {
    compare_in(&Scratch::new(), export, call, expected);
}

fn compare_in(scratch: &Scratch, export: &str, call: &str, expected: impl Fn(Query) -> [u32; 2]) {
    let Some(device) = for_test(export) else { return };
    let mut source =
        String::from_utf8(scratch.ok(&format!("export {export} --lang wgsl"))).unwrap();
    let mut table: Vec<u32> = Vec::new();
    if export.contains("--buffer") {
        table = scratch
            .read("words.bin")
            .as_chunks()
            .0
            .iter()
            .map(|&b| u32::from_le_bytes(b))
            .collect();
        let name = if export.starts_with("tiling") { "field" } else { "table" };
        source +=
            &format!("fn bluetile_{name}_entry(index: u32) -> u32 {{ return table[index]; }}");
    }
    // Functions that the call needs follow it, on lines of their own.
    let (call, functions) = call.split_once('\n').unwrap_or((call, ""));
    source += functions;
    source += &format!(
        "@group(0) @binding(0) var<storage, read_write> calls: array<vec4u>;
         @group(0) @binding(1) var<storage, read> table: array<u32>;
         @compute @workgroup_size(64)
         fn main(thread: Thread) {{
             let i = group_index(thread) * 64u + thread.lane;
             let seed = calls[i].x;
             let cell = vec2i(calls[i].yz);
             let index = calls[i].w;
             calls[i] = vec4u({call}, 0u, 0u);
         }}"
    );
    let queries = queries();
    let words = queries.iter().map(|q| [q.seed, q.cell[0] as u32, q.cell[1] as u32, q.index]);
    let calls = device.upload(&words.collect::<Vec<_>>()).unwrap();
    let table = device.upload(&table).unwrap();
    let kernel = device.kernel(&source, "main", &[calls.read_write(), table.read_only()]).unwrap();
    kernel.run(queries.len() as u32 / 64).unwrap();
    for (query, [x, y, ..]) in queries.into_iter().zip(calls.read().unwrap()) {
        assert_eq!([x, y], expected(query), "{export}: {call} for {query:?}");
    }
}

fn baked(scratch: &Scratch, flags: &str) -> TableFile {
    scratch.ok(&format!("bake {flags} -o a.table"));
    TableFile::read(Input::open(scratch.path("a.table")).unwrap()).unwrap()
}

#[test]
fn ldbn_gives_cores_integers() {
    let call = "bluetile_ldbn_offset(seed, cell)";
    let offset = |table: LdbnTable, q: Query| Ldbn::new(table, q.seed).point(q.cell).offset;
    compare("sampler", call, |q| offset(LdbnTable::BLUE, q));
    compare("sampler --profile step --buffer words.bin", call, |q| offset(LdbnTable::STEP, q));
    for (size, chunk) in [(1, 1), (8, 4), (32, 32), (512, 512)] {
        let scratch = Scratch::new();
        let file =
            baked(&scratch, &format!("ldbn --table-size {size} --chunk {chunk} --iterations 1"));
        let table = file.ldbn().unwrap();
        compare_in(&scratch, "sampler a.table --buffer words.bin", call, |q| offset(table, q));
    }
}

#[test]
fn art_gives_cores_integers() {
    let scratch = Scratch::new();
    let two_by_two = baked(&scratch, "art --id-length 5 --subdivision 2 --iterations 2");
    for (source, table) in
        [("--method art", ArtTable::BLUE), ("a.table", two_by_two.art().unwrap())]
    {
        let (export, art) =
            (format!("sampler {source} --buffer words.bin"), |s| Art::new(table, s));
        compare_in(&scratch, &export, "bluetile_art_offset(seed, cell)", |q| {
            art(q.seed).point(q.cell).offset
        });
        compare_in(&scratch, &export, "bluetile_art_sample(seed, cell, index)", |q| {
            art(q.seed).sequence(q.cell).unwrap().sample(q.index)
        });
    }
    compare("sampler --method art", "bluetile_art_sample(seed, cell, index % 256u)", |q| {
        Art::new(ArtTable::BLUE, q.seed).sequence(q.cell).unwrap().sample(q.index % 256)
    });
    let adaptive = bluetile::sample::Profile::Adaptive.table(TableKind::Art).unwrap();
    let table = adaptive.art().unwrap();
    compare(
        "sampler --profile adaptive --buffer words.bin",
        "bluetile_art_sample(seed, cell, index)",
        |q| Art::new(table, q.seed).sequence(q.cell).unwrap().sample(q.index),
    );
    let classed = baked(&scratch, "art --id-length 5 --classes 3 --iterations 2");
    let table = classed.art().unwrap();
    compare_in(
        &scratch,
        "sampler a.table",
        "bluetile_art_class_offset(seed, cell, index % 3u)",
        |q| Art::new(table, q.seed).class(q.index % 3).unwrap().point(q.cell).offset,
    );
}

#[test]
fn aa_gives_cores_integers() {
    // The number of points in a cell, and the sum of their offsets, from the sites around it.
    let gather = "
        fn gather(seed: u32, cell: vec2i) -> vec2u {
            var sum = vec2u(0u);
            let margin = i32(BLUETILE_MARGIN);
            for (var i = 0; i < 2 * (2 * margin + 1) * (2 * margin + 1); i++) {
                let step = vec2i(i / 2 % (2 * margin + 1), i / 2 / (2 * margin + 1)) - margin;
                let at = vec2u(bluetile_aa_position(seed, cell + step, u32(i % 2)) + step * 65536);
                if bluetile_aa_has_point(seed, cell + step, u32(i % 2)) && all(at < vec2u(65536u)) {
                    sum += at + vec2u(1u << 24u);
                }
            }
            return sum;
        }";
    for (profile, table) in [("blue", AaTable::BLUE), ("pink --buffer words.bin", AaTable::PINK)] {
        let export = format!("sampler --method aa --profile {profile}");
        compare(&export, &format!("gather(seed, cell){gather}"), |q| {
            let (pattern, cell) = (Aa::new(table, q.seed), Cells::new(q.cell, [1, 1]).unwrap());
            let add =
                |sum: [u32; 2], p: Point| [0, 1].map(|i| sum[i] + (p.offset[i] >> 16) + (1 << 24));
            pattern.points(cell).fold([0; 2], add)
        });
    }
}

#[test]
fn tile_points_give_cores_integers() {
    let export = "sampler --method tiles";
    compare(export, "bluetile_tiles_offset(seed, cell, index % 64u)", |q| {
        let tiles = TilePoints::new(TilePointsTable::BLUE, q.seed);
        let mut points = tiles.points(Cells::new(q.cell, [1, 1]).unwrap());
        points.nth(q.index as usize % 64).unwrap().offset
    });
    let call = "bluetile_tiles_offset_by_corners(2u, 0u, 1u, seed % 3u, index % 64u)";
    compare(export, call, |q| {
        let atlas = Packing::complete(TilePointsTable::BLUE.colors());
        let place = atlas.position(Tile { ne: 2, se: 0, sw: 1, nw: (q.seed % 3) as u8 }).unwrap();
        let cell = Cells::new(place.map(u32::cast_signed), [1, 1]).unwrap();
        let mut points =
            TilePoints::with_tiling(TilePointsTable::BLUE, atlas).unwrap().points(cell);
        points.nth(q.index as usize % 64).unwrap().offset
    });
}

#[test]
fn colour_functions_give_cores_colours() {
    let scratch = Scratch::new();
    let check = |flags: &str, function: &dyn ColorFunction| {
        let call = "vec2u(bluetile_corner_color(cell), 0u)";
        compare_in(&scratch, &format!("tiling --seed 9 {flags}"), call, |q| {
            [function.color(q.cell).into(), 0]
        });
    };
    for count in [2, 7, 64] {
        let (colors, flags) = (Colors::new(count).unwrap(), format!("--colors {count} --method"));
        check(&format!("{flags} hash"), &HashTiling::new(colors, 9));
        check(&format!("{flags} permutation"), &PermutationTiling::new(colors, 9));
        check(&format!("{flags} compact"), &CompactTiling::new(colors, 9));
        let halton = HaltonTiling::new(colors, [50_000, 70_000], 9).unwrap();
        check(&format!("{flags} halton --size 50000x70000"), &halton);
    }

    let maps = [("a.png", 7), ("b.png", 50), ("c.png", 111)].map(|(name, step)| {
        let levels = (0..48u8).map(|i| i.wrapping_mul(step) | 1).collect();
        let image = Image::new([8, 6], Channels::Gray, Samples::Eight(levels)).unwrap();
        image.write_png(std::fs::File::create(scratch.path(name)).unwrap()).unwrap();
        DensityMap::from_image(&image, Tone::Brightness).flipped()
    });
    let weights = Weights::new(&maps, [120, 90], &Silent).unwrap();
    for buffer in ["", "--buffer words.bin"] {
        let flags = format!("--size 120x90 {buffer} --weights a.png b.png c.png");
        check(&flags, &weights.tiling(9));
    }
}
