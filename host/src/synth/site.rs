//! A point as the descent holds it.

/// Three coordinates as 32-bit fractions of the box, and the point's group of classes.
///
/// Differences wrap to the nearest periodic copy by themselves, and are as exact in a large box as
/// in a small one, on the CPU and in WGSL alike.
pub(super) type Site = [u32; 4];
