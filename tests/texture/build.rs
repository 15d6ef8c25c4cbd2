//! What the atlases hold.

use std::collections::HashSet;

use bluetile::files::{Channels, Samples};
use serde_json::Value;

use super::pictures::{
    BANDS, Plane, gravel, gray_gravel, image, load, save, save_bands, with_texture,
};
use crate::common::Scratch;

pub(super) fn manifest(scratch: &Scratch) -> Value {
    serde_json::from_slice(&scratch.read("t/manifest.json")).unwrap()
}

/// The tile in each slot, row by row.
pub(super) fn slots(scratch: &Scratch) -> Vec<Vec<usize>> {
    serde_json::from_value(manifest(scratch)["tiles"].clone()).unwrap()
}

/// Builds from a photograph with a 16-bit map that holds each pixel's own place. Returns the atlas
/// of that map, which tells where each pixel came from.
fn traced(scratch: &Scratch, flags: &str) -> [Plane; 2] {
    let photo =
        image([150, 120], Channels::Rgb, 8, |x, y, channel| 255.0 * gravel(x, y, channel as u64));
    save(scratch, "photo.png", &photo);
    save(
        scratch,
        "xy.png",
        &image([150, 120], Channels::GrayAlpha, 16, |x, y, axis| (301 * [x, y][axis]) as f64),
    );
    scratch.ok(&format!("texture build photo.png --map place=xy.png -o t {flags}"));
    let (atlas, places) = (load(scratch.path("t/color.png")), load(scratch.path("t/place.png")));
    assert_eq!((atlas.channels(), places.channels()), (Channels::Rgb, Channels::GrayAlpha));
    assert!(matches!(
        (atlas.samples(), places.samples()),
        (Samples::Eight(_), Samples::Sixteen(_))
    ));
    [0, 1].map(|axis| {
        let plane = Plane::of(&places, axis);
        Plane { levels: plane.levels.iter().map(|level| level / 301.0).collect(), ..plane }
    })
}

#[test]
fn companion_maps_are_cut_along_the_same_seams_at_their_own_depth() {
    let scratch = Scratch::new();
    let [xs, ys] = traced(&scratch, "--colors 2 --tile 33");
    for channel in 0..3 {
        let [photo, atlas] =
            ["photo.png", "t/color.png"].map(|name| Plane::of(&load(scratch.path(name)), channel));
        for ((level, x), y) in atlas.levels.iter().zip(&xs.levels).zip(&ys.levels) {
            assert_eq!((x.fract(), y.fract()), (0.0, 0.0));
            assert_eq!(*level, photo.at(*x as usize, *y as usize));
        }
    }
}

#[test]
fn a_packed_atlas_goes_on_across_every_border_and_round_its_edges() {
    for (flags, tile, size) in [
        ("--colors 2", 21, [4, 4]),
        ("--colors 3 --feather 3", 24, [9, 9]),
        ("--colors 4 --set compact", 16, [16, 8]),
    ] {
        let [xs, ys] = traced(&Scratch::new(), &format!("{flags} --tile {tile}"));
        assert_eq!([xs.width, xs.height()], size.map(|tiles| tiles * tile));
        for (along, across) in [(&xs, &ys), (&ys.transposed(), &xs.transposed())] {
            for (x, y) in (0..along.width)
                .step_by(tile)
                .flat_map(|x| (0..along.height()).map(move |y| (x, y)))
            {
                let before = (x + along.width - 1) % along.width;
                // Exact, but for the rounding of a feather's mixture to one of the 301 levels a pixel.
                let levels =
                    |plane: &Plane| (301.0 * (plane.at(x, y) - plane.at(before, y))).round();
                let rounding = f64::from(flags.contains("feather"));
                assert!(
                    (levels(along) - 301.0).abs().max(levels(across).abs()) <= rounding,
                    "{flags} at {x}, {y}"
                );
            }
        }
    }
}

