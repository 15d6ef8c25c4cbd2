//! Turk's polygon file format, as text or binary: its elements row by row, and points from its vertices.
//!
//! serde-ply parses it. Before that, the header's counts are held against the file's length, and the
//! numbers of a text file are all declared as doubles, so that none loses digits.

use std::fmt;
use std::io::{Chain, Cursor, ErrorKind, Read};

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
pub(super) use serde_ply::ElementDef as Element;
use serde_ply::{DeserializeError, PlyFormat, PlyProperty, PlyReader, PropertyType, ScalarType};

use super::ReadOptions;
use super::collector::Collector;
use super::columns::Available;
use super::dialect::Content;
use super::number::excerpt;
use super::source::Source;
use crate::{Error, Progress, Result, limits};

/// What every file begins with, before its first line end.
pub(super) const MAGIC: &[u8] = b"ply";

/// How a header names a class, whose number and name follow.
pub(in crate::files) const CLASS_COMMENT: &str = "comment class ";

/// The longest header.
const MAX_HEADER_BYTES: usize = 1 << 20;

/// The place of the first property of `element` that has one of these `names`, and is a list or not.
pub(super) fn find(element: &Element, names: &[&str], is_list: bool) -> Option<usize> {
    element.properties.iter().position(|own| {
        names.contains(&&*own.name)
            && matches!(own.property_type, PropertyType::List { .. }) == is_list
    })
}

/// The values of each property.
type Row = [Vec<f64>];

/// The header as it is parsed, the body, and a line end that closes the last word of a text.
type Parts<'a> = Chain<Chain<Cursor<String>, &'a [u8]>, &'static [u8]>;

/// What follows the header.
pub(super) struct Body<'a>(PlyReader<Parts<'a>>);

pub(super) struct PlyFile<'a> {
    pub(super) elements: Vec<Element>,
    class_names: Vec<String>,
    pub(super) body: Body<'a>,
}

impl<'a> PlyFile<'a> {
    /// Reads the header, and checks that the file can hold what that announces.
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let (mut header, mut class_names) = (String::new(), Vec::new());
        let (mut is_text, mut used) = (false, 0);
        let start = &bytes[..bytes.len().min(MAX_HEADER_BYTES)];
        // Lines may end in a carriage return alone.
        let end = if matches!(start.get(3..5), Some([b'\r', next]) if *next != b'\n') {
            b'\r'
        } else {
            b'\n'
        };
        for line in start.split_inclusive(|&byte| byte == end) {
            used += line.len();
            let line = String::from_utf8_lossy(line);
            let mut words = Vec::from_iter(line.split_ascii_whitespace());
            match words[..] {
                ["format", format, _] => is_text = format == "ascii",
                ["property", "list", _, _, name] if is_text => {
                    words = vec!["property list int double", name];
                }
                ["property", _, name] if is_text => words = vec!["property double", name],
                ["comment" | "obj_info", ..] => {
                    let start = format!("{CLASS_COMMENT}{} ", class_names.len());
                    class_names
                        .extend(line.strip_prefix(&start).map(|name| name.trim().to_owned()));
                }
                [] | ["ply" | "end_header"] | ["element" | "property", _, _] => {}
                ["property", "list", _, _, _] => {}
                _ => {
                    let line = excerpt(line.trim());
                    return Err(format!("its header has the line {line}, which is no PLY"));
                }
            }
            header.extend([&words.join(" "), "\n"]);
            if words == ["end_header"] {
                let (rest, end) = (&bytes[used..], if is_text { &b"\n"[..] } else { &[] });
                let reader = PlyReader::from_reader(Cursor::new(header).chain(rest).chain(end))
                    .map_err(|error| {
                        format!("its header is damaged: {}", excerpt(&error.0.to_string()))
                    })?;
                let elements = reader.header().elem_defs.clone();
                check_counts(&elements, reader.header().format, rest.len() + end.len())?;
                return Ok(Self { elements, class_names, body: Body(reader) });
            }
        }
        Err("is cut short: its header has no end".into())
    }
}

/// Refuses `elements` that a body of `length` bytes cannot hold.
fn check_counts(elements: &[Element], format: PlyFormat, mut length: usize) -> Result<(), String> {
    use ScalarType::{F32, F64, I8, I16, I32, U8, U16, U32};
    let least = |property: &PlyProperty| {
        let (PropertyType::Scalar(first) | PropertyType::List { count_type: first, .. }) =
            property.property_type;
        match first {
            _ if format == PlyFormat::Ascii => 2,
            I8 | U8 => 1,
            I16 | U16 => 2,
            I32 | U32 | F32 => 4,
            F64 => 8,
        }
    };
    for Element { name, count, properties } in elements {
        let bytes = count.saturating_mul(properties.iter().map(least).sum());
        length = length.checked_sub(bytes).ok_or_else(|| {
            format!(
                "is cut short: it cannot hold the {count} rows of {} that its header announces",
                excerpt(name)
            )
        })?;
    }
    Ok(())
}

