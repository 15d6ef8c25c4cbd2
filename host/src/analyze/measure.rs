//! The names of the measures.

use std::str::FromStr;

use crate::Error;

macro_rules! measures {
    ($($name:ident $key:literal,)*) => {
        /// A figure or a curve of an [`Analysis`](super::Analysis). It parses from its JSON key.
        ///
        /// ```
        /// use bluetile::analyze::{AnalyzeOptions, Measure};
        ///
        /// let mut options = AnalyzeOptions::default();
        /// options.measures = Some(vec![Measure::RipleyL, "mean_distance".parse()?]);
        /// # Ok::<(), bluetile::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Measure {
            $(#[doc = concat!("`", $key, "`")] $name,)*
        }

        impl Measure {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The key in JSON, and the name of a curve's file.
            pub fn key(self) -> &'static str {
                [$($key),*][self as usize]
            }
        }
    };
}

measures! {
    MinDistance "min_distance",
    MeanDistance "mean_distance",
    CoverageRadius "coverage_radius",
    BondOrder "bond_order",
    VoronoiAreaDeviation "voronoi_area_deviation",
    CcvtEnergy "ccvt_energy",
    Irregularity "irregularity",
    EffectiveNyquist "effective_nyquist",
    Oscillation "oscillation",
    LowBandPower "low_band_power",
    StarDiscrepancy "star_discrepancy",
    L2StarDiscrepancy "l2_star_discrepancy",
    RipleyK "ripley_k",
    RipleyL "ripley_l",
    NearestNeighbourG "nearest_neighbour_g",
    EmptySpaceF "empty_space_f",
    Pcf "pcf",
    RadialDistribution "radial_distribution",
    IrregularityCurve "irregularity_curve",
    RadialPower "radial_power",
    Anisotropy "anisotropy",
    ClassRipleyK "class_ripley_k",
    ClassRipleyL "class_ripley_l",
    ClassPcf "class_pcf",
    Differential "differential",
    IntegrationError "integration_error",
}

impl FromStr for Measure {
    type Err = Error;

    fn from_str(key: &str) -> Result<Self, Error> {
        let wanted = key.trim().to_lowercase().replace('-', "_").replace("bor_", "bour_");
        Self::ALL.iter().copied().find(|measure| measure.key() == wanted).ok_or_else(|| {
            let keys = Vec::from_iter(Self::ALL.iter().map(|measure| measure.key())).join(", ");
            Error::Argument(format!("there is no measure {key:?}; there are {keys}"))
        })
    }
}

impl Measure {
    /// Those that come from the sums of K, from those by class, and from the Voronoi cells.
    pub(super) const OF_K: &[Self] =
        &[Self::RipleyK, Self::RipleyL, Self::ClassRipleyK, Self::ClassRipleyL];
    pub(super) const OF_CLASS_K: &[Self] = &[Self::ClassRipleyK, Self::ClassRipleyL];
    pub(super) const OF_CELLS: &[Self] =
        &[Self::CoverageRadius, Self::BondOrder, Self::VoronoiAreaDeviation, Self::CcvtEnergy];
}
