//! The periodogram and its radial statistics, after Ulichney (1987) and Schlömer (2012), 5.2.

mod nufft;

use super::curve::{Abscissa, Curve};
use crate::job::{check_cancelled, parallel};
use crate::points::unfit;
use crate::{Error, PointSet, Progress, Result};
use nufft::{Accuracy, Transform};

/// The most frequencies in a quadrant, and along one axis. They keep memory under about 400 MB.
const MAX_QUADRANT: f64 = (1 << 22) as f64;
const MAX_AXIS: f64 = (1 << 16) as f64;

/// Less power than this is the rounding error of a lattice's exact zero.
const NOISE_FLOOR: f64 = 1e-14;

/// The power |Σ exp(−2πi f·x)|²/N at the frequencies that fit a whole number of times into the
/// window. White noise has 1 everywhere. Amplitudes match the direct sum to about 10⁻⁹.
///
/// ```
/// use bluetile::analyze::Periodogram;
/// use bluetile::{PointSet, Window};
///
/// let pair = PointSet::new(Window::UNIT, vec![[0.1, 0.3], [0.6, 0.3]])?;
/// let spectrum = Periodogram::new(&pair, 4.0)?;
/// assert!(spectrum.power([1, 0]).unwrap() < 1e-18);
/// assert!((spectrum.power([-2, 1]).unwrap() - 2.0).abs() < 1e-9);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Periodogram {
    /// The half plane fx ≥ 0, fy running fastest. The other half is its mirror image.
    power: Vec<f64>,
    highest: [usize; 2],
    size: [f64; 2],
    /// The mean number of points in the sets, and the number of sets.
    count: f64,
    sets: usize,
    /// How far the frequencies reach, in cycles per side of a square of the window's area.
    reach: f64,
}

impl Periodogram {
    /// The periodogram up to `max_frequency` cycles per mean spacing, or as far as 2²² frequencies per
    /// quadrant go. A third coordinate is left aside.
    ///
    /// # Errors
    ///
    /// If there are no points, `max_frequency` is not above 0, or no such wave fits across the window.
    pub fn new(points: &PointSet, max_frequency: f64) -> Result<Self> {
        if max_frequency.is_nan() || max_frequency <= 0.0 {
            return Err(Error::Argument(format!(
                "the highest frequency {max_frequency} must be above 0"
            )));
        }
        if points.is_empty() {
            return Err(unfit("there are no points"));
        }
        let (size, count) = (points.window().size(), points.len() as f64);
        let sides = relative_sides(size);
        let reach = (max_frequency * count.sqrt())
            .min(MAX_QUADRANT.sqrt())
            .min(MAX_AXIS / sides[0].max(sides[1]));
        let highest = sides.map(|side| (reach * side + 1e-9) as usize);
        if highest.contains(&0) {
            return Err(unfit("the window is too thin to hold a wave in both directions"));
        }
        let transform = Transform::new(fractions(points), highest, Accuracy::ELEVEN_DIGITS);
        let height = 2 * highest[1] + 1;
        let mut power = vec![0.0; (highest[0] + 1) * height];
        parallel::map(power.chunks_mut(Transform::COLUMNS * height).enumerate(), |(piece, out)| {
            transform.power(piece * Transform::COLUMNS, out);
            out.iter_mut().for_each(|power| *power /= count);
        });
        Ok(Self { power, highest, size, count, sets: 1, reach })
    }

    /// The mean of this periodogram and `other`, weighted by their numbers of sets, over the
    /// frequencies that both have. It is `None` if their windows differ in size.
    pub fn mean_with(&self, other: &Self) -> Option<Self> {
        if self.size != other.size {
            return None;
        }
        let sets = self.sets + other.sets;
        let mix = |own: f64, others: f64| {
            (own * self.sets as f64 + others * other.sets as f64) / sets as f64
        };
        let smaller = if self.reach < other.reach { self } else { other };
        let both = |frequency| mix(self.stored(frequency), other.stored(frequency));
        let power = smaller.frequencies().map(both).collect();
        Some(Self { power, count: mix(self.count, other.count), sets, ..*smaller })
    }

    /// The highest frequency along each axis, in cycles per side of the window.
    pub fn highest(&self) -> [usize; 2] {
        self.highest
    }

    /// The highest frequency that is there in every direction, in cycles per mean spacing.
    pub fn max_frequency(&self) -> f64 {
        self.reach / self.count.sqrt()
    }

    /// The power at so many cycles per width and per height, if that is within
    /// [`max_frequency`](Self::max_frequency).
    pub fn power(&self, [fx, fy]: [isize; 2]) -> Option<f64> {
        let within = fx.unsigned_abs() <= self.highest[0] && fy.unsigned_abs() <= self.highest[1];
        within.then(|| self.stored(if fx < 0 { [-fx, -fy] } else { [fx, fy] }))
    }

    fn stored(&self, [fx, fy]: [isize; 2]) -> f64 {
        self.power
            [fx as usize * (2 * self.highest[1] + 1) + (fy + self.highest[1] as isize) as usize]
    }

    fn frequencies(&self) -> impl Iterator<Item = [isize; 2]> + use<> {
        let [width, height] = self.highest.map(|highest| highest as isize);
        (0..=width).flat_map(move |fx| (-height..=height).map(move |fy| [fx, fy]))
    }

    /// Calls `visit(magnitude, power)` for one of each two opposite frequencies. The magnitude is
    /// in the unit of `reach`.
    fn for_each(&self, mut visit: impl FnMut(f64, f64)) {
        let steps = relative_sides(self.size).map(f64::recip);
        for (fx, column) in self.power.chunks_exact(2 * self.highest[1] + 1).enumerate() {
            let skipped = if fx == 0 { self.highest[1] + 1 } else { 0 };
            for (index, &power) in column.iter().enumerate().skip(skipped) {
                let (x, y) =
                    (fx as f64 * steps[0], (index as f64 - self.highest[1] as f64) * steps[1]);
                visit((x * x + y * y).sqrt(), power);
            }
        }
    }

