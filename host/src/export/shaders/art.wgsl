// The letter of the Thue-Morse word for the block of 32 that holds `place`.
fn bluetile_art_letter(place: u32) -> u32 {
    let a: u32 = (place >> 5u) ^ (place >> 21u);
    let b: u32 = a ^ (a >> 8u);
    return (0x6996u >> ((b ^ (b >> 4u)) & 15u)) & 1u;
}

fn bluetile_art_id(place: u32) -> u32 {
    let block: u32 = 2u * bluetile_art_letter(place - 32u) + bluetile_art_letter(place);
    let word: u32 = bluetile_blocks_entry(block * 8u + (place % 32u) / 4u);
    return (word >> ((place % 4u) * 8u)) & 255u;
}

// The IDs of the column and the row of `cell`.
fn bluetile_art_ids(seed: u32, cell: vec2i) -> vec2u {
    let place: vec2u = bluetile_hash(bluetile_keys(seed, 0x20747261u), vec2u(0u, 0u)) + vec2u(cell);
    return vec2u(bluetile_art_id(place.x), bluetile_art_id(place.y));
}

// Art::class: the way from the corner of `cell` to its point of one class, in steps of 2^-32 cells.
fn bluetile_art_class_offset(seed: u32, cell: vec2i, class_index: u32) -> vec2u {
    let ids: vec2u = bluetile_art_ids(seed, cell);
    let row: u32 = class_index * BLUETILE_IDS + ids.y;
    return bluetile_packed_point(row * BLUETILE_IDS + ids.x);
}

// Art: the same for class 0, which is the only one of most tables.
fn bluetile_art_offset(seed: u32, cell: vec2i) -> vec2u {
    return bluetile_art_class_offset(seed, cell, 0u);
}
