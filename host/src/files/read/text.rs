//! Points from CSV and from the plain lists of UTK and PSA.

use super::ReadOptions;
use super::collector::Collector;
use super::columns::is_header;
use super::legend::{Batches, Legend};
use super::source::Source;
use super::summary::Summary;
use super::table::{Entry, TextTable};
use crate::{Error, Progress, Result};

pub(super) fn read(
    source: Source<'_>,
    options: &ReadOptions,
    points: &mut Collector<'_>,
    progress: &dyn Progress,
) -> Result<()> {
    let (name, columns) = (source.name.clone(), options.columns.as_ref());
    let mut table = TextTable::from_source(source, options, &|names| is_header(names, columns))?;
    let selection = table.columns().select(columns).map_err(|cause| Error::input(&name, cause))?;
    let kept = table.columns().keep(selection, options, points);
    let (has_header, mut summary) = (table.names().is_some(), Summary::default());
    points.legend = Legend::of(table.names().unwrap_or_default(), selection.xy);
    let mut batches = table.names().and_then(|names| Batches::among(names, selection));
    while let Some(entry) = table.advance()? {
        match entry {
            Entry::Break if has_header || selection.set.is_some() => {}
            Entry::Break => points.end_set(),
            Entry::Row => {
                let xy = [table.number(selection.xy[0])?, table.number(selection.xy[1])?];
                if summary.skips(&table, xy) {
                    continue;
                }
                let z = selection.z.map(|column| table.number(column)).transpose()?;
                if let Some(column) = selection.set {
                    let set = table.text(column).unwrap_or_default();
                    points.choose_set(set).map_err(|cause| table.error(cause))?;
                }
                if let Some(own) = &mut batches
                    && own.changes(table.text(own.column).unwrap_or_default())
                {
                    points.legend.batches = batches.take().map(|own| own.name);
                }
                let class = |column| table.text(column).unwrap_or_else(|| points.no_class());
                let class = selection.class.map(class);
                points.push(xy, z, class).map_err(|cause| table.error(cause))?;
                kept.iter().for_each(|&(column, kept)| points.keep_text(kept, table.cell(column)));
            }
        }
    }
    table.finish(progress)?;
    summary.note(&name, progress);
    table.columns().note(selection, options, &name, progress);
    Ok(())
}
