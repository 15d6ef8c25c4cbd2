// Where `first` is followed by `second` in the de Bruijn sequence of blocks 2u, 2v, 2u+1, 2v+1.
fn bluetile_block_index(colors: u32, first: u32, second: u32) -> u32 {
    let pairs: u32 = colors / 2u;
    let odd: u32 = first & 1u;
    if (odd == (second & 1u)) {
        return 4u * (first / 2u + pairs * (second / 2u)) + 2u * odd;
    }
    return 4u * ((second / 2u + pairs - odd) % pairs + pairs * (first / 2u)) + 2u * odd + 1u;
}

// The place of a tile in the complete packing for an even number of colours.
fn bluetile_even_position(colors: u32, ne: u32, se: u32, sw: u32, nw: u32) -> vec2u {
    let rising: u32 = bluetile_block_index(colors, sw, ne);
    if (((ne + se + sw + nw) & 1u) == 1u) {
        return vec2u(bluetile_block_index(colors, nw, se), rising);
    }
    return vec2u(rising, bluetile_block_index(colors, se, nw));
}
