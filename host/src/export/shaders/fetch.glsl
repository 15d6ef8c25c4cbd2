// The texture at `uv`, given how uv changes from pixel to pixel. For any shader stage.
vec4 bluetile_texture_grad(sampler2D atlas_, vec2 uv_, vec2 uv_dx_, vec2 uv_dy_) {
    vec2 dx_ = bluetile_atlas_gradient(uv_dx_);
    vec2 dy_ = bluetile_atlas_gradient(uv_dy_);
    return textureGrad(atlas_, bluetile_atlas_uv(uv_), dx_, dy_);
}
