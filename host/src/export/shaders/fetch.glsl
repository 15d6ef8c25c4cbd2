// The texture at `uv`, given how uv changes from pixel to pixel.
vec4 bluetile_texture_grad(sampler2D atlas, vec2 uv, vec2 uv_dx, vec2 uv_dy) {
    vec2 dx = bluetile_atlas_gradient(uv_dx);
    vec2 dy = bluetile_atlas_gradient(uv_dy);
    return textureGrad(atlas, bluetile_atlas_uv(uv), dx, dy);
}

// The texture at `uv`, in which a tile is one unit. For fragment shaders.
vec4 bluetile_texture(sampler2D atlas, vec2 uv) {
    return bluetile_texture_grad(atlas, uv, dFdx(uv), dFdy(uv));
}
