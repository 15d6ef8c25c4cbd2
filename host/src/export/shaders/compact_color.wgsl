// CompactTiling: f(x) + g(y), and a hashed twist where x and y are both odd.
fn bluetile_compact_color(colors: u32, seed: u32, corner: vec2i) -> u32 {
    let place: vec2u = vec2u(corner);
    let keys: vec2u = bluetile_keys(seed, 0x656e696cu);
    let f: u32 = bluetile_pick(colors, bluetile_hash(keys, vec2u(place.x, 0u)).x);
    let g: u32 = bluetile_pick(colors, bluetile_hash(keys, vec2u(place.y, 1u)).x);
    let coin: u32 = bluetile_hash(bluetile_keys(seed, 0x6e676973u), place).x >> 31u;
    // The twist is 1 or -1. Modulo 2 those are equal, so there it is 1 or 0.
    let twist: u32 = 1u + coin * max(colors - 2u, 1u);
    return (f + g + (place.x & place.y & 1u) * twist) % colors;
}
