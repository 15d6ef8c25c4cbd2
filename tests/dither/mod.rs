//! Masks, their bake, and dithering.

mod bake;
mod formats;
mod masks;
mod measures;
mod quality;
mod tones;

use bluetile::files::{Channels, Image, Input, Samples};

use crate::common::Scratch;

fn image(size: [u32; 2], channels: Channels, pixel: impl Fn(u32, u32) -> Vec<u8>) -> Image {
    let samples = (0..size[0] * size[1]).flat_map(|i| pixel(i % size[0], i / size[0])).collect();
    Image::new(size, channels, Samples::Eight(samples)).unwrap()
}

fn save(scratch: &Scratch, name: &str, image: &Image) {
    let mut png = Vec::new();
    image.write_png(&mut png).unwrap();
    scratch.write(name, png);
}

fn read(png: &[u8]) -> Image {
    Image::read(Input::new("the picture", png)).unwrap()
}

fn bytes(image: &Image) -> Vec<u8> {
    let Samples::Eight(bytes) = image.samples() else { panic!("not 8 bits") };
    bytes.clone()
}
