//! The descent's steps on the CPU.

use std::array::from_fn;

use super::engine::{Engine, Products, VECTORS};
use crate::job::parallel;
use crate::synth::bins::Bins;
use crate::synth::pairs::Pairs;
use crate::synth::site::Site;
use crate::synth::space::Space;
use crate::{Error, Result};

/// The points in one piece of parallel work.
const CHUNK: usize = 1024;

pub(super) struct Cpu<'a> {
    space: &'a Space,
    bins: &'a Bins,
    accepted: Vec<Site>,
    trial: Vec<Site>,
    /// The trial, once it has been counted.
    pairs: Pairs<'a>,
    vectors: [Vec<f32>; VECTORS],
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Cpu<'a> {
    pub(super) fn new(
        space: &'a Space,
        bins: &'a Bins,
        sites: &[Site],
        must_stop: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        let vectors = from_fn(|_| vec![0.0; sites.len() * space.axes]);
        let pairs = Pairs::new(space, bins, &[]);
        Self {
            space,
            bins,
            accepted: sites.to_vec(),
            trial: sites.to_vec(),
            pairs,
            vectors,
            must_stop,
        }
    }

    fn products(&self, of: [usize; 2]) -> Products {
        let (vectors, length) = (&self.vectors, self.vectors[0].len());
        let part = |start: usize| -> [[f32; 2]; VECTORS] {
            let part = |vector: usize| &vectors[vector][start..length.min(start + 2 * CHUNK)];
            from_fn(|other| of.map(|one| dot(part(one), part(other))))
        };
        let parts = parallel::map((0..length).step_by(2 * CHUNK), part);
        from_fn(|other| from_fn(|one| parts.iter().map(|p| f64::from(p[other][one])).sum()))
    }
}

impl Engine for Cpu<'_> {
    fn count(&mut self) -> Result<Vec<u32>> {
        self.pairs = Pairs::new(self.space, self.bins, &self.trial);
        self.pairs.count_until(self.must_stop).ok_or(Error::Cancelled)
    }

    fn accept(&mut self, slopes: &[f32], newest: [usize; 2]) -> Result<Products> {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        let gradient = &mut self.vectors[newest[0]];
        self.pairs.gradient(slopes, gradient, self.must_stop).ok_or(Error::Cancelled)?;
        gradient[..self.space.fixed * self.space.axes].fill(0.0);
        Ok(self.products(newest))
    }

    fn propose(&mut self, weights: &[f32; VECTORS], step: usize) {
        let (space, axes) = (self.space, self.space.axes);
        let mut steps = std::mem::take(&mut self.vectors[step]);
        let chunks = steps.chunks_mut(CHUNK * axes).zip(self.trial.chunks_mut(CHUNK));
        parallel::map(chunks.enumerate(), |(chunk, (steps, trial))| {
            steps.fill(0.0);
            for (vector, &weight) in self.vectors.iter().zip(weights).filter(|term| *term.1 != 0.0)
            {
                let terms = steps.iter_mut().zip(&vector[chunk * CHUNK * axes..]);
                terms.for_each(|(sum, term)| *sum += weight * term);
            }
            let sites = self.accepted[chunk * CHUNK..].iter().zip(trial);
            for ((&site, trial), step) in sites.zip(steps.chunks_exact_mut(axes)) {
                let taken;
                (*trial, taken) = space.moved(site, from_fn(|i| step.get(i).map_or(0.0, |&s| s)));
                step.iter_mut().zip(taken).for_each(|(part, taken)| *part = taken);
            }
        });
        self.vectors[step] = steps;
    }

    fn sites(&mut self) -> Result<Vec<Site>> {
        Ok(self.accepted.clone())
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(sums).sum()
}
