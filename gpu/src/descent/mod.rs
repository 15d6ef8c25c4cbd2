//! Gradient descent on a function of the histogram of pairs, as in Öztireli and Gross (2012) and
//! Zhou, Huang, Wei and Wang (2012).
//!
//! Points, gradients and steps stay on the device. For each step the host reads the histogram and a
//! few dot products, and writes a table of slopes and the weights of the next step. That makes two
//! submissions and two waits, unless the step is too long for that.

mod geometry;

use bytemuck::{Pod, Zeroable};
pub use geometry::{Geometry, ScaleField, Tuning};
use geometry::{PIECE, WORKGROUP, histogram_workgroup};

use crate::device::{Batch, Buffer, Device, Error, Kernel, Pace, Result, Span};

/// Three coordinates as 32-bit fractions of the box, and the point's group.
pub type Site = [u32; 4];

const SOURCE: [&str; 4] = [
    include_str!("space.wgsl"),
    include_str!("binning.wgsl"),
    include_str!("pairs.wgsl"),
    include_str!("update.wgsl"),
];

const ENTRY_POINTS: [&str; 8] = [
    "propose",
    "count_cells",
    "sum_chunks",
    "scan",
    "scatter",
    "histogram",
    "gradient",
    "products",
];

/// `FORCE_STEPS` in `pairs.wgsl`.
const FORCE_STEPS: f32 = 134_217_728.0;

/// How many times a field's Jacobian may multiply a force before that is cut short.
const JACOBIAN_HEADROOM: f32 = 32.0;

/// Keeps the unit of force above zero where there is no force.
const LEAST_FORCE_UNIT: f32 = 1e-30;

/// The work of moving one point, and of counting or placing it in its cell, in pairs.
const PROPOSE_WORK: u32 = 16;
const BINNING_WORK: u32 = 8;

/// The most work in one dispatch over the pairs, which leaves [`Tally::work`] room to overshoot.
const MAX_ALLOWANCE: u64 = 1 << 30;

/// `Step` in `space.wgsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Step {
    weights: [f32; 16],
    vectors: [u32; 2],
    accepted: u32,
    trial: u32,
    sweep: u32,
    allowance: u32,
    force_unit: f32,
    padding: u32,
}

const _: () = assert!(size_of::<Step>() == 96);

/// The words in front of the histogram. The last is cleared for each sweep over the pairs, and the
/// others for each dispatch.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Tally {
    work: u32,
    /// The complement of the first slot that has candidates left, or 0.
    first_left: u32,
    /// The points that have met all their candidates.
    finished: u32,
}

const TALLY_WORDS: usize = size_of::<Tally>() / size_of::<u32>();

/// A kernel, and the workgroups that it runs on.
#[derive(Debug)]
struct Stage {
    kernel: Kernel,
    groups: u32,
    /// The invocations in a workgroup, and the work of each. Over pairs, that is the least.
    lanes: u32,
    lane_work: u32,
}

impl Stage {
    fn new(kernel: Kernel, invocations: u32, lanes: u32, lane_work: u32) -> Self {
        Self { kernel, groups: invocations.div_ceil(lanes), lanes, lane_work }
    }

    fn work_of(&self, groups: u32) -> u64 {
        u64::from(groups) * u64::from(self.lanes * self.lane_work)
    }

    fn add_to<'a>(&'a self, batch: &mut Batch<'a>) -> Result<()> {
        batch.run(&self.kernel, self.groups, &|groups| self.work_of(groups))
    }
}

/// The buffers that the host touches.
#[derive(Debug)]
struct Buffers {
    count: u32,
    uniform: Buffer<Step>,
    sites: Buffer<Site>,
    starts: Buffer<u32>,
    tally: Buffer<u32>,
    slopes: Buffer<f32>,
    scratch: Buffer<[f32; 4]>,
}

/// Accepted sites, a trial of others, and vectors with a part for each point, all on a device.
///
/// After an error, such as the one that a `must_stop` causes, only [`sites`](Self::sites) is of use.
#[derive(Debug)]
pub struct Descent {
    device: Device,
    vectors: usize,
    headroom: f32,
    step: Step,
    /// Whether `step` holds a move that the device has yet to make.
    proposed: bool,
    buffers: Buffers,
    propose: Stage,
    binning: [Stage; 4],
    histogram: Stage,
    gradient: Stage,
    products: Stage,
    counting_pace: Pace,
    accepting_pace: Pace,
}

