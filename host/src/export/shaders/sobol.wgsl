// Owen's scramble of a word whose bits are in reverse order, by a hash (Laine and Karras, 2011).
fn bluetile_sobol_scramble(word: u32, key: u32) -> u32 {
    let a: u32 = word ^ (word * 0x6a09e666u);
    let b: u32 = a * ((key << 16u) | (key >> 16u) | 1u) + key;
    let c: u32 = b ^ (b * 0xbb67ae84u);
    return c ^ (c * 0x3c6ef372u);
}

// Hash number `counter` of those that come from `key`.
fn bluetile_sobol_derive(key: u32, counter: u32) -> u32 {
    return bluetile_mix(key + counter * 0x9e3779b9u);
}

// Point `index` of Sobol's own sequence, with each coordinate's bits in reverse order. The matrix of
// dimension 1 is Pascal's triangle modulo 2, which takes five steps.
fn bluetile_sobol_point(index: u32) -> vec4u {
    var pascal: u32 = index ^ (index >> 16u);
    pascal ^= (pascal >> 8u) & 0x00ff00ffu;
    pascal ^= (pascal >> 4u) & 0x0f0f0f0fu;
    pascal ^= (pascal >> 2u) & 0x33333333u;
    pascal ^= (pascal >> 1u) & 0x55555555u;
    return vec4u(index, pascal, bluetile_sobol_later_dimensions(index));
}

// The scrambled point at `place` in the sequence, whose bits are in reverse order.
fn bluetile_sobol_scrambled(place: u32, key: u32) -> vec4u {
    let plain: vec4u = bluetile_sobol_point(bluetile_reverse_bits(place));
    return vec4u(
        bluetile_reverse_bits(bluetile_sobol_scramble(plain.x, bluetile_sobol_derive(key, 1u))),
        bluetile_reverse_bits(bluetile_sobol_scramble(plain.y, bluetile_sobol_derive(key, 2u))),
        bluetile_reverse_bits(bluetile_sobol_scramble(plain.z, bluetile_sobol_derive(key, 3u))),
        bluetile_reverse_bits(bluetile_sobol_scramble(plain.w, bluetile_sobol_derive(key, 4u)))
    );
}

// Sobol::sample4: dimensions 4 * group to 4 * group + 3 of sample `index`, in steps of 2^-32.
fn bluetile_sobol_sample4(seed: u32, index: u32, group: u32) -> vec4u {
    let key: u32 = bluetile_sobol_derive(bluetile_keys(seed, 0x6c626f73u).x, group);
    return bluetile_sobol_scrambled(bluetile_sobol_scramble(bluetile_reverse_bits(index), key), key);
}

// The same as floats below 1.
fn bluetile_sobol_sample4_f32(seed: u32, index: u32, group: u32) -> vec4f {
    let steps: vec4u = bluetile_sobol_sample4(seed, index, group);
    return vec4f(bluetile_fraction(steps.xy), bluetile_fraction(steps.zw));
}

// Sobol::sample: one dimension. It may cost as much as four.
fn bluetile_sobol_sample(seed: u32, index: u32, dimension: u32) -> u32 {
    return bluetile_sobol_sample4(seed, index, dimension / 4u)[dimension % 4u];
}

fn bluetile_sobol_sample_f32(seed: u32, index: u32, dimension: u32) -> f32 {
    return bluetile_sobol_sample4_f32(seed, index, dimension / 4u)[dimension % 4u];
}
