//! The curves of a report. Each chart lays all its analyses over each other.

use super::{Report, embedding};
use crate::analyze::{Analysis, Curve, Measure, Periodogram};
use crate::plot::{Axis, Chart, Color, GRAY, Series, Style, palette};

const DISTANCE: &str = "distance (hexagonal spacings)";
const FREQUENCY: &str = "frequency (cycles per mean spacing)";

/// Below this radius the pair correlation shows its estimator's pole, and not the points.
const LEAST_RADIUS: f64 = 0.249;

/// The powers of ten that the logarithmic spectrum spans at most, below 1.
const LEAST_POWER: f64 = 1e-12;

fn beyond_pole(curve: &Curve) -> Vec<[f64; 2]> {
    curve.natural().filter(|[radius, _]| *radius > LEAST_RADIUS).collect()
}

/// An axis from 0 that holds the series, and at least the level of white noise.
fn from_zero(label: &str, series: &[Series]) -> Axis {
    let highest =
        series.iter().flat_map(|series| &series.points).fold(1.2, |a, point| point[1].max(a));
    Axis::new(label).range(0.0, 1.05 * highest)
}

fn chart(
    title: &str,
    x: Axis,
    y: Axis,
    reference: Option<f64>,
    series: Vec<Series>,
) -> Option<Chart> {
    let mut chart = Chart::new(title, x, y);
    (chart.series, chart.reference) = (series, reference);
    chart.series.iter().any(|series| !series.points.is_empty()).then_some(chart)
}

/// A chart of values relative to white noise.
fn relative(title: &str, x: &str, y: &str, series: Vec<Series>) -> Option<Chart> {
    let reach =
        series.iter().flat_map(|series| &series.points).fold(0.0, |a, point| point[0].max(a));
    let x = Axis::new(x).range(0.0, (10.0 * reach - 1e-6).ceil() / 10.0);
    chart(title, x, from_zero(y, &series), Some(1.0), series)
}

impl Report {
    /// One line for each analysis that has `curve`, and wanted `measure`.
    fn lines(
        &self,
        measure: Measure,
        curve: impl Fn(&Analysis) -> Option<Vec<[f64; 2]>>,
    ) -> Vec<Series> {
        let line = |(index, subject): (usize, &super::Subject)| {
            let name = if self.subjects.len() > 1 { &subject.name } else { "" };
            Some(Series::new(
                name,
                palette(index),
                Style::Line,
                curve(Some(&subject.analysis).filter(|own| own.wants(measure))?)?,
            ))
        };
        self.subjects.iter().enumerate().filter_map(line).collect()
    }

    fn spectra(
        &self,
        measure: Measure,
        curve: fn(&Periodogram) -> Curve,
        least: f64,
    ) -> Vec<Series> {
        let floor = |[x, value]: [f64; 2]| [x, value.max(least)];
        self.lines(measure, |analysis| {
            Some(curve(analysis.periodogram.as_ref()?).natural().map(floor).collect())
        })
    }
}

pub(super) fn curves(report: &Report) -> Vec<Chart> {
    let whole = |curve: &Option<Curve>| Some(curve.as_ref()?.natural().collect());
    let pcf = report
        .lines(Measure::Pcf, |analysis| Some(beyond_pole(&analysis.standard_pcf.as_ref()?.all)));
    let mut charts = vec![
        relative(
            "Radial power",
            FREQUENCY,
            "power",
            report.spectra(Measure::RadialPower, Periodogram::radial_power, 0.0),
        ),
        chart(
            "Radial power, logarithmic",
            Axis::new(FREQUENCY),
            Axis::new("power").logarithmic(),
            Some(1.0),
            report.spectra(Measure::RadialPower, Periodogram::radial_power, LEAST_POWER),
        ),
        anisotropy(report),
        relative("Pair correlation", DISTANCE, "g(r)", pcf),
        relative(
            "Radial distribution",
            DISTANCE,
            "g(r), unsmoothed",
            report.lines(Measure::RadialDistribution, |a| whole(&a.radial_distribution)),
        ),
        relative(
            "Irregularity",
            DISTANCE,
            "variance, relative to white noise",
            report.lines(Measure::IrregularityCurve, |a| whole(&a.irregularity)),
        ),
    ];
    if report.subjects.len() > 1 && report.subjects[0].analysis.wants(Measure::Pcf) {
        charts.push(space(report));
    }
    charts.extend(report.integrands().into_iter().map(|integrand| integration(report, integrand)));
    charts.into_iter().flatten().collect()
}

