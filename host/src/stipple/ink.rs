//! An image's darkness as the sampler asks for it: at a place, and at most in a box. Lengths are in
//! pixels.

use crate::geometry::vector::Vector;
use crate::job::{check_cancelled, memory};
use crate::{DensityMap, Progress, Result};

/// The side over which darkness is averaged, in spacings of the densest dots. Finer detail cannot be
/// drawn, and would only make the choice of dots random.
const GRAIN: f64 = 0.7;

/// The most patches, for any image and for each dot. A large drawing with little ink gets coarser ones.
const MOST_PATCHES: [usize; 2] = [1 << 22, 16];

pub(super) struct Ink<'a> {
    map: &'a DensityMap,
    /// The dots that a pixel of weight 1 is due.
    pub(super) dots_per_weight: f64,
    /// The pixels along a side of a patch.
    grain: usize,
    /// The mean of each patch's pixels that are not blank, and then the maxima of ever larger blocks.
    levels: Vec<Level>,
}

struct Level {
    size: [usize; 2],
    values: Vec<f32>,
}

impl<'a> Ink<'a> {
    pub(super) fn new(map: &'a DensityMap, dots: usize, progress: &dyn Progress) -> Result<Self> {
        let ([width, height], dots_per_weight) =
            (map.size().map(f64::from), dots as f64 / map.total());
        let finest = (dots_per_weight * f64::from(map.peak())).sqrt().recip();
        let least = (width * height / (MOST_PATCHES[0] + MOST_PATCHES[1] * dots) as f64).sqrt();
        let grain = (GRAIN * finest).max(least.ceil()) as usize;
        let mut levels = vec![Level::means(map, grain, progress)?];
        while let Some(last) = levels.last().filter(|level| level.size != [1, 1]) {
            levels.push(last.maxima());
        }
        Ok(Self { map, dots_per_weight, grain, levels })
    }

    pub(super) fn size(&self) -> Vector {
        self.map.size().map(f64::from)
    }

    /// The weight around `place`, or 0 if its own pixel is blank or it is outside.
    pub(super) fn at(&self, place: Vector) -> f32 {
        let ([x, y], [width, height]) =
            (place.map(|c| c as usize), self.map.size().map(|s| s as usize));
        if place[0] < 0.0
            || place[1] < 0.0
            || x >= width
            || y >= height
            || self.map.pixel(x, y) == 0.0
        {
            return 0.0;
        }
        self.levels[0].values[y / self.grain * self.levels[0].size[0] + x / self.grain]
    }

    /// At least the most that [`at`](Self::at) gives from `min` to `max`.
    pub(super) fn most(&self, min: Vector, max: Vector) -> f32 {
        let size = self.size();
        if min[0] >= size[0] || min[1] >= size[1] {
            return 0.0;
        }
        let patch =
            |place: Vector| [0, 1].map(|i| place[i].min(size[i] - 1.0) as usize / self.grain);
        let (low, high) = (patch(min), patch(max));
        // The first level at which the box touches at most two blocks each way.
        let depth = (high[0] - low[0]).max(high[1] - low[1]).next_power_of_two().trailing_zeros();
        let level = &self.levels[depth as usize];
        let block = |x: usize, y: usize| level.values[(y >> depth) * level.size[0] + (x >> depth)];
        let row = |y| block(low[0], y).max(block(high[0], y));
        row(low[1]).max(row(high[1]))
    }
}

impl Level {
    /// The mean of the pixels that are not blank, in each patch of `grain` × `grain`.
    fn means(map: &DensityMap, grain: usize, progress: &dyn Progress) -> Result<Self> {
        let [width, height] = map.size().map(|side| side as usize);
        let size = [width, height].map(|side| side.div_ceil(grain));
        let mut values = memory::reserved(size[0] * size[1], "the dots")?;
        let (mut sums, mut counts) = (vec![0.0f32; width], vec![0u32; width]);
        for top in (0..height).step_by(grain) {
            check_cancelled(progress)?;
            for (first, run) in (top..height.min(top + grain)).flat_map(|y| map.runs(y)) {
                for ((sum, count), &weight) in
                    sums[first..].iter_mut().zip(&mut counts[first..]).zip(run)
                {
                    (*sum, *count) = (*sum + weight, *count + u32::from(weight > 0.0));
                }
            }
            values.extend(sums.chunks(grain).zip(counts.chunks(grain)).map(|(sums, counts)| {
                sums.iter().sum::<f32>() / counts.iter().sum::<u32>().max(1) as f32
            }));
            sums.fill(0.0);
            counts.fill(0);
        }
        Ok(Self { size, values })
    }

    /// The highest value in each block of 2 × 2.
    fn maxima(&self) -> Self {
        let size = self.size.map(|side| side.div_ceil(2));
        let mut values = vec![0.0f32; size[0] * size[1]];
        for (y, row) in self.values.chunks_exact(self.size[0]).enumerate() {
            for (most, pair) in values[y / 2 * size[0]..].iter_mut().zip(row.chunks(2)) {
                *most = pair.iter().copied().fold(*most, f32::max);
            }
        }
        Self { size, values }
    }
}
