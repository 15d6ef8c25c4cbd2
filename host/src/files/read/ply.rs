//! Turk's polygon file format, as text or binary: its elements row by row, and points from its vertices.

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

/// A number's kind, as `i`, `u` or `f`, and its bytes.
#[derive(Clone, Copy)]
struct Scalar(u8, usize);

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self(b'i', 1),
            "uchar" | "uint8" => Self(b'u', 1),
            "short" | "int16" => Self(b'i', 2),
            "ushort" | "uint16" => Self(b'u', 2),
            "int" | "int32" => Self(b'i', 4),
            "uint" | "uint32" => Self(b'u', 4),
            "float" | "float32" => Self(b'f', 4),
            "double" | "float64" => Self(b'f', 8),
            _ => return None,
        })
    }
}

struct Property {
    name: String,
    /// For a list, the type of its length.
    length: Option<Scalar>,
    value: Scalar,
}

/// A table in the file, such as that of the vertices.
pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: u64,
    properties: Vec<Property>,
}

impl Element {
    /// The place of the first property that has one of these `names`, and is a list or not.
    pub(super) fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        let fits = |own: &Property| names.contains(&&*own.name) && own.length.is_some() == is_list;
        self.properties.iter().position(fits)
    }
}

/// The values of each property.
type Row = [Vec<f64>];

/// What follows the header.
pub(super) struct Body<'a> {
    rest: &'a [u8],
    /// Whether binary numbers have their highest byte first. `None` for text.
    big_endian: Option<bool>,
}

pub(super) struct PlyFile<'a> {
    pub(super) elements: Vec<Element>,
    class_names: Vec<String>,
    pub(super) body: Body<'a>,
}

impl<'a> PlyFile<'a> {
    /// Reads the header, and checks that the file can hold what that announces.
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let (mut elements, mut class_names) = (Vec::<Element>::new(), Vec::new());
        let (mut format, mut used) = (None, 0);
        for line in
            bytes[..bytes.len().min(MAX_HEADER_BYTES)].split_inclusive(|&byte| byte == b'\n')
        {
            used += line.len();
            let line = String::from_utf8_lossy(line);
            let unknown =
                || format!("its header has the line {}, which is no PLY", excerpt(line.trim()));
            let scalar = |name: &str| Scalar::named(name).ok_or_else(unknown);
            let (name, length, value) = match line.split_ascii_whitespace().collect::<Vec<_>>()[..]
            {
                ["end_header"] => {
                    let big_endian = format.ok_or("its header names no format")?;
                    let body = Body { rest: &bytes[used..], big_endian };
                    return body.check(&elements).map(|()| Self { elements, class_names, body });
                }
                ["property", "list", length, value, name] => {
                    (name, Some(scalar(length)?), scalar(value)?)
                }
                ["property", value, name] => (name, None, scalar(value)?),
                ref words => {
                    match *words {
                        ["format", "ascii", _] => format = Some(None),
                        ["format", "binary_little_endian", _] => format = Some(Some(false)),
                        ["format", "binary_big_endian", _] => format = Some(Some(true)),
                        ["element", name, count] => {
                            let count = count.parse().map_err(|_| unknown())?;
                            elements.push(Element {
                                name: name.into(),
                                count,
                                properties: Vec::new(),
                            });
                        }
                        [] | ["ply"] | ["comment" | "obj_info", ..] => {
                            let start = format!("{CLASS_COMMENT}{} ", class_names.len());
                            class_names.extend(
                                line.strip_prefix(&start).map(|name| name.trim().to_owned()),
                            );
                        }
                        _ => return Err(unknown()),
                    }
                    continue;
                }
            };
            let element = elements.last_mut().ok_or_else(unknown)?;
            element.properties.push(Property { name: name.into(), length, value });
        }
        Err("is cut short: its header has no end".into())
    }
}

impl Body<'_> {
    fn check(&self, elements: &[Element]) -> Result<(), String> {
        let mut left = self.rest.len() as u64 + u64::from(self.big_endian.is_none());
        for Element { name, count, properties } in elements {
            let least = |own: &Property| {
                self.big_endian.map_or(2, |_| own.length.unwrap_or(own.value).1 as u64)
            };
            let bytes = count.saturating_mul(properties.iter().map(least).sum());
            left = left.checked_sub(bytes).ok_or_else(|| {
                format!(
                    "is cut short: it cannot hold the {count} rows of {} that its header announces",
                    excerpt(name)
                )
            })?;
        }
        Ok(())
    }

    fn number(&mut self, Scalar(kind, size): Scalar) -> Result<f64, String> {
        const CUT: &str = "is cut short";
        let Some(big_endian) = self.big_endian else {
            let rest = self.rest.trim_ascii_start();
            let word;
            (word, self.rest) =
                rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
            let word = String::from_utf8_lossy(word);
            let fault = |_| {
                if word.is_empty() {
                    CUT.into()
                } else {
                    format!("{} is no number", excerpt(&word))
                }
            };
            return word.parse().map_err(fault);
        };
        let bytes = self.rest.split_off(..size).ok_or(CUT)?;
        let join = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word =
            if big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) };
        Ok(match (kind, size) {
            (b'f', 4) => f32::from_bits(word as u32).into(),
            (b'f', _) => f64::from_bits(word),
            (b'i', _) => ((word << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            _ => word as f64,
        })
    }

    /// Calls `visit` with each row of `element`, which comes next.
    pub(super) fn rows(
        &mut self,
        element: &Element,
        visit: &mut dyn FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut row = vec![Vec::new(); element.properties.len()];
        for number in (0..element.count).take_while(|_| !element.properties.is_empty()) {
            let mut read = || {
                for (values, property) in row.iter_mut().zip(&element.properties) {
                    values.clear();
                    let length = property.length.map_or(Ok(1.0), |length| self.number(length))?;
                    if !(0.0..=self.rest.len() as f64 + 1.0).contains(&length) {
                        return Err(format!("is cut short: it cannot hold a list of {length}"));
                    }
                    for _ in 0..length as usize {
                        values.push(self.number(property.value)?);
                    }
                }
                visit(&row)
            };
            read().map_err(|cause| {
                format!("{cause}, at {} {number} of {}", element.name, element.count)
            })?;
        }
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
        limits::check_points(element.count)?;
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
            points.push(selection.xy.map(value), selection.z.map(value), class.as_deref())?;
            kept.iter().for_each(|&(column, kept)| points.keep_number(kept, value(column)));
            Ok(())
        };
        return body.rows(element, push).map_err(fault);
    }
    Ok(())
}