#[test]
fn each_tile_has_a_cover_of_its_own_within_its_disk() {
    let scratch = Scratch::new();
    let [xs, ys] = traced(&scratch, "--colors 3 --tile 32");
    let mut covers = HashSet::new();
    for (left, top) in (0..81).map(|slot| (slot % 9 * 32, slot / 9 * 32)) {
        let origin = |x: usize, y: usize| {
            [
                xs.at(left + x, top + y) as isize - x as isize,
                ys.at(left + x, top + y) as isize - y as isize,
            ]
        };
        covers.insert(origin(16, 16));
        for (x, y) in (0..32 * 32).map(|i| (i % 32, i / 32)) {
            let in_disk = (x as f64 - 15.5).hypot(y as f64 - 15.5) <= 16.0;
            let corner = origin(x / 16 * 31, y / 16 * 31);
            assert_ne!(corner, origin(16, 16));
            assert!(origin(x, y) == corner || in_disk && origin(x, y) == origin(16, 16));
        }
    }
    assert_eq!(covers.len(), 81);
}

#[test]
fn a_feather_blends_only_near_the_cut() {
    let [hard, soft] = [0, 2].map(|feather| {
        let [xs, _] = traced(&Scratch::new(), &format!("--colors 2 --tile 32 --feather {feather}"));
        xs
    });
    let changed = (0..128 * 128).filter(|&i| hard.levels[i] != soft.levels[i]);
    assert!(changed.clone().count() > 16 * 150);
    for (x, y) in changed.map(|i| (i % 128, i / 128)) {
        assert!(7.0 < ((x % 32) as f64 - 15.5).hypot((y % 32) as f64 - 15.5));
    }
}

#[test]
fn a_pruned_set_lacks_the_excluded_pairs_and_is_padded_with_its_corner_patches() {
    let scratch = Scratch::new();
    let [xs, _] = traced(&scratch, "--colors 4 --tile 16 --exclude 0,2 --exclude 3,1");
    let tiles = slots(&scratch).concat();
    // The count in section 2.4 of the thesis.
    assert_eq!((tiles.len(), xs.width, xs.height()), (60, 8 * 20, 8 * 20));
    for (slot, tile) in tiles.into_iter().enumerate() {
        let has = |color| [1, 4, 16, 64].iter().any(|place| tile / place % 4 == color);
        assert!(!(has(0) && has(2) || has(1) && has(3)));
        let padded = xs.crop([slot % 8 * 20, slot / 8 * 20], [20; 2]);
        for (x, y) in (0..20).flat_map(|y| [(0, y), (1, y), (17, y), (18, y)]) {
            assert_eq!(padded.at(x + 1, y), padded.at(x, y) + 1.0);
        }
    }
}

#[test]
fn weights_tell_which_colours_to_prune() {
    let scratch = Scratch::new();
    save(&scratch, "gravel.png", &gray_gravel(64, 0));
    save_bands(&scratch);
    scratch.ok(&format!("texture build gravel.png --tile 16 -o t {BANDS}"));
    assert_eq!(manifest(&scratch)["excluded"], serde_json::json!([[0, 2]]));
    assert_eq!(slots(&scratch).concat().len(), 31);
}

#[test]
fn sources_of_any_kind_and_number_get_even_shares() {
    for sources in [2, 4] {
        let scratch = Scratch::new();
        // Each lies in its own quarter of the range, and has its own size and pixel format.
        let kinds =
            [(Channels::Gray, 8), (Channels::Rgb, 16), (Channels::Rgb, 8), (Channels::Gray, 16)];
        for (index, (channels, bits)) in kinds.into_iter().enumerate() {
            let level =
                |x, y, _| (index as f64 + 0.1 + 0.8 * gravel(x, y, 0)) * f64::from(1 << bits) / 4.0;
            save(
                &scratch,
                &format!("{index}.png"),
                &image([70 + 9 * index as u32, 64], channels, bits, level),
            );
        }
        let names = ["0.png", "1.png", "2.png", "3.png"][..sources].join(" ");
        scratch.ok(&format!("texture build {names} --colors 2 --tile 24 -o t"));
        let atlas = load(scratch.path("t/color.png"));
        assert!(
            atlas.channels() == Channels::Rgb && matches!(atlas.samples(), Samples::Sixteen(_))
        );
        let levels = Plane::of(&atlas, 1).levels;
        let share = |index| {
            levels.iter().filter(|&&level| level as usize >> 14 == index).count() as f64
                / levels.len() as f64
        };
        assert!((share(0) + share(2) - 0.5).abs() < 0.05, "{:?}", [0, 1, 2, 3].map(share));
        assert!((0..sources).all(|index| share(index) > 0.1), "{:?}", [0, 1, 2, 3].map(share));
    }
}