    /// The mean power up to half a cycle per mean spacing, without the frequency zero. It is `None`
    /// if no frequency is that low, or the periodogram does not reach that far.
    pub fn low_band_power(&self) -> Option<f64> {
        let (limit, mut sum, mut count) = (0.5 * self.count.sqrt(), 0.0, 0.0);
        self.for_each(|magnitude, power| {
            if magnitude <= limit * (1.0 + 1e-12) {
                (sum, count) = (sum + power, count + 1.0);
            }
        });
        (count > 0.0 && self.reach >= limit).then(|| sum / count)
    }

    /// A curve of `statistic(frequencies, mean, mean square)` over rings one frequency step wide.
    fn over_rings(&self, statistic: impl Fn(f64, f64, f64) -> Option<f64>) -> Curve {
        let mut rings = vec![[0.0; 3]; (self.reach + 0.5) as usize];
        self.for_each(|magnitude, power| {
            if let Some([count, sum, squares]) = rings.get_mut(((magnitude + 0.5) as usize).max(1))
            {
                (*count, *sum, *squares) = (*count + 1.0, *sum + power, *squares + power * power);
            }
        });
        let per_window = self.size[0].sqrt().recip() / self.size[1].sqrt();
        let filled = rings.iter().enumerate().filter(|(_, ring)| ring[0] > 0.0);
        let (x, value) = filled
            .filter_map(|(ring, &[count, sum, squares])| {
                Some((ring as f64 * per_window, statistic(count, sum / count, squares / count)?))
            })
            .unzip();
        Curve { abscissa: Abscissa::Frequency, unit: self.count.sqrt() * per_window, x, value }
    }

    /// The mean power in each ring of frequencies.
    pub fn radial_power(&self) -> Curve {
        self.over_rings(|_, mean, _| Some(mean))
    }

    /// The variance of the power in each ring over its squared mean, in decibels. An isotropic
    /// process gives 0 dB for one set and −10 dB for ten. Rings with no power or no variance are
    /// left out.
    pub fn anisotropy(&self) -> Curve {
        self.over_rings(|count, mean, mean_square| {
            let ratio = (mean_square / (mean * mean) - 1.0) * count / (count - 1.0);
            (count > 1.0 && mean > NOISE_FLOOR && ratio > 1e-9).then(|| 10.0 * ratio.log10())
        })
    }

    /// The width and the height of the window, in mean spacings.
    pub(crate) fn window_in_spacings(&self) -> [f64; 2] {
        relative_sides(self.size).map(|side| side * self.count.sqrt())
    }
}

/// The points in shares of their window's sides.
fn fractions(points: &PointSet) -> Vec<[f64; 2]> {
    let (min, size) = (points.window().min(), points.window().size());
    let place = |point: &[f64; 2]| [0, 1].map(|axis| (point[axis] - min[axis]) / size[axis]);
    points.xy().iter().map(place).collect()
}

/// The sum of the power's excess over 1 at each multiple of `step` up to `reach`, both in cycles per
/// side of a square of the window's area. Each frequency but zero is shared between the two nearest.
pub(crate) fn excess_by_ring(
    points: &PointSet,
    reach: f64,
    step: f64,
    progress: &dyn Progress,
) -> Result<Vec<f64>> {
    let (sides, per_point) =
        (relative_sides(points.window().size()), (points.len() as f64).recip());
    let highest = sides.map(|side| (reach * side) as usize);
    let transform = Transform::new(fractions(points), highest, Accuracy::SIX_DIGITS);
    let (rings, steps) = ((reach / step) as usize, sides.map(|side| (side * step).recip()));
    let piece = |first: usize| {
        check_cancelled(progress)?;
        let (mut sums, mut column) = (vec![0.0; rings + 1], vec![0.0; 2 * highest[1] + 1]);
        for fx in first..(first + 2 * Transform::COLUMNS).min(highest[0] + 1) {
            transform.power(fx, &mut column);
            let (below, above) = (column[..=highest[1]].iter().rev(), &column[highest[1]..]);
            for (fy, (down, up)) in below.zip(above).enumerate().skip(usize::from(fx == 0)) {
                let at = ((fx as f64 * steps[0]).powi(2) + (fy as f64 * steps[1]).powi(2)).sqrt();
                let ring = at as u32 as usize;
                let Some([inner, outer, ..]) = sums.get_mut(ring..) else { break };
                // Off the axes, these two stand for their opposites too.
                let copies = if fx == 0 || fy == 0 { 1.0 } else { 2.0 };
                let (excess, share) = (copies * ((down + up) * per_point - 2.0), at - ring as f64);
                (*inner, *outer) = (*inner + (1.0 - share) * excess, *outer + share * excess);
            }
        }
        Ok(sums)
    };
    let pieces = parallel::map((0..=highest[0]).step_by(2 * Transform::COLUMNS), piece);
    let pieces: Vec<Vec<f64>> = pieces.into_iter().collect::<Result<_>>()?;
    Ok((0..=rings).map(|ring| pieces.iter().map(|sums| sums[ring]).sum()).collect())
}

/// The sides of a window of this shape and of area 1.
pub(crate) fn relative_sides([width, height]: [f64; 2]) -> [f64; 2] {
    [width.sqrt() / height.sqrt(), height.sqrt() / width.sqrt()]
}

impl std::fmt::Debug for Periodogram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Periodogram");
        fields.field("highest", &self.highest).field("sets", &self.sets).finish_non_exhaustive()
    }
}
