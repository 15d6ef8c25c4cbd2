//! The tables of a report: the figures side by side, and each analysis's curves at a few radii.

use super::patterns::name_of_pair;
use super::{Report, Subject, figures, in_unit};
use crate::analyze::{Analysis, ClassEnvelope, Curve, Envelope, Measure, rounded};
use crate::domain::ball;
use crate::plot::Table;

/// The default radii that get a row, in hexagonal spacings.
const SHOWN_RADII: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0];

/// Of more given radii than this, only some get a row.
const MAX_ROWS: usize = 24;

/// A figure with three or four digits that count.
fn cell(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(value) if value == 0.0 || (0.1..1e4).contains(&value.abs()) => format!("{value:.3}"),
        Some(value) if (0.01..0.1).contains(&value.abs()) => format!("{value:.4}"),
        Some(value) if (1e4..1e7).contains(&value.abs()) => format!("{value:.0}"),
        Some(value) => format!("{value:.2e}"),
    }
}

/// The label and the cell of each figure that `analysis` has or lacks.
fn column(Subject { analysis, .. }: &Subject, unit: Option<&str>) -> Vec<(String, Option<String>)> {
    let (spatial, spacing) = (analysis.spatial, analysis.hexagonal_spacing);
    let count = (analysis.count * 10.0).round() / 10.0;
    let counted = |count: usize, usual: usize| (count != usual).then(|| count.to_string());
    let (size, power) = if analysis.dimensions == 3 { ("volume", "³") } else { ("area", "²") };
    let mut cells = vec![
        ("points".into(), Some(count.to_string())),
        ("sets".into(), counted(analysis.sets, 1)),
        ("points dropped".into(), counted(analysis.dropped, 0)),
        (
            in_unit(size, unit.map(|unit| format!("{unit}{power}")).as_deref()),
            Some(cell(Some(analysis.area))),
        ),
        (in_unit("hexagonal spacing", unit), Some(cell(Some(spacing)))),
    ];
    let lengths = [spatial.min_distance, spatial.mean_distance, spatial.coverage_radius];
    for (index, figure) in figures(analysis).into_iter().enumerate() {
        cells.push((figure.label.into(), figure.value.map(|value| cell(Some(value)))));
        if let Some((length, (name, _))) = lengths.get(index).zip(figure.label.split_once(" (")) {
            // A local spacing has no one length.
            let length =
                length.filter(|_| !analysis.follows_density).map(|own| cell(Some(own * spacing)));
            cells.push((format!("{name} ({})", unit.unwrap_or("your units")), length));
        }
    }
    for error in &analysis.integration {
        let label = format!("integration error at the largest N, {}", error.integrand);
        cells.push((label, Some(cell(error.points.last().copied()))));
    }
    let envelopes = analysis.envelopes.as_ref();
    let p_value = |envelope: &Envelope| rounded(envelope.p_value, 3);
    for (name, envelope) in [
        ("L", envelopes.and_then(|own| own.ripley_l.as_ref())),
        ("G", envelopes.and_then(|own| own.nearest_neighbour_g.as_ref())),
        ("F", envelopes.and_then(|own| own.empty_space_f.as_ref())),
    ] {
        cells.push((format!("p-value of {name} against randomness"), envelope.map(p_value)));
    }
    cells
}

impl Report {
    /// The figures that any of the analyses has.
    pub(super) fn figure_rows(&self) -> Vec<Vec<String>> {
        let columns = Vec::from_iter(self.subjects.iter().map(|own| column(own, self.unit())));
        let mut labels: Vec<&String> = Vec::new();
        for (label, _) in columns.iter().flatten() {
            if !labels.contains(&label) {
                labels.push(label);
            }
        }
        let names = self.subjects.iter().map(|subject| subject.name.clone());
        let mut rows = vec![Vec::from_iter([String::new()].into_iter().chain(names))];
        for label in labels {
            let find = |column: &Vec<(String, Option<String>)>| {
                column.iter().find(|own| own.0 == *label)?.1.clone()
            };
            let cells = Vec::from_iter(columns.iter().map(find));
            if cells.iter().any(Option::is_some) {
                let missing =
                    [("sets", "1"), ("points dropped", "0")].into_iter().find(|own| own.0 == label);
                let cells = cells
                    .into_iter()
                    .map(|own| own.unwrap_or_else(|| missing.map_or("-", |own| own.1).into()));
                rows.push([label.clone()].into_iter().chain(cells).collect());
            }
        }
        rows
    }

