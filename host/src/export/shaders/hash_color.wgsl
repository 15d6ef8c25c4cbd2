// HashTiling: independent, uniform colours.
fn bluetile_hash_color(colors: u32, seed: u32, corner: vec2i) -> u32 {
    let words: vec2u = bluetile_hash(bluetile_keys(seed, 0x656c6974u), vec2u(corner));
    return bluetile_pick(colors, words.x);
}