impl Descent {
    /// Compiles the kernels for 1 to 2²⁴ `sites`, which become the trial. The vectors start at zero.
    pub fn new(
        device: &Device,
        geometry: &Geometry<'_>,
        sites: &[Site],
        tuning: Tuning,
    ) -> Result<Self> {
        let (count, cells, chunk) = (sites.len() as u32, geometry.cell_count(), geometry.chunk());
        let (chunks, numbers) = (cells / chunk + 1, count * geometry.axes);
        let pieces = numbers.div_ceil(PIECE) * geometry.vectors;
        let field: Vec<u32> = geometry.field.map_or(Vec::new(), |field| {
            [bytemuck::cast_slice(field.scales), field.allowed].concat()
        });
        let vectors = device.zeroed::<f32>(numbers as usize * geometry.vectors as usize)?;
        let (sorted, field) = (device.zeroed::<Site>(sites.len())?, device.upload(&field)?);
        let slopes_per_bin = if geometry.planar_side.is_some() { 2 } else { 1 };
        let buffers = Buffers {
            count,
            uniform: device.zeroed(1)?,
            sites: device.upload(&sites.repeat(2))?,
            starts: device.zeroed((cells + 1 + chunks) as usize)?,
            tally: device.zeroed(TALLY_WORDS + geometry.bins())?,
            slopes: device.zeroed(geometry.bins() * slopes_per_bin)?,
            scratch: device.zeroed((2 * count + pieces) as usize)?,
        };
        let bindings = [
            buffers.uniform.uniform(),
            buffers.sites.read_write(),
            sorted.read_write(),
            buffers.starts.read_write(),
            buffers.tally.read_write(),
            buffers.slopes.read_only(),
            vectors.read_write(),
            field.read_only(),
            buffers.scratch.read_write(),
        ];
        let limits = device.limits();
        let source = geometry.constants(count, limits, tuning) + &SOURCE.concat();
        let [propose, count_cells, sum_chunks, scan, scatter, histogram, gradient, products] =
            device.kernels(&source, ENTRY_POINTS, &bindings)?;
        let point_work = geometry.point_work(limits);
        Ok(Self {
            device: device.clone(),
            vectors: geometry.vectors as usize,
            headroom: if geometry.field.is_some() { JACOBIAN_HEADROOM } else { 1.0 },
            step: Step { trial: count, ..Step::default() },
            proposed: false,
            buffers,
            propose: Stage::new(propose, count, WORKGROUP, PROPOSE_WORK),
            binning: [
                Stage::new(count_cells, count, WORKGROUP, BINNING_WORK),
                Stage::new(sum_chunks, chunks, WORKGROUP, chunk),
                Stage::new(scan, chunks, WORKGROUP, chunks + chunk),
                Stage::new(scatter, count, WORKGROUP, BINNING_WORK),
            ],
            histogram: Stage::new(histogram, count, histogram_workgroup(limits), point_work),
            gradient: Stage::new(gradient, count, WORKGROUP, point_work),
            products: Stage::new(products, pieces * WORKGROUP, WORKGROUP, PIECE / WORKGROUP),
            counting_pace: tuning.pace,
            accepting_pace: tuning.pace,
        })
    }

    /// Has the next [`count`](Self::count) make its trial by moving the accepted sites by a weighted
    /// sum of the vectors, as far as each may. The steps taken go to the vector `taken`, whose
    /// weight must be 0.
    pub fn propose(&mut self, weights: &[f32], taken: u32) {
        let weights = std::array::from_fn(|vector| weights.get(vector).copied().unwrap_or(0.0));
        self.step = Step { weights, vectors: [taken; 2], ..self.step };
        self.proposed = true;
    }

    /// Sorts the trial into cells, and returns the histogram with each pair counted from one end.
    pub fn count(&mut self, must_stop: &dyn Fn() -> bool) -> Result<Vec<u32>> {
        let buffers = &self.buffers;
        self.step.sweep += 1;
        buffers.uniform.write(0, &[self.step])?;
        let mut batch = Batch::new(&self.device, &mut self.counting_pace, must_stop);
        batch.clear(buffers.starts.whole());
        batch.clear(buffers.tally.whole());
        let propose = std::mem::take(&mut self.proposed).then_some(&self.propose);
        propose.into_iter().chain(&self.binning).try_for_each(|stage| stage.add_to(&mut batch))?;
        let bins = buffers.tally.span(TALLY_WORDS..buffers.tally.len());
        buffers.sweep(&mut batch, self.step, &self.histogram, None, bins)
    }

