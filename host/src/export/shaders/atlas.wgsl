// The atlas coordinates of the point `within` (0 to 1) the tile at `cell`.
fn bluetile_atlas_point(cell: vec2i, within: vec2f) -> vec2f {
    let ne: u32 = bluetile_corner_color(cell + vec2i(1, 1));
    let se: u32 = bluetile_corner_color(cell + vec2i(1, 0));
    let sw: u32 = bluetile_corner_color(cell);
    let nw: u32 = bluetile_corner_color(cell + vec2i(0, 1));
    let slot: vec2f = vec2f(bluetile_position(ne, se, sw, nw));
    let first: vec2f = slot * (BLUETILE_TILE + 2.0 * BLUETILE_PADDING) + BLUETILE_PADDING;
    return (first + within * BLUETILE_TILE) / BLUETILE_ATLAS_SIZE;
}

// The atlas coordinates of `uv`, in which a tile is one unit.
fn bluetile_atlas_uv(uv: vec2f) -> vec2f {
    let cell: vec2f = floor(uv);
    return bluetile_atlas_point(vec2i(cell), uv - cell);
}
