//! Where a pattern whose period divides the tile may be cut, so that all patches are in step and
//! meet in its joints.
//!
//! The source is folded into its mean tile, the *motif*. What stands out in that is taken for the
//! joints. The motif is shifted until joints lie where the corner patches meet, and each place of the
//! source that shows it so is then found exactly, since a real wall drifts by a pixel or two.

use super::corners::margin;
use super::period::Brightness;
use crate::files::Image;
use crate::job::{Random, check_cancelled, parallel};
use crate::{Progress, Result};

/// The most places kept for corner patches, and for covers.
const MOST_PLACES: usize = 512;

/// Along an axis with no period, places are this share of a tile apart.
const FREE_STEP: f64 = 1.0 / 16.0;

/// A place is looked for within this share of a period, in so many pixels of each column or row.
const DRIFT: f64 = 0.04;
const PROBES: usize = 24;

/// A shift by a half, third or quarter of the period along both axes, as in a running bond, also
/// counts as in step if the motif then has this correlation with itself.
const IN_STEP: f32 = 0.9;

/// The weight of joints on the tile's border, beside 1 for those on its middle lines.
const BORDER_JOINTS: f32 = 0.5;

/// How much dearer a cut is through a brick than along a joint.
const BRICK_PRICE: f32 = 200.0;

/// What stands out by this share of the most counts as wholly a joint, so that its edges, where
/// rescaling overshoots, are no better than its middle.
const FULL_JOINT: f32 = 0.5;

pub(super) struct Phase {
    /// The origins that corner patches may have, and covers.
    pub(super) corners: Vec<[usize; 2]>,
    pub(super) covers: Vec<[usize; 2]>,
    /// For each pixel of a tile, the factor on the price of a cut there.
    pub(super) cut_prices: Vec<f32>,
}

/// The mean of all tiles of a source, less its own mean.
struct Motif {
    side: usize,
    levels: Vec<f32>,
}

impl Phase {
    /// `repeats` is the number of periods in a tile of `side`, along each axis that has one.
    pub(super) fn new(
        image: &Image,
        repeats: [Option<usize>; 2],
        side: usize,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let source = Brightness::of(image, [1; 2], progress)?;
        let motif = Motif::fold(&source, repeats, side, progress)?;
        let (joints, steps) = (motif.joints(), motif.steps(repeats));
        let periods = repeats.map(|count| count.map(|count| side as f64 / count as f64));
        let places = |first: [usize; 2], margin: usize| {
            let room = source.size.map(|length| margin..=length - side - margin);
            let mut places = Vec::new();
            for step in &steps {
                let [columns, rows] = [0, 1].map(|axis| {
                    let pitch = periods[axis].unwrap_or((FREE_STEP * side as f64).ceil());
                    let start = (first[axis] + step[axis]) as f64 % pitch;
                    let all =
                        (0..).map(|index| (start + f64::from(index) * pitch).round() as usize);
                    let all = all.take_while(|at| at <= room[axis].end());
                    Vec::from_iter(all.filter(|at| room[axis].contains(at)))
                });
                // Of very many, an even spread is enough to draw from.
                let skip = (columns.len() * rows.len() / (16 * MOST_PLACES)).isqrt().max(1);
                let columns = columns.iter().step_by(skip);
                places.extend(
                    rows.iter().step_by(skip).flat_map(|&y| columns.clone().map(move |&x| [x, y])),
                );
            }
            Random::new(0, 0).shuffle(&mut places);
            places.truncate(MOST_PLACES);
            let exact = parallel::map(places, |mut place| {
                check_cancelled(progress)?;
                for (axis, period) in periods.into_iter().enumerate() {
                    let drift = period.map_or(0, |period| (DRIFT * period).ceil() as usize);
                    let tried = place[axis].saturating_sub(drift)..=place[axis] + drift;
                    let tried = Vec::from_iter(tried.filter(|at| room[axis].contains(at)));
                    place[axis] = motif.best_fit(&source, first, place, axis, &tried);
                }
                Ok(place)
            });
            exact.into_iter().collect::<Result<Vec<_>>>()
        };
        let origin = joints.best_origin();
        let joint = |index: usize| joints.at([origin[0] + index % side, origin[1] + index / side]);
        Ok(Self {
            corners: places(origin.map(|at| at + side / 2), margin(side))?,
            covers: places(origin, 0)?,
            cut_prices: (0..side * side).map(|i| 1.0 / (1.0 + BRICK_PRICE * joint(i))).collect(),
        })
    }
}

