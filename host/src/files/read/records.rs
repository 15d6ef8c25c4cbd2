//! Points from records with named values: JSON objects, and the features of GeoJSON (RFC 7946).

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::ReadOptions;
use super::axes::without_unit;
use super::collector::Collector;
use super::columns::{Available, Selection};
use super::dialect::{Content, content_of};
use super::legend::Legend;
use super::number::excerpt;
use crate::Progress;

pub(super) type Record = Map<String, Value>;

/// The columns are worked out from so many records.
const SAMPLE_RECORDS: usize = 200;

/// The most names that records may have among them.
const MAX_NAMES: usize = 1 << 12;

/// Takes records one by one, as the rows of a table whose columns are their names.
pub(super) struct Records<'a, 'b> {
    options: &'a ReadOptions,
    pub(super) points: &'a mut Collector<'b>,
    /// The first records, until the columns are chosen.
    sample: Vec<Record>,
    names: Vec<String>,
    contents: Vec<Content>,
    selection: Option<Selection>,
    /// For each name so far, the number of its kept column. The chosen ones have none.
    kept: HashMap<String, Option<usize>>,
}

impl<'a, 'b> Records<'a, 'b> {
    pub(super) fn new(options: &'a ReadOptions, points: &'a mut Collector<'b>) -> Self {
        let (sample, names, contents, selection, kept) = Default::default();
        Self { options, points, sample, names, contents, selection, kept }
    }

    /// Adds the points of a GeoJSON object, or else the point that `record` is.
    pub(super) fn push(&mut self, mut record: Record) -> Result<(), String> {
        let kind = record.get("type").and_then(Value::as_str).unwrap_or_default();
        if kind == "Feature" || record.get("geometry").is_some_and(Value::is_object) {
            let mut properties = match record.remove("properties") {
                Some(Value::Object(properties)) => properties,
                _ => Record::new(),
            };
            if let Some(id) = record.remove("id") {
                properties.entry("id").or_insert(id);
            }
            return self.push_geometry(record.get("geometry").unwrap_or(&Value::Null), &properties);
        }
        let has_shape = ["coordinates", "geometries"].iter().any(|key| record.contains_key(*key));
        if has_shape && !kind.is_empty() {
            return self.push_geometry(&Value::Object(record), &Record::new());
        }
        self.push_row(record)
    }

    fn push_geometry(&mut self, geometry: &Value, properties: &Record) -> Result<(), String> {
        let number = self.points.count() + self.sample.len() + 1;
        let list = |key: &str| geometry[key].as_array().map_or(&[][..], Vec::as_slice);
        let positions = match geometry["type"].as_str() {
            Some("Point") => std::slice::from_ref(&geometry["coordinates"]),
            Some("MultiPoint") => list("coordinates"),
            Some("GeometryCollection") => {
                let mut parts = list("geometries").iter();
                return parts.try_for_each(|part| self.push_geometry(part, properties));
            }
            Some(other) => {
                let other = excerpt(other);
                return Err(format!("point {number}: a geometry of the type {other} is no point"));
            }
            None if geometry.is_object() => {
                return Err(format!(
                    "point {number}: its geometry has no type; save it as GeoJSON"
                ));
            }
            None => return Err(format!("point {number}: has no geometry; remove the feature")),
        };
        self.points.legend.is_geojson = true;
        for position in positions {
            let coordinates = position.as_array().filter(|list| list.len() >= 2);
            let coordinates =
                coordinates.ok_or_else(|| format!("point {number}: has no coordinates"))?;
            let axes = ["x", "y", "z"].map(str::to_owned);
            let mut row: Record =
                axes.clone().into_iter().zip(coordinates.iter().cloned()).collect();
            for (name, value) in properties {
                // The geometry alone says where the point is.
                let is_axis = axes.iter().any(|axis| without_unit(name).eq_ignore_ascii_case(axis));
                row.insert(
                    if is_axis { format!("property_{name}") } else { name.clone() },
                    value.clone(),
                );
            }
            self.push_row(row)?;
        }
        Ok(())
    }

    /// Adds the point that `row` is.
    fn push_row(&mut self, row: Record) -> Result<(), String> {
        if let Some(selection) = self.selection {
            let number = self.points.count() + 1;
            return self.read(selection, &row).map_err(|cause| format!("point {number}: {cause}"));
        }
        self.sample.push(row);
        if self.sample.len() == SAMPLE_RECORDS { self.choose_columns() } else { Ok(()) }
    }

    fn choose_columns(&mut self) -> Result<(), String> {
        let sample = std::mem::take(&mut self.sample);
        for name in sample.iter().flat_map(Record::keys) {
            if !self.names.contains(name) {
                check_names(self.names.len())?;
                self.names.push(name.clone());
            }
        }
        let content = |name: &String| {
            let cells: Vec<_> = sample.iter().map(|row| text(row.get(name))).collect();
            content_of(&Vec::from_iter(cells.iter().map(String::as_str)))
        };
        self.contents = self.names.iter().map(content).collect();
        let available = Available { names: &self.names, contents: &self.contents };
        let selection = available.select(self.options.columns.as_ref())?;
        let chosen =
            selection.xy.into_iter().chain(selection.z).chain(selection.class).chain(selection.set);
        if !self.points.legend.is_geojson {
            self.points.legend = Legend::of(&self.names, selection.xy);
        }
        self.kept.extend(chosen.map(|column| (self.names[column].clone(), None)));
        self.selection = Some(selection);
        sample.into_iter().try_for_each(|row| self.push_row(row))
    }

    fn read(&mut self, selection: Selection, row: &Record) -> Result<(), String> {
        let number = |column: usize| {
            let (name, value) = (&self.names[column], row.get(&self.names[column]));
            let parsed = || value?.as_str()?.trim().parse().ok();
            value.and_then(Value::as_f64).or_else(parsed).ok_or_else(|| match text(value) {
                text if text.is_empty() => format!("{} is missing", excerpt(name)),
                text => format!("{} is {}, which is not a number", excerpt(name), excerpt(&text)),
            })
        };
        let xy = [number(selection.xy[0])?, number(selection.xy[1])?];
        let z = selection.z.map(number).transpose()?;
        let class = selection.class.map(|column| match text(row.get(&self.names[column])) {
            name if name.is_empty() => self.points.no_class().to_owned(),
            name => name,
        });
        if let Some(column) = selection.set {
            self.points.choose_set(&text(row.get(&self.names[column])))?;
        }
        self.points.push(xy, z, class.as_deref())?;
        for (name, value) in row.iter().filter(|_| self.options.keep) {
            if !self.kept.contains_key(name) {
                check_names(self.kept.len())?;
                self.kept.insert(name.clone(), Some(self.points.add_column(name)));
            }
            if let Some(column) = self.kept[name] {
                self.points.keep_text(column, text(Some(value)));
            }
        }
        Ok(())
    }

    /// Reads the records that still wait, and notes what was guessed or left out.
    pub(super) fn finish(&mut self, name: &str, progress: &dyn Progress) -> Result<(), String> {
        if !self.sample.is_empty() {
            self.choose_columns()?;
        }
        if let Some(selection) = self.selection {
            let available = Available { names: &self.names, contents: &self.contents };
            available.note(selection, self.options, name, progress);
        }
        Ok(())
    }
}

fn check_names(so_far: usize) -> Result<(), String> {
    if so_far == MAX_NAMES {
        return Err(format!("the objects have more than {MAX_NAMES} names among them"));
    }
    Ok(())
}

/// A value as a cell of a table would hold it.
fn text(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    }
}
