// Scatter::nearest: the kept point that is nearest to a position and nearer than `reach` cells, which
// is at most 16. In the result, xy is its ID and w its rank; the two functions below read the rest.
fn bluetile_scatter_nearest(seed: u32, cell: vec2i, offset: vec2u, layer: vec2u, density: u32, reach: u32) -> vec4u {
    // The search stays within 2 x 2 tiles.
    let centre: vec2u = bluetile_scatter_shifted(seed, cell);
    let corner: vec2u = (centre - vec2u(16u, 16u)) / 32u * 32u;
    let tiles: vec4u = vec4u(
        bluetile_scatter_tile(seed, corner),
        bluetile_scatter_tile(seed, corner + vec2u(32u, 0u)),
        bluetile_scatter_tile(seed, corner + vec2u(0u, 32u)),
        bluetile_scatter_tile(seed, corner + vec2u(32u, 32u))
    );
    let rings: i32 = i32(min(reach, 16u));
    // Lengths are in 1/256 of a cell, from the corner of the cell that is 16 to the south-west.
    let position: vec2i = vec2i(i32(offset.x >> 24u) + 4096, i32(offset.y >> 24u) + 4096);
    var least: i32 = rings * rings * 65536;
    var best: vec2i = vec2i(0, 0);
    var rank: u32 = 65535u;
    for (var ring: i32 = 0; ring <= rings && (ring < 2 || (ring - 1) * (ring - 1) * 65536 < least); ring += 1) {
        for (var row: i32 = -ring; row <= ring; row += 1) {
            var stride: i32 = 2 * ring;
            if (abs(row) == ring) {
                stride = 1;
            }
            for (var column: i32 = -ring; column <= ring; column += stride) {
                let shifted: vec2u = centre + vec2u(vec2i(column, row));
                let part: vec2u = (shifted - corner) / 32u;
                let entry: vec4u = bluetile_scatter_entry(tiles[part.x + 2u * part.y], shifted);
                let at: vec2i = vec2i((column + 16) * 256 + i32(entry.x), (row + 16) * 256 + i32(entry.y));
                let way: vec2i = at - position;
                let squared: i32 = way.x * way.x + way.y * way.y;
                let is_earlier: bool = (row + 16) * 16384 + at.x < best.y / 256 * 16384 + best.x;
                if ((squared < least || (squared == least && is_earlier)) && entry.z >= layer.x && entry.z < layer.y) {
                    let own: vec2u = vec2u(entry.x << 24u, entry.y << 24u);
                    if (bluetile_scatter_keeps(entry.z, layer, bluetile_scatter_density(cell + vec2i(column, row), own, density))) {
                        least = squared;
                        best = at;
                        rank = entry.z;
                    }
                }
            }
        }
    }
    let id: vec2u = bluetile_scatter_id(cell + vec2i(best.x / 256 - 16, best.y / 256 - 16));
    return vec4u(id.x, id.y, u32(best.x + best.y * 65536), rank);
}

// Whether there was a point within reach.
fn bluetile_scatter_is_found(nearest: vec4u) -> bool {
    return nearest.w < 65535u;
}

// Where that point is, in cells from the lower corner of the cell in which the search began.
fn bluetile_scatter_from_cell(nearest: vec4u) -> vec2f {
    return vec2f(f32(nearest.z & 65535u) / 256.0 - 16.0, f32(nearest.z >> 16u) / 256.0 - 16.0);
}

// The search from a position in cells. It begins in the cell floor(position).
fn bluetile_scatter_nearest_f32(seed: u32, position: vec2f, layer: vec2u, density: u32, reach: u32) -> vec4u {
    let steps: vec2u = vec2u((position - floor(position)) * 256.0);
    let offset: vec2u = vec2u(min(steps.x, 255u) << 24u, min(steps.y, 255u) << 24u);
    return bluetile_scatter_nearest(seed, vec2i(floor(position)), offset, layer, density, reach);
}