impl Motif {
    fn fold(
        source: &Brightness,
        repeats: [Option<usize>; 2],
        side: usize,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (mut sums, mut counts) = (vec![0.0; side * side], vec![0.0f32; side * side]);
        for (y, row) in source.levels.chunks_exact(source.size[0]).enumerate() {
            check_cancelled(progress)?;
            for part in row.chunks(side) {
                let cells = sums[y % side * side..].iter_mut().zip(&mut counts[y % side * side..]);
                for ((sum, count), level) in cells.zip(part) {
                    (*sum, *count) = (*sum + level, *count + 1.0);
                }
            }
        }
        let levels = sums.iter().zip(counts).map(|(sum, count)| sum / count).collect();
        let mut motif = Self { side, levels };
        // The periods within a tile are averaged too, and a free axis is averaged away.
        for (axis, count) in repeats.into_iter().enumerate() {
            let count = count.unwrap_or(side);
            let (stride, other) = if axis == 0 { (1, side) } else { (side, 1) };
            let mut levels = vec![0.0; side * side];
            for line in (0..side).map(|line| line * other) {
                check_cancelled(progress)?;
                let level = |at: usize| motif.levels[line + at % side * stride];
                let mean = |at: usize| {
                    (0..count)
                        .map(|copy| level(at + (copy * side + count / 2) / count))
                        .sum::<f32>()
                        / count as f32
                };
                for at in 0..side {
                    levels[line + at * stride] =
                        if at > 0 && count == side { levels[line] } else { mean(at) };
                }
            }
            motif.levels = levels;
        }
        let mean = motif.levels.iter().sum::<f32>() / (side * side) as f32;
        motif.levels.iter_mut().for_each(|level| *level -= mean);
        Ok(motif)
    }

    #[inline]
    fn at(&self, [x, y]: [usize; 2]) -> f32 {
        self.levels[y % self.side * self.side + x % self.side]
    }

    /// How far each pixel stands out from the median, squared, from 0 to 1.
    fn joints(&self) -> Self {
        let order = parallel::order_of(self.levels.iter().map(|&level| level.into()));
        let median = self.levels[order[order.len() / 2] as usize];
        let mut levels = Vec::from_iter(self.levels.iter().map(|level| (level - median).powi(2)));
        let most = levels.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        levels.iter_mut().for_each(|level| *level = (*level / (FULL_JOINT * most)).min(1.0));
        Self { side: self.side, levels }
    }

    /// Of these joints: the pixel at which a tile should begin. No cut can avoid its middle lines,
    /// nor above all their ends.
    fn best_origin(&self) -> [usize; 2] {
        let (side, middle) = (self.side, self.side / 2);
        // The sum of 4 × 4 pixels round a pixel's corner, which is highest in the middle of a joint.
        let node = |[x, y]: [usize; 2]| {
            (0..16).map(|i| self.at([x + side + i % 4 - 2, y + side + i / 4 - 2])).sum::<f32>()
        };
        let mut lines = [vec![0.0; side], vec![0.0; side]];
        for place in (0..side * side).map(|index| [index % side, index / side]) {
            let share = node(place) / side as f32;
            (0..2).for_each(|axis| lines[axis][place[axis]] += share);
        }
        let score = |[x, y]: [usize; 2]| {
            let along = |axis: usize, at: usize| {
                lines[axis][(at + middle) % side] + BORDER_JOINTS * lines[axis][at]
            };
            node([x + middle, y]) + node([x, y + middle]) + along(0, x) + along(1, y)
        };
        let scored =
            (0..side * side).map(|index| [index % side, index / side]).map(|at| (score(at), at));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0; 2], |best| best.1)
    }

    /// The shifts within one period that leave it as it is, from no shift on.
    fn steps(&self, repeats: [Option<usize>; 2]) -> Vec<[usize; 2]> {
        let (side, mut steps) = (self.side, vec![[0; 2]]);
        let [Some(across), Some(down)] = repeats else { return steps };
        let product = |[dx, dy]: [usize; 2]| {
            let pixels = self.levels.iter().enumerate();
            pixels.map(|(i, level)| level * self.at([i % side + dx, i / side + dy])).sum::<f32>()
        };
        let least = IN_STEP * product([0; 2]);
        for (parts, x, y) in
            (2..=4).flat_map(|n| (1..n).flat_map(move |x| (1..n).map(move |y| (n, x, y))))
        {
            let step = [(x, across), (y, down)]
                .map(|(part, count)| (2 * part * side / (parts * count)).div_ceil(2));
            if !steps.contains(&step) && product(step) > least {
                steps.push(step);
            }
        }
        steps
    }

    /// The one of the coordinates `tried` along `axis` at which the patch at `place` looks most like
    /// this motif from its pixel `first` on.
    fn best_fit(
        &self,
        source: &Brightness,
        first: [usize; 2],
        place: [usize; 2],
        axis: usize,
        tried: &[usize],
    ) -> usize {
        let (side, strides) = (self.side, [1, source.size[0]]);
        let mut fits = vec![0.0; tried.len()];
        for line in (0..PROBES).map(|probe| (2 * probe + 1) * side / (2 * PROBES)) {
            let pixel = |at: usize| {
                if axis == 0 {
                    [first[0] + at, first[1] + line]
                } else {
                    [first[0] + line, first[1] + at]
                }
            };
            let motif = Vec::from_iter((0..side).map(|at| self.at(pixel(at))));
            let mean = motif.iter().sum::<f32>() / side as f32;
            for (fit, start) in fits.iter_mut().zip(tried) {
                let from = start * strides[axis] + (place[1 - axis] + line) * strides[1 - axis];
                let levels = source.levels[from..].iter().step_by(strides[axis]);
                *fit +=
                    levels.zip(&motif).map(|(level, motif)| level * (motif - mean)).sum::<f32>();
            }
        }
        let best = fits.iter().zip(tried).max_by(|a, b| a.0.total_cmp(b.0));
        best.map_or(place[axis], |best| *best.1)
    }
}
