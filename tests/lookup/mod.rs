//! ART, AA patterns and corner-tile points: their quality and their bakes.

mod bake;
mod quality;

use bluetile::analyze::Spatial;
use bluetile::files::TableFile;
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Boundary, PointSet, Window};

fn points(table: &TableFile, count: u64, seed: u64) -> PointSet {
    let method = Method::from(table);
    Sample::new(method, Window::UNIT, Amount::Count(count), seed).unwrap().to_point_set().unwrap()
}

/// Checks the least and the mean distance to the nearest neighbour, without wrapping.
#[track_caller]
fn assert_spaced(points: &PointSet, [min, mean]: [f64; 2]) {
    let spatial = Spatial::new(points, Boundary::Bounded);
    let found = [spatial.min_distance.unwrap(), spatial.mean_distance.unwrap()];
    assert!(found[0] >= min && found[1] >= mean, "{found:?} at {} points", points.len());
}
