//! Arithmetic in the plane.

/// A position or an offset.
pub(crate) type Vector = [f64; 2];

#[inline(always)]
pub(crate) fn add(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline(always)]
pub(crate) fn sub(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline(always)]
pub(crate) fn scale(a: Vector, factor: f64) -> Vector {
    [a[0] * factor, a[1] * factor]
}

#[inline(always)]
pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Positive if `b` points to the left of `a`.
#[inline(always)]
pub(crate) fn cross(a: Vector, b: Vector) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[inline(always)]
pub(crate) fn length_squared(a: Vector) -> f64 {
    dot(a, a)
}

#[inline(always)]
pub(crate) fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The shortest form of `offset`, which joins two points of a torus of size `period`.
#[inline(always)]
pub(crate) fn shortest(offset: Vector, period: Vector) -> Vector {
    [0, 1].map(|axis| {
        let (offset, period) = (offset[axis], period[axis]);
        if 2.0 * offset.abs() > period { offset - period.copysign(offset) } else { offset }
    })
}

/// The point `x` with `dot(x, a) == along_a` and `dot(x, b) == along_b`.
#[inline(always)]
pub(crate) fn intersect(a: Vector, along_a: f64, b: Vector, along_b: f64) -> Vector {
    scale([along_a * b[1] - along_b * a[1], along_b * a[0] - along_a * b[0]], 1.0 / cross(a, b))
}

/// The lower and the upper corner of the box around `points`.
pub(crate) fn bounds(points: &[Vector]) -> [Vector; 2] {
    points.iter().fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], &[x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}
