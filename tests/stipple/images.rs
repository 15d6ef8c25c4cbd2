//! The formats of images. Pillow wrote the files in `fixtures/images`, all from [`pixel`].

use bluetile::files::{Image, Input, Samples};

use crate::common::{Scratch, fixture};

/// The red, green, blue and opacity of the upright image of 6 × 4.
fn pixel(x: usize, y: usize) -> [usize; 4] {
    [40 * x + 10, 60 * y + 20, 250 - 10 * (x + 6 * y), 255 - 20 * x]
}

/// Each file, with the channels of [`pixel`] that it holds, and its depth.
const FILES: [(&str, &[usize], u32); 16] = [
    ("rgba.webp", &[0, 1, 2, 3], 8),
    ("turned.webp", &[0, 1, 2], 8),
    ("rgba-lzw.tif", &[0, 1, 2, 3], 8),
    ("turned.tif", &[0, 1, 2], 8),
    ("gray-alpha.tif", &[0, 3], 8),
    ("gray-16.tif", &[0], 16),
    ("gray-float.tif", &[0], 16),
    ("palette.tif", &[0, 1, 2], 8),
    ("cmyk.tif", &[0, 1, 2], 8),
    ("premultiplied.tif", &[0, 1, 2, 3], 8),
    ("rgb.bmp", &[0, 1, 2], 8),
    ("palette.gif", &[0, 1, 2, 4], 8),
    ("rgb.ppm", &[0, 1, 2], 8),
    ("gray-16.pgm", &[0], 16),
    ("rgba-rle.tga", &[0, 1, 2, 3], 8),
    ("gray.tga", &[0], 8),
];

fn read(file: &[u8]) -> bluetile::Result<Image> {
    Image::read(Input::new("picture", file))
}

#[test]
fn every_format_keeps_its_channels_its_depth_and_its_orientation() {
    for (name, channels, bits) in FILES {
        let image = read(&std::fs::read(fixture("images").join(name)).unwrap()).expect(name);
        let levels: Vec<usize> = match (image.samples(), bits) {
            (Samples::Eight(samples), 8) => samples.iter().map(|&s| s.into()).collect(),
            (Samples::Sixteen(samples), 16) => {
                samples.iter().map(|&s| usize::from(s) / 257).collect()
            }
            (other, _) => panic!("{name} has {other:?}"),
        };
        assert_eq!((image.size(), image.channels().count()), ([6, 4], channels.len()), "{name}");
        for (index, found) in levels.into_iter().enumerate() {
            let (at, channel) = (index / channels.len(), channels[index % channels.len()]);
            let due = pixel(at % 6, at / 6).get(channel).copied().unwrap_or(255);
            let rounding = usize::from(name == "premultiplied.tif");
            assert!(found.abs_diff(due) <= rounding, "{name}: {found} for {due} at {index}");
        }
    }
}

#[test]
fn a_file_cut_short_is_refused_or_has_all_its_pixels() {
    for (name, ..) in FILES {
        let file = std::fs::read(fixture("images").join(name)).unwrap();
        let whole = read(&file).unwrap();
        for length in (0..file.len()).step_by(3) {
            match read(&file[..length]) {
                Ok(image) => assert_eq!(image, whole, "{name} at {length}"),
                Err(error) => assert!(error.to_string().starts_with("picture: "), "{error}"),
            }
        }
    }
}

#[test]
fn formats_with_no_decoder_are_refused_by_name() {
    let scratch = Scratch::new();
    for (start, name) in [
        (&b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"[..], "HEIC"),
        (b"\0\0\0\x1cftypmif1\0\0\0\0mif1avifmiaf", "AVIF"),
        (b"\0\0\0\x1cftypavif\0\0\0\0avifmif1miaf", "AVIF"),
        (b"v/1\x01\x02\0\0\0channels\0chlist\0", "EXR"),
    ] {
        scratch.write("photo.jpg", start);
        for command in ["stipple photo.jpg", "texture build photo.jpg -o t"] {
            scratch.refuses(command, 1, &format!("photo.jpg: {name} images cannot be read"));
        }
    }
}
