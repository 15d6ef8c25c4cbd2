// The texture at `uv`, given how uv changes from pixel to pixel. For any shader stage.
fn bluetile_texture_grad(atlas: texture_2d<f32>, atlas_sampler: sampler, uv: vec2f, uv_dx: vec2f, uv_dy: vec2f) -> vec4f {
    let dx = bluetile_atlas_gradient(uv_dx);
    let dy = bluetile_atlas_gradient(uv_dy);
    return textureSampleGrad(atlas, atlas_sampler, bluetile_atlas_uv(uv), dx, dy);
}
