//! What a back end does for the descent.

use crate::Result;
use crate::synth::site::Site;

/// The steps that are remembered.
pub(super) const MEMORY: usize = 6;

/// Gradients take turns in the first half of the vectors, and steps in the second.
pub(super) const RING: usize = MEMORY + 1;
pub(super) const VECTORS: usize = 2 * RING;

/// The dot products of every vector with two of them.
pub(super) type Products = [[f64; 2]; VECTORS];

/// Holds the accepted sites, a trial of others, and [`VECTORS`] vectors with a part for each point.
/// At first the trial is the starting sites, and the vectors are zero.
///
/// Once the job has to stop, counting and accepting fail with
/// [`Error::Cancelled`](crate::Error::Cancelled). The accepted sites are still there.
pub(super) trait Engine {
    /// Makes the trial by moving the accepted sites by a weighted sum of the vectors, as far as
    /// each may. Writes the steps taken to the vector `step`, whose weight is 0.
    fn propose(&mut self, weights: &[f32; VECTORS], step: usize);

    /// Sorts the trial into cells, and returns the histogram of its pairs.
    fn count(&mut self) -> Result<Vec<u32>>;

    /// Accepts the trial just counted, writes its gradient to the first vector of `newest`, and
    /// returns the products with both.
    fn accept(&mut self, slopes: &[f32], newest: [usize; 2]) -> Result<Products>;

    /// The accepted sites.
    fn sites(&mut self) -> Result<Vec<Site>>;
}
