//! `bluetile tiling`, and the pictures of tilings and packings.

use std::collections::HashMap;

use bluetile::bluetile_core::tiling::{ColorFunction, Colors, HaltonTiling, HashTiling};

use super::Grid;
use crate::common::Scratch;

#[track_caller]
fn laid(scratch: &Scratch, flags: &str) -> Grid {
    let grid = Grid::parse(&scratch.ok(&format!("tiling {flags}")));
    grid.assert_shape(1);
    grid
}

#[test]
fn every_method_depends_on_the_seed_and_not_on_the_threads() {
    let scratch = Scratch::new();
    for method in ["hash", "permutation", "halton", "scanline", "compact"] {
        let run = |flags| {
            laid(&scratch, &format!("--colors 12 --size 150x300 --method {method} {flags}"))
        };
        let first = run("--threads 1");
        assert_eq!((first.colors, first.width, first.height), (12, 150, 300));
        assert_eq!(first, run("--threads 3"));
        assert_ne!(first, run("--seed 1"));
    }
}

#[test]
fn the_command_gives_core_s_colours() {
    let (scratch, colors) = (Scratch::new(), Colors::new(5).unwrap());
    let hash = HashTiling::new(colors, 9);
    let halton = HaltonTiling::new(colors, [20, 10], 9).unwrap();
    for (method, function) in [("hash", &hash as &dyn ColorFunction), ("halton", &halton)] {
        let flags = format!("--colors 5 --size 20x10 --seed 9 --origin -7,-3 --method {method}");
        for (y, row) in (-3..).zip(laid(&scratch, &flags).corners) {
            assert!((-7..).zip(row).all(|(x, color)| usize::from(function.color([x, y])) == color));
        }
    }
}

#[test]
fn tilings_use_exactly_the_tiles_of_their_set() {
    let scratch = Scratch::new();
    let used = |flags: &str| laid(&scratch, &format!("--size 200x200 {flags}")).tile_set();
    let constructed = Grid::parse(&scratch.ok("pack --colors 4 --set compact")).tile_set();
    assert_eq!(used("--colors 4 --method compact"), constructed);
    assert_eq!(used("--colors 4 --set compact"), constructed);

    let pruned = used("--colors 4 --exclude 0,1 2,3");
    assert_eq!(pruned.len(), 60);
    assert!(!pruned.iter().any(|tile| tile.contains(&0) && tile.contains(&1)));

    let json = scratch.ok("pack --colors 4 --set compact --search");
    let utf16 = [0xff, 0xfe].into_iter().chain(json.iter().flat_map(|&byte| [byte, 0])).collect();
    for bytes in [json.clone(), [b"\xef\xbb\xbf", &json[..]].concat(), utf16] {
        scratch.write("searched.json", bytes);
        assert_eq!(used("--tiles searched.json"), Grid::parse(&json).tile_set());
    }
}

fn save(scratch: &Scratch, name: &str, [width, height]: [u32; 2], gray: impl Fn(u32, u32) -> u8) {
    let image = image::GrayImage::from_fn(width, height, |x, y| [gray(x, y)].into());
    image.save(scratch.path(name)).unwrap();
}

#[test]
fn weights_steer_the_colours_with_north_at_the_top() {
    let scratch = Scratch::new();
    // From the top: only colour 0; colours 1 and 2 as one to three; only colour 3.
    save(&scratch, "0.png", [1, 3], |_, y| if y == 0 { 255 } else { 0 });
    save(&scratch, "1.png", [700, 900], |x, y| if y / 300 == 1 && x % 2 == 0 { 100 } else { 0 });
    save(&scratch, "2.png", [7, 30], |_, y| if y / 10 == 1 { 150 } else { 0 });
    save(&scratch, "3.png", [1, 3], |_, y| if y == 2 { 9 } else { 0 });
    let run = scratch.run("tiling --size 349x89 --weights 0.png 1.png 2.png 3.png");
    assert!(run.stderr.contains("colours 0,3 never meet, so 146 of 256"), "{}", run.stderr);
    let grid = Grid::parse(&run.stdout);
    let share = |band: usize, color| {
        let corners = grid.corners[30 * band..][..30].iter().flatten();
        corners.filter(|&&c| c == color).count() as f64 / (30.0 * 350.0)
    };
    assert_eq!([share(0, 3), share(2, 0)], [1.0; 2]);
    assert!((share(1, 1) - 0.25).abs() < 0.02 && (share(1, 2) - 0.75).abs() < 0.02);

    assert!(
        scratch.run("tiling --size 8x8 --weights 0.png 3.png").stderr.contains("33.3% of the area")
    );
    save(&scratch, "black.png", [2, 2], |_, _| 0);
    scratch.write("text.png", "no image");
    for (flags, status, cause) in [
        ("black.png black.png", 1, "all are zero"),
        ("0.png text.png", 1, "text.png"),
        ("0.png missing.png", 1, "missing.png"),
        ("0.png", 2, "one image for each colour"),
        ("0.png 1.png --colors 3", 2, "must be equal"),
        ("0.png 1.png --method halton", 2, "semi-stochastic"),
    ] {
        scratch.refuses(&format!("tiling --size 8x8 -o out.json --weights {flags}"), status, cause);
    }
}