    /// For each analysis, its curves at a few radii, and its tests by class.
    pub(super) fn further_tables(&self) -> Vec<Table> {
        let of_subject = |Subject { name, analysis, .. }: &Subject| {
            let name = if self.subjects.len() > 1 { format!(": {name}") } else { String::new() };
            [("By distance", by_distance(analysis)), ("Tests by class", by_class(analysis))]
                .map(|(caption, rows)| Table { caption: format!("{caption}{name}"), rows })
        };
        self.subjects.iter().flat_map(of_subject).filter(|table| table.rows.len() > 1).collect()
    }
}

fn by_distance(analysis: &Analysis) -> Vec<Vec<String>> {
    let pcf = analysis.pcf.as_ref().map(|pcf| &pcf.all).filter(|_| analysis.wants(Measure::Pcf));
    let [k, l, g, f] = [
        &analysis.ripley_k,
        &analysis.ripley_l,
        &analysis.nearest_neighbour_g,
        &analysis.empty_space_f,
    ]
    .map(Option::as_ref);
    let Some(radii) = k.or(l).or(g).or(f).or(pcf) else { return Vec::new() };
    let (len, unit) = (radii.x.len(), analysis.unit.as_deref());
    let nearest =
        |&wanted: &f64| radii.x.partition_point(|r| r / radii.unit < wanted - 0.025).min(len - 1);
    let mut shown = match analysis.has_given_radii {
        true => Vec::from_iter((0..len).step_by(len.div_ceil(MAX_ROWS))),
        false => SHOWN_RADII.iter().map(nearest).collect(),
    };
    shown.dedup();
    let mut rows = vec![Vec::new(); shown.len() + 1];
    let mut add = |name: &str, value: &dyn Fn(usize) -> Option<f64>| {
        if value(0).is_some() {
            rows[0].push(name.to_owned());
            rows[1..].iter_mut().zip(&shown).for_each(|(row, &at)| row.push(cell(value(at))));
        }
    };
    let of = |curve: Option<&Curve>, at: usize| curve?.value.get(at).copied();
    let band = analysis.envelopes.as_ref().and_then(|own| own.ripley_l.as_ref());
    add(&in_unit("r", unit), &|at| Some(radii.x[at]));
    add("in spacings", &|at| Some(radii.x[at] / radii.unit));
    add("K", &|at| of(k, at));
    add("K if random", &|at| k.map(|_| ball(analysis.dimensions, radii.x[at])));
    add("L − r", &|at| Some(of(l, at)? - radii.x[at]));
    add("global band from", &|at| Some(band?.global_low.get(at)? - radii.x[at]));
    add("to", &|at| Some(band?.global_high.get(at)? - radii.x[at]));
    add("g", &|at| of(pcf, at));
    add("G", &|at| of(g, at));
    add("F", &|at| of(f, at));
    rows
}

fn by_class(analysis: &Analysis) -> Vec<Vec<String>> {
    let Some(envelopes) = &analysis.envelopes else { return Vec::new() };
    let verdict = |envelope: &Envelope| {
        let side = match (envelope.above().is_empty(), envelope.below().is_empty()) {
            _ if envelope.p_value > 0.05 => "",
            (false, true) => "above, ",
            (true, false) => "below, ",
            _ => "above and below, ",
        };
        format!("{side}p = {}", rounded(envelope.p_value, 3))
    };
    let row = |(own, shuffled): (&ClassEnvelope, &ClassEnvelope)| {
        vec![name_of_pair(&own.classes), verdict(&own.envelope), verdict(&shuffled.envelope)]
    };
    let header =
        ["L of", "against randomness", "against random labelling"].map(String::from).into();
    let pairs = envelopes.class_ripley_l.iter().zip(&envelopes.random_labelling);
    [header].into_iter().chain(pairs.map(row)).collect()
}
