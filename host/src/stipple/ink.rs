//! An image's darkness as the sampler asks for it: at a place, at most in a box, and in all over a
//! box. Lengths are in pixels.

use rayon::prelude::*;

use crate::DensityMap;
use crate::geometry::vector::Vector;

/// The side over which darkness is averaged, in spacings of the densest dots. Finer detail cannot be
/// drawn, and would only make the choice of dots random.
const GRAIN: f64 = 0.7;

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
    pub(super) fn new(map: &'a DensityMap, dots: usize) -> Self {
        let (size, weights) = (map.size().map(|side| side as usize), map.weights());
        let dots_per_weight = dots as f64 / (map.mean() * weights.len() as f64);
        let darkest = weights.par_iter().copied().reduce(|| 0.0, f32::max);
        let grain = ((GRAIN / (dots_per_weight * f64::from(darkest)).sqrt()) as usize).max(1);
        let mut levels = vec![Level::reduce(size, weights, grain, |block| {
            let add =
                |(sum, count), weight| (sum + f64::from(weight), count + u32::from(weight > 0.0));
            let (sum, count) = block.fold((0.0, 0), add);
            (sum / f64::from(count.max(1))) as f32
        })];
        while let Some(last) = levels.last().filter(|level| level.size != [1, 1]) {
            levels
                .push(Level::reduce(last.size, &last.values, 2, |block| block.fold(0.0, f32::max)));
        }
        Self { map, dots_per_weight, grain, levels }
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
            || self.map.weights()[y * width + x] == 0.0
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

    /// The dots that the square at `corner` is due.
    pub(super) fn due(&self, corner: Vector, side: f64) -> f64 {
        let (size, weights) = (self.map.size().map(|side| side as usize), self.map.weights());
        let covered = |axis: usize| {
            let (low, high) = (corner[axis], corner[axis] + side);
            let share = move |pixel: usize| high.min(pixel as f64 + 1.0) - low.max(pixel as f64);
            (low as usize..(high.ceil() as usize).min(size[axis])).map(move |i| (i, share(i)))
        };
        let row = |y: usize| -> f64 {
            covered(0).map(|(x, share)| share * f64::from(weights[y * size[0] + x])).sum()
        };
        self.dots_per_weight * covered(1).map(|(y, share)| share * row(y)).sum::<f64>()
    }
}

impl Level {
    /// One value for each block of `factor` × `factor`.
    fn reduce(
        [width, height]: [usize; 2],
        values: &[f32],
        factor: usize,
        merge: impl Fn(&mut dyn Iterator<Item = f32>) -> f32 + Sync,
    ) -> Self {
        let size = [width, height].map(|side| side.div_ceil(factor));
        let block = |index: usize| {
            let [x, y] = [index % size[0] * factor, index / size[0] * factor];
            let row = |y: usize| &values[y * width + x..y * width + (x + factor).min(width)];
            merge(&mut (y..(y + factor).min(height)).flat_map(row).copied())
        };
        Self {
            size,
            values: (0..size[0] * size[1]).into_par_iter().with_min_len(256).map(block).collect(),
        }
    }
}
