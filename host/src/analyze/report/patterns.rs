//! The charts of point pattern analysis, in the user's units: L − r, G and F, with their bands.

use super::{Report, Subject, in_unit};
use crate::Classes;
use crate::analyze::{Analysis, ClassEnvelope, Curve, Envelope, Envelopes};
use crate::domain::ball;
use crate::plot::{Axis, Band, Chart, GRAY, Series, Style, palette};

/// The most pairs of classes that get a chart with a band of their own.
const MAX_BANDED: usize = 6;

/// G and F are shown until all are this near 1.
const FULL: f64 = 0.995;

pub(super) fn name_of_pair([first, second]: &[String; 2]) -> String {
    if first == second { first.clone() } else { format!("{first} × {second}") }
}

/// The points of `values` over the radii of `curve`, less `slope` times the radius.
fn line(curve: &Curve, values: &[f64], slope: f64) -> Vec<[f64; 2]> {
    curve.x.iter().zip(values).map(|(&r, value)| [r, value - slope * r]).collect()
}

fn bands(envelope: &Envelope, slope: f64) -> Vec<Band> {
    let band = |name: &str, gray: u8, edges: [&[f64]; 2]| Band {
        name: name.into(),
        color: [gray; 3],
        edges: edges.map(|values| line(&envelope.observed, values, slope)),
    };
    vec![
        band("95% global band", 0xe2, [&envelope.global_low, &envelope.global_high]),
        band("95% pointwise band", 0xc4, [&envelope.low, &envelope.high]),
    ]
}

/// A chart of L − r, unless it would be empty.
fn of_l(
    title: &str,
    unit: Option<&str>,
    series: Vec<Series>,
    envelope: Option<&Envelope>,
) -> Option<Chart> {
    let reach =
        series.iter().filter_map(|own| own.points.last()).map(|last| last[0]).reduce(f64::max)?;
    let x = Axis::new(in_unit("distance r", unit)).range(0.0, reach);
    let mut chart = Chart::new(title, x, Axis::new(in_unit("L(r) − r", unit)));
    chart.bands = envelope.map(|envelope| bands(envelope, 1.0)).unwrap_or_default();
    (chart.series, chart.reference) = (series, Some(0.0));
    Some(chart)
}

/// A chart of G or F, with the curve of complete randomness if `alone` is the only analysis.
fn of_share(
    [title, symbol]: [&str; 2],
    unit: Option<&str>,
    mut series: Vec<Series>,
    alone: Option<&Analysis>,
    envelope: Option<&Envelope>,
) -> Option<Chart> {
    let last = series.first()?.points.last()?[0];
    if let Some(Analysis { count, area, dimensions, .. }) = alone {
        let radii = (0..=200).map(|step| f64::from(step) / 200.0 * last);
        let random = radii.map(|r| [r, 1.0 - (-count / area * ball(*dimensions, r)).exp()]);
        series.insert(0, Series::new("complete randomness", GRAY, Style::Thin, random));
    }
    let end = |own: &Series| {
        own.points.iter().find(|point| point[1] > FULL).or(own.points.last()).map(|point| point[0])
    };
    let reach = series.iter().filter_map(end).fold(0.0, f64::max);
    let x = Axis::new(in_unit("distance r", unit)).range(0.0, (1.1 * reach).min(last).max(reach));
    let mut chart = Chart::new(title, x, Axis::new(format!("{symbol}(r)")).range(0.0, 1.02));
    chart.bands = envelope.map(|envelope| bands(envelope, 0.0)).unwrap_or_default();
    chart.series = series;
    Some(chart)
}

fn title_of_l(analysis: &Analysis) -> &'static str {
    if analysis.follows_density { "Inhomogeneous L function" } else { "L function" }
}

/// L, G and F of `subjects`, laid over each other. One alone has its bands.
pub(super) fn curves(report: &Report, subjects: &[Subject]) -> Vec<Chart> {
    let (Some(first), unit) = (subjects.first(), report.unit()) else { return Vec::new() };
    let alone = (subjects.len() == 1).then_some(&first.analysis);
    let band =
        |pick: fn(&Envelopes) -> &Option<Envelope>| pick(alone?.envelopes.as_ref()?).as_ref();
    let lines = |pick: fn(&Analysis) -> &Option<Curve>, slope: f64| {
        let one = |(index, Subject { name, analysis, .. }): (usize, &Subject)| {
            let (curve, name) =
                (pick(analysis).as_ref()?, if alone.is_some() { "observed" } else { name });
            Some(Series::new(name, palette(index), Style::Line, line(curve, &curve.value, slope)))
        };
        Vec::from_iter(subjects.iter().enumerate().filter_map(one))
    };
    let [of_g, of_f] = [["Nearest-neighbour function G", "G"], ["Empty-space function F", "F"]];
    let charts = [
        of_l(
            title_of_l(&first.analysis),
            unit,
            lines(|own| &own.ripley_l, 1.0),
            band(|own| &own.ripley_l),
        ),
        of_share(
            of_g,
            unit,
            lines(|own| &own.nearest_neighbour_g, 0.0),
            alone,
            band(|own| &own.nearest_neighbour_g),
        ),
        of_share(
            of_f,
            unit,
            lines(|own| &own.empty_space_f, 0.0),
            alone,
            band(|own| &own.empty_space_f),
        ),
    ];
    charts.into_iter().flatten().collect()
}

/// L within and across the classes, and the cross curves in their bands of random labelling.
pub(super) fn by_class(Subject { points, analysis, .. }: &Subject) -> Vec<Chart> {
    let (names, unit) =
        (points.classes().map_or(&[][..], Classes::names), analysis.unit.as_deref());
    let (mut within, mut across) = (Vec::new(), Vec::new());
    for pair in &analysis.class_ripley_l {
        let class = names.iter().position(|name| *name == pair.classes[0]).unwrap_or(0);
        let (color, group) = match pair.classes[0] == pair.classes[1] {
            true => (class, &mut within),
            false => (names.len() + across.len(), &mut across),
        };
        let points = line(&pair.curve, &pair.curve.value, 1.0);
        group.push(Series::new(&name_of_pair(&pair.classes), palette(color), Style::Line, points));
    }
    let mut charts = vec![
        of_l("L within classes", unit, within, None),
        of_l("L across classes", unit, across, None),
    ];
    let labelled = analysis.envelopes.iter().flat_map(|own| &own.random_labelling);
    let crossed = labelled.filter(|own| own.classes[0] != own.classes[1]).take(MAX_BANDED);
    for (index, ClassEnvelope { classes, envelope }) in crossed.enumerate() {
        let points = line(&envelope.observed, &envelope.observed.value, 1.0);
        let series =
            Series::new(&name_of_pair(classes), palette(names.len() + index), Style::Line, points);
        charts.push(of_l("Cross L against random labelling", unit, vec![series], Some(envelope)));
    }
    charts.into_iter().flatten().collect()
}
