//! Target curves that come from a caller and not from a file.

use super::curve::{Abscissa, Curve};
use crate::domain::Number;
use crate::{Error, Result};

/// No pattern comes near this, and the squares of errors stay far from overflow.
const MAX_VALUE: f64 = 1e6;

/// The curve through `knots` in natural units, if it is fit to be a target. Messages call it `name`.
pub(crate) fn target_curve(
    abscissa: Abscissa,
    knots: impl IntoIterator<Item = [f64; 2]>,
    name: &str,
) -> Result<Curve> {
    let curve = Curve::from_natural(abscissa, 1.0, knots);
    let mut numbers = curve.x.iter().chain(&curve.value);
    let cause = if curve.x.len() < 2 {
        "a curve needs at least two rows".into()
    } else if let Some(&number) = numbers.find(|number| !(0.0..=MAX_VALUE).contains(*number)) {
        format!("{} is not from 0 to {MAX_VALUE}, as a curve's numbers must be", Number(number))
    } else if let Some(pair) = curve.x.windows(2).find(|pair| pair[0] >= pair[1]) {
        format!("{} comes after {}; sort the rows", Number(pair[1]), Number(pair[0]))
    } else {
        return Ok(curve);
    };
    Err(Error::input(name, cause))
}

/// The last place of a curve in natural units.
pub(crate) fn end(curve: &Curve) -> f64 {
    curve.x.last().map_or(0.0, |last| last / curve.unit)
}

/// The value at `place`, and 1 past the end, as both spectra and pair correlations end.
pub(crate) fn value_or_one(curve: &Curve, place: f64) -> f64 {
    if place > end(curve) { 1.0 } else { curve.at_natural(place) }
}