fn anisotropy(report: &Report) -> Option<Chart> {
    let sets = report.subjects.first()?.analysis.sets;
    let alike = report.subjects.iter().all(|subject| subject.analysis.sets == sets);
    let isotropic = alike.then(|| -10.0 * (sets as f64).log10());
    let series = report.spectra(Measure::Anisotropy, Periodogram::anisotropy, -30.0);
    chart("Anisotropy", Axis::new(FREQUENCY), Axis::new("anisotropy (dB)"), isotropic, series)
}

/// The pair correlation within each class, and across classes.
pub(super) fn by_class(analysis: &Analysis, class_names: &[String]) -> Vec<Chart> {
    let (mut within, mut across) = (Vec::new(), Vec::new());
    for pair in analysis.standard_pcf.iter().flat_map(|pcf| &pcf.classes) {
        let ([first, second], points) = (&pair.classes, beyond_pole(&pair.curve));
        if first == second {
            let class = class_names.iter().position(|name| name == first).unwrap_or(0);
            within.push(Series::new(first, palette(class), Style::Line, points));
        } else {
            across.push(Series::new(
                &format!("{first} × {second}"),
                palette(across.len()),
                Style::Line,
                points,
            ));
        }
    }
    let charts =
        [("Pair correlation within classes", within), ("Pair correlation across classes", across)];
    charts
        .into_iter()
        .filter_map(|(title, series)| relative(title, DISTANCE, "g(r)", series))
        .collect()
}

fn space(report: &Report) -> Option<Chart> {
    let places = embedding::places(report);
    let dot = |name: &str, color: Color, place| Series::new(name, color, Style::Dots, [place]);
    let mut series = vec![
        dot("white noise", [0xc0; 3], [0.0; 2]),
        dot("hexagonal lattice", [0x60; 3], places.lattice),
    ];
    for (index, (subject, place)) in report.subjects.iter().zip(places.subjects).enumerate() {
        series.extend(place.map(|place| dot(&subject.name, palette(index), place)));
    }
    // Both axes get one scale, so that distances can be compared by eye.
    let ends = [0, 1].map(|axis| {
        let values = series.iter().map(|series| series.points[0][axis]);
        values.fold([0f64; 2], |[low, high], at| [low.min(at), high.max(at)])
    });
    let half = 0.56 * (ends[0][1] - ends[0][0]).max(ends[1][1] - ends[1][0]);
    let axis = |label: &str, [low, high]: [f64; 2]| {
        Axis::new(label).range(0.5 * (low + high) - half, 0.5 * (low + high) + half)
    };
    let (x, y) =
        (axis("first principal component", ends[0]), axis("second principal component", ends[1]));
    chart("Pair-correlation space", x, y, None, series)
}

fn integration(report: &Report, integrand: &str) -> Option<Chart> {
    let against = |counts: &[usize], errors: &[f64]| -> Vec<_> {
        counts.iter().zip(errors).map(|(&count, &error)| [count as f64, error]).collect()
    };
    let all = report.subjects.iter().filter_map(|subject| subject.error_for(integrand));
    let longest = all.max_by_key(|error| error.counts.last())?;
    let baselines = [
        ("white", &longest.white, GRAY),
        ("jitter", &longest.jitter, [0xa6, 0x76, 0x1d]),
        ("Halton", &longest.halton, [0x75, 0x50, 0xb3]),
        ("Sobol", &longest.sobol, [0x1b, 0x7f, 0x79]),
    ];
    let mut series: Vec<_> = baselines
        .map(|(name, errors, color)| {
            Series::new(name, color, Style::Thin, against(&longest.counts, errors))
        })
        .into();
    for (index, subject) in report.subjects.iter().enumerate() {
        let points =
            subject.error_for(integrand).map(|error| against(&error.counts, &error.points));
        series.extend(
            points.map(|points| Series::new(&subject.name, palette(index), Style::Line, points)),
        );
    }
    let (x, y) = (Axis::new("points under the integrand, N"), Axis::new("root mean square error"));
    chart(
        &format!("Integration error: {integrand}"),
        x.logarithmic(),
        y.logarithmic(),
        None,
        series,
    )
}
