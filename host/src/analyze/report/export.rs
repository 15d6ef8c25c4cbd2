//! Analyses for other programs: JSON, and curves as CSV.

use serde_json::{Map, Value, json};

use super::{Report, embedding, figures};
use crate::analyze::{
    Analysis, ClassCorrelation, ClassEnvelope, Convergence, Curve, Envelope, Envelopes, Measure,
    Periodogram,
};
use crate::domain::Number;
use crate::files::csv_text;

/// Each curve under its key, which is also the name of its file.
fn curves(analysis: &Analysis) -> [(&'static str, Option<Curve>); 9] {
    let spectrum = analysis.periodogram.as_ref();
    [
        (Measure::RipleyK, analysis.ripley_k.clone()),
        (Measure::RipleyL, analysis.ripley_l.clone()),
        (Measure::NearestNeighbourG, analysis.nearest_neighbour_g.clone()),
        (Measure::EmptySpaceF, analysis.empty_space_f.clone()),
        (Measure::Pcf, analysis.pcf.as_ref().map(|pcf| pcf.all.clone())),
        (Measure::RadialDistribution, analysis.radial_distribution.clone()),
        (Measure::IrregularityCurve, analysis.irregularity.clone()),
        (Measure::RadialPower, spectrum.map(Periodogram::radial_power)),
        (Measure::Anisotropy, spectrum.map(Periodogram::anisotropy)),
    ]
    .map(|(measure, curve)| (measure.key(), curve.filter(|_| analysis.wants(measure))))
}

/// The same for the curves by class.
fn class_curves(analysis: &Analysis) -> [(&'static str, &[ClassCorrelation]); 3] {
    [
        (Measure::ClassPcf.key(), analysis.pcf.as_ref().map_or(&[], |pcf| &pcf.classes)),
        (Measure::ClassRipleyK.key(), &analysis.class_ripley_k),
        (Measure::ClassRipleyL.key(), &analysis.class_ripley_l),
    ]
}

fn single_envelopes(envelopes: &Envelopes) -> [(&'static str, &Option<Envelope>); 3] {
    [
        (Measure::RipleyL.key(), &envelopes.ripley_l),
        (Measure::NearestNeighbourG.key(), &envelopes.nearest_neighbour_g),
        (Measure::EmptySpaceF.key(), &envelopes.empty_space_f),
    ]
}

fn class_envelopes(envelopes: &Envelopes) -> [(&'static str, &[ClassEnvelope]); 2] {
    [
        (Measure::ClassRipleyL.key(), &envelopes.class_ripley_l),
        ("random_labelling", &envelopes.random_labelling),
    ]
}

/// The keys of an envelope's lists, which are also the columns of its file.
const ENVELOPE_KEYS: [&str; 7] = ["r", "value", "mean", "low", "high", "global_low", "global_high"];

fn envelope_lists(own: &Envelope) -> [&[f64]; 7] {
    [
        &own.observed.x,
        &own.observed.value,
        &own.mean,
        &own.low,
        &own.high,
        &own.global_low,
        &own.global_high,
    ]
}

fn envelope_json(envelope: &Envelope, classes: Option<&[String; 2]>) -> Value {
    let mut object = Map::new();
    object.extend(classes.map(|classes| ("classes".to_owned(), json!(classes))));
    let lists = ENVELOPE_KEYS.into_iter().zip(envelope_lists(envelope).map(|list| json!(list)));
    let test = [
        ("p_value", json!(envelope.p_value)),
        ("above", json!(envelope.above())),
        ("below", json!(envelope.below())),
    ];
    for (key, value) in lists.chain(test) {
        object.insert(key.into(), value);
    }
    Value::Object(object)
}

/// It is empty if there are none.
fn envelopes_json(analysis: &Analysis) -> Value {
    let Some(envelopes) = &analysis.envelopes else { return json!({}) };
    let mut object =
        json!({ "simulations": envelopes.simulations, "findings": analysis.findings() });
    for (key, envelope) in single_envelopes(envelopes) {
        object[key] = envelope.as_ref().map_or(Value::Null, |own| envelope_json(own, None));
    }
    for (key, pairs) in class_envelopes(envelopes) {
        object[key] =
            pairs.iter().map(|own| envelope_json(&own.envelope, Some(&own.classes))).collect();
    }
    object
}

fn envelope_rows(envelope: &Envelope, prefix: &str) -> String {
    let row =
        |at: usize| envelope_lists(envelope).map(|list| Number(list[at]).to_string()).join(",");
    (0..envelope.mean.len()).map(|at| format!("{prefix}{}\n", row(at))).collect()
}

fn class_fields(classes: &[String; 2]) -> String {
    let [first, second] = classes.each_ref().map(|name| csv_text::field(name));
    format!("{first},{second},")
}

fn curve_json(curve: &Curve) -> Value {
    json!({ curve.abscissa.names()[0]: curve.x, "value": curve.value, "unit": curve.unit })
}

fn object(analysis: &Analysis) -> Map<String, Value> {
    let whole = analysis.count.fract() == 0.0;
    let count = if whole { json!(analysis.count as u64) } else { json!(analysis.count) };
    let mut entries = vec![("count", count), ("sets", json!(analysis.sets))];
    entries.push(("dropped", json!(analysis.dropped)));
    entries.extend(analysis.unit.as_ref().map(|unit| ("length_unit", json!(unit))));
    entries.push((if analysis.dimensions == 3 { "volume" } else { "area" }, json!(analysis.area)));
    entries.push(("hexagonal_spacing", json!(analysis.hexagonal_spacing)));
    entries.extend(figures(analysis).map(|figure| (figure.measure.key(), json!(figure.value))));
    entries
        .extend(curves(analysis).map(|(key, curve)| (key, json!(curve.as_ref().map(curve_json)))));
    let pair = |pair: &ClassCorrelation| {
        let ClassCorrelation { classes, curve } = pair;
        json!({ "classes": classes, "r": curve.x, "value": curve.value })
    };
    entries
        .extend(class_curves(analysis).map(|(key, pairs)| (key, pairs.iter().map(pair).collect())));
    entries.push(("envelopes", envelopes_json(analysis)));
    let errors = analysis.integration.iter().map(|error| {
        let Convergence { integrand, counts, points, white, jitter, halton, sobol } = error;
        json!({
            "integrand": integrand, "n": counts,
            "points": points, "white": white, "jitter": jitter, "halton": halton, "sobol": sobol,
        })
    });
    entries.push(("integration_error", errors.collect()));
    entries.push(("notes", json!(analysis.notes)));
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn csv_files(analysis: &Analysis) -> Vec<(String, String)> {
    let mut files: Vec<_> = curves(analysis)
        .into_iter()
        .filter_map(|(key, curve)| Some((key.to_owned(), curve?.to_csv())))
        .collect();
    for (key, pairs) in class_curves(analysis).into_iter().filter(|(_, pairs)| !pairs.is_empty()) {
        let [own, natural] = pairs[0].curve.abscissa.names();
        let mut csv = format!("class,other_class,{own},value,{natural}\n");
        pairs.iter().for_each(|pair| csv += &pair.curve.csv_rows(&class_fields(&pair.classes)));
        files.push((key.into(), csv));
    }
    if let Some(envelopes) = &analysis.envelopes {
        let header = ENVELOPE_KEYS.join(",");
        for (key, envelope) in single_envelopes(envelopes) {
            let csv = envelope.as_ref().map(|own| format!("{header}\n{}", envelope_rows(own, "")));
            files.extend(csv.map(|csv| (format!("envelope_{key}"), csv)));
        }
        for (key, pairs) in
            class_envelopes(envelopes).into_iter().filter(|(_, own)| !own.is_empty())
        {
            let mut csv = format!("class,other_class,{header}\n");
            pairs
                .iter()
                .for_each(|own| csv += &envelope_rows(&own.envelope, &class_fields(&own.classes)));
            files.push((format!("envelope_{key}"), csv));
        }
    }
    if let Some(offsets) = &analysis.differential {
        let rows = offsets.values.iter().enumerate().map(|(bin, &value)| {
            let [dx, dy] = offsets.offset(bin).map(Number);
            format!("{dx},{dy},{}\n", Number(value))
        });
        files.push((
            "differential".into(),
            ["dx,dy,value\n".to_owned()].into_iter().chain(rows).collect(),
        ));
    }
    if !analysis.integration.is_empty() {
        let mut csv = "integrand,n,points,white,jitter,halton,sobol\n".to_owned();
        for error in &analysis.integration {
            for (row, count) in error.counts.iter().enumerate() {
                let columns =
                    [&error.points, &error.white, &error.jitter, &error.halton, &error.sobol];
                let values = columns.map(|column| Number(column[row]).to_string()).join(",");
                csv += &format!("{},{count},{values}\n", error.integrand);
            }
        }
        files.push(("integration_error".into(), csv));
    }
    files
}

impl Analysis {
    /// One JSON object, as [`Report::to_json`] gives it for this analysis alone.
    pub fn to_json(&self) -> String {
        Value::Object(object(self)).to_string()
    }
}

impl Report {
    /// One JSON object with the mean over all sets. If there are several analyses, `files` lists
    /// each with its name and its place in pair-correlation space.
    pub fn to_json(&self) -> String {
        let mut mean = object(&self.mean());
        if self.subjects.len() > 1 {
            let places = embedding::places(self).subjects;
            let files = self.subjects.iter().zip(places).map(|(subject, place)| {
                let mut file = Map::from_iter([("name".to_owned(), json!(subject.name))]);
                file.extend(object(&subject.analysis));
                file.insert("pcf_space".into(), json!(place));
                Value::Object(file)
            });
            mean.insert("files".into(), files.collect());
        }
        Value::Object(mean).to_string()
    }

    /// The name and the text of a CSV file for each curve of the mean, such as `pcf.csv`. If there
    /// are several analyses, those of each follow with its number, such as `pcf-2.csv`.
    pub fn to_csv_files(&self) -> Vec<(String, String)> {
        let named = |analysis: &Analysis, ending: String| {
            csv_files(analysis)
                .into_iter()
                .map(move |(key, csv)| (format!("{key}{ending}.csv"), csv))
        };
        let mut files: Vec<_> = named(&self.mean(), String::new()).collect();
        for (subject, number) in self.subjects.iter().zip(1..).filter(|_| self.subjects.len() > 1) {
            files.extend(named(&subject.analysis, format!("-{number}")));
        }
        files
    }
}
