// A bijection on 32-bit words in which every input bit affects every output bit.
fn bluetile_mix(word: u32) -> u32 {
    let a: u32 = (word ^ (word >> 16u)) * 0x7feb352du;
    let b: u32 = (a ^ (a >> 15u)) * 0x846ca68bu;
    return b ^ (b >> 16u);
}

// The keys of one seeded hash. `purpose` is four letters, which keep its uses apart.
fn bluetile_keys(seed: u32, purpose: u32) -> vec2u {
    let first: u32 = bluetile_mix(bluetile_mix(seed) ^ purpose);
    return vec2u(first, bluetile_mix(first + 0x9e3779b9u));
}

// Two uniform, unrelated words.
fn bluetile_hash(keys: vec2u, words: vec2u) -> vec2u {
    let a: u32 = bluetile_mix(words.x ^ keys.x);
    let b: u32 = bluetile_mix(words.y ^ keys.y);
    return vec2u(bluetile_mix(a + b), bluetile_mix(((a << 16u) | (a >> 16u)) ^ b));
}
