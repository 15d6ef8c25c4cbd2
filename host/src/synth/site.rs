//! A point as the descent holds it.

/// Three coordinates as 32-bit fractions of the box, and the point's group of classes.
///
/// Differences wrap to the nearest periodic copy by themselves, and are as exact in a large box as
/// in a small one, on the CPU and in WGSL alike.
pub(super) type Site = [u32; 4];

/// The bits of the last word that hold the group. On a mesh with a density, the others hold the
/// leading bits of the local scale.
const GROUP: u32 = 0xff;

#[inline(always)]
pub(super) fn group_of(site: Site) -> usize {
    (site[3] & GROUP) as usize
}

pub(super) fn with_group([x, y, z, rest]: Site, group: u32) -> Site {
    [x, y, z, rest & !GROUP | group]
}

#[inline(always)]
pub(super) fn scale_of(site: Site) -> f32 {
    f32::from_bits(site[3] & !GROUP)
}

pub(super) fn with_scale([x, y, z, rest]: Site, scale: f32) -> Site {
    [x, y, z, scale.to_bits() & !GROUP | rest & GROUP]
}
