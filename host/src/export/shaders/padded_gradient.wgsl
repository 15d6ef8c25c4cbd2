// A gradient of uv in atlas coordinates. Those jump at tile borders, so their own would draw lines.
// It is kept so short that no filter reaches past the padding.
fn bluetile_atlas_gradient(gradient: vec2f) -> vec2f {
    let pixels: vec2f = gradient * BLUETILE_TILE;
    return pixels / max(1.0, length(pixels) / (2.0 * BLUETILE_PADDING)) / BLUETILE_ATLAS_SIZE;
}
