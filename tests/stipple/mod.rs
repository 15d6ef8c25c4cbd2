//! Stipples, and the images that they are made from.

mod dots;
mod images;
mod large;
mod plots;

use bluetile::files::{Channels, Image, Samples};

use crate::common::Scratch;

/// Saves an 8-bit PNG of `N` channels.
fn save<const N: usize>(
    scratch: &Scratch,
    name: &str,
    size: [u32; 2],
    pixel: impl Fn(u32, u32) -> [u8; N],
) {
    let channels = [Channels::Gray, Channels::GrayAlpha, Channels::Rgb, Channels::Rgba][N - 1];
    let samples = (0..size[0] * size[1]).flat_map(|i| pixel(i % size[0], i / size[0])).collect();
    let mut png = Vec::new();
    Image::new(size, channels, Samples::Eight(samples)).unwrap().write_png(&mut png).unwrap();
    scratch.write(name, png);
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The distance from each dot to its nearest neighbour, from the least on.
fn nearest_distances(dots: &[[f64; 2]]) -> Vec<f64> {
    let nearest = |(index, &a): (usize, &[f64; 2])| {
        let others = dots[..index].iter().chain(&dots[index + 1..]);
        others.map(|&b| distance(a, b)).fold(f64::MAX, f64::min)
    };
    let mut distances: Vec<_> = dots.iter().enumerate().map(nearest).collect();
    distances.sort_by(f64::total_cmp);
    distances
}