#[test]
fn the_smallest_source_and_a_flat_one_serve() {
    let scratch = Scratch::new();
    save(&scratch, "flat.png", &image([10, 10], Channels::Gray, 8, |_, _, _| 77.0));
    let run = scratch.run("texture build flat.png --tile 8 -o t");
    assert!(run.status == 0 && run.stderr.contains("will look alike"), "{}", run.stderr);
    assert!(Plane::of(&load(scratch.path("t/color.png")), 0).levels == [77.0; 72 * 72]);
}

#[test]
fn a_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let atlas = |flags| with_texture(&format!("--tile 24 {flags}")).read("t/color.png");
    let first = atlas("--seed 5 --threads 1");
    assert!(first == atlas("--seed 5 --threads 3") && first != atlas("--seed 6"));
}

#[test]
fn bad_sources_and_options_are_refused_by_name() {
    let scratch = Scratch::new();
    save(&scratch, "a.png", &gray_gravel(96, 0));
    save(&scratch, "b.png", &gray_gravel(80, 0));
    scratch.write("cut.png", &scratch.read("a.png")[..900]);
    scratch.write("text.png", "not a picture");
    let mut huge = Vec::new();
    let mut writer = png::Encoder::new(&mut huge, 20_000, 20_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[]).unwrap();
    drop(writer);
    scratch.write("huge.png", huge);
    for (arguments, status, cause) in [
        ("a.png b.png --tile 70", 1, "b.png: it is 80x80 pixels, too small for tiles of 70"),
        ("b.png", 1, "or a tile of at most 64"),
        (
            "a.png --tile 16 --map height=b.png",
            1,
            "a.png: it is 96x96 pixels, but its height map is 80x80",
        ),
        ("a.png a.png --tile 16 --map height=a.png", 2, "once for each of the 2"),
        ("a.png --tile 16 --map color=a.png", 2, "already has a map called color"),
        ("a.png --tile 16 --map ../up=a.png", 2, "cannot name a map"),
        ("a.png --map a.png", 2, "NAME=IMAGE"),
        ("cut.png", 1, "cut.png: the image is damaged"),
        ("text.png", 1, "text.png: not a PNG or JPEG"),
        ("none.png", 1, "cannot read none.png"),
        ("huge.png", 2, "huge.png: an image of 20000x20000 is over the limit"),
        ("a.png --colors 9", 2, "2 to 8 colours"),
        ("a.png --colors 1", 2, "2 to 8 colours"),
        ("a.png --tile 4", 2, "8 to 1024 pixels"),
        ("a.png --colors 8 --tile 512", 2, "the atlas is too large"),
        ("a.png --tile 16 --feather 3", 2, "feather of at most 2"),
        ("a.png --set pruned", 2, "--exclude"),
        ("a.png --set compact --exclude 0,1", 2, "--set pruned"),
        ("a.png --exclude 0,3", 2, "0,3 is not a pair"),
        ("a.png --backend gpu", 2, "CPU only"),
    ] {
        scratch.refuses(&format!("texture build {arguments} -o t"), status, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_build_leaves_nothing() {
    let scratch = Scratch::new();
    save(&scratch, "a.png", &gray_gravel(256, 0));
    scratch.interrupt("texture build a.png --colors 7 --tile 64 -o t");
    assert_eq!(scratch.files(), ["a.png"]);
}
