//! Where the dots of `bluetile stipple` go.

use bluetile::files::{Image, Input};
use bluetile::stipple::{self, Method, StippleOptions};
use bluetile::{DensityMap, Silent, Tone};

use super::{distance, nearest_distances, save};
use crate::common::{Scratch, parse_points, reference_data};

const METHODS: [Method; 3] = [Method::Art, Method::Gaussian, Method::Ccvt];

fn dots(darkness: &DensityMap, count: u64, method: Method) -> Vec<[f64; 2]> {
    let mut options = StippleOptions::default();
    options.method = method;
    let dots = stipple::stipple(darkness, count, &options, &Silent).unwrap().points;
    assert_eq!(dots.len() as u64, count);
    let size = darkness.size().map(f64::from);
    for &[x, y] in dots.xy() {
        assert!(x < size[0] && y < size[1]);
        assert!(darkness.weights()[y as usize * size[0] as usize + x as usize] > 0.0, "{method:?}");
    }
    dots.xy().to_vec()
}

fn map([width, height]: [u32; 2], weight: impl Fn(u32, u32) -> f32) -> DensityMap {
    let weights = (0..width * height).map(|i| weight(i % width, i / width)).collect();
    DensityMap::new([width, height], weights).unwrap()
}

/// The dots, and the dots due, in each of `blocks` × `blocks` parts.
fn by_block(darkness: &DensityMap, dots: &[[f64; 2]], blocks: [usize; 2]) -> Vec<[f64; 2]> {
    let [width, height] = darkness.size().map(|side| side as usize);
    let block = |x: usize, y: usize| y * blocks[1] / height * blocks[0] + x * blocks[0] / width;
    let mut sums = vec![[0.0; 2]; blocks[0] * blocks[1]];
    let per_weight = dots.len() as f64 / darkness.mean() / (width * height) as f64;
    dots.iter().for_each(|&[x, y]| sums[block(x as usize, y as usize)][0] += 1.0);
    for (i, &weight) in darkness.weights().iter().enumerate() {
        sums[block(i % width, i / width)][1] += f64::from(weight) * per_weight;
    }
    sums
}

fn correlation(pairs: &[[f64; 2]]) -> f64 {
    let mean = [0, 1].map(|i| pairs.iter().map(|pair| pair[i]).sum::<f64>() / pairs.len() as f64);
    let product =
        |i: usize, j: usize| pairs.iter().map(|p| (p[i] - mean[i]) * (p[j] - mean[j])).sum::<f64>();
    product(0, 1) / (product(0, 0) * product(1, 1)).sqrt()
}

#[test]
fn a_ramp_has_no_bands() {
    let ramp = map([600, 200], |x, _| x as f32 / 599.0);
    for (method, count) in METHODS.into_iter().zip([60_000, 3000, 3000]) {
        let bands = by_block(&ramp, &dots(&ramp, count, method), [15, 1]);
        assert!(correlation(&bands) > 0.999, "{method:?}");
        for [found, due] in bands {
            assert!((found - due).abs() < 5.0 + 0.5 * due.sqrt(), "{method:?}: {found} for {due}");
        }
    }
}

#[test]
fn photographs_keep_their_tones() {
    for name in ["camera", "coffee"] {
        let Some(path) = reference_data(&format!("images/{name}.png")) else { return };
        let image = Image::read(Input::open(path).unwrap()).unwrap();
        let darkness = DensityMap::from_image(&image, Tone::Darkness);
        for method in METHODS {
            let found = correlation(&by_block(&darkness, &dots(&darkness, 4000, method), [8, 8]));
            assert!(found >= 0.99, "{name} by {method:?}: {found}");
        }
    }
}

#[test]
fn art_gives_the_exact_count_on_any_ink() {
    let specks = map([3000, 2000], |x, y| f32::from([x, y] == [0, 0] || [x, y] == [2999, 1999]));
    let hairs = map([301, 97], |x, y| f32::from(x % 60 == 7 || y == 50));
    let faint = map([50, 900], |x, y| if x + y == 30 { 1.0 } else { 1e-6 });
    for image in [specks, hairs, faint, map([1, 1], |_, _| 0.5), map([5000, 1], |_, _| 1.0)] {
        for count in [1, 2, 17, 5000] {
            dots(&image, count, Method::Art);
        }
    }
}

/// Black, middle grey, white and transparent black, side by side in the top half.
fn swatches(scratch: &Scratch) {
    let swatch = |x: u32, y: u32| if y < 10 { x as usize / 20 } else { 2 };
    save(scratch, "in.png", [80, 20], |x, y| {
        [[0, 255], [128, 255], [255, 255], [0, 0]][swatch(x, y)]
    });
}

#[test]
fn art_keeps_a_thin_line_whole() {
    let line = map([400, 100], |x, y| f32::from(y == 10 + x / 5));
    let mut dots = dots(&line, 100, Method::Art);
    dots.sort_by(|a, b| a[0].total_cmp(&b[0]));
    for gap in dots.windows(2).map(|pair| pair[1][0] - pair[0][0]) {
        assert!((2.5..5.5).contains(&gap), "{gap} where 4 is due");
    }
}

