//! Points from JSON, taken one by one: a list of arrays or of objects, such a list in an object, as
//! GeoJSON has it, or an object of columns. Several of these may follow each other, as lines do.

use std::fmt;
use std::io::BufReader;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::collector::Collector;
use super::columns::{ArrayColumns, MAX_LISTED, is_header};
use super::records::{Record, Records};
use super::source::Source;
use super::{ReadOptions, census, lines};
use crate::error::counted;
use crate::{Error, Progress, Result};

/// The names under which an object holds its list of points.
const LISTS: [&str; 3] = ["features", "points", "data"];

/// Where the points of a file go, whatever their form.
struct Sink<'a, 'b> {
    options: &'a ReadOptions,
    records: Records<'a, 'b>,
    /// The width of the first array, and its columns.
    arrays: Option<(usize, ArrayColumns)>,
    has_objects: bool,
}

impl Sink<'_, '_> {
    fn push_array(&mut self, row: &[f64]) -> Result<(), String> {
        let points = &mut *self.records.points;
        let number = points.count() + 1;
        let (width, columns) = match &mut self.arrays {
            _ if self.has_objects => return Err("has arrays among its objects".into()),
            Some(known) => known,
            none => none.insert((row.len(), ArrayColumns::new(row.len(), self.options, points)?)),
        };
        let pushed = match row.len() {
            length if length == *width => columns.push(points, |column| row[column]),
            length => {
                Err(format!("has {} where the first has {width}", counted(length, "coordinate")))
            }
        };
        pushed.map_err(|cause| format!("point {number}: {cause}"))
    }

    fn push_object(&mut self, object: Record) -> Result<(), String> {
        if self.arrays.is_some() {
            return Err("has objects among its arrays".into());
        }
        self.has_objects = true;
        self.records.push(object)
    }

    /// Adds the rows of an object of columns, as R and pandas write a table, or the objects in an
    /// object of points, or else the object itself.
    fn push_table(&mut self, mut object: Record) -> Result<(), String> {
        let cells = |column: &Value| match column {
            Value::Array(cells) => Some(cells.clone()),
            Value::Object(cells) => Some(cells.values().cloned().collect()),
            _ => None,
        };
        let is_list = |value: &Value| value.is_array() || value.is_object();
        let names_axes = |names: Vec<String>| is_header(&names, self.options.columns.as_ref());
        let lists: Vec<_> = object
            .iter()
            .filter(|member| is_list(member.1))
            .map(|member| member.0.clone())
            .collect();
        if !names_axes(lists.clone()) {
            if lists.is_empty() || lists.len() < object.len() || object.contains_key("geometry") {
                return self.push_object(object);
            }
            let is_point = |value: &Value| {
                value.as_object().is_some_and(|point| names_axes(point.keys().cloned().collect()))
            };
            if !object.values().all(is_point) {
                let names = lists[..lists.len().min(MAX_LISTED)].join(", ");
                return Err(format!(
                    "it is not clear whether {names} are points or columns; name two with `columns`, or save a list of points"
                ));
            }
            let mut points = object.values().filter_map(Value::as_object).cloned();
            return points.try_for_each(|point| self.push_object(point));
        }
        object.retain(|_, value| is_list(value));
        let columns: Vec<Vec<Value>> = object.values().filter_map(cells).collect();
        let keys = |column: &'_ Value| {
            column.as_object().map(|cells| Vec::from_iter(cells.keys().cloned()))
        };
        let first = object.values().next().and_then(keys);
        if columns.iter().any(|cells| cells.len() != columns[0].len())
            || object.values().any(|column| keys(column) != first)
        {
            let names = Vec::from_iter(object.keys().map(String::as_str)).join(", ");
            return Err(format!("its columns {names} do not have the same rows"));
        }
        for row in 0..columns[0].len() {
            let cells = columns.iter().map(|cells| cells[row].clone());
            self.push_object(object.keys().cloned().zip(cells).collect())?;
        }
        Ok(())
    }
}

/// How deep in the file a value is.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    File,
    Point,
}

/// One value of the file.
struct Item<'s, 'a, 'b>(&'s mut Sink<'a, 'b>, Level);

impl<'de> DeserializeSeed<'de> for Item<'_, '_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Item<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.1 {
            Level::File => "an array of points, such as [[0.1, 0.2], [0.3, 0.4]]",
            Level::Point => r#"a point, such as [0.1, 0.2] or {"x": 0.1, "y": 0.2}"#,
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Self(sink, level) = self;
        if level == Level::File {
            while items.next_element_seed(Item(sink, Level::Point))?.is_some() {}
            return Ok(());
        }
        let mut row = Vec::new();
        while let Some(number) = items.next_element()? {
            row.push(number);
        }
        sink.push_array(&row).map_err(de::Error::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let Self(sink, level) = self;
        let (mut object, mut has_list) = (Record::new(), false);
        while let Some(key) = entries.next_key::<String>()? {
            if level == Level::File && !has_list && LISTS.contains(&key.as_str()) {
                has_list = true;
                entries.next_value_seed(Item(sink, Level::File))?;
            } else {
                object.insert(key, entries.next_value()?);
            }
        }
        match level {
            Level::File if has_list && object.contains_key("columns") => {
                Err("names its columns apart from its rows; save it as records, or as CSV".into())
            }
            Level::File if has_list => Ok(()),
            Level::File => sink.push_table(object),
            Level::Point => sink.push_object(object),
        }
        .map_err(de::Error::custom)
    }
}

pub(super) fn read(
    source: Source<'_>,
    options: &ReadOptions,
    points: &mut Collector<'_>,
    progress: &dyn Progress,
) -> Result<()> {
    census::check_json(&source.name, source.file.as_ref())?;
    let Source { name, bytes, .. } = lines::decode(source, options.encoding.as_deref())?;
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(bytes));
    let records = Records::new(options, points);
    let mut sink = Sink { options, records, arrays: None, has_objects: false };
    let mut parse = || loop {
        Item(&mut sink, Level::File).deserialize(&mut parser)?;
        match parser.end() {
            Err(error) if error.is_syntax() && sink.has_objects => {}
            end => return end,
        }
    };
    parse().map_err(|error| {
        if error.is_io() {
            return Error::Io(error.into());
        }
        let place = format!(" at line {} column {}", error.line(), error.column());
        let cause = error.to_string().replace(&place, "").replace("f64", "a number");
        let cause = if error.is_data() { cause } else { format!("is not valid JSON: {cause}") };
        // Objects are read some way behind the parser, so their number says where they are.
        let line = Some(error.line() as u64).filter(|_| !(error.is_data() && sink.has_objects));
        Error::Input { name: name.clone(), line, cause }
    })?;
    sink.records.finish(&name, progress).map_err(|cause| Error::input(&name, cause))
}
