//! Reads a curve from a table.

use super::curve::{Abscissa, Curve};
use crate::domain::Number;
use crate::files::{Entry, Input, ReadOptions, TextTable};
use crate::{Error, Progress, Result, limits};

impl Abscissa {
    /// What people call the abscissa of such a curve, and its values.
    fn words(self) -> [&'static [&'static str]; 2] {
        match self {
            Self::Distance => [
                &["r", "distance", "dist", "radius"],
                &["pcf", "g", "correlation", "paircorrelation", "rdf"],
            ],
            Self::Frequency => {
                [&["frequency", "freq", "wavenumber"], &["power", "spectrum", "psd", "radialpower"]]
            }
        }
    }

    /// The columns that are named as those of x, of the value, and of x in natural units.
    fn named_columns(self, names: &[String]) -> [Option<usize>; 3] {
        let ([x, value], natural) = (self.words(), find(names, &self.names()[1..]));
        [find(names, x).or(natural), find(names, value), natural]
    }

    /// This abscissa, unless the `names` of a table's columns say that it has the other.
    fn as_named(self, names: &[String]) -> Self {
        let other = if self == Self::Distance { Self::Frequency } else { Self::Distance };
        match (self.named_columns(names), other.named_columns(names)) {
            ([None, ..], [Some(_), ..]) | ([None, None, _], [_, Some(_), _]) => other,
            _ => self,
        }
    }
}

impl Curve {
    /// Reads what [`to_csv`](Self::to_csv) wrote, or any table with two columns of numbers, whose
    /// first is then in natural units. Of `options`, the encoding and the decimal mark apply.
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
        let mut table =
            TextTable::open(input, options, &|names| find(names, &["value"]).is_some())?;
        let found = abscissa.as_named(table.names().unwrap_or_default());
        let [x_column, value_column, natural_column] =
            columns(&table, found).map_err(|cause| Error::input(&name, cause))?;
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
                return Err(table.error(format!("{} must be above 0", found.names()[1])));
            }
            limits::check_points(curve.x.len() as u64 + 1)?;
            curve.x.push(x);
            curve.value.push(value);
        }
        if found != abscissa {
            let ([other, _], [own, _], listed) =
                (found.names(), abscissa.names(), table.listed_columns());
            let cause = format!(
                "is a curve over {other}, by its columns {listed}, and this job needs one over {own}"
            );
            return Err(Error::input(name, cause));
        }
        table.finish(progress)?;
        let names = table.names().unwrap_or_default().iter().enumerate();
        let is_read = |column| [x_column, value_column, natural_column].contains(&column);
        let unread = names.filter(|&(column, name)| !name.is_empty() && !is_read(column));
        let unread: Vec<_> = unread.map(|(_, name)| format!("{name:?}")).collect();
        if !unread.is_empty() {
            progress.note(&format!("{name}: not read: column {}", unread.join(", ")));
        }
        if curve.x.is_empty() {
            return Err(Error::input(name, "the curve has no rows"));
        }
        Ok(curve)
    }
}

/// The column with one of the `wanted` names, in any letter case, with anything between its words
/// and with or without a unit in brackets.
fn find(names: &[String], wanted: &[&str]) -> Option<usize> {
    let letters = |name: &str| {
        let bare = name.split(['(', '[']).next().unwrap_or_default();
        bare.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
    };
    wanted.iter().find_map(|wanted| names.iter().position(|name| letters(name) == letters(wanted)))
}

/// The columns of x, of the value, and of x in natural units.
fn columns(table: &TextTable<'_>, abscissa: Abscissa) -> Result<[usize; 3], String> {
    let (names, listed) = (table.names().unwrap_or_default(), table.listed_columns());
    let ([x, own_value, natural], [own, _]) = (abscissa.named_columns(names), abscissa.names());
    // R and pandas put an index without a name in front.
    let first = usize::from(names.first().is_some_and(String::is_empty));
    let all: Vec<usize> = (first..table.width()).collect();
    let numbers: Vec<usize> =
        all.iter().copied().filter(|&column| table.has_numbers(column)).collect();
    match (
        x,
        find(names, &["value"]).or(own_value),
        if all.len() == 2 { &all[..] } else { &numbers[..] },
    ) {
        (Some(x), Some(value), _) => Ok([x, value, natural.unwrap_or(x)]),
        (x, value, &[left, right]) if value == Some(left) || x == Some(right) => {
            Ok([right, left, right])
        }
        (_, _, &[left, right]) => Ok([left, right, left]),
        _ => Err(format!(
            "needs two columns of numbers, or columns called {own} and value; it has {listed}"
        )),
    }
}
