// What to hash for a place on a grid.
fn bluetile_sobol_grid(key: u32, place: vec2u) -> u32 {
    return key + place.x * 0x9e3779b9u + place.y * 0xbb67ae85u;
}

// A place on the signed plane, divided by 2^bits and rounded down.
fn bluetile_sobol_coarse(place: vec2u, bits: u32) -> vec2u {
    return vec2u((place.x ^ 0x80000000u) >> bits, (place.y ^ 0x80000000u) >> bits) - (0x80000000u >> bits);
}

// The number of the pixel at `place`, modulo 16, in one of the 16 tiles. Its bits are reversed.
fn bluetile_sobol_pixel_number(tile: u32, place: vec2u) -> u32 {
    let word: u32 = bluetile_screen_entry(tile * 64u + (place.y % 16u) * 4u + (place.x % 16u) / 4u);
    return (word >> ((place.x % 4u) * 8u)) << 24u;
}

// SobolScreen::sample4: as bluetile_sobol_sample4, for a pixel of an image that gets so many samples.
// The errors of neighbouring pixels cancel.
fn bluetile_sobol_screen_sample4(seed: u32, samples_per_pixel: u32, pixel: vec2i, index: u32, group: u32) -> vec4u {
    var pass_bits: u32 = 0u;
    for (var samples: u32 = 1u; samples < min(samples_per_pixel, 0x1000000u); samples *= 2u) {
        pass_bits += 1u;
    }
    let pass_key: u32 = bluetile_keys(seed, 0x72637373u).x + (index >> pass_bits) * 0x6a09e667u;
    let key: u32 = bluetile_sobol_derive(pass_key, group);
    let shift: u32 = pass_key + group * 0x65u;
    let place: vec2u = vec2u(pixel) + vec2u(shift, shift / 16u) % 16u;
    let cell: vec2u = bluetile_sobol_coarse(place, 4u);
    let cell_key: u32 = bluetile_sobol_grid((key << 16u) | (key >> 16u), cell);
    var tile: u32 = 0u;
    for (var corner: u32 = 0u; corner < 4u; corner += 1u) {
        tile |= (bluetile_mix(bluetile_sobol_grid(cell_key, vec2u(corner % 2u, corner / 2u))) >> 31u) << corner;
    }

    // Tile 0 also numbers the tiles of each square of 256 pixels a side, and a hash the squares.
    let square: u32 = bluetile_mix(bluetile_sobol_grid(~key, bluetile_sobol_coarse(place, 8u)));
    let cell_number: u32 = (square ^ bluetile_sobol_pixel_number(0u, cell)) & (0xffffff00u << pass_bits);
    var block: u32 = (cell_number >> 8u) ^ (cell_number >> 4u) ^ bluetile_sobol_pixel_number(tile, place);
    for (var power: u32 = 1u; power <= 8u; power *= 2u) {
        block ^= (block >> power) * ((pass_bits / 2u / power) % 2u);
    }
    block >>= pass_bits - pass_bits / 2u;

    // Each pixel takes its block of the sequence in an order of its own.
    let in_pass: u32 = ~(0xffffffffu >> pass_bits);
    let order: u32 = bluetile_mix(cell_key + (place.y % 16u) * 16u + place.x % 16u + 1u);
    let shuffled: u32 = bluetile_sobol_scramble(bluetile_reverse_bits(index) & in_pass, order);
    return bluetile_sobol_scrambled((shuffled & in_pass) ^ block, key);
}

// The same as floats below 1.
fn bluetile_sobol_screen_sample4_f32(seed: u32, samples_per_pixel: u32, pixel: vec2i, index: u32, group: u32) -> vec4f {
    let steps: vec4u = bluetile_sobol_screen_sample4(seed, samples_per_pixel, pixel, index, group);
    return vec4f(bluetile_fraction(steps.xy), bluetile_fraction(steps.zw));
}

// SobolScreen::sample: one dimension. It may cost as much as four.
fn bluetile_sobol_screen_sample(seed: u32, samples_per_pixel: u32, pixel: vec2i, index: u32, dimension: u32) -> u32 {
    return bluetile_sobol_screen_sample4(seed, samples_per_pixel, pixel, index, dimension / 4u)[dimension % 4u];
}

fn bluetile_sobol_screen_sample_f32(seed: u32, samples_per_pixel: u32, pixel: vec2i, index: u32, dimension: u32) -> f32 {
    return bluetile_sobol_screen_sample4_f32(seed, samples_per_pixel, pixel, index, dimension / 4u)[dimension % 4u];
}
