//! Gradient descent on a function of the histogram of pairs, as in Öztireli and Gross (2012) and
//! Zhou, Huang, Wei and Wang (2012).
//!
//! Points, gradients and steps stay on the device. For each step the host reads the histogram and a
//! few dot products, and writes a table of slopes and the weights of the next step.

mod layout;

use bytemuck::{Pod, Zeroable};
use layout::PIECE;
pub use layout::{Field, Layout, Tuning};

use crate::device::{Buffer, Device, Error, Kernel, Result};

/// Three coordinates as 32-bit fractions of the box, and the point's group.
pub type Site = [u32; 4];

const SOURCE: [&str; 4] = [
    include_str!("space.wgsl"),
    include_str!("binning.wgsl"),
    include_str!("pairs.wgsl"),
    include_str!("update.wgsl"),
];

/// `FORCE_STEPS` in `pairs.wgsl`.
const FORCE_STEPS: f32 = 134_217_728.0;

/// How many times a field's Jacobian may multiply a force before that is cut short.
const JACOBIAN_HEADROOM: f32 = 32.0;

/// `Step` in `space.wgsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Step {
    weights: [f32; 16],
    vectors: [u32; 2],
    accepted: u32,
    trial: u32,
    skipped: u32,
    force_unit: f32,
    padding: [u32; 2],
}

const _: () = assert!(size_of::<Step>() == 96);

/// A kernel, and the workgroups that it runs on.
type Dispatch = (Kernel, u32);

/// Accepted sites, a trial of others, and vectors with a part for each point, all on a device.
#[derive(Debug)]
pub struct Descent {
    device: Device,
    count: u32,
    vectors: usize,
    budget: u32,
    headroom: f32,
    step: Step,
    uniform: Buffer<Step>,
    sites: Buffer<Site>,
    tally: Buffer<u32>,
    slopes: Buffer<f32>,
    scratch: Buffer<[f32; 4]>,
    binning: Vec<Dispatch>,
    histogram: Dispatch,
    gradient: Dispatch,
    propose: Dispatch,
    products: Dispatch,
}

impl Descent {
    /// Compiles the kernels for 1 to 2²⁴ `sites`, which become the trial. The vectors start at zero.
    pub fn new(
        device: &Device,
        layout: &Layout<'_>,
        sites: &[Site],
        tuning: Tuning,
    ) -> Result<Self> {
        let (count, cells, chunk) = (sites.len() as u32, layout.cell_count(), layout.chunk());
        let (chunks, numbers) = (cells / chunk + 1, count * layout.axes);
        let pieces = numbers.div_ceil(PIECE) * layout.vectors;
        let field: Vec<u32> = layout.field.map_or(Vec::new(), |field| {
            [bytemuck::cast_slice(field.scales), field.allowed].concat()
        });
        let vectors = device.zeroed::<f32>(numbers as usize * layout.vectors as usize)?;
        let uniform = device.zeroed(1)?;
        let both = device.upload(&sites.repeat(2))?;
        let sorted = device.zeroed::<Site>(sites.len())?;
        let starts = device.zeroed::<u32>((cells + 1 + chunks) as usize)?;
        let tally = device.zeroed(2 + layout.bins())?;
        let slopes =
            device.zeroed(layout.bins() * if layout.planar_side.is_some() { 2 } else { 1 })?;
        let field = device.upload(&field)?;
        let scratch = device.zeroed(pieces.max(2 * count) as usize)?;
        let bindings = [
            uniform.uniform(),
            both.read_write(),
            sorted.read_write(),
            starts.read_write(),
            tally.read_write(),
            slopes.read_only(),
            vectors.read_write(),
            field.read_only(),
            scratch.read_write(),
        ];
        let source = layout.constants(count, tuning) + &SOURCE.concat();
        let compile = |entry: &str, invocations: u32| -> Result<Dispatch> {
            Ok((device.kernel(&source, entry, &bindings)?, invocations.div_ceil(tuning.workgroup)))
        };
        Ok(Self {
            device: device.clone(),
            count,
            vectors: layout.vectors as usize,
            budget: tuning.budget,
            headroom: if layout.field.is_some() { JACOBIAN_HEADROOM } else { 1.0 },
            step: Step { trial: count, ..Step::default() },
            binning: vec![
                compile("clear", (cells + 1).max(tally.len() as u32))?,
                compile("count_cells", count)?,
                compile("sum_chunks", chunks)?,
                compile("scan", chunks)?,
                compile("scatter", count)?,
            ],
            histogram: compile("histogram", count)?,
            gradient: compile("gradient", count)?,
            propose: compile("propose", count)?,
            products: compile("products", pieces * tuning.workgroup)?,
            uniform,
            sites: both,
            tally,
            slopes,
            scratch,
        })
    }

