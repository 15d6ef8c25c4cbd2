//! Windows of the endless texture.

use bluetile::bluetile_core::tiling::{
    ColorFunction, Colors, CompactTiling, HaltonTiling, HashTiling,
};
use bluetile::files::{Channels, Samples};

use super::build::slots;
use super::pictures::{BANDS, Plane, gravel, image, load, render, save, save_bands, with_texture};
use crate::common::Scratch;

#[test]
fn every_pixel_comes_from_the_tile_that_core_and_the_manifest_name() {
    let colors = Colors::new(3).unwrap();
    let cases: [(_, _, &dyn ColorFunction); 3] = [
        ("", "", &HashTiling::new(colors, 7)),
        ("", "--method halton --extent 50x40", &HaltonTiling::new(colors, [50, 40], 7).unwrap()),
        ("--set compact", "", &CompactTiling::new(colors, 7)),
    ];
    for (build, flags, tiling) in cases {
        let scratch = with_texture(&format!("--tile 10 {build}"));
        let (atlas, slots) =
            (Plane::of(&load(scratch.path("t/color.png")), 0), slots(&scratch).concat());
        for ([left, top], size @ [width, height]) in
            [([-93, -101], [217, 190]), ([5_000_000_004, 3], [3, 1])]
        {
            let expected = Plane::from_fn(size, |x, y| {
                let pixel: [i64; 2] = [left + x as i64, top + y as i64];
                let index = tiling.tile(pixel.map(|c| c.div_euclid(10) as i32)).index(colors);
                let slot = slots.iter().position(|&tile| tile == index as usize).unwrap();
                let [x, y] = pixel.map(|c| c.rem_euclid(10) as usize);
                atlas.at(slot % 9 * 10 + x, slot / 9 * 10 + y)
            });
            let window = format!("--size {width}x{height} --offset {left},{top}");
            assert!(
                Plane::of(&render(&scratch, &format!("t {window} --seed 7 {flags}")), 0)
                    == expected,
                "{flags}"
            );
        }
    }
}

#[test]
fn windows_join_and_maps_keep_their_depth() {
    let scratch = with_texture("--colors 2 --tile 8");
    save_bands(&scratch);
    save(
        &scratch,
        "deep.png",
        &image([96; 2], Channels::Rgb, 16, |x, y, _| 65535.0 * gravel(x, y, 0)),
    );
    scratch.ok("texture build gravel.png --map deep=deep.png --tile 16 -o t --force");
    for flags in ["", "--method halton", &format!("{BANDS} --extent 10x10")] {
        let whole = Plane::of(&render(&scratch, &format!("t --size 200x150 {flags}")), 0);
        let part = render(&scratch, &format!("t --size 70x50 --offset 121,99 --map deep {flags}"));
        assert!(matches!(part.samples(), Samples::Sixteen(_)));
        let (part, whole) = (Plane::of(&part, 2), whole.crop([121, 99], [70, 50]));
        assert!(
            part.levels
                .iter()
                .zip(whole.levels)
                .all(|(deep, level)| (deep / 257.0 - level).abs() <= 1.0)
        );
    }
}

#[test]
fn weights_put_each_source_where_they_are_white() {
    let scratch = Scratch::new();
    for (name, base) in [("dark", 0.0), ("light", 200.0)] {
        save(
            &scratch,
            &format!("{name}.png"),
            &image([64; 2], Channels::Gray, 8, |x, y, _| base + 50.0 * gravel(x, y, 0)),
        );
        // Light in the top right corner.
        let weight = |x, y, _| f64::from((x >= 32 && y < 32) == (name == "light")) * 255.0;
        save(&scratch, &format!("where-{name}.png"), &image([64; 2], Channels::Gray, 8, weight));
    }
    // With four colours, each image weighs the two colours of its source.
    for colors in [2, 4] {
        scratch.ok(&format!(
            "texture build dark.png light.png --colors {colors} --tile 16 -o t --force"
        ));
        let ground = Plane::of(
            &render(&scratch, "t --size 320x320 --weights where-dark.png where-light.png"),
            0,
        );
        for (corner, light) in
            [([0, 0], false), ([192, 0], true), ([0, 192], false), ([192, 192], false)]
        {
            assert!(
                ground.crop(corner, [128; 2]).levels.iter().all(|&level| (level > 100.0) == light)
            );
        }
    }
}

#[test]
fn what_cannot_be_rendered_is_refused() {
    let scratch = with_texture("--tile 8");
    save_bands(&scratch);
    scratch.ok("texture build gravel.png --tile 8 --set compact -o compact");
    scratch.ok("texture build gravel.png --tile 8 --exclude 0,1 -o pruned");
    for (arguments, cause) in [
        ("t --size 0x5", "at least one pixel"),
        ("t --size 20000x20000", "over the limit"),
        ("t --size 9", "a width and a height"),
        ("t --size 9x9 --offset 9223372036854775807,0", "smaller offset"),
        ("t --size 9x9 --map normal", "no map called normal; it has color"),
        ("t --size 9x9 -o out.tga", "PNG"),
    ] {
        scratch.refuses(&format!("texture render {arguments}"), 2, cause);
    }
    for (arguments, cause) in [
        ("t --method scanline", "scanline"),
        ("t --weights w0.png w1.png", "one for each"),
        (&format!("t --method halton {BANDS}"), "--weights"),
        ("compact --method hash", "use --method compact"),
        ("pruned", "--weights"),
        (&format!("pruned {BANDS} --extent 12x12"), "colours 0 and 1 meet"),
    ] {
        scratch.refuses(&format!("texture render --size 96x96 {arguments}"), 2, cause);
        scratch.refuses(&format!("export texture --lang wgsl {arguments}"), 2, cause);
    }
}

#[test]
fn a_render_that_streams_in_bands_is_the_one_made_whole() {
    use bluetile::texture::{COLOR_MAP, Texture};
    use bluetile::tiling::{Method, TilingOptions};

    let scratch = with_texture("--tile 24");
    let texture = Texture::read(scratch.path("t")).unwrap();
    let tiling = TilingOptions::from(Method::Hash(texture.colors()));
    let whole = texture.render(COLOR_MAP, &tiling, [5, -70], [4100; 2]).unwrap();
    assert!(render(&scratch, "t --size 4100x4100 --offset 5,-70") == whole);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_render_leaves_nothing() {
    let scratch = with_texture("--tile 24");
    scratch.signal("texture render t --size 16384x16384 -o lawn.png", "INT", 3);
    assert_eq!(scratch.files(), ["gravel.png", "t"]);
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    use std::io::Read;

    let scratch = with_texture("--colors 2 --tile 16");
    for size in ["1000x1000", "5000x5000"] {
        let mut child =
            scratch.command(&format!("texture render t --size {size}")).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(0), "{size}");
    }
}
