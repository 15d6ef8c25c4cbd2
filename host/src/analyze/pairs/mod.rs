//! Statistics of the pairs of points, in two or three dimensions, with edge correction.
//!
//! All that depends on the shape of the domain comes from its [`Ground`].

mod cloud;
mod correlation;
mod differential;
mod irregularity;
mod labels;
mod rings;
mod ripley;

pub use correlation::{ClassCorrelation, PairCorrelation};
pub use differential::DifferentialDistribution;
pub use irregularity::irregularity;
pub use ripley::{radial_distribution, ripley_k};
pub(super) use {
    cloud::{Cloud, Metric, Tally},
    correlation::Moments,
    irregularity::irregularity_of,
    labels::Labels,
    rings::Rings,
    ripley::{Listed, RipleyK, besag_l, radius_of_ball, ring_densities},
};

/// The Gaussian kernel ends so many widths from its centre, at 10⁻⁷ of its height.
pub(super) const KERNEL_REACH: f64 = 4.0;
