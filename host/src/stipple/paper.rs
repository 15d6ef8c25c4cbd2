//! Notices when an image is a drawing on paper that is not quite white.

use crate::density::tone::Weigher;
use crate::files::Image;
use crate::{DensityMap, Result, ToneCurve};

/// The pixels looked at along each side, at most.
const SAMPLES: usize = 400;

/// As encoded, paper is no darker than this, and a mark no lighter than this.
const DARKEST_PAPER: f32 = 0.25;
const LIGHTEST_MARK: f32 = 0.4;

/// A drawing is at least this share paper, and a note is due if the paper gets this share of the dots.
const LEAST_PAPER: f64 = 0.6;
const LEAST_DOTS: f64 = 0.1;

/// A cutoff is proposed that is below this share of the paper, by a margin for a JPEG's ripples.
const MOST_PAPER: f64 = 0.98;
const MARGIN: f32 = 0.05;

/// A note for the user, if the paper would get many of the dots of `darkness`.
pub(super) fn note(
    image: &Image,
    tones: &ToneCurve,
    darkness: &DensityMap,
) -> Result<Option<String>> {
    let encoded = Weigher::new(image, ToneCurve { invert: tones.invert, ..ToneCurve::default() })?;
    let [width, height] = image.size().map(|side| side as usize);
    let along = |length: usize| (0..length).step_by(length.div_ceil(SAMPLES));
    let (mut levels, mut pixels, mut has_marks) = ([0.0; 256], 0.0, false);
    let (mut on_paper, mut in_all) = (0.0, 0.0);
    for (x, y) in along(height).flat_map(|y| along(width).map(move |x| (x, y))) {
        let (level, weight) = (encoded.weight(y * width + x), f64::from(darkness.pixel(x, y)));
        (pixels, in_all) = (pixels + 1.0, in_all + weight);
        has_marks |= level > LIGHTEST_MARK;
        if level <= DARKEST_PAPER {
            levels[(255.0 * level).round() as usize] += 1.0;
            on_paper += weight;
        }
    }
    let paper: f64 = levels.iter().sum();
    if !has_marks || paper < LEAST_PAPER * pixels || on_paper <= LEAST_DOTS * in_all {
        return Ok(None);
    }
    let mut lighter = 0.0;
    let darkest = levels.iter().take_while(|&count| {
        lighter += count;
        lighter < MOST_PAPER * paper
    });
    let cutoff = 1.0 - darkest.count() as f32 / 255.0 - MARGIN;
    Ok(Some(format!(
        "{:.0}% of the dots lie on a background that is not quite blank; to keep it clear, give \
         `cutoff = {cutoff:.2}`",
        100.0 * on_paper / in_all
    )))
}
