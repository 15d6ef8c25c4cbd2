// TilePoints: point `rank` of the tile with these corner colours, in steps of 2^-32 cells.
fn bluetile_tiles_offset_by_corners(ne: u32, se: u32, sw: u32, nw: u32, rank: u32) -> vec2u {
    let tile: u32 = ((ne * BLUETILE_COLORS + se) * BLUETILE_COLORS + sw) * BLUETILE_COLORS + nw;
    return bluetile_packed_point(tile * BLUETILE_POINTS_PER_TILE + rank);
}

// The same for the tile that the hash tiling puts in `cell`.
fn bluetile_tiles_offset(seed: u32, cell: vec2i, rank: u32) -> vec2u {
    return bluetile_tiles_offset_by_corners(
        bluetile_hash_color(BLUETILE_COLORS, seed, cell + vec2i(1, 1)),
        bluetile_hash_color(BLUETILE_COLORS, seed, cell + vec2i(1, 0)),
        bluetile_hash_color(BLUETILE_COLORS, seed, cell),
        bluetile_hash_color(BLUETILE_COLORS, seed, cell + vec2i(0, 1)),
        rank
    );
}
