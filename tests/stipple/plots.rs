//! Real pens on real paper: tone, dot sizes, layers, and what plotter software makes of the files.

use std::f64::consts::PI;

use bluetile::files::{Image, Input, Samples};

use super::{nearest_distances, save};
use crate::common::{Scratch, parse_points};

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

/// The field after x and y in each row of a CSV.
fn third_column(csv: &str) -> Vec<&str> {
    csv.lines().skip(1).map(|line| line.split(',').nth(2).unwrap()).collect()
}

/// The share of a square of `side` that is within its radius of some dot's stroke of `length`.
fn inked(dots: &[[f64; 2]], radius: impl Fn(usize) -> f64, length: f64, side: f64) -> f64 {
    const PROBES: usize = 300;
    let (mut hit, pitch) = (vec![false; PROBES * PROBES], side / PROBES as f64);
    for (dot, radius) in dots.iter().enumerate().map(|(index, dot)| (dot, radius(index))) {
        let reach = radius + length;
        let near = |at: f64| {
            ((at - reach) / pitch) as usize..PROBES.min(((at + reach) / pitch) as usize + 1)
        };
        for (x, y) in near(dot[1]).flat_map(|y| near(dot[0]).map(move |x| (x, y))) {
            let [dx, dy] = [(x as f64 + 0.5) * pitch - dot[0], (y as f64 + 0.5) * pitch - dot[1]];
            hit[y * PROBES + x] |= (dx.abs() - 0.5 * length).max(0.0).hypot(dy) <= radius;
        }
    }
    hit.iter().filter(|&&hit| hit).count() as f64 / hit.len() as f64
}

#[test]
fn a_pen_inks_flat_greys_to_their_tone() {
    let scratch = Scratch::new();
    for (gray, flags) in [
        (32, ""),
        (32, "--linear"),
        (64, "--plotter"),
        (96, "--method gaussian --iterations 40"),
        (128, "--linear --method ccvt"),
        (160, "--plotter"),
        (224, ""),
    ] {
        save(&scratch, "flat.png", [8, 8], |_, _| [gray]);
        let level = f64::from(gray) / 255.0;
        let white =
            if flags.contains("linear") { ((level + 0.055) / 1.055).powf(2.4) } else { level };
        let dots =
            scratch.points(&format!("stipple flat.png --width 12mm --dot-size 0.5mm {flags}"));
        let found = inked(&dots, |_| 0.25, if flags == "--plotter" { 0.06 } else { 0.0 }, 12.0);
        assert!((found - (1.0 - white)).abs() < 0.02, "grey {gray} {flags}: {found}");
    }
}

#[test]
fn each_tone_of_one_picture_is_met_and_a_png_knows_its_size() {
    let (scratch, grays) = (Scratch::new(), [32, 128, 224]);
    save(&scratch, "steps.png", [30, 10], |x, _| [grays[x as usize / 10]]);
    let png =
        scratch.ok("stipple steps.png --width 30mm --dot-size 0.5mm --pixels 480 --format png");
    let reader = png::Decoder::new(std::io::Cursor::new(&png)).read_info().unwrap();
    let resolution = reader.info().pixel_dims.unwrap();
    assert_eq!(
        (resolution.xppu, resolution.yppu, resolution.unit),
        (16_000, 16_000, png::Unit::Meter)
    );
    let image = Image::read(Input::new("dots", &png[..])).unwrap();
    let Samples::Eight(levels) = image.samples() else { panic!("{image:?}") };
    for (step, gray) in grays.into_iter().enumerate() {
        let pixels = levels.chunks(160).skip(step).step_by(3).flatten();
        let mean = pixels.map(|&level| f64::from(level)).sum::<f64>() / 160.0 / 160.0;
        assert!((mean - f64::from(gray)).abs() < 0.03 * 255.0, "{mean} for {gray}");
    }
}

