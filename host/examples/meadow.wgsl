const SEED = 7u;

// The first sixteenth of the ranks are stars, and the rest leaves.
const LEAVES_FROM = 4096u;

// In cells, from the middle of a winding path.
fn from_path(position: vec2f) -> f32 {
    return abs(position.y - 13.0 - 5.0 * sin(position.x / 9.0));
}

// The map. `margin` is the last but one argument of the search, and here the width to keep clear.
fn bluetile_scatter_density(cell: vec2i, offset: vec2u, margin: u32) -> u32 {
    let away = from_path(vec2f(cell) + bluetile_fraction(offset)) - f32(margin);
    return u32(65535.0 * clamp(away / 7.0, 0.0, 1.0));
}

// `position` as the nearest object sees it: from its middle, and turned and scaled with it.
fn seen_from(nearest: vec4u, position: vec2f) -> vec2f {
    let angle = 6.2831853 * bluetile_scatter_random_f32(SEED, nearest.xy, 0u);
    let scale = 0.7 + 0.3 * bluetile_scatter_random_f32(SEED, nearest.xy, 1u);
    let way = (fract(position) - bluetile_scatter_from_cell(nearest)) / scale;
    return mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle)) * way;
}

fn cover_of(distance: f32) -> f32 {
    return clamp(0.5 - 12.0 * distance, 0.0, 1.0);
}

// The colour at a position in cells. A shape reaches less than half its layer's least distance from
// its point, so that no nearer point cuts it off.
fn meadow(position: vec2f) -> vec3f {
    var color = mix(vec3f(0.96, 0.95, 0.88), vec3f(0.85, 0.76, 0.6), cover_of(from_path(position) - 1.3));
    for (var layer = 0u; layer < 2u; layer++) {
        let is_star = layer == 1u;
        let ranks = select(vec2u(LEAVES_FROM, 65535u), vec2u(0u, LEAVES_FROM), is_star);
        let nearest = bluetile_scatter_nearest_f32(SEED, position, ranks, 2u + layer, 1u + layer);
        if (bluetile_scatter_is_found(nearest)) {
            let at = seen_from(nearest, position);
            let tint = bluetile_scatter_random_f32(SEED, nearest.xy, 2u);
            if (is_star) {
                let outline = 0.85 + 0.35 * cos(5.0 * atan2(at.y, at.x));
                let paint = mix(vec3f(0.8, 0.15, 0.25), vec3f(0.95, 0.6, 0.1), tint);
                color = mix(color, paint, cover_of(0.6 * (length(at) - outline)));
            } else {
                let paint = mix(vec3f(0.1, 0.4, 0.2), vec3f(0.5, 0.65, 0.2), tint);
                color = mix(color, paint, cover_of(length(vec2f(at.x, abs(at.y) + 0.35)) - 0.53));
            }
        }
    }
    return color;
}
