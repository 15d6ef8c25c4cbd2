//! Analyses for other programs: JSON, and curves as CSV.

use serde_json::{Map, Value, json};

use super::{Report, embedding, figures};
use crate::analyze::{Analysis, ClassCorrelation, Convergence, Curve, Periodogram};
use crate::domain::Number;
use crate::files::csv_text;

/// Each curve under its key, which is also the name of its file.
fn curves(analysis: &Analysis) -> [(&'static str, Option<Curve>); 6] {
    let spectrum = analysis.periodogram.as_ref();
    [
        ("ripley_k", analysis.ripley_k.clone()),
        ("pcf", analysis.pcf.as_ref().map(|pcf| pcf.all.clone())),
        ("radial_distribution", analysis.radial_distribution.clone()),
        ("irregularity_curve", analysis.irregularity.clone()),
        ("radial_power", spectrum.map(Periodogram::radial_power)),
        ("anisotropy", spectrum.map(Periodogram::anisotropy)),
    ]
}

fn curve_json(curve: &Curve) -> Value {
    json!({ curve.abscissa.names()[0]: curve.x, "value": curve.value, "unit": curve.unit })
}

fn object(analysis: &Analysis) -> Map<String, Value> {
    let whole = analysis.count.fract() == 0.0;
    let count = if whole { json!(analysis.count as u64) } else { json!(analysis.count) };
    let mut entries = vec![("count", count), ("sets", json!(analysis.sets))];
    entries.extend(figures(analysis).map(|figure| (figure.key, json!(figure.value))));
    entries
        .extend(curves(analysis).map(|(key, curve)| (key, json!(curve.as_ref().map(curve_json)))));
    let pair = |pair: &ClassCorrelation| {
        let ClassCorrelation { classes, curve } = pair;
        json!({ "classes": classes, "r": curve.x, "value": curve.value })
    };
    let pairs = analysis.pcf.iter().flat_map(|pcf| &pcf.classes);
    entries.push(("class_pcf", pairs.map(pair).collect()));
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

fn csv_files(analysis: &Analysis) -> Vec<(&'static str, String)> {
    let mut files: Vec<_> = curves(analysis)
        .into_iter()
        .filter_map(|(key, curve)| Some((key, curve?.to_csv())))
        .collect();
    if let Some(pcf) = analysis.pcf.as_ref().filter(|pcf| !pcf.classes.is_empty()) {
        let [own, natural] = pcf.all.abscissa.names();
        let mut csv = format!("class,other_class,{own},value,{natural}\n");
        for pair in &pcf.classes {
            let [first, second] = pair.classes.each_ref().map(|name| csv_text::field(name));
            csv += &pair.curve.csv_rows(&format!("{first},{second},"));
        }
        files.push(("class_pcf", csv));
    }
    if let Some(offsets) = &analysis.differential {
        let rows = offsets.values.iter().enumerate().map(|(bin, &value)| {
            let [dx, dy] = offsets.offset(bin).map(Number);
            format!("{dx},{dy},{}\n", Number(value))
        });
        files
            .push(("differential", ["dx,dy,value\n".to_owned()].into_iter().chain(rows).collect()));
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
        files.push(("integration_error", csv));
    }
    files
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
