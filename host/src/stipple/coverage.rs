//! How many dots it takes to ink a share of the paper, when dots overlap.

use std::f64::consts::FRAC_PI_4;

use crate::job::check_cancelled;
use crate::{DensityMap, Progress, Result};

/// The share of the paper that well-spread dots cover, at each multiple of [`LOAD_STEP`] of their
/// *load*: their summed area over the paper's. Measured on flat stipples, as the mean of the three
/// methods. The last entry is 0.999, and stands for black.
const COVERAGE: [f64; 16] = [
    0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.699, 0.791, 0.864, 0.919, 0.956, 0.979, 0.991, 0.997, 1.0,
];
const LOAD_STEP: f64 = 0.1;

/// Tones are counted in so many classes.
const TONE_CLASSES: usize = 1024;

/// The halvings with which a strength is found.
const BISECTIONS: u32 = 40;

/// The load that covers this share of the paper.
fn load(coverage: f64) -> f64 {
    let above = COVERAGE.partition_point(|&entry| entry < coverage).clamp(1, COVERAGE.len() - 1);
    let [low, high] = [COVERAGE[above - 1], COVERAGE[above]];
    LOAD_STEP * ((above - 1) as f64 + (coverage - low) / (high - low))
}

/// The size and the density of dots for each tone, from 0 for paper to 1 for full ink.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inking {
    /// The share of the paper that is covered where the tone is 1.
    pub(super) strength: f64,
    /// The diameter of a dot there, in those of the smallest.
    pub(super) grow: f64,
}

impl Inking {
    /// In those of the smallest dot.
    pub(super) fn diameter(self, tone: f64) -> f64 {
        1.0 + (self.grow - 1.0) * tone
    }

    /// The dots on a square whose side is the smallest dot's diameter.
    pub(super) fn density(self, tone: f64) -> f64 {
        load(self.strength * tone) / (FRAC_PI_4 * self.diameter(tone).powi(2))
    }

    /// The number of dots, times the square of the smallest one's diameter in pixels.
    pub(super) fn total(self, tones: &Tones) -> f64 {
        let used = tones.0.iter().filter(|class| class.pixels > 0.0);
        used.map(|class| class.pixels * self.density(class.sum / class.pixels)).sum()
    }

    /// This inking, made as much lighter as it takes for its [`total`](Self::total) to be `most`.
    pub(super) fn within(self, tones: &Tones, most: f64) -> Self {
        let (mut low, mut high) = (0.0, self.strength);
        for _ in 0..BISECTIONS {
            let strength = f64::midpoint(low, high);
            *(if (Self { strength, ..self }).total(tones) > most { &mut high } else { &mut low }) =
                strength;
        }
        Self { strength: high, ..self }
    }
}

/// How many pixels have each tone.
pub(super) struct Tones(Vec<ToneClass>);

#[derive(Clone, Copy, Default)]
struct ToneClass {
    pixels: f64,
    sum: f64,
}

impl Tones {
    /// Of all `layers` together.
    pub(super) fn of(layers: &[DensityMap], progress: &dyn Progress) -> Result<Self> {
        let mut classes = vec![ToneClass::default(); TONE_CLASSES + 1];
        for (layer, y) in layers.iter().flat_map(|map| (0..map.size()[1]).map(move |y| (map, y))) {
            check_cancelled(progress)?;
            for &tone in layer.runs(y as usize).flat_map(|run| run.1).filter(|&&tone| tone > 0.0) {
                let class = &mut classes[((tone * TONE_CLASSES as f32) as usize).min(TONE_CLASSES)];
                (class.pixels, class.sum) = (class.pixels + 1.0, class.sum + f64::from(tone));
            }
        }
        Ok(Self(classes))
    }
}
