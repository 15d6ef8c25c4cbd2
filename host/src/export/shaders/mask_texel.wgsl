fn bluetile_mask_byte(table: texture_2d<f32>, index: u32) -> u32 {
    let texel = vec2u(index % BLUETILE_TEXTURE_SIDE, index / BLUETILE_TEXTURE_SIDE);
    return u32(textureLoad(table, texel, 0).x * 255.0 + 0.5);
}
