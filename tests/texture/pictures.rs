//! Source images made for the tests, and measures of the results.

use std::path::Path;

use bluetile::files::{Channels, Image, Input, Samples};

use crate::common::Scratch;

/// A number from 0 to 1 for each place and seed.
pub(super) fn white(x: usize, y: usize, seed: u64) -> f64 {
    let key = ((x as u64) << 40 | (y as u64) << 16 | seed).to_le_bytes();
    (wyhash::wyhash(&key, 0) >> 11) as f64 / (1u64 << 53) as f64
}

/// Smooth noise from 0 to 1, with grains of 3 and of 7 pixels. A seam in it is a large step.
pub(super) fn gravel(x: usize, y: usize, seed: u64) -> f64 {
    let layer = |grain: usize| {
        // Sheared, so that no row or column is smoother than another.
        let [u, v] = [7 * x + 3 * y, 7 * y + 3 * (4096 - x)].map(|c| c as f64 / (8 * grain) as f64);
        let at = |dx, dy| white(u as usize + dx, v as usize + dy, 16 * seed + grain as u64);
        let row = |dy| at(0, dy) + (at(1, dy) - at(0, dy)) * u.fract();
        row(0) + (row(1) - row(0)) * v.fract()
    };
    0.5 * (layer(3) + layer(7))
}

/// An image of 8 or 16 `bits`, from a function of x, y and channel that gives its samples.
pub(super) fn image(
    size: [u32; 2],
    channels: Channels,
    bits: u32,
    sample: impl Fn(usize, usize, usize) -> f64,
) -> Image {
    let (width, count) = (size[0] as usize, channels.count());
    let all = (0..width * size[1] as usize * count)
        .map(|i| sample(i / count % width, i / count / width, i % count));
    let samples = match bits {
        8 => Samples::Eight(all.map(|sample| sample as u8).collect()),
        _ => Samples::Sixteen(all.map(|sample| sample as u16).collect()),
    };
    Image::new(size, channels, samples).unwrap()
}

pub(super) fn gray_gravel(side: u32, seed: u64) -> Image {
    image([side; 2], Channels::Gray, 8, |x, y, _| 255.0 * gravel(x, y, seed))
}

pub(super) fn save(scratch: &Scratch, name: &str, image: &Image) {
    let mut png = Vec::new();
    image.write_png(&mut png).unwrap();
    scratch.write(name, png);
}

/// A folder with `gravel.png`, and the texture `t` built from it with these `flags`.
pub(super) fn with_texture(flags: &str) -> Scratch {
    let scratch = Scratch::new();
    save(&scratch, "gravel.png", &gray_gravel(96, 0));
    scratch.ok(&format!("texture build gravel.png -o t {flags}"));
    scratch
}

/// Saves `w0.png` to `w2.png`: three bands from left to right that overlap their neighbours.
/// The first is empty in the bottom half, where the second takes its place.
pub(super) fn save_bands(scratch: &Scratch) {
    for (color, band) in [0..3, 2..7, 6..9].into_iter().enumerate() {
        let weight = |x, y, _| {
            f64::from(if y >= 2 && x < 3 { color == 1 } else { band.contains(&x) }) * 255.0
        };
        save(scratch, &format!("w{color}.png"), &image([9, 4], Channels::Gray, 8, weight));
    }
}

/// The flag that gives the images of [`save_bands`].
pub(super) const BANDS: &str = "--weights w0.png w1.png w2.png";

/// One channel of an image.
#[derive(Clone, PartialEq)]
pub(super) struct Plane {
    pub(super) width: usize,
    pub(super) levels: Vec<f64>,
}

pub(super) fn load(path: impl AsRef<Path>) -> Image {
    Image::read(Input::open(path).unwrap()).unwrap()
}

/// The image that `texture render` gives for `arguments`.
#[track_caller]
pub(super) fn render(scratch: &Scratch, arguments: &str) -> Image {
    Image::read(Input::new("render", &scratch.ok(&format!("texture render {arguments}"))[..]))
        .unwrap()
}

impl Plane {
    pub(super) fn of(image: &Image, channel: usize) -> Self {
        let all: Vec<f64> = match image.samples() {
            Samples::Eight(samples) => samples.iter().map(|&s| s.into()).collect(),
            Samples::Sixteen(samples) => samples.iter().map(|&s| s.into()).collect(),
            other => panic!("{other:?}"),
        };
        let levels = all.into_iter().skip(channel).step_by(image.channels().count()).collect();
        Self { width: image.size()[0] as usize, levels }
    }

    pub(super) fn height(&self) -> usize {
        self.levels.len() / self.width
    }

    pub(super) fn at(&self, x: usize, y: usize) -> f64 {
        self.levels[y * self.width + x]
    }

    pub(super) fn from_fn(
        [width, height]: [usize; 2],
        level: impl Fn(usize, usize) -> f64,
    ) -> Self {
        Self { width, levels: (0..width * height).map(|i| level(i % width, i / width)).collect() }
    }

    pub(super) fn crop(&self, [left, top]: [usize; 2], size: [usize; 2]) -> Self {
        Self::from_fn(size, |x, y| self.at(left + x, top + y))
    }

    pub(super) fn transposed(&self) -> Self {
        Self::from_fn([self.height(), self.width], |x, y| self.at(y, x))
    }

    /// The means of squares of `factor` pixels.
    pub(super) fn shrunk(&self, factor: usize) -> Self {
        let size = [self.width / factor, self.height() / factor];
        Self::from_fn(size, |x, y| self.crop([x * factor, y * factor], [factor; 2]).mean())
    }

    pub(super) fn mean(&self) -> f64 {
        self.levels.iter().sum::<f64>() / self.levels.len() as f64
    }

    /// The standard deviation.
    pub(super) fn contrast(&self) -> f64 {
        self.covariance(0).sqrt()
    }

    /// Between pixels that lie `lag` apart in a row.
    pub(super) fn covariance(&self, lag: usize) -> f64 {
        let (mean, rows) = (self.mean(), self.levels.chunks(self.width));
        let products =
            rows.flat_map(|row| row.iter().zip(&row[lag..])).map(|(a, b)| (a - mean) * (b - mean));
        products.sum::<f64>() / ((self.width - lag) * self.height()) as f64
    }

    /// The mean step across upright tile borders, over that between all other columns.
    pub(super) fn border_step(&self, tile: usize) -> f64 {
        let mut steps = vec![0.0; self.width];
        for row in self.levels.chunks(self.width) {
            (1..self.width).for_each(|x| steps[x] += (row[x] - row[x - 1]).abs());
        }
        let [borders, others] = [true, false].map(|on_border| {
            let columns = (1..self.width).filter(|x| (x % tile == 0) == on_border);
            columns.clone().map(|x| steps[x]).sum::<f64>() / columns.count() as f64
        });
        borders / others
    }
}
