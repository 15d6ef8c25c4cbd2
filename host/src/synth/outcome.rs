//! The result of a synthesis, and its report.

use std::io::Write;

use crate::error::counted;
use crate::plot::{
    Axis, Chart, GRAY, ReportFormat, Section, Series, Sheet, Style, palette, pictures,
};
use crate::target::{Abscissa, Curve, Periodogram, Spectrum};
use crate::{PointSet, Result, Shortfall, Stop};

/// Synthesised points, and how well they match.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::analyze::ReportFormat;
/// use bluetile::synth::{Spectrum, SynthOptions, match_spectrum};
///
/// let result = match_spectrum(&Spectrum::PINK, &SynthOptions::default(), &Silent)?;
/// assert_eq!((result.points.len(), &result.shortfall), (1024, &None));
/// let mut page = Vec::new();
/// result.write_report(&mut page, ReportFormat::Html)?;
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Synthesized {
    /// The points.
    pub points: PointSet,
    /// The steps of descent that were taken.
    pub iterations: u32,
    /// Each curve of the target beside the result's. The first is that of all points. There is none
    /// if the points are too few to have one, or the job was stopped and had no time to measure it.
    pub comparisons: Vec<Comparison>,
    /// If the job was stopped or missed the minimum distance: why, and what it reached. The points
    /// are then the best that it found.
    pub shortfall: Option<Shortfall>,
}

/// One curve of a target, and the same curve of the result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Which points, or which direction, it is about.
    pub name: String,
    /// The target, over hexagonal spacings or cycles per mean spacing.
    pub target: Curve,
    /// The result, at the same places.
    pub result: Curve,
    /// The root mean square of their difference over that of the target. For pair correlations it
    /// is taken from 0.5 to 2.5 hexagonal spacings, and for spectra over all frequencies compared.
    pub error: f64,
}

impl Comparison {
    /// From rows of a place, the target, the result, and the row's weight in the error.
    pub(super) fn new(name: &str, abscissa: Abscissa, rows: &[[f64; 4]]) -> Option<Self> {
        let curve = |column: usize| {
            Curve::from_natural(abscissa, 1.0, rows.iter().map(|row| [row[0], row[column]]))
        };
        let sum =
            |term: fn(f64, f64) -> f64| rows.iter().map(|r| r[3] * term(r[1], r[2])).sum::<f64>();
        let (weight, missed) = (sum(|_, _| 1.0), sum(|target, result| (result - target).powi(2)));
        let error = (missed / sum(|target, _| target * target).max(LEAST_SQUARE * weight)).sqrt();
        (weight > 0.0).then(|| Self {
            name: name.into(),
            target: curve(1),
            result: curve(2),
            error,
        })
    }

    fn chart(&self) -> Chart {
        let (x, y) = match self.target.abscissa {
            Abscissa::Distance => ("distance (hexagonal spacings)", "pair correlation"),
            Abscissa::Frequency => ("frequency (cycles per mean spacing)", "power"),
        };
        let mut chart = Chart::new(&self.name, Axis::new(x), Axis::new(y));
        chart.reference = Some(1.0);
        chart.series = vec![
            Series::new("target", palette(1), Style::Line, self.target.natural()),
            Series::new("result", palette(0), Style::Thin, self.result.natural()),
            // Brings the axes down to zero.
            Series::new("", GRAY, Style::Thin, [[0.0; 2]; 2]),
        ];
        chart
    }
}

/// Errors are relative to a target's mean square, or to this if it is nearly zero throughout.
pub(super) const LEAST_SQUARE: f64 = 0.1;

impl Synthesized {
    /// The [`error`](Comparison::error) for all points, or 0 if they are too few to have one.
    pub fn error(&self) -> f64 {
        self.comparisons.first().map_or(0.0, |all| all.error)
    }

    /// One line on the steps and the errors.
    pub fn summary(&self) -> String {
        let steps = counted(self.iterations as usize, "step");
        let mut line = format!("{} after {steps}", counted(self.points.len(), "point"));
        let Some((all, parts)) = self.comparisons.split_first() else {
            let was_stopped =
                self.shortfall.as_ref().is_some_and(|short| short.reason != Stop::Missed);
            return line
                + if was_stopped {
                    "; not compared with the target"
                } else {
                    "; too few to compare with the target"
                };
        };
        line += &format!("; the error is {}", percent(all.error));
        if let Some(worst) = parts.iter().max_by(|a, b| a.error.total_cmp(&b.error)) {
            line += &format!(
                " overall, and at most {} in a part ({})",
                percent(worst.error),
                worst.name
            );
        }
        line
    }

    /// Writes the errors, plots of each of the result's curves over the target's, and the points.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_report(&self, mut out: impl Write, format: ReportFormat) -> Result<()> {
        let header = vec![String::new(), "relative RMS error".into()];
        let rows = self.comparisons.iter().map(|each| vec![each.name.clone(), percent(each.error)]);
        let charts = self.comparisons.iter().map(Comparison::chart).collect();
        let mut pictures = vec![pictures::dots(&self.points)?];
        if self.comparisons.iter().any(|each| each.target.abscissa == Abscissa::Frequency) {
            pictures
                .push(pictures::spectrum(&Periodogram::new(&self.points, Spectrum::IMAGE_RANGE)?)?);
        }
        let sheet = Sheet {
            title: format!("Synthesis of {} points", self.points.len()),
            table: [header].into_iter().chain(rows).collect(),
            notes: self.shortfall.iter().map(Shortfall::to_string).collect(),
            sections: vec![
                Section { heading: "The result over the target".into(), charts },
                Section { heading: "Pictures".into(), charts: pictures },
            ],
            ..Sheet::default()
        };
        sheet.write(&mut out, format)
    }
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
