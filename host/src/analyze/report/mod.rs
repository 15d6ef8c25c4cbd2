//! Analyses as a table, as JSON, as CSV files and as a sheet of plots.

mod charts;
mod embedding;
mod export;
mod pictures;

use std::borrow::Cow;
use std::fmt;
use std::io::Write;

use super::{Aliasing, Analysis, ReportFormat};
use crate::plot::{Section, Sheet};
use crate::{PointSet, Result};

/// One or more named analyses, side by side. It prints as a table.
///
/// ```
/// use bluetile::analyze::{Analysis, AnalyzeOptions, Report, ReportFormat};
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Silent, Window};
///
/// let mut report = Report::default();
/// for (name, method) in [("blue", Method::default()), ("white", Method::White)] {
///     let sets = [Sample::new(method, Window::UNIT, Amount::Count(256), 0)?.to_point_set()?];
///     let analysis = Analysis::new(&sets, &AnalyzeOptions::default(), &Silent)?;
///     report.add(name, sets[0].clone(), analysis);
/// }
/// assert!(report.to_string().contains("bond order"));
/// let mut page = Vec::new();
/// report.write(&mut page, ReportFormat::Html)?;
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Report {
    subjects: Vec<Subject>,
}

#[derive(Clone, Debug)]
struct Subject {
    name: String,
    points: PointSet,
    analysis: Analysis,
}

/// A measure that is one number.
struct Figure {
    key: &'static str,
    label: &'static str,
    value: Option<f64>,
}

fn figures(analysis: &Analysis) -> [Figure; 12] {
    let (spatial, aliasing) = (analysis.spatial, analysis.aliasing.as_ref());
    [
        ("min_distance", "minimum distance (hexagonal spacings)", spatial.min_distance),
        ("mean_distance", "mean distance (hexagonal spacings)", spatial.mean_distance),
        ("coverage_radius", "coverage radius (hexagonal spacings)", spatial.coverage_radius),
        ("bond_order", "bond order", spatial.bond_order),
        ("voronoi_area_deviation", "Voronoi area deviation", spatial.voronoi_area_deviation),
        ("ccvt_energy", "CCVT energy", spatial.ccvt_energy),
        ("irregularity", "irregularity (white noise: 1)", analysis.mean_irregularity()),
        (
            "effective_nyquist",
            "effective Nyquist frequency",
            aliasing.map(Aliasing::effective_nyquist),
        ),
        ("oscillation", "oscillation", aliasing.and_then(Aliasing::oscillation)),
        ("low_band_power", "low-band power (white noise: 1)", analysis.low_band_power()),
        ("star_discrepancy", "star discrepancy", analysis.star_discrepancy),
        ("l2_star_discrepancy", "L2-star discrepancy", analysis.l2_star_discrepancy),
    ]
    .map(|(key, label, value)| Figure { key, label, value })
}

/// A figure with three or four digits that count.
fn cell(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(value) if value == 0.0 || (0.1..1e4).contains(&value) => format!("{value:.3}"),
        Some(value) if (0.01..0.1).contains(&value) => format!("{value:.4}"),
        Some(value) => format!("{value:.2e}"),
    }
}

impl Report {
    /// Adds an analysis, with the set that stands for it in pictures.
    pub fn add(&mut self, name: impl Into<String>, points: PointSet, analysis: Analysis) {
        self.subjects.push(Subject { name: name.into(), points, analysis });
    }

    /// The mean over all the sets of all the analyses.
    fn mean(&self) -> Cow<'_, Analysis> {
        let all = self.subjects.iter().map(|subject| Cow::Borrowed(&subject.analysis));
        all.reduce(|mean, next| Cow::Owned(mean.mean_with(&next))).unwrap_or_default()
    }

    fn table(&self) -> Vec<Vec<String>> {
        let column = |Subject { name, analysis, .. }: &Subject| {
            let count = (analysis.count * 10.0).round() / 10.0;
            let mut cells = vec![name.clone(), count.to_string(), analysis.sets.to_string()];
            cells.extend(figures(analysis).map(|figure| cell(figure.value)));
            cells
        };
        let mut rows: Vec<_> = ["", "points", "sets"].map(|label| vec![label.to_owned()]).into();
        rows.extend(figures(&Analysis::default()).map(|figure| vec![figure.label.to_owned()]));
        for cells in self.subjects.iter().map(column) {
            rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
        for integrand in self.integrands() {
            let label = format!("integration error at the largest N, {integrand}");
            let last = |subject: &Subject| {
                cell(subject.error_for(integrand).and_then(|e| e.points.last().copied()))
            };
            rows.push([label].into_iter().chain(self.subjects.iter().map(last)).collect());
        }
        if self.subjects.iter().all(|subject| subject.analysis.sets == 1) {
            rows.remove(2);
        }
        rows
    }

    fn integrands(&self) -> Vec<&'static str> {
        let all = self.subjects.iter().flat_map(|subject| &subject.analysis.integration);
        let mut names: Vec<_> = all.map(|error| error.integrand).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Writes the table, and plots of the points, their spectra and their pair statistics.
    ///
    /// # Errors
    ///
    /// If writing fails, or a picture would have too many pixels.
    pub fn write(&self, mut out: impl Write, format: ReportFormat) -> Result<()> {
        let mut sections = Vec::new();
        let curves = Section { heading: "Curves".into(), charts: charts::curves(self) };
        for subject in &self.subjects {
            let heading = if self.subjects.len() == 1 { "Pictures" } else { &subject.name };
            sections.push(Section { heading: heading.into(), charts: pictures::of(subject)? });
        }
        sections.insert(usize::from(self.subjects.len() == 1), curves);
        sections.retain(|section| !section.charts.is_empty());
        let title = match &self.subjects[..] {
            [subject] => format!("Analysis of {}", subject.name),
            subjects => format!("Comparison of {} point sets", subjects.len()),
        };
        let notes = self.subjects.iter().flat_map(|Subject { name, analysis, .. }| {
            analysis.notes.iter().map(move |note| format!("{name}: {note}"))
        });
        Sheet { title, table: self.table(), notes: notes.collect(), sections }
            .write(&mut out, format)
    }
}

impl Subject {
    fn error_for(&self, integrand: &str) -> Option<&super::Convergence> {
        self.analysis.integration.iter().find(|error| error.integrand == integrand)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.table();
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..=self.subjects.len()).map(width).collect();
        for row in &rows {
            write!(f, "{:1$}", row[0], widths[0])?;
            row.iter()
                .zip(&widths)
                .skip(1)
                .try_for_each(|(cell, width)| write!(f, "  {cell:>width$}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
