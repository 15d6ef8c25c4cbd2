// Point `index` of the table, in steps of 2^-32 cells.
fn bluetile_packed_point(index: u32) -> vec2u {
    let word: u32 = bluetile_points_entry(index);
    return vec2u(word << 16u, word & 0xffff0000u);
}
