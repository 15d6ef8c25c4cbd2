//! Dithering keeps the mean of every flat colour, in the values as encoded or in light.

use bluetile::Silent;
use bluetile::bluetile_core::mask::{Levels, Mask, MaskTable};
use bluetile::dither::{DitherOptions, Tones, dither};
use bluetile::files::{Channels, Image, Samples};

use super::{bytes, image};

const SEVEN_INKS: &str = "000000,ffffff,00ff00,0000ff,ff0000,ffff00,ff8000";

/// One tile that holds each threshold once, so that a mean over it is exact.
fn each_threshold() -> Vec<u8> {
    [1, 0, 16, 0].into_iter().chain(0..=255).collect()
}

fn dithered(image: &Image, table: MaskTable, tones: &Tones, linear: bool) -> Vec<u8> {
    let mut options = DitherOptions::default();
    (options.tones, options.linear) = (tones.clone(), linear);
    bytes(&dither(image, table, &options, &Silent).unwrap().to_image())
}

/// For each of `colors`, the 256 pixels that it becomes.
fn patches(colors: &[Vec<u8>], channels: Channels, tones: &Tones, linear: bool) -> Vec<Vec<u8>> {
    let chart =
        image([16, 16 * colors.len() as u32], channels, |_, y| colors[y as usize / 16].clone());
    let samples =
        dithered(&chart, MaskTable::from_payload(&each_threshold()).unwrap(), tones, linear);
    samples.chunks(samples.len() / colors.len()).map(<[u8]>::to_vec).collect()
}

/// By IEC 61966-2-1 if `linear`.
fn decoded(value: u8, linear: bool) -> f64 {
    match f64::from(value) / 255.0 {
        encoded if !linear => encoded,
        dark @ ..=0.04045 => dark / 12.92,
        encoded => ((encoded + 0.055) / 1.055).powf(2.4),
    }
}

fn mean(patch: &[u8], channel: usize, linear: bool) -> f64 {
    let samples = patch.iter().skip(channel).step_by(patch.len() / 256);
    samples.map(|&value| decoded(value, linear)).sum::<f64>() / 256.0
}

fn levels(count: u32) -> Levels {
    Levels::new(count).unwrap()
}

fn some_colors() -> Vec<Vec<u8>> {
    (0..600u32).map(|i| [i * 37, i * 101 + 7, i * i].map(|value| value as u8).to_vec()).collect()
}

#[test]
fn every_grey_keeps_its_mean_or_its_light_and_levels_stay_pure() {
    let greys: Vec<_> = (0..=255).map(|grey| vec![grey]).collect();
    for (count, linear) in
        [2, 3, 4, 7, 16, 200, 256].into_iter().flat_map(|c| [(c, false), (c, true)])
    {
        for (grey, patch) in
            (0..=255).zip(patches(&greys, Channels::Gray, &Tones::Gray(levels(count)), linear))
        {
            let error = mean(&patch, 0, linear) - decoded(grey, linear);
            assert!(error.abs() < 1.0 / 255.0, "{grey} in {count} levels: {error}");
            let is_level = u32::from(grey) * (count - 1) % 255 == 0;
            assert!(!is_level || patch == [grey; 256], "{grey} in {count} levels");
        }
    }
}

#[test]
fn colours_keep_their_mean_in_channels_and_palettes_and_their_luma_in_grey() {
    let (colors, cube) = (some_colors(), "000000,ff0000,00ff00,0000ff,ffff00,ff00ff,00ffff,ffffff");
    let palette = |text: &str| Tones::Palette(text.parse().unwrap());
    for linear in [false, true] {
        for tones in
            [Tones::Rgb([2, 8, 5].map(levels)), palette(cube), palette(&format!("806040,{cube}"))]
        {
            for (color, patch) in colors.iter().zip(patches(&colors, Channels::Rgb, &tones, linear))
            {
                for (channel, &value) in color.iter().enumerate() {
                    let error = mean(&patch, channel, linear) - decoded(value, linear);
                    assert!(error.abs() < 1.5 / 255.0, "{color:?} in {tones:?}: {error}");
                }
            }
        }
        for tones in [Tones::default(), palette("ffffff,000000")] {
            for (color, patch) in colors.iter().zip(patches(&colors, Channels::Rgb, &tones, linear))
            {
                let parts = color.iter().zip([0.2126, 0.7152, 0.0722]);
                let luma: f64 = parts.map(|(&value, weight)| weight * decoded(value, linear)).sum();
                assert!((mean(&patch, 0, linear) - luma).abs() < 0.51 / 255.0, "{color:?}");
            }
        }
    }
}

#[test]
fn e_paper_inks_mix_what_they_can_and_make_grey_from_black_and_white() {
    let colors = [[90, 90, 90], [200, 80, 80], [255, 0, 0], [0, 255, 255]].map(Vec::from);
    for inks in ["000000,ffffff,ff0000", SEVEN_INKS] {
        let mixed = patches(&colors, Channels::Rgb, &Tones::Palette(inks.parse().unwrap()), false);
        assert!(mixed[0].chunks(3).all(|pixel| pixel == [0; 3] || pixel == [255; 3]));
        assert_eq!(mixed[2], [255, 0, 0].repeat(256));
        for (color, patch) in colors.iter().zip(&mixed).take(3) {
            assert!(
                (0..3).all(|c| (255.0 * mean(patch, c, false) - f64::from(color[c])).abs() < 1.0)
            );
        }
        // No ink is cyan. The nearest mixture is about as bright.
        assert!(mean(&mixed[3], 1, false) > 0.75);
    }
}

#[test]
fn depth_and_opacity_change_nothing_that_they_need_not() {
    let (size, value) = ([2300, 60], |x: u32, y: u32| (x / 7 + y) as u8);
    let plain = image(size, Channels::Gray, |x, y| vec![value(x, y)]);
    let deep = Samples::Sixteen(bytes(&plain).into_iter().map(|v| 257 * u16::from(v)).collect());
    let same = [
        Image::new(size, Channels::Gray, deep).unwrap(),
        image(size, Channels::GrayAlpha, |x, y| vec![value(x, y), 255]),
        image(size, Channels::Rgb, |x, y| vec![value(x, y); 3]),
        image(size, Channels::Rgba, |x, y| vec![0, 0, 0, 255 - value(x, y)]),
        plain,
    ];
    let mask = Mask::new(MaskTable::BLUE, 0);
    let level = |x, y| mask.dither([x as i32, y as i32], value(x, y), levels(4));
    let expected = bytes(&image(size, Channels::Gray, |x, y| vec![85 * level(x, y)]));
    for image in same {
        assert!(
            dithered(&image, MaskTable::BLUE, &Tones::Gray(levels(4)), false) == expected,
            "{image:?}"
        );
        let colored = dithered(&image, MaskTable::BLUE, &Tones::Rgb([levels(4); 3]), false);
        assert!(
            colored.chunks(3).zip(&expected).all(|(pixel, &grey)| pixel == [grey; 3]),
            "{image:?}"
        );
    }
}
