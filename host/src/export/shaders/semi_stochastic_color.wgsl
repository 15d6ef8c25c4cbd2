// SemiStochasticTiling of `size` tiles, whose field of `cells` bluetile_field_entry reads.
fn bluetile_semi_stochastic_color(colors: u32, seed: u32, size: vec2u, cells: vec2u, corner: vec2i) -> u32 {
    let inside: vec2u = min(vec2u(max(corner, vec2i(0, 0))), size);
    let cell: vec2u = inside * cells / (size + vec2u(1u, 1u));
    let words: vec2u = bluetile_hash(bluetile_keys(seed, 0x696d6573u), vec2u(corner));
    let color: u32 = bluetile_pick(colors, words.x);
    let entry: u32 = bluetile_field_entry((cell.y * cells.x + cell.x) * colors + color);
    if ((words.y >> 8u) < (entry >> 8u)) {
        return color;
    }
    return entry & 255u;
}
