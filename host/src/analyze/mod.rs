//! Measures of point sets: spacing, discrepancy, pair statistics and spectrum, and reports of them.
//!
//! [`Analysis`] takes them all at once and [`Report`] presents them. Many can also be had alone.
//! A [`Survey`] first puts recorded points in their outline, and degrees into metres.

mod analysis;
mod cautions;
mod discrepancy;
mod envelope;
mod ground;
mod histogram;
mod integration;
mod mean;
mod measure;
mod measurement;
mod nearest;
mod nyquist;
mod options;
mod pairs;
mod report;
mod spatial;
mod survey;
mod zone_plate;

pub use analysis::Analysis;
pub use discrepancy::{l2_star_discrepancy, star_discrepancy};
pub use envelope::{ClassEnvelope, Envelope, Envelopes};
// Only for the tests and benchmarks of the kernels.
#[doc(hidden)]
pub use histogram::{PairBins, pair_histogram};
pub use integration::{Convergence, Integrand};
pub use measure::Measure;
pub use nyquist::Aliasing;
pub use options::AnalyzeOptions;
pub use pairs::{
    ClassCorrelation, DifferentialDistribution, PairCorrelation, irregularity, radial_distribution,
    ripley_k,
};
pub use report::Report;
pub use spatial::Spatial;
pub use survey::{Survey, SurveyOptions};
pub use zone_plate::zone_plate;

use crate::domain::Number;
pub use crate::plot::ReportFormat;
use crate::points::unfit;
pub use crate::target::{Abscissa, Curve, Periodogram};

/// `value` to so many significant digits, for a sentence.
fn rounded(value: f64, digits: usize) -> String {
    Number(format!("{value:.*e}", digits - 1).parse().unwrap_or(value)).to_string()
}
