uint bluetile_mask_byte(Texture2D table, uint index) {
    uint2 texel = uint2(index % BLUETILE_TEXTURE_SIDE, index / BLUETILE_TEXTURE_SIDE);
    return uint(table.Load(int3(texel, 0)).x * 255.0 + 0.5);
}
