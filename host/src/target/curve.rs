//! A measure as a function of distance or frequency.

use std::fmt::Write;

use crate::domain::Number;

/// What a [`Curve`] is a function of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abscissa {
    /// Distance, whose natural unit is the hexagonal spacing.
    Distance,
    /// Frequency, whose natural unit is one cycle per mean spacing: √N in the unit square.
    Frequency,
}

impl Abscissa {
    /// The names of the columns in the user's units and in the natural unit.
    pub(crate) fn names(self) -> [&'static str; 2] {
        match self {
            Self::Distance => ["r", "r_in_hexagonal_spacings"],
            Self::Frequency => ["frequency", "cycles_per_mean_spacing"],
        }
    }
}

/// Values at increasing distances or frequencies.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::analyze::{Abscissa, Curve};
/// use bluetile::files::{Input, ReadOptions};
///
/// let typed = Input::new("typed", "0.5 0\n1 2\n2 1\n".as_bytes());
/// let curve = Curve::read(typed, Abscissa::Distance, &ReadOptions::default(), &Silent)?;
/// assert_eq!(curve.at_natural(1.5), 1.5);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// What `x` is.
    pub abscissa: Abscissa,
    /// The natural unit of `x` in the user's units. Dividing by it makes the curve independent of
    /// the number of points and the window.
    pub unit: f64,
    /// The distances or frequencies, in the user's units.
    pub x: Vec<f64>,
    /// The value at each.
    pub value: Vec<f64>,
}

impl Curve {
    /// The curve through `samples`, whose x is in natural units.
    pub(crate) fn from_natural(
        abscissa: Abscissa,
        unit: f64,
        samples: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let (x, value) = samples.into_iter().map(|[x, value]| (x * unit, value)).unzip();
        Self { abscissa, unit, x, value }
    }

    /// Each x in natural units, with its value.
    pub fn natural(&self) -> impl Iterator<Item = [f64; 2]> {
        self.x.iter().zip(&self.value).map(|(x, &value)| [x / self.unit, value])
    }

    /// The value at `x` in natural units, by linear interpolation. Beyond an end it is the value
    /// there, and on an empty curve 0.
    pub fn at_natural(&self, x: f64) -> f64 {
        let (x, length) = (x * self.unit, self.x.len().min(self.value.len()));
        let above = self.x[..length].partition_point(|&known| known < x);
        if above == 0 || above == length {
            return self.value.get(above.saturating_sub(1)).copied().unwrap_or(0.0);
        }
        let share = (x - self.x[above - 1]) / (self.x[above] - self.x[above - 1]);
        self.value[above - 1] + share * (self.value[above] - self.value[above - 1])
    }

    /// The curve as CSV: x in the user's units, the value, and x in natural units.
    pub fn to_csv(&self) -> String {
        let [own, natural] = self.abscissa.names();
        format!("{own},value,{natural}\n{}", self.csv_rows(""))
    }

    /// The rows of [`to_csv`](Self::to_csv), each after `prefix`.
    pub(crate) fn csv_rows(&self, prefix: &str) -> String {
        let mut rows = String::new();
        for (&x, [natural, value]) in self.x.iter().zip(self.natural()) {
            // Division leaves noise in the last digits of round numbers such as 0.15.
            let natural = format!("{natural:.12e}").parse().unwrap_or(natural);
            let [x, value, natural] = [x, value, natural].map(Number);
            let _ = writeln!(rows, "{prefix}{x},{value},{natural}");
        }
        rows
    }
}
