// Steps of 2^-32 as floats, rounded down so that they stay below 1.
fn bluetile_fraction(steps: vec2u) -> vec2f {
    return vec2f(f32(steps.x >> 8u), f32(steps.y >> 8u)) / 16777216.0;
}
