//! Finds the rows with which a spreadsheet sums up a table. They have numbers, but are no points.

use super::table::TextTable;
use crate::Progress;

/// What such a row calls itself.
const LABELS: &[&str] =
    &["total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average", "mittelwert"];

/// What the rows right below it may call themselves, too.
const LATER_LABELS: &[&str] = &["median", "sd", "stdev", "min", "max"];

/// A sum may be off by this share, or by half a unit in the second decimal, from being rounded.
const ROUNDING: [f64; 2] = [1e-4, 0.005];

/// The sums of the points so far.
#[derive(Default)]
pub(super) struct Summary {
    sums: [f64; 2],
    count: f64,
    /// The first line that was found to sum up.
    skipped: Option<u64>,
    /// Whether the last row was such a one.
    follows: bool,
    /// The last line, if it has the sums of those before it but does not say so.
    suspect: Option<u64>,
}

impl Summary {
    /// Whether the current row, with the coordinates `xy`, has the label of a summary, and either
    /// has the sums or the means of the points so far, or follows one that has.
    #[inline]
    pub(super) fn skips(&mut self, table: &TextTable<'_>, xy: [f64; 2]) -> bool {
        let is_near = |divisor: f64, slack: f64| {
            let wanted = self.sums.map(|sum| sum / divisor);
            (0..2).all(|axis| {
                (xy[axis] - wanted[axis]).abs() <= slack + ROUNDING[0] * wanted[axis].abs()
            })
        };
        let is_label = |column: usize| {
            let text = table.text(column).unwrap_or_default().trim_end_matches(':');
            let later = LATER_LABELS.iter().filter(|_| self.follows);
            LABELS.iter().chain(later).any(|label| text.eq_ignore_ascii_case(label))
        };
        let sums_up =
            self.count >= 2.0 && (is_near(1.0, ROUNDING[1]) || is_near(self.count, ROUNDING[1]));
        self.follows = (sums_up || self.follows) && (0..table.width()).any(is_label);
        if self.follows {
            self.skipped.get_or_insert(table.line());
            return true;
        }
        let is_sum = self.count >= 3.0 && self.sums != [0.0; 2] && is_near(1.0, 0.0);
        self.suspect = is_sum.then(|| table.line());
        self.sums = [self.sums[0] + xy[0], self.sums[1] + xy[1]];
        self.count += 1.0;
        false
    }

    pub(super) fn note(&self, name: &str, progress: &dyn Progress) {
        if let Some(line) = self.skipped {
            progress.note(&format!(
                "{name}: rows that sum up the table, as line {line} does, are not read"
            ));
        }
        if let Some(line) = self.suspect {
            progress.note(&format!(
                "{name}: line {line} is read as a point, though it is the sum of the others"
            ));
        }
    }
}
