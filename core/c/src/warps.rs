//! The area-preserving maps from the unit square.

use bluetile_core::warp;

use crate::pointers::put;
use crate::status::{Status, status};

/// Maps a point of the unit square to a point of the unit disk: 2 floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_warp_disk(u: f32, v: f32, out: *mut f32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), warp::disk([u, v])) })
}

/// Maps a point of the unit square to barycentric coordinates in a triangle: 3 floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_warp_triangle(u: f32, v: f32, out: *mut f32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), warp::triangle([u, v])) })
}

/// Maps a point of the unit square to a unit vector with z >= 0, uniform in solid angle: 3 floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_warp_hemisphere(u: f32, v: f32, out: *mut f32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), warp::hemisphere([u, v])) })
}

/// Maps a point of the unit square to a unit vector with z >= 0 and the density z / pi: 3 floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_warp_cosine_hemisphere(u: f32, v: f32, out: *mut f32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), warp::cosine_hemisphere([u, v])) })
}

/// Maps a point of the unit square to a unit vector, uniform over the sphere: 3 floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_warp_sphere(u: f32, v: f32, out: *mut f32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), warp::sphere([u, v])) })
}

/// Maps a point of the unit square to a unit vector with z >= cos_max, uniform in solid angle:
/// 3 floats. A cosine outside -1 to 1 counts as the nearer of the two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_warp_cone(u: f32, v: f32, cos_max: f32, out: *mut f32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), warp::cone([u, v], cos_max)) })
}
