//! The one density map: how much of something there is, pixel by pixel, over a rectangle.

pub(crate) mod mass;
pub(crate) mod strata;
mod strips;
pub(crate) mod tone;

pub use tone::{Tone, ToneCurve};

use crate::files::Image;
use crate::job::{check_cancelled, memory, parallel};
use crate::{Error, Progress, Result, Silent, limits};
use strips::Strips;
use tone::Weigher;

/// The pixels that a thread weighs between two looks at whether the job is cancelled.
const BATCH: usize = 1 << 16;

/// A grid of weights that are finite and not negative. A job stretches it over its window, with
/// row 0 at the lower y edge.
///
/// ```
/// let ramp = bluetile::DensityMap::new([2, 1], vec![1.0, 3.0])?;
/// assert_eq!((ramp.at([0.9, 0.5]), ramp.mean()), (3.0, 2.0));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone)]
pub struct DensityMap {
    size: [u32; 2],
    weights: Weights,
    mean: f64,
    peak: f32,
    /// The pixels that weigh more than 0.
    inked: usize,
}

type Rewrite<'a> = dyn Fn([usize; 2], &mut [f32]) + Sync + 'a;

#[derive(Clone)]
enum Weights {
    Dense(Vec<f32>),
    Sparse(Strips),
}

impl DensityMap {
    /// A map of `size` pixels, width first, from its weights row by row.
    ///
    /// # Errors
    ///
    /// Unless there is one finite weight of at least 0 for each of 1 to [`limits::MAX_PIXELS`]
    /// pixels.
    pub fn new(size: [u32; 2], weights: Vec<f32>) -> Result<Self> {
        let ([width, height], found) = (size.map(u64::from), weights.len() as u64);
        limits::check_pixels(width, height)?;
        if found == 0 || found != width * height {
            let message = format!("{found} weights do not make a density map of {width}x{height}");
            return Err(Error::Argument(message));
        }
        if let Some(weight) = weights.iter().find(|weight| !(0.0..f32::INFINITY).contains(*weight))
        {
            let message = format!("a density must be finite and at least 0, not {weight}");
            return Err(Error::Argument(message));
        }
        Ok(Self::measured(size, Weights::Dense(weights)))
    }

    fn measured(size: [u32; 2], weights: Weights) -> Self {
        /// Sums that do not wait for each other run on the vector unit.
        const LANES: usize = 8;
        let map = Self { size, weights, mean: 0.0, peak: 0.0, inked: 0 };
        let (mut sums, mut peaks, mut inked) = ([0.0; LANES], [0.0f32; LANES], [0u32; LANES]);
        let mut include = |weights: &[f32]| {
            for (lane, &weight) in weights.iter().enumerate() {
                sums[lane] += f64::from(weight);
                peaks[lane] = if weight > peaks[lane] { weight } else { peaks[lane] };
                inked[lane] += u32::from(weight > 0.0);
            }
        };
        for (_, run) in (0..size[1] as usize).flat_map(|y| map.runs(y)) {
            let (groups, rest) = run.as_chunks::<LANES>();
            groups.iter().for_each(|group| include(group));
            include(rest);
        }
        Self {
            mean: sums.iter().sum::<f64>() / map.pixel_count() as f64,
            peak: peaks.into_iter().fold(0.0, f32::max),
            inked: inked.iter().sum::<u32>() as usize,
            ..map
        }
    }

    /// The weights of an image. Its top row becomes row 0, which suits pixel coordinates; where y
    /// points up, follow with [`flipped`](Self::flipped).
    ///
    /// # Panics
    ///
    /// If memory runs out, which [`from_tones`](Self::from_tones) returns as an error.
    pub fn from_image(image: &Image, tone: Tone) -> Self {
        Self::from_tones(image, &tone.into(), &Silent).unwrap_or_else(|error| panic!("{error}"))
    }

    /// [`from_image`](Self::from_image) with adjusted tones. A map that is mostly blank takes memory
    /// only where it has ink.
    ///
    /// ```
    /// use bluetile::files::{Channels, Image, Samples};
    /// use bluetile::{DensityMap, Silent, ToneCurve};
    ///
    /// let scan = Image::new([2, 1], Channels::Gray, Samples::Eight(vec![0, 240]))?;
    /// let mut curve = ToneCurve::default();
    /// curve.cutoff = 0.9;
    /// assert_eq!(DensityMap::from_tones(&scan, &curve, &Silent)?.weights(), [1.0, 0.0]);
    /// # Ok::<(), bluetile::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the curve is out of range, memory runs out, or the job is cancelled.
    pub fn from_tones(image: &Image, curve: &ToneCurve, progress: &dyn Progress) -> Result<Self> {
        let (weigher, size) =
            (Weigher::new(image, *curve)?, image.size().map(|side| side as usize));
        if let Some(strips) = Strips::new(size, &weigher, progress)? {
            return Ok(Self::measured(image.size(), Weights::Sparse(strips)));
        }
        let mut weights = memory::filled(size[0] * size[1], 0.0, "the density map")?;
        let weighed = parallel::map(weights.chunks_mut(BATCH).enumerate(), |(batch, weights)| {
            check_cancelled(progress)?;
            (batch * BATCH..).zip(weights).for_each(|(index, slot)| *slot = weigher.weight(index));
            Ok(())
        });
        weighed.into_iter().collect::<Result<()>>()?;
        Ok(Self::measured(image.size(), Weights::Dense(weights)))
    }

