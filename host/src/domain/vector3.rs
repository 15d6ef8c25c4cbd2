//! Arithmetic in space.

/// A position or an offset.
pub(crate) type Vector3 = [f64; 3];

/// The period of a space that does not wrap.
pub(crate) const NO_PERIOD: Vector3 = [f64::INFINITY; 3];

#[inline(always)]
pub(crate) fn add(a: Vector3, b: Vector3) -> Vector3 {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline(always)]
pub(crate) fn sub(a: Vector3, b: Vector3) -> Vector3 {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
pub(crate) fn scale(a: Vector3, factor: f64) -> Vector3 {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// `a` plus `factor` times `b`.
#[inline(always)]
pub(crate) fn add_scaled(a: Vector3, factor: f64, b: Vector3) -> Vector3 {
    add(a, scale(b, factor))
}

#[inline(always)]
pub(crate) fn dot(a: Vector3, b: Vector3) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn cross(a: Vector3, b: Vector3) -> Vector3 {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
pub(crate) fn length_squared(a: Vector3) -> f64 {
    dot(a, a)
}

#[inline(always)]
pub(crate) fn length(a: Vector3) -> f64 {
    dot(a, a).sqrt()
}

/// `a` with a length of 1, or zero if it has none.
#[inline(always)]
pub(crate) fn normalized(a: Vector3) -> Vector3 {
    scale(a, 1.0 / length(a).max(f64::MIN_POSITIVE))
}

/// The part of `a` that is at right angles to the unit vector `normal`.
#[inline(always)]
pub(crate) fn tangential(a: Vector3, normal: Vector3) -> Vector3 {
    add_scaled(a, -dot(a, normal), normal)
}

/// The shortest form of `offset`, which joins two points of a box that repeats with `period`.
#[inline(always)]
pub(crate) fn shortest(offset: Vector3, period: Vector3) -> Vector3 {
    let along = |offset: f64, period: f64| {
        if 2.0 * offset.abs() > period { offset - period.copysign(offset) } else { offset }
    };
    [along(offset[0], period[0]), along(offset[1], period[1]), along(offset[2], period[2])]
}