#[test]
fn pictures_show_the_corners() {
    let scratch = Scratch::new();
    for command in ["tiling --colors 3 --size 7x4", "pack --colors 3 --set compact"] {
        let grid = Grid::parse(&scratch.ok(command));
        scratch.ok(&format!("{command} --pixels {} -o picture.PNG", 20 * grid.width));
        let png = image::load_from_memory(&scratch.read("picture.PNG")).unwrap().into_rgb8();
        assert_eq!(png.dimensions(), (20 * grid.width as u32, 20 * grid.height as u32));
        let mut palette = HashMap::new();
        for (x, y) in (0..2 * grid.width).flat_map(|x| (0..2 * grid.height).map(move |y| (x, y))) {
            let [r, g, b] = png.get_pixel(10 * x as u32 + 5, png.height() - 10 * y as u32 - 5).0;
            let color = grid.at(x.div_ceil(2), y.div_ceil(2));
            assert_eq!(*palette.entry(format!("#{r:02x}{g:02x}{b:02x}")).or_insert(color), color);
        }
        assert_eq!(palette.len(), 3);

        let svg = String::from_utf8(scratch.ok(&format!("{command} --format svg"))).unwrap();
        let mut drawn = 0;
        for path in svg.lines().filter(|line| line.starts_with("<path") && !line.contains("width"))
        {
            let fields: Vec<_> = path.split('"').collect();
            for run in fields[3].split('M').skip(1) {
                let run: Vec<usize> = run.split([' ', 'h']).map(|n| n.parse().unwrap()).collect();
                let color = palette[fields[1]];
                assert!(
                    (run[0]..run[0] + run[2]).all(|x| grid.at(x, grid.height - run[1]) == color)
                );
                drawn += run[2];
            }
        }
        assert_eq!(drawn, (grid.width + 1) * (grid.height + 1));
    }
}

#[test]
fn bad_tilings_are_refused() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--size 4x4", "--colors"),
        ("--colors 2 --size 0x4", "no tiles"),
        ("--colors 2 --size 4.5x4", "whole tiles"),
        ("--colors 2 --size 46341x46341 --method halton", "2^24"),
        ("--colors 2 --size 4x4 --pixels 4000000000", "2^28"),
        ("--colors 2 --size 4x4 --exclude 0,2", "0,2 is not a pair"),
        ("--colors 2 --size 4x4 --set compact --method hash", "scanline"),
        ("--colors 2 --size 4x4 --method scanline --origin 1,1", "--origin"),
        ("--colors 2 --size 4x4 --backend gpu", "CPU only"),
    ] {
        scratch.refuses(&format!("tiling {flags} -o out.png"), 2, cause);
    }
    let packing = String::from_utf8(scratch.ok("pack --colors 2")).unwrap();
    for (json, cause) in [
        (packing[..40].to_owned(), "not the JSON"),
        (packing.replace('1', "0"), "occurs twice"),
        (packing.replace('1', "2"), "has colour 2"),
        (packing.replace("\"width\": 4", "\"width\": 5"), "must have 5"),
        (packing.replace("\"height\": 4", "\"height\": 9"), "4 rows"),
        (packing.replace("\"colors\": 2", "\"colors\": 3"), "no tile set"),
        (String::from_utf8(scratch.ok("tiling --colors 2 --size 4x4")).unwrap(), "not a packing"),
    ] {
        scratch.write("set.json", json);
        scratch.refuses("tiling --size 4x4 --tiles set.json", 1, cause);
    }
}
