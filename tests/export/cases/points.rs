//! The samplers of points on the plane.

use bluetile::bluetile_core::tiling::{Packing, Tile};
use bluetile::bluetile_core::*;
use bluetile::sample::Profile;

use super::baked;
use crate::common::Scratch;
use crate::export::twin::{Query, Twin};

pub(crate) fn ldbn() -> Vec<Twin> {
    let scratch = Scratch::new();
    let twin = |flags: &str, table: LdbnTable| {
        let offset = |q: Query| Ldbn::new(table, q.seed).point(q.cell).offset;
        Twin::export(&scratch, flags).call("bluetile_ldbn_offset(q.seed, q.cell)", offset)
    };
    let fraction = "vec2u(bluetile_fraction(vec2u(q.cell)) * 16777216.0)";
    let mut twins = vec![
        twin("sampler", LdbnTable::BLUE).call(fraction, |q| q.cell.map(|c| c.cast_unsigned() >> 8)),
        twin("sampler --profile step --buffer words.bin", LdbnTable::STEP),
    ];
    for (size, chunk) in [(1, 1), (8, 4), (32, 32), (512, 512)] {
        let flags = format!("ldbn --table-size {size} --chunk {chunk} --iterations 1");
        let file = baked(&scratch, &flags);
        twins.push(twin("sampler a.table --buffer words.bin", file.ldbn().unwrap()));
    }

    // The table and the functions, exported apart, make a whole.
    let file = baked(&scratch, "ldbn --table-size 16 --iterations 1");
    let mut whole = twin("sampler a.table --buffer words.bin", file.ldbn().unwrap());
    let table = Twin::export(&scratch, "table a.table");
    whole.wgsl.insert_str(0, &table.wgsl);
    whole.glsl.insert_str(0, &table.glsl);
    whole.hlsl.insert_str(0, &table.hlsl);
    twins.push(Twin { flags: table.flags, words: table.words, ..whole });
    twins
}

pub(crate) fn art() -> Vec<Twin> {
    let scratch = Scratch::new();
    let first = |flags: &str, table: ArtTable| {
        let offset = |q: Query| Art::new(table, q.seed).point(q.cell).offset;
        Twin::export(&scratch, flags).call("bluetile_art_offset(q.seed, q.cell)", offset)
    };
    let both = |flags: &str, table: ArtTable| {
        let sample = |q: Query| Art::new(table, q.seed).sequence(q.cell).unwrap().sample(q.index);
        first(flags, table).call("bluetile_art_sample(q.seed, q.cell, q.index)", sample)
    };
    let adaptive = Profile::Adaptive.table(TableKind::Art).unwrap();
    let two_by_two = baked(&scratch, "art --id-length 5 --subdivision 2 --iterations 2");
    let mut twins = vec![
        // A software driver is slow to compile the sequence with so large a table in the source.
        first("sampler --method art", ArtTable::BLUE),
        both("sampler --method art --buffer words.bin", ArtTable::BLUE),
        both("sampler --profile adaptive --buffer words.bin", adaptive.art().unwrap()),
        both("sampler a.table", two_by_two.art().unwrap()),
    ];
    let classed = baked(&scratch, "art --id-length 5 --classes 3 --iterations 2");
    let table = classed.art().unwrap();
    twins.push(
        Twin::export(&scratch, "sampler a.table")
            .call("bluetile_art_class_offset(q.seed, q.cell, q.index % 3u)", |q| {
                Art::new(table, q.seed).class(q.index % 3).unwrap().point(q.cell).offset
            }),
    );
    twins
}

pub(crate) fn aa() -> Vec<Twin> {
    // The number of points in a cell, and the sum of their offsets, from the sites around it.
    let wgsl = "fn gather(q: Query) -> vec2u {
        var sum = vec2u(0u, 0u);
        let reach = 2u * BLUETILE_MARGIN + 1u;
        for (var n = 0u; n < 2u * reach * reach; n++) {
            let away = vec2i(vec2u(n / 2u % reach, n / 2u / reach) - BLUETILE_MARGIN);
            let at = vec2u(bluetile_aa_position(q.seed, q.cell + away, n % 2u) + away * 65536);
            if (bluetile_aa_has_point(q.seed, q.cell + away, n % 2u) && max(at.x, at.y) < 65536u) {
                sum += at + 0x1000000u;
            }
        }
        return sum;
    }";
    let glsl = "uvec2 gather(Query q) {
        uvec2 sum = uvec2(0u, 0u);
        uint reach = 2u * BLUETILE_MARGIN + 1u;
        for (uint n = 0u; n < 2u * reach * reach; n++) {
            ivec2 away = ivec2(uvec2(n / 2u % reach, n / 2u / reach) - BLUETILE_MARGIN);
            uvec2 at = uvec2(bluetile_aa_position(q.seed, q.cell + away, n % 2u) + away * 65536);
            if (bluetile_aa_has_point(q.seed, q.cell + away, n % 2u) && max(at.x, at.y) < 65536u) {
                sum += at + 0x1000000u;
            }
        }
        return sum;
    }";
    let scratch = Scratch::new();
    let twin = |(profile, table)| {
        let export = Twin::export(&scratch, &format!("sampler --method aa --profile {profile}"));
        export.with_functions(wgsl, glsl).call("gather(q)", |q| {
            let (pattern, cell) = (Aa::new(table, q.seed), Cells::new(q.cell, [1, 1]).unwrap());
            let add =
                |sum: [u32; 2], p: Point| [0, 1].map(|i| sum[i] + (p.offset[i] >> 16) + (1 << 24));
            pattern.points(cell).fold([0; 2], add)
        })
    };
    [("blue", AaTable::BLUE), ("pink --buffer words.bin", AaTable::PINK)].map(twin).into()
}

pub(crate) fn tile_points() -> Vec<Twin> {
    let table = TilePointsTable::BLUE;
    let hashed = |q: Query| {
        let tiles = TilePoints::new(table, q.seed);
        tiles.points(Cells::new(q.cell, [1, 1]).unwrap()).nth(q.index as usize % 64).unwrap().offset
    };
    let by_corners = |q: Query| {
        let atlas = Packing::complete(table.colors());
        let place = atlas.position(Tile { ne: 2, se: 0, sw: 1, nw: (q.seed % 3) as u8 }).unwrap();
        let cell = Cells::new(place.map(u32::cast_signed), [1, 1]).unwrap();
        let mut points = TilePoints::with_tiling(table, atlas).unwrap().points(cell);
        points.nth(q.index as usize % 64).unwrap().offset
    };
    let export = |flags| Twin::export(&Scratch::new(), &format!("sampler --method tiles {flags}"));
    let corners = "bluetile_tiles_offset_by_corners(2u, 0u, 1u, q.seed % 3u, q.index % 64u)";
    vec![
        export("").call("bluetile_tiles_offset(q.seed, q.cell, q.index % 64u)", hashed),
        export("--buffer words.bin").call(corners, by_corners),
    ]
}