impl Body<'_> {
    /// Calls `visit` with each row of `element`, which comes next.
    pub(super) fn rows(
        &mut self,
        element: &Element,
        visit: &mut dyn FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), String> {
        let row = vec![Vec::new(); element.properties.len()];
        let mut table = Table { row, done: 0, visit, refusal: None };
        (&mut self.0).next_value_seed(&mut table).map_err(|DeserializeError(error)| {
            let cause = table.refusal.unwrap_or_else(|| match error.kind() {
                ErrorKind::UnexpectedEof => "is cut short".into(),
                _ => "has a word that is no number, or a list with no proper length".into(),
            });
            format!("{cause}, at {} {} of {}", element.name, table.done, element.count)
        })
    }
}

/// Takes the rows of an element one by one, so that they are never all in memory.
struct Table<'a> {
    row: Vec<Vec<f64>>,
    done: usize,
    visit: &'a mut dyn FnMut(&Row) -> Result<(), String>,
    /// Why `visit` ended the reading.
    refusal: Option<String>,
}

/// Takes the properties of a row.
struct Properties<'a>(&'a mut Row);

/// Takes a number, or a list of them.
struct Values<'a>(&'a mut Vec<f64>);

/// Makes a visitor its own seed, which asks a deserializer for what `$method` does.
macro_rules! seed {
    ($visitor:ty, $method:ident) => {
        impl<'de> DeserializeSeed<'de> for $visitor {
            type Value = ();

            fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
                source.$method(self)
            }
        }
    };
}

seed!(&mut Table<'_>, deserialize_seq);
seed!(Properties<'_>, deserialize_map);
seed!(Values<'_>, deserialize_any);

impl<'de> Visitor<'de> for &mut Table<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<(), A::Error> {
        // Rows without properties take no bytes, so nothing bounds their number.
        while !self.row.is_empty() && rows.next_element_seed(Properties(&mut self.row))?.is_some() {
            self.refusal = (self.visit)(&self.row).err();
            if self.refusal.is_some() {
                return Err(de::Error::custom("refused"));
            }
            self.done += 1;
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Properties<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a row")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut properties: A) -> Result<(), A::Error> {
        for values in self.0 {
            values.clear();
            properties.next_key::<IgnoredAny>()?;
            properties.next_value_seed(Values(values))?;
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Values<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("numbers")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.0.push(value);
        Ok(())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(Values(self.0))?.is_some() {}
        Ok(())
    }
}

/// Reads the vertices as points.
pub(super) fn read(
    mut source: Source<'_>,
    options: &ReadOptions,
    points: &mut Collector<'_>,
    progress: &dyn Progress,
) -> Result<()> {
    let bytes = source.read_whole(progress)?;
    let fault = |cause: String| Error::input(&source.name, cause);
    let PlyFile { elements, class_names, mut body } = PlyFile::new(&bytes).map_err(fault)?;
    for element in &elements {
        if element.name != "vertex" {
            body.rows(element, &mut |_| Ok(())).map_err(fault)?;
            continue;
        }
        limits::check_points(element.count as u64)?;
        let names = Vec::from_iter(element.properties.iter().map(|own| own.name.clone()));
        let available = Available { names: &names, contents: &vec![Content::Numbers; names.len()] };
        let selection = available.select(options.columns.as_ref()).map_err(fault)?;
        let kept = available.keep(selection, options, points);
        available.note(selection, options, &source.name, progress);
        let push = &mut |row: &[Vec<f64>]| {
            let value = |column: usize| row[column].first().copied().unwrap_or(f64::NAN);
            let name = |class: f64| {
                class_names.get(class as usize).cloned().unwrap_or_else(|| class.to_string())
            };
            let class = selection.class.map(value).map(name);
            selection.set.map_or(Ok(()), |set| points.choose_set(&value(set).to_string()))?;
            points.push(selection.xy.map(value), selection.z.map(value), class.as_deref())?;
            kept.iter().for_each(|&(column, kept)| points.keep_number(kept, value(column)));
            Ok(())
        };
        return body.rows(element, push).map_err(fault);
    }
    Ok(())
}
