//! Measures of point sets: spacing, discrepancy, pair statistics and spectrum, and reports of them.
//!
//! [`Analysis`] takes them all at once and [`Report`] presents them. Each can also be had alone.

mod analysis;
mod curve;
mod discrepancy;
pub(crate) mod histogram;
mod integration;
mod mean;
mod nyquist;
mod pairs;
mod report;
mod spatial;
mod spectrum;
mod zone_plate;

pub use analysis::{Analysis, AnalyzeOptions};
pub use curve::{Abscissa, Curve};
pub use discrepancy::{l2_star_discrepancy, star_discrepancy};
// Only for the tests and benchmarks of the kernels.
pub use crate::plot::ReportFormat;
#[doc(hidden)]
pub use histogram::{PairBins, pair_histogram};
pub use integration::{Convergence, Integrand};
pub use nyquist::Aliasing;
pub use pairs::{
    ClassCorrelation, DifferentialDistribution, PairCorrelation, irregularity, radial_distribution,
    ripley_k,
};
pub use report::Report;
pub(crate) use report::pictures::{dots as points_chart, spectrum as spectrum_chart};
pub use spatial::Spatial;
pub use spectrum::Periodogram;
pub use zone_plate::zone_plate;

use crate::Error;

/// The error of a measure that does not apply to these points.
fn unfit(cause: impl std::fmt::Display) -> Error {
    Error::input("the point set", cause)
}

/// The error of a measure that would have to look at so many pairs.
fn too_costly(pairs: u64) -> Error {
    Error::Limit(format!("too costly, with about {:.0e} pairs of points in reach", pairs as f64))
}
