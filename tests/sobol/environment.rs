//! Directions from environment maps, against sums over their pixels.

use std::f64::consts::{PI, TAU};

use bluetile::Silent;
use bluetile::bluetile_core::White;
use bluetile::files::Input;
use bluetile::sample::{Directions, EnvironmentMap, Method};
use image::Rgb;
use image::codecs::hdr::HdrEncoder;

use super::{parse_csv, parse_npy};
use crate::common::Scratch;

const WIDTH: usize = 250;
const HEIGHT: usize = 125;

/// A sky that pales towards the horizon, over dark ground, and a sun of 2 × 2 pixels that gives
/// about three quarters of the light. RGBE holds these values exactly.
fn sunny() -> Vec<f32> {
    let at = |x: usize, y: usize| match (x, y) {
        (171..173, 35..37) => 16_384.0,
        (_, ..62) => 1.0 + (y / 8) as f32 / 8.0,
        _ => 0.25,
    };
    (0..WIDTH * HEIGHT).map(|pixel| at(pixel % WIDTH, pixel / WIDTH)).collect()
}

fn map_of(luminance: &[f32]) -> EnvironmentMap {
    EnvironmentMap::new([WIDTH as u32, HEIGHT as u32], luminance).unwrap()
}

fn encode(luminance: &[f32]) -> Vec<u8> {
    let (mut file, pixels) = (Vec::new(), Vec::from_iter(luminance.iter().map(|&v| Rgb([v; 3]))));
    HdrEncoder::new(&mut file).encode(&pixels, WIDTH, HEIGHT).unwrap();
    file
}

fn radiance(luminance: &[f32], [x, y, z]: [f64; 3]) -> f64 {
    let column = (0.5 + x.atan2(-z) / TAU) * WIDTH as f64;
    luminance[(y.acos() / PI * HEIGHT as f64) as usize * WIDTH + column as usize].into()
}

/// The irradiance of a floor, which has a closed form for each pixel.
fn exact_irradiance(luminance: &[f32]) -> f64 {
    let squared = |row: usize| (PI * row as f64 / HEIGHT as f64).cos().max(0.0).powi(2);
    let part = |(pixel, &value): (usize, &f32)| {
        f64::from(value) * PI / WIDTH as f64 * (squared(pixel / WIDTH) - squared(pixel / WIDTH + 1))
    };
    luminance.iter().enumerate().map(part).sum()
}

fn directions(
    map: &EnvironmentMap,
    method: Method<'_>,
    count: u64,
    seed: u64,
) -> Vec<([f64; 3], f64)> {
    Directions::new(map, method, count, seed, &Silent).unwrap().iter().collect()
}

#[test]
fn a_small_sun_gives_a_fraction_of_the_error_of_uniform_directions_and_no_bias() {
    const SEEDS: u64 = 400;
    let (luminance, uniform) = (sunny(), map_of(&[1.0; WIDTH * HEIGHT]));
    let (map, exact) = (map_of(&luminance), exact_irradiance(&luminance));
    let mean_and_rms = |map: &EnvironmentMap, method| {
        let errors = Vec::from_iter((0..SEEDS).map(|seed| {
            let term =
                |(to, weight): ([f64; 3], f64)| weight * radiance(&luminance, to) * to[1].max(0.0);
            directions(map, method, 256, seed).into_iter().map(term).sum::<f64>() / exact - 1.0
        }));
        let mean = |power| errors.iter().map(|error| error.powi(power)).sum::<f64>() / SEEDS as f64;
        (mean(1), mean(2).sqrt())
    };
    let (_, blind) = mean_and_rms(&uniform, Method::Sobol);
    for (name, method) in
        [("sobol", Method::Sobol), ("ldbn", Method::default()), ("white", Method::White)]
    {
        let (bias, error) = mean_and_rms(&map, method);
        println!("{name}: error {error:.5}, mean {bias:.5}; uniform {blind:.3}");
        assert!(error < blind / 50.0 && bias.abs() < 3.5 * error / (SEEDS as f64).sqrt());
    }
}

