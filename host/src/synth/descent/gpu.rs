//! The descent's steps on a GPU.

use std::array::from_fn;

use bluetile_gpu::descent::{Descent, Field, Layout, Tuning};

use super::{Engine, VECTORS};
use crate::Result;
use crate::backend::Device;
use crate::synth::bins::{Bins, PLANAR_SIDE};
use crate::synth::space::{MAX_STEP, Site, Space};

pub(super) struct Gpu<'a> {
    kernels: Descent,
    bins: &'a Bins,
}

impl<'a> Gpu<'a> {
    pub(super) fn new(
        device: &Device,
        space: &Space,
        bins: &'a Bins,
        sites: &[Site],
        tuning: Tuning,
    ) -> Result<Self> {
        let layout = Layout {
            axes: space.axes as u32,
            size: space.size.map(|side| side as f32),
            cells: space.cells(sites.len(), bins.shortest_reach()),
            sphere: space.sphere.map(|radius| radius as f32),
            field: space.field.as_ref().map(|field| Field {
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
        };
        Ok(Self { kernels: Descent::new(device, &layout, sites, tuning)?, bins })
    }
}

impl Engine for Gpu<'_> {
    fn count(&mut self) -> Result<Vec<u32>> {
        Ok(self.kernels.count()?)
    }

    fn accept(&mut self, slopes: &[f32], gradient: usize) -> Result<()> {
        let bins = self.bins;
        let force = |(bin, slope): (usize, &f32)| {
            slope.abs() * if bins.planar { 1.0 } else { bins.distance(bin + 1) as f32 }
        };
        let channels = slopes.chunks(bins.stride);
        let strongest = channels.flat_map(|s| s.iter().enumerate().map(force)).fold(0.0, f32::max);
        Ok(self.kernels.accept(slopes, strongest, gradient as u32)?)
    }

    fn products(&mut self, of: [usize; 2]) -> Result<[[f64; 2]; VECTORS]> {
        let products = self.kernels.products(of.map(|vector| vector as u32))?;
        Ok(from_fn(|vector| products[vector]))
    }

    fn propose(&mut self, weights: &[f32; VECTORS], step: usize) -> Result<()> {
        Ok(self.kernels.propose(weights, step as u32)?)
    }

    fn sites(&mut self) -> Result<Vec<Site>> {
        Ok(self.kernels.sites()?)
    }
}
