// Mask::threshold: from 0 to 255, all equally common.
fn bluetile_mask_threshold(table: texture_2d<f32>, seed: u32, pixel: vec2i) -> u32 {
    return bluetile_mask_byte(table, bluetile_mask_index(seed, pixel));
}

// The same as a fraction, above 0 and below 1.
fn bluetile_mask_threshold_f32(table: texture_2d<f32>, seed: u32, pixel: vec2i) -> f32 {
    return (f32(bluetile_mask_threshold(table, seed, pixel)) + 0.5) / 256.0;
}

// Mask::dither: which of 2 to 256 evenly spaced levels shows `value`, from 0 to 255, at `pixel`.
fn bluetile_mask_dither(table: texture_2d<f32>, seed: u32, pixel: vec2i, value: u32, levels: u32) -> u32 {
    let threshold: u32 = bluetile_mask_threshold(table, seed, pixel);
    return (value * (levels - 1u) + 254u + (threshold >> 7u) - threshold) / 255u;
}
