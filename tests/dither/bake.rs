//! `bluetile bake mask`.

use bluetile::bluetile_core::mask::{Mask, MaskTable};

use super::measures::Thresholds;
use crate::common::Scratch;

#[track_caller]
fn assert_flat(table: MaskTable) {
    let total = table.thresholds().len();
    for threshold in 0..=255 {
        let count = table.thresholds().iter().filter(|&&other| other == threshold).count();
        assert!(
            (total / 256..=total.div_ceil(256)).contains(&count),
            "{table:?}: {count} of {threshold}"
        );
    }
}

#[test]
fn any_shape_gives_a_flat_table_and_a_short_bake_is_far_smoother_than_white_noise() {
    let scratch = Scratch::new();
    // White noise has an error of 0.058.
    for (colors, side, most) in
        [(1, 40, 0.0105), (2, 13, 0.012), (3, 12, 0.013), (1, 4, 0.05), (2, 5, 0.04)]
    {
        let file =
            scratch.ok(&format!("bake mask --colors {colors} --tile {side} --iterations 150"));
        let table = MaskTable::from_bytes(&file).unwrap();
        assert_eq!((table.colors(), table.side()), (colors, side));
        assert_flat(table);
        let error = Thresholds::of(Mask::new(table, 1), [0, 0]).errors(2.0, 4).root_mean(|_| true);
        assert!(error < most, "{table:?}: {error}");
    }
    assert_flat(MaskTable::BLUE);
    assert_flat(MaskTable::SMALL);
}

#[test]
fn a_bake_depends_on_its_seed_and_not_on_threads() {
    let bake = |flags| Scratch::new().ok(&format!("bake mask --tile 8 --iterations 20 {flags}"));
    assert_eq!(bake("--threads 1"), bake("--threads 3"));
    assert_ne!(bake(""), bake("--seed 1"));
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_bake_writes_a_flat_table() {
    let scratch = Scratch::new();
    assert!(scratch.interrupt("bake mask -o a.table").contains("wrote the table so far"));
    assert_flat(MaskTable::from_bytes(&scratch.read("a.table")).unwrap());
}

#[test]
fn shapes_out_of_range_are_refused() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--colors 0", "1 to 3 colours"),
        ("--colors 4", "1 to 3 colours"),
        ("--tile 3", "4 to 256"),
        ("--tile 100000", "4 to 256"),
        ("--iterations 0", "at least 1"),
    ] {
        scratch.refuses(&format!("bake mask {flags} -o a.table"), 2, cause);
    }
}
