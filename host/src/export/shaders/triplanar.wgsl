// The shares of the projections along x, y and z, which sum to 1.
fn bluetile_triplanar_weights(normal: vec3f, sharpness: f32) -> vec3f {
    let size: vec3f = abs(normal) + 0.000001;
    let relative: vec3f = size / max(size.x, max(size.y, size.z));
    let weights: vec3f = pow(relative, vec3f(sharpness, sharpness, sharpness));
    return weights / (weights.x + weights.y + weights.z);
}

// The side of each plane from which the surface is seen, as 1 or -1.
fn bluetile_triplanar_sides(normal: vec3f) -> vec3f {
    return 1.0 - 2.0 * vec3f(f32(normal.x < 0.0), f32(normal.y < 0.0), f32(normal.z < 0.0));
}

// The texture at two coordinates of a position. Times `mirror`, they run to the right and up. That
// comes after the derivatives, which would jump where it changes.
fn bluetile_projection(atlas: texture_2d<f32>, atlas_sampler: sampler, plane: vec2f, mirror: vec2f) -> vec4f {
    let to_uv: vec2f = vec2f(mirror.x, -mirror.y);
    return bluetile_texture_grad(atlas, atlas_sampler, plane * to_uv, dpdx(plane) * to_uv, dpdy(plane) * to_uv);
}

// The texture on any surface, from three fetches. A tile is one unit of `position`, and y is up.
// The higher `sharpness`, the narrower the blends; try 8. For fragment shaders.
fn bluetile_triplanar(atlas: texture_2d<f32>, atlas_sampler: sampler, position: vec3f, normal: vec3f, sharpness: f32) -> vec4f {
    let side: vec3f = bluetile_triplanar_sides(normal);
    let x: vec4f = bluetile_projection(atlas, atlas_sampler, position.zy, vec2f(-side.x, 1.0));
    let y: vec4f = bluetile_projection(atlas, atlas_sampler, position.xz, vec2f(1.0, -side.y));
    let z: vec4f = bluetile_projection(atlas, atlas_sampler, position.xy, vec2f(side.z, 1.0));
    let weights: vec3f = bluetile_triplanar_weights(normal, sharpness);
    return x * weights.x + y * weights.y + z * weights.z;
}

// How steeply a normal map falls along the two axes of `plane`. Its blue is worked out from its red
// and green, which are all that a compressed normal map keeps.
fn bluetile_projected_slope(atlas: texture_2d<f32>, atlas_sampler: sampler, plane: vec2f, mirror: vec2f) -> vec2f {
    let tilt: vec2f = bluetile_projection(atlas, atlas_sampler, plane, mirror).xy * 2.0 - 1.0;
    return tilt * mirror / sqrt(max(1.0 - dot(tilt, tilt), 0.001));
}

// `normal`, bent by a normal map that lies as in bluetile_triplanar: a unit vector in the space of
// `position`. `strength` scales red and green. It is (1, 1) for a map whose green points up, as in
// OpenGL, and (1, -1) for one from DirectX. Slopes are blended, and not normals, and only their part
// along the surface counts (Mikkelsen, 2020), so a flat map changes nothing.
fn bluetile_triplanar_normal(atlas: texture_2d<f32>, atlas_sampler: sampler, position: vec3f, normal: vec3f, sharpness: f32, strength: vec2f) -> vec3f {
    let side: vec3f = bluetile_triplanar_sides(normal);
    let x: vec2f = bluetile_projected_slope(atlas, atlas_sampler, position.zy, vec2f(-side.x, 1.0)) * strength;
    let y: vec2f = bluetile_projected_slope(atlas, atlas_sampler, position.xz, vec2f(1.0, -side.y)) * strength;
    let z: vec2f = bluetile_projected_slope(atlas, atlas_sampler, position.xy, vec2f(side.z, 1.0)) * strength;
    let weights: vec3f = bluetile_triplanar_weights(normal, sharpness);
    let slope: vec3f = vec3f(0.0, x.y, x.x) * weights.x + vec3f(y.x, 0.0, y.y) * weights.y + vec3f(z, 0.0) * weights.z;
    let unit: vec3f = normalize(normal);
    return normalize(unit + slope - unit * dot(unit, slope));
}
