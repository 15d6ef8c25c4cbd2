//! Ranked points, their IDs, and the search for the nearest one.

use bluetile::bluetile_core::Point;
use bluetile::bluetile_core::scatter::{Density, Scatter, ScatterTable};

use crate::common::Scratch;
use crate::export::twin::{Query, Twin};

/// The search's cell keeps off the edge of the plane, where core stops and a shader wraps round.
const SEARCH: &str = "q.seed, vec2i(vec2u(q.cell) / 2u - 150u), vec2u(q.index * 77777777u, q.seed * 999999u), \
                      vec2u(q.index % 3u * 100u, 65535u >> (q.seed % 8u)), 65535u >> (q.index % 5u), q.index % 19u";

/// A map that changes within cells and from one to the next.
const MAP: [&str; 2] = [
    "fn bluetile_scatter_density(cell: vec2i, offset: vec2u, most: u32) -> u32 {
        return (u32(cell.x) * 9000u + u32(cell.y) * 500u + (offset.y >> 18u)) & most;
    }\n",
    "uint bluetile_scatter_density(ivec2 map_cell, uvec2 map_offset, uint map_most) {
        return (uint(map_cell.x) * 9000u + uint(map_cell.y) * 500u + (map_offset.y >> 18u)) & map_most;
    }\n",
];

fn all(q: Query) -> Scatter<'static> {
    Scatter::new(ScatterTable::BLUE, q.seed)
}

/// What the shader's search gives: the ID, the place and the rank.
fn nearest(q: Query, density: impl Density + Clone) -> [u32; 4] {
    let offset = [q.index.wrapping_mul(77_777_777), q.seed.wrapping_mul(999_999)];
    let position = Point { cell: q.cell.map(|along| (along as u32 / 2) as i32 - 150), offset };
    let layer = (q.index % 3 * 100) as u16..u16::MAX >> (q.seed % 8);
    let found = all(q).thinned(density).layer(layer).nearest(position, q.index % 19);
    let origin = position.cell.map(|along| along - 16);
    let Some(found) = found else {
        let id = all(q).point(origin).unwrap().id();
        return [id as u32, (id >> 32) as u32, 0, 65535];
    };
    let [x, y] = found.point.to_f32(origin).map(|along| (along * 256.0) as u32);
    [found.id() as u32, (found.id() >> 32) as u32, x | y << 16, found.rank.into()]
}

pub(crate) fn scatter() -> Vec<Twin> {
    let scratch = Scratch::new();
    let export = |flags| Twin::export(&scratch, &format!("sampler --method scatter {flags}"));
    let point = |twin: Twin| {
        twin.call("bluetile_scatter_point(q.seed, q.cell).xyz", |q| {
            let found = all(q).point(q.cell).unwrap();
            [found.point.offset[0], found.point.offset[1], found.rank.into()]
        })
    };
    let (search, most) =
        (format!("bluetile_scatter_nearest({SEARCH})"), |q: Query| u16::MAX >> (q.index % 5));
    let in_buffer = point(export("--buffer words.bin"))
        .call(
            "bluetile_scatter_id(q.cell), bluetile_scatter_random(q.seed, bluetile_scatter_id(q.cell), q.index), \
             u32(bluetile_scatter_random_f32(q.seed, bluetile_scatter_id(q.cell), 1u) * 16777216.0)",
            |q| {
                let id = all(q).point(q.cell).unwrap().id();
                let fraction = all(q).random_f32(id, 1) * 16_777_216.0;
                [id as u32, (id >> 32) as u32, all(q).random(id, q.index), fraction as u32]
            },
        )
        .call(
            "u32(bluetile_scatter_keeps(bluetile_scatter_point(q.seed, q.cell).z, vec2u(9000u, 60000u), q.index % 65536u))",
            |q| [all(q).thinned(q.index as u16).layer(9000..60000).point(q.cell).is_some().into()],
        )
        .call(&search, |q| nearest(q, most(q)))
        .call(
            "vec2u(bluetile_scatter_from_cell(bluetile_scatter_nearest_f32(q.seed, vec2f(f32(q.index % 999u) / 64.0 - 7.0, -0.25), \
             BLUETILE_ALL_RANKS, 30000u, 9u)) * 256.0 + 4096.0), \
             u32(bluetile_scatter_is_found(vec4u(0u, 0u, 0u, 65534u + q.index % 2u)))",
            |q| {
                let position = Point::from_fixed([(i64::from(q.index % 999) - 7 * 64) << 26, -1 << 30]);
                let found = all(q).thinned(30000).nearest(position, 9).unwrap();
                let [x, y] = found.point.to_f32(position.cell).map(|c| (c * 256.0 + 4096.0) as u32);
                [x, y, 1 - q.index % 2]
            },
        );
    let mapped =
        export("--buffer words.bin --density-function").after(MAP[0], MAP[1]).call(&search, |q| {
            nearest(q, |Point { cell: [x, y], offset }: Point| {
                let sum = x.wrapping_mul(9000).wrapping_add(y.wrapping_mul(500)) as u16;
                sum.wrapping_add((offset[1] >> 18) as u16) & most(q)
            })
        });
    // A large table in the source is slow to compile, and is compiled again for each read.
    vec![point(export("")), in_buffer, mapped]
}
