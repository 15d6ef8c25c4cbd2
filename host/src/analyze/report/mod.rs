//! Analyses as a table, as JSON, as CSV files and as a sheet of plots.

mod charts;
mod embedding;
mod export;
mod patterns;
mod pictures;
mod tables;

use std::borrow::Cow;
use std::fmt;
use std::io::Write;

use super::{Aliasing, Analysis, Measure, ReportFormat};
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
    measure: Measure,
    label: &'static str,
    value: Option<f64>,
}

/// The first three are lengths.
fn figures(analysis: &Analysis) -> [Figure; 12] {
    let (spatial, aliasing) = (analysis.spatial, analysis.aliasing.as_ref());
    [
        (Measure::MinDistance, "minimum distance (hexagonal spacings)", spatial.min_distance),
        (Measure::MeanDistance, "mean distance (hexagonal spacings)", spatial.mean_distance),
        (Measure::CoverageRadius, "coverage radius (hexagonal spacings)", spatial.coverage_radius),
        (Measure::BondOrder, "bond order", spatial.bond_order),
        (Measure::VoronoiAreaDeviation, "Voronoi area deviation", spatial.voronoi_area_deviation),
        (Measure::CcvtEnergy, "CCVT energy", spatial.ccvt_energy),
        (Measure::Irregularity, "irregularity (white noise: 1)", analysis.mean_irregularity()),
        (
            Measure::EffectiveNyquist,
            "effective Nyquist frequency",
            aliasing.map(Aliasing::effective_nyquist),
        ),
        (Measure::Oscillation, "oscillation", aliasing.and_then(Aliasing::oscillation)),
        (Measure::LowBandPower, "low-band power (white noise: 1)", analysis.low_band_power()),
        (Measure::StarDiscrepancy, "star discrepancy", analysis.star_discrepancy),
        (Measure::L2StarDiscrepancy, "L2-star discrepancy", analysis.l2_star_discrepancy),
    ]
    .map(|(measure, label, value)| Figure {
        measure,
        label,
        value: value.filter(|_| analysis.wants(measure)),
    })
}

/// A label with its unit, if that is known.
fn in_unit(label: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| label.to_owned(), |unit| format!("{label} ({unit})"))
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

    /// The unit of length that all the analyses have.
    fn unit(&self) -> Option<&str> {
        let unit = self.subjects.first()?.analysis.unit.as_deref();
        unit.filter(|_| self.subjects.iter().all(|own| own.analysis.unit.as_deref() == unit))
    }

    /// What the tests found, with the name of each analysis if there are several.
    fn findings(&self) -> Vec<String> {
        let of_subject = |Subject { name, analysis, .. }: &Subject| {
            let name = if self.subjects.len() > 1 { format!("{name}: ") } else { String::new() };
            analysis.findings().into_iter().map(move |finding| format!("{name}{finding}"))
        };
        self.subjects.iter().flat_map(of_subject).collect()
    }

    fn integrands(&self) -> Vec<&'static str> {
        let all = self.subjects.iter().flat_map(|subject| &subject.analysis.integration);
        let mut names: Vec<_> = all.map(|error| error.integrand).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Writes the findings, the tables, and plots of the points, their spectra and their pair statistics.
    ///
    /// # Errors
    ///
    /// If writing fails, or a picture would have too many pixels.
    pub fn write(&self, mut out: impl Write, format: ReportFormat) -> Result<()> {
        let section = |heading: &str, charts| Section { heading: heading.into(), charts };
        let (pattern, curves) = (patterns::curves(self, &self.subjects), charts::curves(self));
        let mut sections = Vec::new();
        if let [subject] = &self.subjects[..] {
            let points = [pictures::dots(subject)?].into_iter();
            sections.push(section("The pattern", points.chain(pattern).collect()));
            sections.push(section("Classes", pictures::by_class(subject)));
            sections.push(section("Pictures", pictures::of(subject)?));
            sections.push(section("Curves", curves));
        } else {
            sections.push(section("Curves", curves.into_iter().chain(pattern).collect()));
            for subject in &self.subjects {
                let mut charts = vec![pictures::dots(subject)?];
                if subject.analysis.envelopes.is_some() {
                    charts.extend(patterns::curves(self, std::slice::from_ref(subject)));
                }
                charts
                    .extend(pictures::of(subject)?.into_iter().chain(pictures::by_class(subject)));
                sections.push(section(&subject.name, charts));
            }
        }
        sections.retain(|section| !section.charts.is_empty());
        let title = match &self.subjects[..] {
            [subject] => format!("Analysis of {}", subject.name),
            subjects => format!("Comparison of {} point sets", subjects.len()),
        };
        let notes = self.subjects.iter().flat_map(|Subject { name, analysis, .. }| {
            analysis.notes.iter().map(move |note| format!("{name}: {note}"))
        });
        let (findings, table, further_tables) =
            (self.findings(), self.figure_rows(), self.further_tables());
        Sheet { title, findings, table, further_tables, notes: notes.collect(), sections }
            .write(&mut out, format)
    }
}

impl Subject {
    fn error_for(&self, integrand: &str) -> Option<&super::Convergence> {
        self.analysis.integration.iter().find(|error| error.integrand == integrand)
    }
}

fn write_rows(f: &mut fmt::Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    for row in rows {
        write!(f, "{:1$}", row[0], widths[0])?;
        row.iter()
            .zip(&widths)
            .skip(1)
            .try_for_each(|(cell, width)| write!(f, "  {cell:>width$}"))?;
        writeln!(f)?;
    }
    Ok(())
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_rows(f, &self.figure_rows())?;
        for table in self.further_tables() {
            writeln!(f, "\n{}", table.caption)?;
            write_rows(f, &table.rows)?;
        }
        self.findings().iter().try_for_each(|finding| writeln!(f, "\n{finding}"))
    }
}
