//! Points from CSV and from the plain lists of UTK and PSA.

use super::collector::Collector;
use super::columns::{Available, is_header};
use super::{Entry, ReadOptions, Source, TextTable};
use crate::{Error, Progress, Result};

pub(super) fn read(
    source: Source<'_>,
    options: &ReadOptions,
    points: &mut Collector,
    progress: &dyn Progress,
) -> Result<()> {
    let (name, columns) = (source.name.clone(), options.columns.as_ref());
    let mut table = TextTable::from_source(source, options, &|names| is_header(names, columns))?;
    let available =
        Available { names: table.names().unwrap_or_default(), contents: table.contents() };
    let selection = available.select(columns).map_err(|cause| Error::input(&name, cause))?;
    let left_out = available.left_out(selection);
    let has_header = table.names().is_some();
    while let Some(entry) = table.advance()? {
        match entry {
            Entry::Break if has_header => {}
            Entry::Break => points.end_set(),
            Entry::Row => {
                let xy = [table.number(selection.xy[0])?, table.number(selection.xy[1])?];
                let z = selection.z.map(|column| table.number(column)).transpose()?;
                let class = selection.class.map(|column| table.text(column)).transpose()?;
                points.push(xy, z, class).map_err(|cause| table.error(cause))?;
            }
        }
    }
    table.finish(progress)?;
    if columns.is_none() && !left_out.is_empty() {
        progress.note(&format!("{name}: not read: column {left_out}; --columns picks others"));
    }
    Ok(())
}
