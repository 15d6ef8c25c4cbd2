//! A target's differential distribution (Zhou et al. 2012, Section 4.2): how likely each offset
//! between two points is. Lengths are in mean spacings.

/// The distribution on a square grid of offsets, relative to white noise.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Offsets {
    /// From one offset to the next, and how many such steps there are on either side of zero.
    pub(crate) step: f64,
    pub(crate) steps: usize,
    /// The width of the kernel with which it was estimated.
    pub(crate) kernel: f64,
    /// The relative noise of the estimate.
    pub(crate) noise: f64,
    /// The share of the points that each group of classes has.
    pub(crate) shares: Vec<f64>,
    /// One for each ordered pair of groups. Together they make the distribution of all points.
    pub(crate) channels: Vec<Channel>,
    /// For each group, order that lasts across the whole example, as of rows, which near pairs
    /// cannot carry.
    pub(crate) waves: Vec<Vec<Wave>>,
}

/// The offsets from the points of one group to those of another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Channel {
    /// Row by row. It is known within `steps` of the middle.
    pub(crate) values: Vec<f64>,
    /// The short offsets that occur at all, and how far from the nearest of them another may be by chance.
    pub(crate) seen: Vec<[f64; 2]>,
    pub(crate) slack: f64,
}

/// A wave of density.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wave {
    /// In cycles per mean spacing.
    pub(crate) frequency: [f64; 2],
    /// The mean of the cosine of the points' phases: 1 if all lie on its crests.
    pub(crate) coherence: f64,
    /// The phase of the crests, in cycles.
    pub(crate) phase: f64,
}

impl Offsets {
    /// The number of offsets along a side.
    pub(crate) fn side(&self) -> usize {
        2 * self.steps + 1
    }

    /// The length of the offset at `index`, in steps.
    pub(crate) fn steps_to(&self, index: usize) -> f64 {
        let [x, y] = [index % self.side(), index / self.side()].map(|at| at.abs_diff(self.steps));
        ((x * x + y * y) as f64).sqrt()
    }
}
