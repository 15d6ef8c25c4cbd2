// The layer that has every rank.
const BLUETILE_ALL_RANKS: vec2u = vec2u(0u, 65535u);

// A cell, counted from a corner of the seed's tiles.
fn bluetile_scatter_shifted(seed: u32, cell: vec2i) -> vec2u {
    let shift: vec2u = bluetile_hash(bluetile_keys(seed, 0x65766f6du), vec2u(0u, 0u));
    return vec2u(cell) + vec2u(shift.x >> 27u, shift.y >> 27u);
}

// The tile that holds a shifted cell: its index, and from bit 4 on the low bits of its ranks.
fn bluetile_scatter_tile(seed: u32, shifted: vec2u) -> u32 {
    let keys: vec2u = bluetile_keys(seed, 0x74616373u);
    let corner: vec2u = shifted / 32u * 32u;
    let ne: u32 = bluetile_hash(keys, corner + vec2u(32u, 32u)).x;
    let se: u32 = bluetile_hash(keys, corner + vec2u(32u, 0u)).x;
    let sw: u32 = bluetile_hash(keys, corner).x;
    let nw: u32 = bluetile_hash(keys, corner + vec2u(0u, 32u)).x;
    let index: u32 = (ne >> 31u) * 8u + (se >> 31u) * 4u + (sw >> 31u) * 2u + (nw >> 31u);
    return index + (((sw & 65535u) * 63u) >> 16u) * 16u;
}

// The offset of a shifted cell's point in 1/256 of a cell, and then its rank.
fn bluetile_scatter_entry(tile: u32, shifted: vec2u) -> vec4u {
    let index: u32 = (tile % 16u * 32u + shifted.y % 32u) * 32u + shifted.x % 32u;
    let high: u32 = (bluetile_ranks_entry(index / 4u) >> (index % 4u * 8u)) & 255u;
    let place: u32 = (bluetile_places_entry(index / 2u) >> (index % 2u * 16u)) & 65535u;
    let rank: u32 = high * 256u + ((place >> 1u) & 128u) + (place & 1u) * 64u + tile / 16u;
    return vec4u((place & 255u) | 1u, (place >> 8u) | 1u, rank, 0u);
}

// Scatter::point before thinning: xy is the offset, in steps of 2^-32 cells, and z the rank.
fn bluetile_scatter_point(seed: u32, cell: vec2i) -> vec4u {
    let shifted: vec2u = bluetile_scatter_shifted(seed, cell);
    let entry: vec4u = bluetile_scatter_entry(bluetile_scatter_tile(seed, shifted), shifted);
    return vec4u(entry.x << 24u, entry.y << 24u, entry.z, 0u);
}

// Whether a density from 0 to 65535 keeps this rank, in the layer of the ranks from x up to y.
fn bluetile_scatter_keeps(rank: u32, layer: vec2u, density: u32) -> bool {
    return rank >= layer.x && rank < layer.y && ((rank - layer.x) << 16u) < density * (layer.y - layer.x);
}

// Puts a zero above each of the low 16 bits.
fn bluetile_scatter_spread(word: u32) -> u32 {
    var bits: u32 = word & 65535u;
    bits = (bits | (bits << 8u)) & 0x00ff00ffu;
    bits = (bits | (bits << 4u)) & 0x0f0f0f0fu;
    bits = (bits | (bits << 2u)) & 0x33333333u;
    return (bits | (bits << 1u)) & 0x55555555u;
}

// RankedPoint::id of the point in `cell`: its low word, and then its high word.
fn bluetile_scatter_id(cell: vec2i) -> vec2u {
    let x: u32 = (u32(cell.x) << 1u) ^ (0u - (u32(cell.x) >> 31u));
    let y: u32 = (u32(cell.y) << 1u) ^ (0u - (u32(cell.y) >> 31u));
    return vec2u(
        bluetile_scatter_spread(x) + 2u * bluetile_scatter_spread(y),
        bluetile_scatter_spread(x >> 16u) + 2u * bluetile_scatter_spread(y >> 16u)
    );
}

// Scatter::random: number `index` of the point with this ID.
fn bluetile_scatter_random(seed: u32, id: vec2u, index: u32) -> u32 {
    let words: vec2u = bluetile_hash(bluetile_keys(seed, 0x646e6172u), id);
    return bluetile_mix(bluetile_mix(words.x + index) ^ words.y);
}

// The same as a fraction, from 0 up to but not including 1.
fn bluetile_scatter_random_f32(seed: u32, id: vec2u, index: u32) -> f32 {
    return f32(bluetile_scatter_random(seed, id, index) >> 8u) / 16777216.0;
}