    /// A copy in which `change([x, y], weights)` has rewritten each of the [`runs`](Self::runs), from
    /// its first pixel on. What is blank must stay so.
    pub(crate) fn rewritten(&self, progress: &dyn Progress, change: &Rewrite<'_>) -> Result<Self> {
        let weights = match &self.weights {
            Weights::Sparse(strips) => Weights::Sparse(strips.rewritten(progress, change)?),
            Weights::Dense(old) => {
                let width = self.size[0] as usize;
                let mut weights = memory::reserved(old.len(), "the density map")?;
                for band in old.chunks(BATCH) {
                    check_cancelled(progress)?;
                    weights.extend_from_slice(band);
                }
                let rows = BATCH.div_ceil(width);
                let done = parallel::map(
                    weights.chunks_mut(rows * width).enumerate(),
                    |(band, weights)| {
                        check_cancelled(progress)?;
                        (band * rows..)
                            .zip(weights.chunks_mut(width))
                            .for_each(|(y, row)| change([0, y], row));
                        Ok(())
                    },
                );
                done.into_iter().collect::<Result<()>>()?;
                Weights::Dense(weights)
            }
        };
        Ok(Self::measured(self.size, weights))
    }

    /// The map upside down.
    #[must_use]
    pub fn flipped(mut self) -> Self {
        match &mut self.weights {
            Weights::Dense(weights) => flip_rows(weights, self.size[0] as usize),
            Weights::Sparse(strips) => strips.flip(),
        }
        self
    }

    /// The width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The weights, row by row. For an image that is mostly blank, the first call makes this copy.
    pub fn weights(&self) -> &[f32] {
        match &self.weights {
            Weights::Dense(weights) => weights,
            Weights::Sparse(strips) => strips.whole(),
        }
    }

    /// The mean weight.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The highest weight.
    pub(crate) fn peak(&self) -> f32 {
        self.peak
    }

    /// The sum of the weights.
    pub(crate) fn total(&self) -> f64 {
        self.mean * self.pixel_count() as f64
    }

    /// The share of the pixels that weigh more than 0.
    pub(crate) fn inked_share(&self) -> f64 {
        self.inked as f64 / self.pixel_count() as f64
    }

    fn pixel_count(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// Parts of row `y` that hold all its ink, from left to right: the first column and the weights.
    pub(crate) fn runs(&self, y: usize) -> impl Iterator<Item = (usize, &[f32])> {
        let width = self.size[0] as usize;
        let (whole, strips) = match &self.weights {
            Weights::Dense(weights) => (Some((0, &weights[y * width..][..width])), None),
            Weights::Sparse(strips) => (None, Some(strips.runs(y))),
        };
        whole.into_iter().chain(strips.into_iter().flatten())
    }

    /// The weight in column `x` of row `y`.
    #[inline]
    pub(crate) fn pixel(&self, x: usize, y: usize) -> f32 {
        match &self.weights {
            Weights::Dense(weights) => weights[y * self.size[0] as usize + x],
            Weights::Sparse(strips) => strips.pixel(x, y),
        }
    }

    /// The weight of the pixel at `place`, where the map covers the unit square. Outside it, the
    /// nearest pixel counts.
    #[inline]
    pub fn at(&self, place: [f64; 2]) -> f32 {
        let size = self.size.map(|side| side as usize);
        let [x, y] = [0, 1].map(|i| ((place[i] * size[i] as f64) as usize).min(size[i] - 1));
        self.pixel(x, y)
    }

    /// Refuses a map that leaves no place for a point.
    pub(crate) fn check_not_blank(&self) -> Result<()> {
        if self.inked == 0 {
            let cause = "it is all white or transparent, which leaves no place for a point";
            return Err(Error::input("the density image", cause));
        }
        Ok(())
    }
}

impl std::fmt::Debug for DensityMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "DensityMap({}x{})", self.size[0], self.size[1])
    }
}

impl PartialEq for DensityMap {
    fn eq(&self, other: &Self) -> bool {
        let width = self.size[0] as usize;
        let same = |y| (0..width).all(|x| self.pixel(x, y) == other.pixel(x, y));
        self.size == other.size && (0..self.size[1] as usize).all(same)
    }
}

fn flip_rows<T>(items: &mut [T], width: usize) {
    items.reverse();
    items.chunks_exact_mut(width).for_each(<[T]>::reverse);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::{Channels, Samples};

    #[test]
    fn a_sparse_map_is_the_dense_one() {
        let is_inked = |index: usize| index % 1001 == index / 1001 * 25;
        let levels = (0..1001 * 41).map(|index| if is_inked(index) { 0 } else { 255 }).collect();
        let image = Image::new([1001, 41], Channels::Gray, Samples::Eight(levels)).unwrap();
        let sparse = DensityMap::from_image(&image, Tone::Darkness);
        assert!(matches!(sparse.weights, Weights::Sparse(_)));
        let weights = (0..1001 * 41).map(|index| f32::from(is_inked(index))).collect();
        let dense = DensityMap::new([1001, 41], weights).unwrap();
        assert!(sparse == dense && sparse.weights() == dense.weights());
        assert_eq!((sparse.mean(), sparse.peak(), sparse.inked), (1.0 / 1001.0, 1.0, 41));
        assert_eq!(sparse.flipped().weights(), dense.flipped().weights());
    }
}