    /// Sorts the trial into cells, and returns the histogram with each pair counted from one end.
    pub fn count(&mut self) -> Result<Vec<u32>> {
        let mut tally = self.over_pairs(&self.binning, &self.histogram, self.tally.len())?;
        Ok(tally.split_off(2))
    }

    /// Accepts the trial just counted, and writes its gradient to a vector.
    ///
    /// `slopes` has for each bin the factor that turns an offset into a force, or for planar bins
    /// the two parts of the force. No part of a force is above `strongest`.
    pub fn accept(&mut self, slopes: &[f32], strongest: f32, gradient: u32) -> Result<()> {
        let force_unit = (strongest * self.headroom / FORCE_STEPS).max(1e-30);
        let Step { accepted: trial, trial: accepted, .. } = self.step;
        self.step = Step { accepted, trial, force_unit, vectors: [gradient; 2], ..self.step };
        self.slopes.write(0, slopes)?;
        self.over_pairs(&[], &self.gradient, 2).map(drop)
    }

    /// The dot products of every vector with two of them.
    pub fn products(&mut self, of: [u32; 2]) -> Result<Vec<[f64; 2]>> {
        self.run(Step { vectors: of, ..self.step }, [&self.products])?;
        let mut sums = vec![[0.0; 2]; self.vectors];
        for piece in self.scratch.read_range(0..self.products.1 as usize)?.chunks(self.vectors) {
            for (sum, part) in sums.iter_mut().zip(piece) {
                *sum = [0, 1].map(|one| sum[one] + f64::from(part[one]));
            }
        }
        Ok(sums)
    }

    /// Makes the trial by moving the accepted sites by a weighted sum of the vectors, as far as each
    /// may. Writes the steps taken to the vector `taken`, whose weight must be 0.
    pub fn propose(&mut self, weights: &[f32], taken: u32) -> Result<()> {
        let weights = std::array::from_fn(|vector| weights.get(vector).copied().unwrap_or(0.0));
        self.run(Step { weights, vectors: [taken; 2], ..self.step }, [&self.propose])
    }

    /// The accepted sites.
    pub fn sites(&self) -> Result<Vec<Site>> {
        let first = self.step.accepted as usize;
        self.sites.read_range(first..first + self.count as usize)
    }

    fn run<'a>(
        &self,
        step: Step,
        dispatches: impl IntoIterator<Item = &'a Dispatch>,
    ) -> Result<()> {
        self.uniform.write(0, &[step])?;
        self.device.run(&Vec::from_iter(dispatches.into_iter().map(|each| (&each.0, each.1))))
    }

    /// Runs `first`, and then `kernel` until every point has met all its neighbours. Returns the
    /// first `words` of the tally.
    fn over_pairs(
        &self,
        mut first: &[Dispatch],
        kernel: &Dispatch,
        words: usize,
    ) -> Result<Vec<u32>> {
        let mut step = self.step;
        loop {
            self.tally.write(0, &[0; 2])?;
            self.run(step, std::mem::take(&mut first).iter().chain([kernel]))?;
            let tally = self.tally.read_range(0..words)?;
            match tally[..2] {
                [_, whole] if whole != self.count => {
                    return Err(Error::Failed(
                        "the driver cut a loop over neighbours short".into(),
                    ));
                }
                [0, _] => return Ok(tally),
                _ => step.skipped += self.budget,
            }
        }
    }
}
