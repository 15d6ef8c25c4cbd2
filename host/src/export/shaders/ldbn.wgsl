// Ldbn: the way from the corner of `cell` to its point, in steps of 2^-32 cells.
fn bluetile_ldbn_offset(seed: u32, cell: vec2i) -> vec2u {
    let place: u32 = seed * 0x24b1u + bluetile_mix(seed >> 14u);
    let x: u32 = ((bluetile_mix(seed) << 7u) | (place & 127u)) + u32(cell.x);
    let y: u32 = ((bluetile_mix(seed * 0x9e3779b9u) << 7u) | ((place >> 7u) & 127u)) + u32(cell.y);
    let bit: u32 = ((y % BLUETILE_SIZE) * BLUETILE_SIZE + x % BLUETILE_SIZE) * BLUETILE_ENTRY_BITS;
    let word: u32 = bluetile_ranks_entry(bit / 32u);
    let ranks: u32 = (word >> (bit % 32u)) << (32u - BLUETILE_ENTRY_BITS);
    let rank_bits: u32 = BLUETILE_ENTRY_BITS / 2u;
    return vec2u(
        (ranks & ~(0xffffffffu >> rank_bits)) | bluetile_reverse_bits(y - y % BLUETILE_CHUNK),
        (ranks << rank_bits) | bluetile_reverse_bits(x - x % BLUETILE_CHUNK)
    );
}
