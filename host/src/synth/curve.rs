//! Target curves, as `analyze` writes them or a user types them.

use crate::files::{Entry, Input, ReadOptions, TextTable};
use crate::window::Number;
use crate::{Error, Progress, Result};

/// More rows than this are no curve.
const MAX_ROWS: usize = 1 << 20;

/// The words for a curve's two columns, and the headers by which they are found.
pub(super) struct Axes {
    pub(super) place: &'static str,
    pub(super) value: &'static str,
    pub(super) place_headers: &'static [&'static str],
    pub(super) value_headers: &'static [&'static str],
}

/// Straight lines through knots that are not negative and whose places rise. Before the first knot
/// it keeps that value. After the last it is 1, as both spectra and pair correlations end.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Knots(Vec<[f64; 2]>);

impl Knots {
    pub(super) fn new(knots: &[[f64; 2]], axes: &Axes) -> Result<Self> {
        let mut curve = Self(Vec::with_capacity(knots.len()));
        for (number, &knot) in (1..).zip(knots) {
            let fault = |cause| Error::input(format_args!("knot {number} of the curve"), cause);
            curve.push(knot, axes).map_err(fault)?;
        }
        curve.finish("the curve")
    }

    /// Reads the columns that `axes` names, or else the only two.
    pub(super) fn read(
        input: Input<'_>,
        axes: &Axes,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let name = input.name().to_owned();
        let find = |names: &[String], headers: &[&str]| {
            let place = |header| names.iter().position(|n| n.trim().eq_ignore_ascii_case(header));
            headers.iter().copied().find_map(place)
        };
        let columns = |names: &[String]| {
            Some([find(names, axes.place_headers)?, find(names, axes.value_headers)?])
        };
        let mut table = TextTable::open(input, options, &|names| columns(names).is_some())?;
        let [place, value] = match table.names().and_then(columns) {
            Some(columns) => columns,
            None if table.width() == 2 => [0, 1],
            None => {
                let (place, value) = (axes.place_headers[0], axes.value_headers[0]);
                let cause = format!("expected two columns, or columns named {place} and {value}");
                return Err(Error::input(name, cause));
            }
        };
        let mut curve = Self(Vec::new());
        while let Some(entry) = table.advance()? {
            if entry == Entry::Row {
                let knot = [table.number(place)?, table.number(value)?];
                curve.push(knot, axes).map_err(|cause| table.error(cause))?;
            }
        }
        table.finish(progress)?;
        curve.finish(&name)
    }

    fn push(&mut self, knot: [f64; 2], axes: &Axes) -> Result<(), String> {
        for (number, what) in knot.into_iter().zip([axes.place, axes.value]) {
            if !(0.0..=1e100).contains(&number) {
                let fault = if number < 0.0 { "negative" } else { "out of range" };
                return Err(format!("the {what} {} is {fault}; correct it", Number(number)));
            }
        }
        if let Some(last) = self.0.last().filter(|last| last[0] >= knot[0]) {
            let (what, now, before) = (axes.place, Number(knot[0]), Number(last[0]));
            return Err(format!(
                "the {what} {now} comes after {before}; sort the rows by rising {what}, each once"
            ));
        }
        if self.0.len() == MAX_ROWS {
            return Err(format!("a curve has at most {MAX_ROWS} rows"));
        }
        self.0.push(knot);
        Ok(())
    }

    fn finish(self, name: &str) -> Result<Self> {
        if self.0.len() < 2 {
            return Err(Error::input(name, "a curve needs at least two rows"));
        }
        Ok(self)
    }

    /// The place of the last knot.
    pub(super) fn end(&self) -> f64 {
        self.0[self.0.len() - 1][0]
    }

    pub(super) fn at(&self, place: f64) -> f64 {
        match self.0.partition_point(|knot| knot[0] < place) {
            0 => self.0[0][1],
            next if next == self.0.len() => 1.0,
            next => {
                let ([x0, y0], [x1, y1]) = (self.0[next - 1], self.0[next]);
                y0 + (y1 - y0) * (place - x0) / (x1 - x0)
            }
        }
    }
}
