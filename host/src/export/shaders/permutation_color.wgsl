// PermutationTiling, whose table bluetile_permutation_entry reads.
fn bluetile_permutation_color(colors: u32, period: u32, corner: vec2i) -> u32 {
    let column: u32 = bluetile_permutation_entry(bluetile_wrap(corner.x, period));
    return bluetile_permutation_entry((column + bluetile_wrap(corner.y, period)) % period) % colors;
}