#[test]
fn each_pixel_gets_its_share_of_directions_and_black_ones_none() {
    let luminance = [0.0, 5.0, 1.0, 0.0, 2.0, 7.0, 0.0, 0.0, 3.0, 1.0, 0.5, 0.0, 9.0, 4.0, 0.0];
    let map = EnvironmentMap::new([5, 3], &luminance).unwrap();
    let pixel = |direction| {
        let [right, down] = EnvironmentMap::place(direction);
        (down * 3.0) as usize * 5 + (right * 5.0) as usize
    };
    let mut shares = [0.0; 15];
    for (direction, weight) in directions(&map, Method::Sobol, 1 << 14, 1) {
        assert!((direction.iter().map(|c| c * c).sum::<f64>() - 1.0).abs() < 1e-12);
        assert!((weight * map.density(direction) * 16_384.0 - 1.0).abs() < 1e-12);
        shares[pixel(direction)] += weight;
    }
    for (index, (found, value)) in shares.into_iter().zip(luminance).enumerate() {
        let solid_angle = TAU / 5.0 * if index / 5 == 1 { 1.0 } else { 0.5 };
        assert!(if value == 0.0 { found == 0.0 } else { (found / solid_angle - 1.0).abs() < 0.02 });
    }
    let odd = [0.0, 1.0, -3.0, 7.0, f64::NAN, 0.5];
    for square in odd.into_iter().flat_map(|u| odd.map(|v| [u, v])) {
        let (direction, density) = map.warp(square);
        assert!(luminance[pixel(direction)] > 0.0 && density == map.density(direction));
    }
}

/// The mean distance to the nearest neighbour, in hexagonal spacings at each direction's own
/// density.
fn spacing(directions: &[([f64; 3], f64)]) -> f64 {
    let nearest = |(index, (own, weight)): (usize, &([f64; 3], f64))| {
        let squared = |other: &[f64; 3]| (0..3).map(|i| (own[i] - other[i]).powi(2)).sum::<f64>();
        let others = directions.iter().enumerate().filter(|other| other.0 != index);
        let least = others.map(|(_, other)| squared(&other.0)).fold(f64::MAX, f64::min);
        (least / (2.0 / 3f64.sqrt() * weight)).sqrt()
    };
    directions.iter().enumerate().map(nearest).sum::<f64>() / directions.len() as f64
}

#[test]
fn blue_noise_keeps_its_spacing() {
    for (name, luminance) in [("even", vec![1.0; WIDTH * HEIGHT]), ("sunny", sunny())] {
        let map = map_of(&luminance);
        let [blue, white] = [Method::default(), Method::White]
            .map(|method| spacing(&directions(&map, method, 1024, 0)));
        println!("{name}: {blue:.3}, white noise {white:.3}");
        assert!(blue > 0.7 && white < 0.5);
    }
}

#[test]
fn the_command_writes_the_directions_of_the_library() {
    let (scratch, luminance) = (Scratch::new(), sunny());
    scratch.write("sky.hdr", encode(&luminance));
    for (flags, method) in [("", Method::Sobol), (" --method ldbn", Method::default())] {
        let flags = format!("sample --environment sky.hdr -n 300 --seed 4{flags}");
        let csv = scratch.ok(&flags);
        let (header, rows) = parse_csv(&csv);
        assert_eq!((header, rows.len()), ("x,y,z,weight", 300));
        for (row, ([x, y, z], weight)) in
            rows.iter().zip(directions(&map_of(&luminance), method, 300, 4))
        {
            assert!(
                row.iter().zip([x, y, z, weight]).all(|(a, b)| (a - b).abs() < 1e-4),
                "{row:?}"
            );
        }
        assert_eq!(
            parse_npy(&scratch.ok(&format!("{flags} --format npy")), "(300, 4)"),
            rows.concat()
        );
        // The sun is high, and right of the middle by a little under a quarter turn.
        assert!(
            rows.iter().filter(|row| row[0] > 0.7 && row[1] > 0.6 && row[2] < 0.0).count() > 200
        );
    }
    assert!(scratch.ok("sample --environment sky.hdr --format png").starts_with(b"\x89PNG"));
    scratch.refuses("sample --environment sky.hdr --spacing 0.1", 2, "takes -n");
    scratch.refuses("sample --environment sky.hdr -o a.rps", 2, "holds no rows of 4");
    scratch.refuses("sample --environment sky.hdr --format csv -o sky.hdr", 2, "sky.hdr");
}