#[test]
fn art_has_little_grain() {
    // The dots under a bell one spacing wide vary by 28% in white noise.
    let ramp = map([50, 50], |x, _| 0.5 + x as f32 / 49.0);
    let dots = dots(&ramp, 2500, Method::Art);
    let error = |probe: u32| {
        let at = [probe % 20, probe / 20].map(|step| f64::from(5 + 2 * step) + 0.5);
        let held: f64 = dots.iter().map(|&dot| (-0.5 * distance(dot, at).powi(2)).exp()).sum();
        held / std::f64::consts::TAU / (0.5 + (at[0] - 0.5) / 49.0) - 1.0
    };
    let grain = ((0..400).map(|probe| error(probe).powi(2)).sum::<f64>() / 400.0).sqrt();
    assert!(grain < 0.012, "{grain}");
}

#[test]
fn a_cutoff_clears_off_white_paper_and_a_note_proposes_one() {
    let scratch = Scratch::new();
    save(&scratch, "scan.png", [60, 40], |x, y| {
        [if y == 20 { 30 } else { 235 + (x * y % 7) as u8 }]
    });
    let note = scratch.run("stipple scan.png -n 300").stderr;
    let flag = &note[note.find("--cutoff 0.").expect(&note)..];
    let run = scratch.run(&format!("stipple scan.png -n 300 {flag}"));
    assert!(
        run.stderr.is_empty() && parse_points(&run.stdout).iter().all(|dot| dot[1].floor() == 20.0)
    );
}

#[test]
fn inverting_draws_a_white_logo_and_not_what_is_transparent() {
    let scratch = Scratch::new();
    save(&scratch, "logo.png", [9, 9], |x, _| [255, if x < 3 { 255 } else { 0 }]);
    scratch.refuses("stipple logo.png", 1, "give --invert");
    assert!(scratch.points("stipple logo.png -n 99 --invert").iter().all(|dot| dot[0] < 3.0));
}

#[test]
fn density_follows_encoded_or_linear_darkness_with_y_down() {
    let scratch = Scratch::new();
    swatches(&scratch);
    for (flag, grey) in
        [("", 0.498), ("--linear", 0.784), ("--gamma 2", 0.248), ("--cutoff 0.5", 0.0)]
    {
        let dots = scratch.points(&format!("stipple in.png -n 4000 {flag}"));
        assert!(dots.len() == 4000 && dots.iter().all(|&[x, y]| x < 40.0 && y < 10.0));
        let black = dots.iter().filter(|dot| dot[0] < 20.0).count() as f64;
        assert!(((4000.0 - black) / black - grey).abs() < 0.015, "{flag}: {black}");
    }
    let run = |flags: &str| scratch.ok(&format!("stipple in.png -n 30000 {flags}"));
    assert!(run("--threads 1") == run("--threads 3") && run("") != run("--seed 1"));
}

#[test]
fn a_plotter_gets_real_units_and_a_short_way() {
    let scratch = Scratch::new();
    swatches(&scratch);
    let flags = "-n 3000 --plotter --width 16cm --dot-size 0.5mm --pixels 1600 --format svg";
    let svg = String::from_utf8(scratch.ok(&format!("stipple in.png {flags}"))).unwrap();
    assert!(svg.contains(r#"width="160mm" height="40mm" viewBox="0 0 1600 400""#));
    assert!(svg.contains(r#"stroke-width="5""#) && !svg.contains("<rect"));
    assert_eq!(svg.matches("<path d=\"M").count(), 3000);

    let mut tour = scratch.points("stipple in.png -n 3000 --plotter");
    let length: f64 = tour.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
    // No way is shorter than if every dot were followed by its nearest neighbour.
    let bound: f64 = nearest_distances(&tour).iter().sum();
    assert!(length < 1.2 * bound, "{length} against {bound}");
    let mut plain = scratch.points("stipple in.png -n 3000");
    for dots in [&mut tour, &mut plain] {
        dots.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert_eq!(tour, plain);
}

#[test]
fn wrong_usage_and_blank_images_are_refused() {
    let scratch = Scratch::new();
    swatches(&scratch);
    for (flags, cause) in [
        ("-n 0", "at least 1"),
        ("-n 2e7", "2^24"),
        ("--iterations 5", "art takes no iterations"),
        ("--time-limit 5", "no time limit"),
        ("--width 200", "with its unit"),
        ("--dot-size 2 --format csv", "for pictures"),
        ("--cutoff 200", "--cutoff must be from 0 to 1"),
        ("--gamma 0", "--gamma must be from 0.1 to 10"),
        ("--grow 0.5", "--grow must be from 1 to 16"),
        ("--pens teal", "a pen is RRGGBB"),
        ("--pens red,red", "red twice"),
        ("--pens red --format npy", "holds no classes"),
        ("--width 99cm --dot-size 0.01mm", "a larger --dot-size"),
        ("--dot-size 1mm", "needs stipple's --width"),
        ("--dot-size -1", "must be above 0"),
    ] {
        scratch.refuses(&format!("stipple in.png {flags} -o out.svg"), 2, cause);
    }
    save(&scratch, "white.png", [1, 1], |_, _| [255]);
    scratch.refuses("stipple white.png -o out.svg", 1, "all white");
}
