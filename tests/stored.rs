//! Files that a release wrote still open. Tables of points, texture folders and pair correlations
//! are checked beside the rest of their subjects.

use std::collections::HashSet;
use std::fs;

use bluetile::Silent;
use bluetile::analyze::{Abscissa, Curve};
use bluetile::files::Input;

use crate::common::{Scratch, fixture};

/// The tiles in the JSON of a packing or a tiling.
fn tiles(json: &[u8]) -> HashSet<[u8; 4]> {
    let grid: serde_json::Value = serde_json::from_slice(json).unwrap();
    let rows: Vec<Vec<u8>> = serde_json::from_value(grid["corners"].clone()).unwrap();
    let [width, height] = ["width", "height"].map(|key| grid[key].as_u64().unwrap() as usize);
    let corner = |x: usize, y: usize| rows[y % rows.len()][x % rows[0].len()];
    let tile = |x, y| [corner(x, y), corner(x + 1, y), corner(x, y + 1), corner(x + 1, y + 1)];
    (0..width * height).map(|i| tile(i % width, i / width)).collect()
}

#[test]
fn a_stored_packing_gives_exactly_its_tiles() {
    let (scratch, packing) =
        (Scratch::new(), fs::read(fixture("packings/compact-3.json")).unwrap());
    scratch.write("packing.json", &packing);
    assert_eq!(tiles(&packing).len(), 54);
    assert_eq!(tiles(&scratch.ok("tiling --tiles packing.json --size 50x50")), tiles(&packing));
}

#[test]
fn a_stored_mask_gives_the_same_thresholds() {
    let (scratch, table) = (Scratch::new(), fs::read(fixture("tables/mask-v1.table")).unwrap());
    scratch.write("mask.table", &table);
    let window = |flags| scratch.ok(&format!("mask --table mask.table --format npy {flags}"));
    // With seed 0, the first 5 × 5 pixels are one of the 16 tiles, as the file has it.
    let first = window("--size 5x5");
    assert!(table[20..420].chunks(25).any(|tile| first.ends_with(tile)));
    assert!(
        window("--size 6x2 --offset -1003,77 --seed 9")
            .ends_with(&[73, 37, 199, 181, 4, 114, 133, 159, 14, 71, 254, 150])
    );
}

#[test]
fn a_stored_spectrum_keeps_its_scale() {
    let scratch = Scratch::new();
    scratch.write("blue.csv", fs::read(fixture("curves/radial_power.csv")).unwrap());
    scratch.ok("synth --spectrum blue.csv -n 1024 -o points.csv");
    let measures: serde_json::Value =
        serde_json::from_slice(&scratch.ok("analyze points.csv --torus --json")).unwrap();
    // The file is of 64 points. Read in its own cycles, its rise would come four times too early.
    assert!(measures["low_band_power"].as_f64().unwrap() < 0.2, "{}", measures["low_band_power"]);
}

#[test]
fn a_stored_curve_reads_whole_with_negative_values_or_one_row() {
    for (name, abscissa) in [("anisotropy", Abscissa::Frequency), ("ripley_k", Abscissa::Distance)]
    {
        let stored = fs::read_to_string(fixture(&format!("curves/{name}.csv"))).unwrap();
        let input = Input::new(name, stored.as_bytes());
        let curve = Curve::read(input, abscissa, &Default::default(), &Silent).unwrap();
        assert_eq!(curve.to_csv(), stored);
    }
}
