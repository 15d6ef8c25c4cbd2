// The texture at `uv`, given how uv changes from pixel to pixel. For any shader stage.
float4 bluetile_texture_grad(Texture2D atlas, SamplerState atlas_sampler, float2 uv, float2 uv_dx, float2 uv_dy) {
    float2 dx = bluetile_atlas_gradient(uv_dx);
    float2 dy = bluetile_atlas_gradient(uv_dy);
    return atlas.SampleGrad(atlas_sampler, bluetile_atlas_uv(uv), dx, dy);
}