    /// Accepts the trial just counted, and writes its gradient to the first of `newest`. Returns the
    /// dot products of every vector with those two.
    ///
    /// `slopes` has for each bin the factor that turns an offset into a force, or for planar bins
    /// the two parts of the force. No part of a force is above `strongest`.
    pub fn accept(
        &mut self,
        slopes: &[f32],
        strongest: f32,
        newest: [u32; 2],
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Vec<[f64; 2]>> {
        let force_unit = (strongest * self.headroom / FORCE_STEPS).max(LEAST_FORCE_UNIT);
        let Step { accepted: trial, trial: accepted, sweep, .. } = self.step;
        self.step =
            Step { accepted, trial, force_unit, vectors: newest, sweep: sweep + 1, ..self.step };
        let buffers = &self.buffers;
        buffers.slopes.write(0, slopes)?;
        let mut batch = Batch::new(&self.device, &mut self.accepting_pace, must_stop);
        batch.clear(buffers.tally.span(0..TALLY_WORDS));
        let parts = buffers.scratch.span(2 * buffers.count as usize..buffers.scratch.len());
        let parts =
            buffers.sweep(&mut batch, self.step, &self.gradient, Some(&self.products), parts)?;
        let mut sums = vec![[0.0; 2]; self.vectors];
        for piece in bytemuck::cast_slice::<_, [f32; 4]>(&parts).chunks(self.vectors) {
            for (sum, part) in sums.iter_mut().zip(piece) {
                *sum = [0, 1].map(|one| sum[one] + f64::from(part[one]));
            }
        }
        Ok(sums)
    }

    /// The accepted sites.
    pub fn sites(&self) -> Result<Vec<Site>> {
        let first = self.step.accepted as usize;
        self.buffers.sites.read_range(first..first + self.buffers.count as usize)
    }
}

impl Buffers {
    /// Runs `pairs` until every point has met all its neighbours, and then `last`. Returns the words
    /// of `result`.
    ///
    /// Only the tally tells whether a dispatch finished the sweep. To save a wait, one that may do
    /// so takes `last` and the reading of `result` along, as long as that costs little.
    fn sweep<'a>(
        &'a self,
        batch: &mut Batch<'a>,
        step: Step,
        pairs: &'a Stage,
        last: Option<&'a Stage>,
        result: Span<'_>,
    ) -> Result<Vec<u32>> {
        let last_work = last.map_or(0, |last| last.work_of(last.groups));
        let mut start = 0;
        loop {
            let allowance = batch.room().clamp(1, MAX_ALLOWANCE);
            self.uniform.write(0, &[Step { allowance: allowance as u32, ..step }])?;
            let end = pairs.groups.min(start + allowance.div_ceil(pairs.work_of(1)) as u32);
            batch.push(&pairs.kernel, start..end, 0);
            let hopeful = end == pairs.groups && last_work <= allowance / 2;
            if let Some(last) = last.filter(|_| hopeful) {
                batch.push(&last.kernel, 0..last.groups, last_work);
            }
            let spans = [self.tally.span(0..TALLY_WORDS), result.clone()];
            let spans = if hopeful { &spans[..] } else { &spans[..1] };
            let mut words = batch.read_metered(spans, |words| Tally::of(words).work.into())?;
            let tally = Tally::of(&words);
            start = if tally.first_left == 0 { end } else { !tally.first_left / pairs.lanes };
            if start < pairs.groups {
                batch.clear(self.tally.span(0..TALLY_WORDS - 1));
            } else if tally.finished != self.count {
                return Err(Error::Failed("the driver cut a loop over neighbours short".into()));
            } else if hopeful {
                return Ok(words.split_off(TALLY_WORDS));
            } else {
                last.map_or(Ok(()), |last| last.add_to(batch))?;
                return batch.read(&[result]);
            }
        }
    }
}

impl Tally {
    fn of(words: &[u32]) -> Self {
        bytemuck::cast_slice(&words[..TALLY_WORDS])[0]
    }
}
