//! Simulation envelopes, and the global test that goes with them.
//!
//! A curve's statistic is its largest deviation from the mean over all radii, each in standard
//! deviations at its radius (Myllymäki et al. 2017). The points' own curve counts in the mean and the
//! deviations as any simulated one does. So under the null hypothesis all ranks are equally likely,
//! and the p-value is exact for any domain, edge correction and number of points.

mod findings;
mod simulate;

pub(super) use simulate::{Estimators, Trials};

use super::Curve;

/// The share of random patterns that leave a band.
const LEVEL: f64 = 0.05;

/// No radius is taken to vary less than these shares of what the median one does, and for G and F of
/// what the one does that varies most. One close pair, or one lone point, would otherwise outweigh
/// everything else at a radius where there is hardly ever one.
const LEAST_OF_MEDIAN: f64 = 0.5;
const LEAST_OF_MOST: f64 = 0.3;

/// A curve beside those of random patterns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Envelope {
    /// The curve of the points. All lists have a value for each of its radii.
    pub observed: Curve,
    /// The mean of the simulations.
    pub mean: Vec<f64>,
    /// The lower edge of the pointwise band, which holds 95% of the simulations at each radius.
    pub low: Vec<f64>,
    /// Its upper edge.
    pub high: Vec<f64>,
    /// The lower edge of the global band. The curve leaves that somewhere just if `p_value` is at
    /// most 0.05, provided that there are 19 simulations or more.
    pub global_low: Vec<f64>,
    /// Its upper edge.
    pub global_high: Vec<f64>,
    /// The chance that a random pattern deviates as much, at any of the radii.
    pub p_value: f64,
}

/// The envelope of L between the points of one class and those of another, or the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassEnvelope {
    /// The names of the two classes.
    pub classes: [String; 2],
    /// The envelope.
    pub envelope: Envelope,
}

/// What [`AnalyzeOptions::envelope`](super::AnalyzeOptions::envelope) gives. *Complete randomness*
/// is as many independent points in the same domain, which follow the density if there is one.
///
/// ```
/// use bluetile::analyze::{Analysis, AnalyzeOptions};
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Silent, Window};
///
/// let blue = Sample::new(Method::default(), Window::UNIT, Amount::Count(100), 0)?.to_point_set()?;
/// let mut options = AnalyzeOptions::default();
/// options.envelope = Some(99);
/// let analysis = Analysis::new(&[blue], &options, &Silent)?;
/// assert!(analysis.findings()[0].contains("more evenly spaced"));
/// assert_eq!(analysis.envelopes.unwrap().ripley_l.unwrap().p_value, 0.01);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Envelopes {
    /// The number of simulations.
    pub simulations: u32,
    /// L against complete randomness.
    pub ripley_l: Option<Envelope>,
    /// G against complete randomness.
    pub nearest_neighbour_g: Option<Envelope>,
    /// F against complete randomness.
    pub empty_space_f: Option<Envelope>,
    /// L within and across classes, against complete randomness of each class.
    pub class_ripley_l: Vec<ClassEnvelope>,
    /// The same against random labelling: the points stay, and their classes are shuffled.
    pub random_labelling: Vec<ClassEnvelope>,
}

fn sorted(values: &mut dyn Iterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

impl Envelope {
    /// `rows` has the values of the points and then of each simulation, each as long as `radii`.
    /// They are shares from 0 to 1 if `is_share`.
    fn new(radii: &Curve, rows: &[f64], is_share: bool) -> Self {
        let len = radii.x.len();
        let curves = rows.len() / len;
        let column = |at: usize| rows[at..].iter().step_by(len).copied();
        let mean = Vec::from_iter((0..len).map(|at| column(at).sum::<f64>() / curves as f64));
        let deviation = |at: usize| {
            let squares: f64 = column(at).map(|value| (value - mean[at]).powi(2)).sum();
            (squares / (curves - 1) as f64).sqrt()
        };
        let mut deviations = Vec::from_iter((0..len).map(deviation));
        // Equal values still differ from their mean by rounding.
        let noise = 1e-9 * mean.iter().fold(f64::MIN_POSITIVE, |most, value| value.max(most));
        let varied = sorted(&mut deviations.iter().copied().filter(|&own| own > noise));
        let (least, most) = match is_share {
            true => (varied.last().map(|most| LEAST_OF_MOST * most), 1.0),
            false => (varied.get(varied.len() / 2).map(|own| LEAST_OF_MEDIAN * own), f64::MAX),
        };
        let least = least.unwrap_or(noise);
        deviations.iter_mut().for_each(|own| *own = own.max(least));
        let statistic = |row: &[f64]| {
            (0..len).fold(0.0, |most, at| ((row[at] - mean[at]).abs() / deviations[at]).max(most))
        };
        // Ties count against the points, also those that rounding hides.
        let simulated = sorted(&mut rows[len..].chunks(len).map(|row| statistic(row) + 1e-6));
        let as_far = simulated.len() - simulated.partition_point(|&own| own < statistic(rows));
        let rank = |share: f64| ((share * curves as f64 + 1e-9) as usize).max(1);
        let (critical, tail) = (simulated[simulated.len() - rank(LEVEL)], rank(0.5 * LEVEL));
        let pointwise = |at: usize| {
            let values = sorted(&mut column(at).skip(1));
            (values[tail - 1], values[values.len() - tail])
        };
        let (low, high) = (0..len).map(pointwise).unzip();
        // The mean and the deviation move with the points' own value. The global band ends where that
        // value would reach the critical statistic, so an extreme one does not bend the band.
        let (others, all) = ((curves - 1) as f64, curves as f64);
        let room = ((others / all).powi(2) - critical * critical / all).max(1e-3);
        let global = |at: usize| {
            let centre = column(at).skip(1).sum::<f64>() / others;
            let squares: f64 = column(at).skip(1).map(|value| (value - centre).powi(2)).sum();
            let width = critical * (squares / others / room).sqrt().max(least * all / others);
            // Rounding must not set the band against the p-value.
            let away = (rows[at] - centre).abs();
            let width = match (rows[at] - mean[at]).abs() / deviations[at] > critical {
                true => width.min(away * (1.0 - 1e-6)),
                false => width.max(away * (1.0 + 1e-6)),
            };
            (centre, ((centre - width).max(0.0), (centre + width).min(most)))
        };
        let (mean, (global_low, global_high)) = (0..len).map(global).unzip();
        let observed = Curve { value: rows[..len].to_vec(), ..radii.clone() };
        let p_value = (1 + as_far) as f64 / all;
        Self { observed, mean, low, high, global_low, global_high, p_value }
    }

    /// The first and the last radius of each stretch where the curve is above the global band.
    pub fn above(&self) -> Vec<[f64; 2]> {
        self.stretches(&|at| self.observed.value[at] > self.global_high[at])
    }

    /// The same where it is below.
    pub fn below(&self) -> Vec<[f64; 2]> {
        self.stretches(&|at| self.observed.value[at] < self.global_low[at])
    }

    fn stretches(&self, is_out: &dyn Fn(usize) -> bool) -> Vec<[f64; 2]> {
        let radii = &self.observed.x;
        let out = Vec::from_iter((0..radii.len()).filter(|&at| is_out(at)));
        let runs = out.chunk_by(|a, b| a + 1 == *b);
        runs.map(|run| [radii[run[0]], radii[run[run.len() - 1]]]).collect()
    }
}
