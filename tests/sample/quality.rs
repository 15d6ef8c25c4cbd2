//! What the built-in `blue` LDBN table promises, and the thesis's figure for the template.

use bluetile::analyze::{Periodogram, Spatial, star_discrepancy};
use bluetile::bluetile_core::LdbnTable;
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Boundary, PointSet, Window};
use rayon::prelude::*;

fn points(table: LdbnTable, count: u64, seed: u64) -> PointSet {
    let sample = Sample::new(Method::Ldbn(table), Window::UNIT, Amount::Count(count), seed);
    sample.unwrap().to_point_set().unwrap()
}

#[test]
fn the_template_has_the_discrepancy_of_figure_4_5() {
    let discrepancy = star_discrepancy(&points(LdbnTable::TEMPLATE, 1024, 0)).unwrap();
    assert!((discrepancy - 0.004_665_374_756).abs() < 1e-12, "{discrepancy}");
}

#[test]
fn one_period_is_blue_noise_of_low_discrepancy() {
    let points = points(LdbnTable::BLUE, 16384, 0);
    let spatial = Spatial::new(&points, Boundary::Torus);
    assert!(spatial.min_distance.unwrap() >= 0.80, "{spatial:?}");
    assert!(spatial.mean_distance.unwrap() >= 0.86, "{spatial:?}");
    assert!(spatial.bond_order.unwrap() <= 0.45, "{spatial:?}");
    assert!(star_discrepancy(&points).unwrap() <= 4.0e-4);
    let spectrum = Periodogram::new(&points, 1.5).unwrap();
    assert!(spectrum.low_band_power().unwrap() <= 1.5e-3);
    // A preference for some places in the cell would show at the grid's own frequencies.
    for frequency in [[128, 0], [0, 128], [128, 128], [128, -128]] {
        assert!(spectrum.power(frequency).unwrap() < 5.0, "{frequency:?}");
    }
}

fn assert_low_discrepancy(seeds: impl ParallelIterator<Item = u64>) {
    let discrepancy = |seed| star_discrepancy(&points(LdbnTable::BLUE, 4096, seed)).unwrap();
    let worst = seeds.map(discrepancy).reduce(|| 0.0, f64::max);
    println!("the highest star discrepancy is {worst:.3e}");
    assert!(worst <= 2.2e-3);
}

#[test]
fn seeds_keep_the_discrepancy_low() {
    assert_low_discrepancy((0..100u64).into_par_iter().map(|i| i.pow(9)));
}

#[test]
#[ignore = "takes a minute"]
fn every_place_in_the_table_keeps_the_discrepancy_low() {
    assert_low_discrepancy((0..16384u64).into_par_iter());
}
