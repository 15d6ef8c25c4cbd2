//! What the user should know of a set before trusting its measures.

use super::pairs::Cloud;
use super::{AnalyzeOptions, nearest, rounded};
use crate::domain::{EdgeWeights, Number};
use crate::error::counted;
use crate::{Boundary, Domain, PointSet};

/// Random points leave next to no place so many hexagonal spacings from them all.
const FAR: f64 = 1.5;

/// A note tells if more of the window is that empty, or of the density blank, than this share.
const NOTED_SHARE: f64 = 0.05;

/// Fewer points leave that much by chance.
const LEAST_FOR_GAPS: usize = 50;

/// Fewer points can lie on a sphere by design, as the corners of a cube do.
const LEAST_ON_SPHERE: usize = 16;

/// `domain` is the one that is measured, and `nearest` the distance from each point to the next.
pub(super) fn of(
    points: &PointSet,
    options: &AnalyzeOptions,
    domain: &Domain,
    cloud: Option<&Cloud<'_>>,
    nearest: Option<&[f64]>,
) -> Vec<String> {
    let mut notes = Vec::new();
    if domain.axes() == 3 && options.z_range.is_none() && domain != points.domain() {
        notes.extend(guessed_box(points, domain));
    }
    if domain.region().is_some() && points.z().is_some_and(|z| z.iter().any(|&own| own != z[0])) {
        notes.push("a region is flat, so z is left aside".into());
    }
    let duplicates = nearest.unwrap_or_default().iter().filter(|&&own| own == 0.0).count();
    if duplicates > 0 {
        notes.push(format!(
            "{duplicates} points are duplicates, at the very place of another; they count, and \
             look like clustering at the shortest distances"
        ));
    }
    let Some(cloud) = cloud else { return notes };
    let ground = cloud.ground;
    let range = ground.weights.range(EdgeWeights::MAX) * ground.spacing();
    if options.radii.iter().flatten().any(|&radius| radius > range) {
        notes.push(format!(
            "the region hides nearly all pairs in some directions from a distance of {} on, so K, \
             L and the pair correlation are too low there",
            rounded(range, 3)
        ));
    }
    if let Some(intensity) = &ground.intensity {
        if intensity.blank_share > NOTED_SHARE {
            notes.push(format!(
                "the density is 0 in {:.0}% of {domain}, and the edges of that part are not \
                 corrected for; `region` takes an outline",
                100.0 * intensity.blank_share
            ));
        }
        let blank = ground.enter(points).1.into_iter().filter(|&own| own == 0.0).count();
        if blank > 0 {
            notes.push(format!(
                "the density is 0 at {}, where 1/64 of a typical point's is taken; K depends much \
                 on that",
                counted(blank, "point")
            ));
        }
    } else if domain.axes() == 2
        && domain.region().is_none()
        && ground.boundary == Boundary::Bounded
        && points.len() >= LEAST_FOR_GAPS
    {
        let empty = nearest::empty_share(cloud, FAR);
        if empty > NOTED_SHARE {
            notes.push(format!(
                "much of the window is empty: {:.0}% of it is over {} from every point; if that \
                 part was not surveyed, the points only seem clustered, and `region` takes the \
                 true outline",
                100.0 * empty,
                rounded(FAR * ground.spacing(), 2)
            ));
        }
    }
    notes
}

/// What the user should know of the box that was taken for the points' domain.
fn guessed_box(points: &PointSet, domain: &Domain) -> impl Iterator<Item = String> {
    let [[.., low], [.., high]] = domain.bounds();
    let range = ([low, high] != [0.0, 1.0]).then(|| {
        let [low, high] = [low, high].map(Number);
        format!("z is taken to run from {low} to {high}; `z_range` sets another range")
    });
    let is_round = points.len() >= LEAST_ON_SPHERE && points.clone().on_sphere(None).is_ok();
    let sphere = "the points lie on a sphere, but are measured as filling a box; \
                  `PointSet::on_sphere` measures them on its surface";
    range.into_iter().chain(is_round.then(|| sphere.to_owned()))
}
