//! The settings of an analysis.

use super::{Integrand, Measure};
use crate::domain::Number;
use crate::{Backend, Boundary, DensityMap, Error, Result};

/// The most simulations for an envelope.
const MAX_SIMULATIONS: u32 = 99_999;

/// How to measure. A function that takes one measure reads only the settings that concern it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnalyzeOptions {
    /// Whether distances wrap around. The spectrum always takes the window as one period.
    pub boundary: Boundary,
    /// Where to evaluate K, L, G, F and the pair correlation, in the user's units. By default that
    /// is every 0.05 hexagonal spacings up to 5, or as far as the domain is wide enough.
    pub radii: Option<Vec<f64>>,
    /// The width σ of the pair correlation's kernel, from 0.01 to 2 hexagonal spacings.
    pub kernel: f64,
    /// How far the periodogram reaches, in cycles per mean spacing.
    pub max_frequency: f64,
    /// The extent in z of a three-dimensional set. By default it is that of the set's
    /// [domain](crate::PointSet::domain), or else of the unit cube if the points fit, or else their
    /// own.
    pub z_range: Option<[f64; 2]>,
    /// The functions for which to measure the integration error. By default there are none.
    pub integrands: Vec<Integrand>,
    /// Picks the random places of the integrands, and the simulations.
    pub seed: u64,
    /// Where to count pairs for [`Aliasing`](super::Aliasing) and
    /// [`DifferentialDistribution`](super::DifferentialDistribution). The result is the same everywhere.
    pub backend: Backend,
    /// The measures to take, by default all. With this, [`radii`](Self::radii) or
    /// [`envelope`](Self::envelope), a measure may take some seconds on a crowded set before it is
    /// left out as too costly.
    pub measures: Option<Vec<Measure>>,
    /// The density that the points follow, over their window or as the texture of their mesh. K and L
    /// are then the inhomogeneous ones, and other distances are relative to the local spacing.
    pub density: Option<DensityMap>,
    /// The number of simulations for [`Envelopes`](super::Envelopes), such as 199.
    pub envelope: Option<u32>,
}

impl Default for AnalyzeOptions {
    fn default() -> Self {
        Self {
            boundary: Boundary::Bounded,
            radii: None,
            kernel: 0.25,
            max_frequency: 4.0,
            z_range: None,
            integrands: Vec::new(),
            seed: 0,
            backend: Backend::Auto,
            measures: None,
            density: None,
            envelope: None,
        }
    }
}

impl AnalyzeOptions {
    /// Whether any of `measures` is to be taken.
    pub(super) fn wants(&self, measures: &[Measure]) -> bool {
        self.measures.as_ref().is_none_or(|own| own.iter().any(|own| measures.contains(own)))
    }

    pub(super) fn check(&self) -> Result<()> {
        let has_curve = self.wants(Measure::OF_K)
            || self.wants(&[Measure::NearestNeighbourG, Measure::EmptySpaceF]);
        let cause = if !(0.01..=2.0).contains(&self.kernel) {
            format!("the kernel {} must be from 0.01 to 2 hexagonal spacings", Number(self.kernel))
        } else if !(0.5..=1e6).contains(&self.max_frequency) {
            let highest = Number(self.max_frequency);
            format!(
                "the highest frequency {highest} must be from 0.5 to 1e6 cycles per mean spacing"
            )
        } else if self.measures.as_ref().is_some_and(Vec::is_empty) {
            "the list of `measures` is empty".into()
        } else if let Some(count) =
            self.envelope.filter(|count| !(1..=MAX_SIMULATIONS).contains(count))
        {
            format!("`envelope` takes 1 to {MAX_SIMULATIONS} simulations, not {count}")
        } else if self.envelope.is_some() && !has_curve {
            "`envelope` needs ripley_l, nearest_neighbour_g or empty_space_f among the `measures`"
                .into()
        } else {
            return Ok(());
        };
        Err(Error::Argument(cause))
    }
}