#[test]
fn a_given_count_stands_and_a_note_gives_the_matching_one() {
    let scratch = Scratch::new();
    save(&scratch, "flat.png", [4, 2], |_, _| [153]);
    let run = scratch.run("stipple flat.png --width 4cm --dot-size 1mm --count 100");
    let matching = (0.4 * 40.0 * 20.0 / (PI / 4.0)).round();
    assert!(run.stderr.contains(&format!("{matching} would match")), "{}", run.stderr);
    let dots = parse_points(&run.stdout);
    let far = [0, 1].map(|axis| dots.iter().map(|dot| dot[axis]).fold(0.0, f64::max));
    assert!(dots.len() == 100 && (37.0..40.0).contains(&far[0]) && (17.0..20.0).contains(&far[1]));
}

#[test]
fn dots_grow_with_the_darkness_and_keep_the_tone() {
    let scratch = Scratch::new();
    for gray in [51, 204] {
        save(&scratch, "flat.png", [8, 8], |_, _| [gray]);
        let csv = text(scratch.ok("stipple flat.png --width 20mm --dot-size 0.4mm --grow 3"));
        assert!(csv.starts_with("x,y,diameter\n"));
        let sizes: Vec<f64> = third_column(&csv).iter().map(|size| size.parse().unwrap()).collect();
        let darkness = 1.0 - f64::from(gray) / 255.0;
        assert!(sizes.iter().all(|size| (size - 0.4 * (1.0 + 2.0 * darkness)).abs() < 1e-6));
        let found = inked(&parse_points(csv.as_bytes()), |dot| 0.5 * sizes[dot], 0.0, 20.0);
        assert!((found - darkness).abs() < 0.02, "{found} for {darkness}");
    }
}

#[test]
fn pens_share_a_colour_and_their_dots_keep_apart() {
    let scratch = Scratch::new();
    // A fifth cyan and a tenth magenta, beside a grey.
    save(&scratch, "in.png", [20, 10], |x, _| if x < 10 { [204, 230, 255] } else { [204; 3] });
    let csv = text(scratch.ok("stipple in.png --pens cyan,FF00FF,yellow,black -n 1000"));
    let (dots, pens) = (parse_points(csv.as_bytes()), third_column(&csv));
    let of = |pen: &str| Vec::from_iter((0..1000).filter(|&i| pens[i] == pen).map(|i| dots[i]));
    let [cyan, magenta, black] = ["cyan", "#ff00ff", "black"].map(of);
    for (found, due) in [(&cyan, 402), (&magenta, 197), (&black, 402)] {
        assert!(found.len().abs_diff(due) < 15, "{} for {due}", found.len());
    }
    assert!(black.iter().all(|dot| dot[0] >= 10.0) && cyan.iter().all(|dot| dot[0] < 10.0));
    // In mean spacings. Two stipples laid over each other would come to next to 0.
    let spaced = |dots: &[[f64; 2]]| {
        let distances = nearest_distances(dots);
        let mean = distances.iter().sum::<f64>() / dots.len() as f64;
        [distances[0], mean].map(|distance| distance * (dots.len() as f64).sqrt() / 10.0)
    };
    assert!(spaced(&[cyan, magenta.clone()].concat())[0] > 0.6);
    // A third of the dots, drawn at random, would come to 0.65.
    assert!(spaced(&magenta)[1] > 0.72, "{:?}", spaced(&magenta));
}

#[test]
fn vpype_keeps_every_dot_and_every_layer() {
    let scratch = Scratch::new();
    save(&scratch, "in.png", [30, 20], |x, y| [[0, 255, 255], [40; 3]][usize::from(x + y > 20)]);
    for (flags, layers) in [
        ("--width 180mm --dot-size 0.5mm", 1),
        ("", 1),
        ("--width 90mm --dot-size 0.3mm --grow 3 --pens 00ffff,black", 2),
    ] {
        scratch.ok(&format!("stipple in.png -n 300 --plotter {flags} -o plot.svg"));
        let steps = "vpype read plot.svg linemerge linesort reloop linesimplify write out.svg";
        let Some(_) = scratch.tool(steps) else { return };
        let svg = text(scratch.read("out.svg"));
        let shapes = ["<line ", "<polyline ", "<polygon "].map(|tag| svg.matches(tag).count());
        assert_eq!(shapes.iter().sum::<usize>(), 300, "{flags}");
        assert_eq!(svg.matches("groupmode=\"layer\"").count(), layers, "{flags}");
        assert!((1..=layers).all(|layer| svg.contains(&format!("id=\"layer{layer}\""))), "{flags}");
    }
}