#[test]
fn plain_pixels_and_other_signatures_are_read_and_an_odd_shape_is_noted() {
    let scratch = Scratch::new();
    scratch.write("a.hdr", b"#?RGBE\nEXPOSURE=2\n\n-Y 2 +X 1\n\0\0\xff\xff\0\0\0\0");
    let run = scratch.run("sample --environment a.hdr -n 8");
    assert!(run.stderr.contains("twice as wide"), "{}", run.stderr);
    let rows = parse_csv(&run.stdout).1;
    assert!(
        rows.len() == 8
            && rows.iter().all(|row| row[1] > 0.0 && (row[3] - TAU / 8.0).abs() < 1e-12)
    );
}

#[test]
fn unfit_maps_are_refused() {
    let scratch = Scratch::new();
    let with =
        |size: &str, pixels: &[u8]| [format!("#?RADIANCE\n\n{size}\n").as_bytes(), pixels].concat();
    for (file, cause) in [
        (Vec::new(), "not a Radiance picture"),
        (b"\x89PNG\r\n".to_vec(), "not a Radiance picture"),
        (encode(&[0.0; WIDTH * HEIGHT]), "all black"),
        (encode(&sunny())[..900].to_vec(), "truncated"),
        (with("-Y 0 +X 0", &[]), "no pixels"),
        (with("-Y 8192 +X 16384", &[9; 64]), "truncated"),
        (with("-Y 60000 +X 60000", &[]), "over the limit"),
        (with("-Y 1 +X 200000000", &[]), "over the limit"),
        (with("+Y 1 +X 1", &[9; 4]), "from the top left"),
        (with("-Y 1 +X 9", &[&[9; 4][..], &[1, 1, 1, 0].repeat(20)].concat()), "damaged"),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n1234".to_vec(), "only RGBE"),
        ([&b"#?"[..], &vec![b'a'; 3 << 20]].concat(), "damaged"),
    ] {
        scratch.write("a.hdr", file);
        let status = if cause == "over the limit" { 2 } else { 1 };
        scratch.refuses("sample --environment a.hdr -o a.csv", status, cause);
    }
    for (values, cause) in [
        (&[1.0, f32::NAN][..], "pixel 1,0 is NaN"),
        (&[f32::INFINITY, 1.0], "pixel 0,0 is inf"),
        (&[1.0, -1.0], "is -1"),
        (&[1.0], "1 values do not make 2x1"),
    ] {
        assert!(EnvironmentMap::new([2, 1], values).unwrap_err().to_string().contains(cause));
    }
    let extremes = EnvironmentMap::new([2, 1], &[f32::MAX, f32::MIN_POSITIVE]).unwrap();
    assert!(extremes.density([1.0, 0.0, 0.0]) > 0.0);
}

#[test]
fn damage_anywhere_gives_an_error_or_a_map_that_works() {
    let sound = encode(&sunny());
    for trial in 0..100 {
        let ([place, value], mut file) = (White::new(1).sample(trial), sound.clone());
        file[place as usize % if trial % 2 == 0 { 120 } else { sound.len() }] = value as u8;
        match EnvironmentMap::read(Input::new("sky", &file[..]), &Silent) {
            Ok(map) => assert!(map.warp([0.3, 0.7]).1.is_normal()),
            Err(error) => assert!(error.to_string().starts_with("sky: "), "{error}"),
        }
    }
}
