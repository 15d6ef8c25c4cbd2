// HaltonTiling, with a period of 2^bits columns and of `rows`, a power of 3.
fn bluetile_halton_color(colors: u32, seed: u32, bits: u32, rows: u32, corner: vec2i) -> u32 {
    var rest: u32 = bluetile_wrap(corner.y, rows);
    var reversed: u32 = 0u;
    var reciprocal: u32 = 1u;
    for (var power: u32 = 1u; power < rows; power *= 3u) {
        reversed = reversed * 3u + rest % 3u;
        rest /= 3u;
        reciprocal *= 0xaaaaaaabu;
    }
    let start: vec2u = bluetile_hash(bluetile_keys(seed, 0x6c697468u), vec2u(0u, 0u)) * min(seed, 1u);
    // The index of the Halton point here, modulo each period.
    let by_column: u32 = (bluetile_reverse_bits(u32(corner.x)) >> (32u - bits)) + start.x;
    let by_row: u32 = (reversed + start.y % rows) % rows;
    let quotient: u32 = ((by_column - by_row) * reciprocal) & ((1u << bits) - 1u);
    return (quotient * colors + by_row * colors / rows) >> bits;
}
