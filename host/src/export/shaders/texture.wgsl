// The texture at `uv`, in which a tile is one unit. For fragment shaders.
fn bluetile_texture(atlas: texture_2d<f32>, atlas_sampler: sampler, uv: vec2f) -> vec4f {
    return bluetile_texture_grad(atlas, atlas_sampler, uv, dpdx(uv), dpdy(uv));
}
