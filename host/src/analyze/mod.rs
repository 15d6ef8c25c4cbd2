//! Measures of point sets: spacing, discrepancy, pair statistics and spectrum, and reports of them.
//!
//! [`Analysis`] takes them all at once and [`Report`] presents them. Each can also be had alone.

mod analysis;
mod discrepancy;
pub(crate) mod histogram;
mod integration;
mod mean;
mod nyquist;
mod pairs;
mod report;
mod spatial;
mod zone_plate;

pub use analysis::{Analysis, AnalyzeOptions};
pub use discrepancy::{l2_star_discrepancy, star_discrepancy};
// Only for the tests and benchmarks of the kernels.
#[doc(hidden)]
pub use histogram::{PairBins, pair_histogram};
pub use integration::{Convergence, Integrand};
pub use nyquist::Aliasing;
pub use pairs::{
    ClassCorrelation, DifferentialDistribution, PairCorrelation, irregularity, radial_distribution,
    ripley_k,
};
pub use report::Report;
pub use spatial::Spatial;
pub use zone_plate::zone_plate;

use crate::Error;
pub use crate::plot::ReportFormat;
use crate::points::unfit;
pub use crate::target::{Abscissa, Curve, Periodogram};

/// The error of a measure that would have to look at so many pairs.
fn too_costly(pairs: u64) -> Error {
    Error::Limit(format!("too costly, with about {:.0e} pairs of points in reach", pairs as f64))
}
