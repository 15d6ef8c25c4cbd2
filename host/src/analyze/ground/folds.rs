//! The edge correction on a mesh, where folds add pairs and open edges hide some.
//!
//! A pair counts by how much rarer its distance is between random places on the mesh than in the
//! plane. That is the isotropised set covariance of Ohser and Stoyan (1981), here from a sample.

use std::f64::consts::PI;

use crate::domain::vector3::length;
use crate::domain::{EdgeWeights, Frame, Scatter};
use crate::geometry::Grid;
use crate::job::{Random, check_cancelled, parallel, streams};
use crate::{Boundary, Progress, Result};

const RINGS: usize = 32;

/// About so many pairs are counted, which makes the innermost ring good to 1%.
const PAIRS: f64 = (1 << 23) as f64;

/// The fewest and the most places that they are found among.
const PLACES: [f64; 2] = [4096.0, 1_048_576.0];

pub(in crate::analyze) struct Folds {
    rings_per_unit: f64,
    /// At the middle of each ring.
    weights: [f64; RINGS],
}

impl Folds {
    pub(super) fn new(
        frame: &Frame,
        scatter: &Scatter,
        reach: f64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (area, reach) = (frame.measure(), reach.min(length(frame.size())));
        let count = (PAIRS * area / (PI * reach * reach)).sqrt().clamp(PLACES[0], PLACES[1]);
        // Even centres take the noise out of the mean, but their partners must know nothing of them.
        let mut random = Random::new(0, streams::PROBES);
        let spots = (0..count as u32).filter_map(|_| scatter.spot([(); 3].map(|()| random.unit())));
        let places = Vec::from_iter(spots.map(|spot| spot.place));
        let grid = Grid::new(&places, [0.0; 3], frame.size(), Boundary::Bounded, 0.5 * reach);
        let (centres, rings_per_unit) = (scatter.even(count as usize), RINGS as f64 / reach);
        let parts = parallel::map(centres.chunks(512), |centres| {
            let mut found = [0u64; RINGS + 1];
            for centre in centres {
                check_cancelled(progress)?;
                grid.for_each_within(centre.place, reach, |_, _, squared| {
                    found[((squared.sqrt() * rings_per_unit) as u32 as usize).min(RINGS)] += 1;
                });
            }
            Ok(found)
        });
        let parts: Vec<_> = parts.into_iter().collect::<Result<_>>()?;
        let per_area = (places.len() * centres.len()) as f64 / area;
        let weight = |ring: usize| {
            let found: u64 = parts.iter().map(|part| part[ring]).sum();
            let in_plane = per_area * PI * (2 * ring + 1) as f64 / rings_per_unit.powi(2);
            (in_plane / found as f64).min(EdgeWeights::MAX)
        };
        Ok(Self { rings_per_unit, weights: std::array::from_fn(weight) })
    }

    #[inline]
    pub(in crate::analyze) fn weight(&self, distance: f64) -> f64 {
        let at = (distance * self.rings_per_unit - 0.5).clamp(0.0, RINGS as f64 - 1.0);
        let ring = (at as u32 as usize).min(RINGS - 2);
        self.weights[ring] + (at - ring as f64) * (self.weights[ring + 1] - self.weights[ring])
    }
}
