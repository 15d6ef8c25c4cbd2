//! How many points to optimise.

use super::{DEFAULT_COUNT, refuse};
use crate::optimize::DartClass;
use crate::{Amount, Result};

/// The settings that say how many points, of which darts take several at once.
#[derive(Clone, Copy, Debug)]
pub struct AmountRequest<'a> {
    /// A count or a spacing.
    pub total: Option<Amount>,
    pub radius: Option<f64>,
    pub classes: &'a [DartClass],
}

impl AmountRequest<'_> {
    /// The amount, with so many points `given` to start from, and any radius to keep beside it.
    pub fn amount_and_radius(self, given: Option<usize>) -> Result<(Amount, Option<f64>)> {
        if self.radius.is_some() && !self.classes.is_empty() && given.is_none() {
            return refuse("beside `classes`, `radius` is for the starting points; leave it out");
        }
        let least = self.radius.or(self.classes.iter().map(|class| class.radius).reduce(f64::min));
        let count = Amount::Count(given.map_or(DEFAULT_COUNT, |given| given as u64));
        let amount = self.total.or(least.map(Amount::Radius)).unwrap_or(count);
        Ok((amount, self.radius.filter(|_| self.total.is_some())))
    }
}
