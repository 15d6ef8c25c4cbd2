//! Points from a JSON array of arrays, taken row by row.

use std::fmt;
use std::io::BufReader;

use serde::de::{self, Deserializer, SeqAccess, Visitor};

use super::collector::Collector;
use super::columns::{Columns, select_in_array};
use super::{ReadOptions, Source, arrays, lines};
use crate::error::counted;
use crate::{Error, Result};

struct Rows<'a> {
    columns: Option<&'a Columns>,
    points: &'a mut Collector,
}

impl<'de> Visitor<'de> for Rows<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of points, such as [[0.1, 0.2], [0.3, 0.4]]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<(), A::Error> {
        let Some(mut row) = rows.next_element::<Vec<f64>>()? else { return Ok(()) };
        let width = row.len();
        let selection = select_in_array(width, self.columns).map_err(de::Error::custom)?;
        loop {
            let number = self.points.count() + 1;
            let pushed = match row.len() {
                length if length == width => arrays::push(self.points, selection, |c| row[c]),
                length => Err(format!(
                    "has {} where the first has {width}",
                    counted(length, "coordinate")
                )),
            };
            pushed.map_err(|cause| de::Error::custom(format_args!("point {number}: {cause}")))?;
            match rows.next_element()? {
                Some(next) => row = next,
                None => return Ok(()),
            }
        }
    }
}

pub(super) fn read(
    source: Source<'_>,
    options: &ReadOptions,
    points: &mut Collector,
) -> Result<()> {
    let Source { name, bytes } = lines::decode(source, options.encoding.as_deref())?;
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(bytes));
    let rows = Rows { columns: options.columns.as_ref(), points };
    parser.deserialize_seq(rows).and_then(|()| parser.end()).map_err(|error| {
        if error.is_io() {
            return Error::Io(error.into());
        }
        let place = format!(" at line {} column {}", error.line(), error.column());
        let cause = error.to_string().replace(&place, "").replace("f64", "a number");
        let cause = if error.is_data() { cause } else { format!("is not valid JSON: {cause}") };
        Error::Input { name, line: Some(error.line() as u64), cause }
    })
}
