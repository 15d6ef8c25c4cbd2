//! The local scale that a density map gives to distances (Zhou et al. 2012, Section 4.3).
//!
//! With s the square root of the density, the offset o between two points counts as o·(sᵢ + sⱼ)/2.
//! The paper takes the mean of 1/s instead. The mean of s is the trapezoid rule for the length of
//! the path, and keeps every neighbour within twice a point's own reach.

use super::site::Site;
use crate::density::mass::Mass;
use crate::job::{memory, parallel};
use crate::{DensityMap, Result};

/// The scale at a node is that of the square around it that holds one point. Finer detail would let
/// a point change its distances without going anywhere.
const NODES_PER_SPACING: f64 = 1.5;

/// The least scale, as a share of the typical one. It bounds how far a lone point must look.
const FLOOR: f32 = 0.125;

/// These bound the nodes of a map that is nearly all blank.
const MAX_PER_MEAN_SPACING: f64 = 16.0;
const MAX_SIDE: f64 = 4096.0;

pub(super) struct LocalScale {
    pub(super) mass: Mass,
    /// The nodes along each axis. They lie in the middles of equal cells.
    pub(super) nodes: [u32; 2],
    pub(super) scales: Vec<f32>,
    /// The nodes in one mean spacing.
    pub(super) per_length: [f32; 2],
    /// The mean scale at a point, and the least anywhere.
    pub(super) typical: f32,
    pub(super) least: f32,
    pub(super) pixels: [u32; 2],
    /// One bit for each pixel that is not blank.
    pub(super) allowed: Vec<u32>,
}

impl LocalScale {
    /// `map`, which is not blank, stretched over `size` mean spacings.
    pub(super) fn new(map: &DensityMap, size: [f64; 2]) -> Result<Self> {
        let (mass, mean) = (Mass::new(map, size, size[0] * size[1])?, map.mean());
        let [width, height] = map.size().map(|side| side as usize);
        let (mut sum, mut allowed) =
            (0.0, memory::filled((width * height).div_ceil(32), 0, "the density")?);
        for (y, (first, weights)) in (0..height).flat_map(|y| map.runs(y).map(move |run| (y, run)))
        {
            for (pixel, &weight) in (y * width + first..).zip(weights) {
                let density = f64::from(weight) / mean;
                sum += density * density.sqrt();
                allowed[pixel / 32] |= u32::from(weight > 0.0) << (pixel % 32);
            }
        }
        let typical = sum / (width * height) as f64;
        let per_spacing = (typical * NODES_PER_SPACING).min(MAX_PER_MEAN_SPACING);
        let nodes = size.map(|side| (side * per_spacing).clamp(1.0, MAX_SIDE) as u32);
        let scale = |node: u32| {
            let node = [node % nodes[0], node / nodes[0]];
            let place = [0, 1].map(|i| (f64::from(node[i]) + 0.5) / f64::from(nodes[i]) * size[i]);
            (mass.spacing(place).recip() as f32).max(FLOOR * typical as f32)
        };
        let scales =
            parallel::collect((nodes[0] * nodes[1]) as usize, 256, |node| scale(node as u32));
        Ok(Self {
            nodes,
            per_length: [0, 1].map(|axis| (f64::from(nodes[axis]) / size[axis]) as f32),
            typical: typical as f32,
            least: scales.iter().fold(f32::MAX, |a, &b| a.min(b)),
            scales,
            pixels: map.size(),
            allowed,
            mass,
        })
    }

    /// The scale at `site`, by bilinear interpolation, and its gradient.
    #[inline]
    pub(super) fn at(&self, site: Site) -> (f32, [f32; 2]) {
        let [(x0, x1, u), (y0, y1, v)] = [0, 1].map(|axis| {
            let count = self.nodes[axis];
            let place = fraction(site[axis]) * count as f32 + 0.5;
            let next = place as u32;
            ((next + count - 1) % count, next % count, place - next as f32)
        });
        let node = |x: u32, y: u32| self.scales[(y * self.nodes[0] + x) as usize];
        let (below, above) = (node(x1, y0) - node(x0, y0), node(x1, y1) - node(x0, y1));
        let (low, high) = (node(x0, y0) + u * below, node(x0, y1) + u * above);
        let slopes = [below + v * (above - below), high - low];
        (low + v * (high - low), [0, 1].map(|axis| slopes[axis] * self.per_length[axis]))
    }

    /// Whether the pixel at `site` is not blank.
    #[inline]
    pub(super) fn allows(&self, site: Site) -> bool {
        let [x, y] = [0, 1].map(|axis| {
            ((fraction(site[axis]) * self.pixels[axis] as f32) as u32).min(self.pixels[axis] - 1)
        });
        let pixel = y * self.pixels[0] + x;
        self.allowed[pixel as usize / 32] >> (pixel % 32) & 1 == 1
    }
}

#[inline(always)]
fn fraction(coordinate: u32) -> f32 {
    (coordinate >> 8) as f32 / (1 << 24) as f32
}
