// A gradient of uv in atlas coordinates. Those jump at tile borders, so their own would draw lines.
fn bluetile_atlas_gradient(gradient: vec2f) -> vec2f {
    return gradient * BLUETILE_TILE / BLUETILE_ATLAS_SIZE;
}
