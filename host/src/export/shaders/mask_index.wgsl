// Mask::channel: the seed of an uncorrelated mask for each colour channel or dimension.
fn bluetile_mask_channel(seed: u32, channel: u32) -> u32 {
    return seed + channel * 0x9e3779b9u;
}

// The tile that holds a pixel along one axis: a division that rounds down.
fn bluetile_mask_cell(pixel: i32) -> u32 {
    if (pixel < 0) {
        return ~((~u32(pixel)) / BLUETILE_SIDE);
    }
    return u32(pixel) / BLUETILE_SIDE;
}

// Where in the table the threshold of `pixel` is. The seed picks the tiles, and moves their grid.
fn bluetile_mask_index(seed: u32, pixel: vec2i) -> u32 {
    let turn: vec2u = vec2u((seed * 0xc13fa9a9u) >> 16u, (seed * 0x91e10da5u) >> 16u);
    let unmoved: vec2u = vec2u(bluetile_mask_cell(pixel.x), bluetile_mask_cell(pixel.y));
    let within: vec2u = vec2u(pixel) - unmoved * BLUETILE_SIDE + turn * BLUETILE_SIDE / 65536u;
    let cell: vec2i = vec2i(unmoved + within / BLUETILE_SIDE);
    var tile: u32 = bluetile_hash_color(BLUETILE_COLORS, seed, cell + vec2i(1, 1));
    tile = tile * BLUETILE_COLORS + bluetile_hash_color(BLUETILE_COLORS, seed, cell + vec2i(1, 0));
    tile = tile * BLUETILE_COLORS + bluetile_hash_color(BLUETILE_COLORS, seed, cell);
    tile = tile * BLUETILE_COLORS + bluetile_hash_color(BLUETILE_COLORS, seed, cell + vec2i(0, 1));
    return (tile * BLUETILE_SIDE + within.y % BLUETILE_SIDE) * BLUETILE_SIDE + within.x % BLUETILE_SIDE;
}
