//! The descent's steps on a GPU.

use std::array::from_fn;

use bluetile_gpu::descent::{Descent, Geometry, ScaleField, Tuning};
use bluetile_gpu::device::Device;

use super::engine::{Engine, Products, VECTORS};
use crate::Result;
use crate::synth::bins::{Bins, PLANAR_SIDE};
use crate::synth::site::Site;
use crate::synth::space::{MAX_STEP, Space};

pub(super) struct Gpu<'a> {
    kernels: Descent,
    bins: &'a Bins,
    must_stop: &'a dyn Fn() -> bool,
}

impl<'a> Gpu<'a> {
    pub(super) fn new(
        device: &Device,
        space: &Space,
        bins: &'a Bins,
        sites: &[Site],
        tuning: Tuning,
        must_stop: &'a dyn Fn() -> bool,
    ) -> Result<Self> {
        let geometry = Geometry {
            axes: space.axes as u32,
            size: space.size.map(|side| side as f32),
            cells: space.cells(sites.len(), bins.shortest_reach()),
            sphere: space.sphere.map(|radius| radius as f32),
            field: space.field.as_ref().map(|field| ScaleField {
                nodes: field.nodes,
                scales: &field.scales,
                pixels: field.pixels,
                allowed: &field.allowed,
            }),
            planar_side: bins.planar.then_some(PLANAR_SIDE as u32),
            bins_per_unit: bins.per_unit as f32,
            stride: bins.stride as u32,
            reaches: &bins.reaches,
            vectors: VECTORS as u32,
            max_step: MAX_STEP,
            fixed: space.fixed as u32,
        };
        Ok(Self { kernels: Descent::new(device, &geometry, sites, tuning)?, bins, must_stop })
    }
}

impl Engine for Gpu<'_> {
    fn count(&mut self) -> Result<Vec<u32>> {
        Ok(self.kernels.count(self.must_stop)?)
    }

    fn accept(&mut self, slopes: &[f32], newest: [usize; 2]) -> Result<Products> {
        let bins = self.bins;
        let force = |(bin, slope): (usize, &f32)| {
            slope.abs() * if bins.planar { 1.0 } else { bins.distance(bin + 1) as f32 }
        };
        let channels = slopes.chunks(bins.stride);
        let strongest = channels.flat_map(|s| s.iter().enumerate().map(force)).fold(0.0, f32::max);
        let newest = newest.map(|vector| vector as u32);
        let products = self.kernels.accept(slopes, strongest, newest, self.must_stop)?;
        Ok(from_fn(|vector| products[vector]))
    }

    fn propose(&mut self, weights: &[f32; VECTORS], step: usize) {
        self.kernels.propose(weights, step as u32);
    }

    fn sites(&mut self) -> Result<Vec<Site>> {
        Ok(self.kernels.sites()?)
    }
}
