//! A measure as a function of distance or frequency, and its CSV file.

use std::fmt::Write;

use crate::domain::Number;
use crate::files::{Entry, Input, ReadOptions, TextTable};
use crate::{Error, Progress, Result, limits};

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
    pub(super) fn names(self) -> [&'static str; 2] {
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
    pub(super) fn csv_rows(&self, prefix: &str) -> String {
        let mut rows = String::new();
        for (&x, [natural, value]) in self.x.iter().zip(self.natural()) {
            // Division leaves noise in the last digits of round numbers such as 0.15.
            let natural = format!("{natural:.12e}").parse().unwrap_or(natural);
            let [x, value, natural] = [x, value, natural].map(Number);
            let _ = writeln!(rows, "{prefix}{x},{value},{natural}");
        }
        rows
    }

    /// Reads what [`to_csv`](Self::to_csv) wrote, or any table of two columns, whose first is then
    /// in natural units. Of `options`, the encoding and the decimal mark apply.
    ///
    /// # Errors
    ///
    /// If the table is damaged or of another abscissa, has no rows, has a negative x or, with
    /// two columns, a negative value, or if x does not increase.
    pub fn read(
        input: Input<'_>,
        abscissa: Abscissa,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let name = input.name().to_owned();
        let mut table = TextTable::open(input, options, &|names| find(names, "value").is_some())?;
        let [x_column, value_column, natural_column] =
            columns(&table, abscissa).map_err(|cause| Error::input(&name, cause))?;
        let mut curve = Self { abscissa, unit: 1.0, x: Vec::new(), value: Vec::new() };
        while let Some(entry) = table.advance()? {
            if entry == Entry::Break {
                continue;
            }
            let (x, value) = (table.number(x_column)?, table.number(value_column)?);
            // Only anisotropy, which is in decibels, is ever negative, and nobody types that.
            let least = if natural_column == x_column { x.min(value) } else { x };
            if least < 0.0 {
                let cause = format!("{} is negative, which this curve cannot be", Number(least));
                return Err(table.error(cause));
            }
            if curve.x.last().is_some_and(|&last| x <= last) {
                let cause = format!("{} is not above the row before; sort the rows", Number(x));
                return Err(table.error(cause));
            }
            if x > 0.0 {
                curve.unit = x / table.number(natural_column)?;
            }
            if !(curve.unit.is_normal() && curve.unit > 0.0) {
                return Err(table.error(format!("{} must be above 0", abscissa.names()[1])));
            }
            limits::check_points(curve.x.len() as u64 + 1)?;
            curve.x.push(x);
            curve.value.push(value);
        }
        table.finish(progress)?;
        if curve.x.is_empty() {
            return Err(Error::input(name, "the curve has no rows"));
        }
        Ok(curve)
    }
}

/// The column called `wanted`, in any letter case and with anything between its words.
fn find(names: &[String], wanted: &str) -> Option<usize> {
    let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    names.iter().position(|name| letters(name) == letters(wanted))
}

/// The columns of x, of the value, and of x in natural units.
fn columns(table: &TextTable<'_>, abscissa: Abscissa) -> Result<[usize; 3], String> {
    let names = table.names().unwrap_or_default();
    let [own, natural] = abscissa.names();
    let other = match abscissa {
        Abscissa::Distance => Abscissa::Frequency.names(),
        Abscissa::Frequency => Abscissa::Distance.names(),
    };
    if find(names, other[1]).is_some() {
        return Err(format!("is a curve over {}, and this job needs one over {own}", other[0]));
    }
    // R and pandas put an index without a name in front.
    let first = usize::from(names.first().is_some_and(String::is_empty));
    match (find(names, own).or(find(names, natural)), find(names, "value")) {
        (Some(x), Some(value)) => Ok([x, value, find(names, natural).unwrap_or(x)]),
        (x, value) if table.width() == first + 2 => {
            let swapped = value == Some(first) || x == Some(first + 1);
            let x = first + usize::from(swapped);
            Ok([x, first + usize::from(!swapped), x])
        }
        _ => Err(format!("needs two columns, or columns called {own} and value")),
    }
}
