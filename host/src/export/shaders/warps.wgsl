// The cosine and sine of up to an eighth of a turn either way, as `eighth` goes from -1 to 1. These
// are Taylor's polynomials: some drivers' own functions keep only 11 bits.
fn bluetile_cos_sin(eighth: f32) -> vec2f {
    let x: f32 = 0.7853981634 * eighth;
    let s: f32 = x * x;
    return vec2f(
        1.0 - s / 2.0 * (1.0 - s / 12.0 * (1.0 - s / 30.0 * (1.0 - s / 56.0))),
        x * (1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0))))
    );
}

// The concentric map of Shirley and Chiu (1997): a point of the unit disk, and its squared radius.
fn bluetile_concentric(square: vec2f) -> vec3f {
    let a: vec2f = 2.0 * square - 1.0;
    if (abs(a.x) > abs(a.y)) {
        return vec3f(a.x * bluetile_cos_sin(a.y / a.x), a.x * a.x);
    }
    if (a.y == 0.0) {
        return vec3f(0.0, 0.0, 0.0);
    }
    return vec3f(a.y * bluetile_cos_sin(a.x / a.y).yx, a.y * a.y);
}

// warp::disk: a point of the unit disk.
fn bluetile_warp_disk(square: vec2f) -> vec2f {
    return bluetile_concentric(square).xy;
}

// warp::triangle: the weights of a triangle's three corners.
fn bluetile_warp_triangle(square: vec2f) -> vec3f {
    return vec3f(square - 0.5 * min(square.x, square.y), 1.0 - max(square.x, square.y));
}

// warp::cone: a unit vector with z >= cos_max, uniform in solid angle.
fn bluetile_warp_cone(square: vec2f, cos_max: f32) -> vec3f {
    let disk: vec3f = bluetile_concentric(square);
    let height: f32 = 1.0 - min(max(cos_max, -1.0), 1.0);
    let drop: f32 = disk.z * height;
    return vec3f(disk.xy * sqrt(height * (2.0 - drop)), 1.0 - drop);
}

// warp::hemisphere: a unit vector with z >= 0, uniform in solid angle.
fn bluetile_warp_hemisphere(square: vec2f) -> vec3f {
    return bluetile_warp_cone(square, 0.0);
}

// warp::cosine_hemisphere: a unit vector with z >= 0, and the density z / pi.
fn bluetile_warp_cosine_hemisphere(square: vec2f) -> vec3f {
    let disk: vec3f = bluetile_concentric(square);
    return vec3f(disk.xy, sqrt(1.0 - disk.z));
}

// warp::sphere: a unit vector, uniform over the sphere, by the octahedral map of Clarberg (2008).
fn bluetile_warp_sphere(square: vec2f) -> vec3f {
    let a: vec2f = 2.0 * square - 1.0;
    let above_equator: f32 = 1.0 - (abs(a.x) + abs(a.y));
    let radius: f32 = 1.0 - abs(above_equator);
    var turn: vec2f = vec2f(1.0, 0.0);
    if (radius > 0.0) {
        turn = bluetile_cos_sin((abs(a.y) - abs(a.x)) / radius);
    }
    // An eighth of a turn further on.
    let around: vec2f = abs(vec2f(turn.x - turn.y, turn.x + turn.y));
    let size: vec3f = vec3f(around * radius * sqrt(1.0 - 0.5 * radius * radius), 1.0 - radius * radius);
    return size * (1.0 - 2.0 * vec3f(f32(a.x < 0.0), f32(a.y < 0.0), f32(above_equator < 0.0)));
}
