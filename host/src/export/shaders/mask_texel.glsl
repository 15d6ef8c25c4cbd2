uint bluetile_mask_byte(sampler2D table_, uint index_) {
    uvec2 texel_ = uvec2(index_ % BLUETILE_TEXTURE_SIDE, index_ / BLUETILE_TEXTURE_SIDE);
    // In GLSL ES a fetch has low precision, in which a product may not reach 255.
    float level_ = texelFetch(table_, ivec2(texel_), 0).x;
    return uint(level_ * 255.0 + 0.5);
}
