//! A text table of numbers, row by row, however it was saved. Points and curves are read from it.

use std::collections::VecDeque;

use super::columns::Available;
use super::dialect::{Content, Dialect};
use super::fields::{Fields, comment, is_failed_formula};
use super::lines::{Line, Lines};
use super::number::{Numbers, parse_loosely};
use super::source::Source;
use super::{ReadOptions, census};
use crate::error::counted;
use crate::files::{Input, csv_text};
use crate::limits::{MAX_LINE_BYTES, MAX_POINTS};
use crate::{Error, Progress, Result};

/// The dialect is worked out from this many lines that are no comments, or this many bytes.
const SAMPLE_LINES: usize = 200;
const SAMPLE_BYTES: usize = 2 * MAX_LINE_BYTES;

/// What comes next in a table.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entry {
    /// A row, whose fields the table now gives.
    Row,
    /// A line with a lone `#`, by which UTK separates sets.
    Break,
}

pub(crate) struct TextTable<'a> {
    lines: Lines<'a>,
    /// The lines of the sample that are still to be read.
    ahead: VecDeque<Line>,
    dialect: Dialect,
    numbers: Numbers,
    line: Line,
    fields: Fields,
    rows: u64,
    first_commented_row: Option<u64>,
    /// The line at which a footer begins.
    footer: Option<u64>,
}

impl<'a> TextTable<'a> {
    /// Reads up to the first row. `is_header` recognises the column names that the caller hopes
    /// for; a table with other names or none is read too.
    pub(crate) fn open(
        input: Input<'a>,
        options: &ReadOptions,
        is_header: &dyn Fn(&[String]) -> bool,
    ) -> Result<Self> {
        let name = input.name().to_owned();
        Self::from_source(Source::new(&name, input), options, is_header)
    }

    pub(super) fn from_source(
        source: Source<'a>,
        options: &ReadOptions,
        is_header: &dyn Fn(&[String]) -> bool,
    ) -> Result<Self> {
        let file = source.file.clone();
        let mut lines = Lines::new(source, options.encoding.as_deref())?;
        let (mut sample, mut line, mut rows, mut bytes) = (Vec::new(), Line::default(), 0, 0);
        while rows < SAMPLE_LINES && bytes < SAMPLE_BYTES && lines.read(&mut line)? {
            rows += usize::from(comment(&line.text).is_none() && !line.text.trim().is_empty());
            bytes += line.text.len() + size_of::<Line>();
            sample.push(line.clone());
        }
        let filled = whole_rows(&sample);
        let Some(dialect) = Dialect::detect(&filled, is_header) else {
            return Err(match filled.iter().find(|line| comment(&line.text).is_none()) {
                Some(line) => {
                    lines.error(line.number, "expected a table with two numbers in a row")
                }
                None => Error::input(&lines.name, "is empty"),
            });
        };
        if dialect.first_row_in_doubt {
            let cause = "could be a row or the names of the columns; write it with decimals, or \
                         give the columns names such as x,y";
            return Err(lines.error(filled[dialect.preamble].number, cause));
        }
        let preamble = &filled[..dialect.preamble];
        let last_above = preamble.last().map_or(0, |line| line.number);
        if dialect.count.is_some_and(|(count, _)| count > MAX_POINTS as u64) {
            return Err(census::too_many(&lines.name));
        }
        census::check_rows(&lines.name, file.as_ref(), last_above + 1)?;
        let ahead = sample.into_iter().filter(|line| line.number > last_above).collect();
        let numbers = Numbers::new(options.decimal, dialect.separator == ';');
        let fields = Fields::default();
        Ok(Self {
            lines,
            ahead,
            dialect,
            numbers,
            line,
            fields,
            rows: 0,
            first_commented_row: None,
            footer: None,
        })
    }

    /// The column names, if there is a header.
    pub(crate) fn names(&self) -> Option<&[String]> {
        self.dialect.names.as_deref()
    }

    /// The number of columns.
    pub(crate) fn width(&self) -> usize {
        self.dialect.contents.len()
    }

    pub(super) fn columns(&self) -> Available<'_> {
        Available { names: self.names().unwrap_or_default(), contents: &self.dialect.contents }
    }

    /// Whether a column holds numbers in the first rows.
    pub(crate) fn has_numbers(&self, column: usize) -> bool {
        matches!(self.dialect.contents[column], Content::Numbers | Content::RowNumbers)
    }

    /// The names of all columns, or their numbers, for a message.
    pub(crate) fn listed_columns(&self) -> String {
        self.columns().listed()
    }

    /// The number of the current line.
    pub(super) fn line(&self) -> u64 {
        self.line.number
    }

    /// A fault in the current row.
    pub(crate) fn error(&self, cause: impl Into<String>) -> Error {
        self.lines.error(self.line.number, cause)
    }

    fn read_line(&mut self, line: &mut Line) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => *line = next,
            None => return self.lines.read(line),
        }
        Ok(true)
    }

    /// Moves on to the next row or break, past comments and empty rows.
    pub(crate) fn advance(&mut self) -> Result<Option<Entry>> {
        let mut after_gap = false;
        loop {
            if !self.next_line()? {
                return Ok(None);
            }
            let closed = self.fields.split(&self.line.text, self.dialect.separator);
            match comment(&self.line.text) {
                Some(_) if self.line.text.trim() == "#" => return Ok(Some(Entry::Break)),
                Some(text) if !self.is_row_after_all(text) => continue,
                Some(_) if self.is_commented_out() => {
                    self.first_commented_row.get_or_insert(self.line.number);
                    continue;
                }
                _ if !closed => self.close_quotes()?,
                _ => {}
            }
            let (width, expected) = (self.fields.width(), self.width());
            if width > expected || (width > 0 && self.fields.len() < expected) {
                let fields = counted(width, "field");
                let cause = format!(
                    "has {fields} where the table has {expected}; correct or remove the row"
                );
                let fault = self.error(cause);
                return if self.skip_footer(after_gap)? { Ok(None) } else { Err(fault) };
            }
            if width > 0 {
                self.rows += 1;
                return Ok(Some(Entry::Row));
            }
            after_gap = true;
        }
    }

    fn next_line(&mut self) -> Result<bool> {
        let mut line = std::mem::take(&mut self.line);
        let found = self.read_line(&mut line)?;
        self.line = line;
        Ok(found)
    }

    /// Reads to the end from a line that is no row, and says whether all that is a footer: remarks,
    /// none of which could be what is left of a row.
    fn skip_footer(&mut self, after_gap: bool) -> Result<bool> {
        let first = self.line.number;
        // Where rows start with a word, only a gap tells a remark from a row that is cut short.
        let after_gap = after_gap || self.line.text.starts_with('\0');
        let is_apart = after_gap || self.has_numbers(0);
        let is_remark = |table: &Self| {
            // Rows that were saved with another separator are still rows.
            let words = table.line.text.split(|c: char| c.is_whitespace() || ",;|\"".contains(c));
            words.filter(|word| parse_loosely(word).is_some()).count() < 2
                && parse_loosely(table.fields.get(0)).is_none()
                && (after_gap || table.fields.numbers().next().is_none())
        };
        while self.rows > 0 && is_apart && is_remark(self) {
            if !self.next_line()? {
                self.footer = Some(first);
                return Ok(true);
            }
            self.fields.split(&self.line.text, self.dialect.separator);
        }
        Ok(false)
    }

    /// Whether a line that starts like a comment is a row that starts with `#N/A` or a class `#1`.
    fn is_row_after_all(&self, after_sign: &str) -> bool {
        // A spreadsheet fills a cell with signs where the number is too wide for it.
        let is_too_wide = |field: &str| field.len() > 2 && field.bytes().all(|byte| byte == b'#');
        let has_values = self.fields.numbers().next().is_some()
            || is_failed_formula(after_sign)
            || self.fields.iter().all(is_too_wide);
        self.fields.width() == self.width()
            && has_values
            && !after_sign.starts_with(char::is_whitespace)
    }

    /// Whether the current line is a row of numbers behind a comment sign.
    fn is_commented_out(&self) -> bool {
        let first = comment(self.fields.get(0)).and_then(parse_loosely);
        first.is_some() && self.dialect.contents.first() != Some(&Content::Text)
    }

    /// Joins lines to the current one until its quoted field ends.
    fn close_quotes(&mut self) -> Result<()> {
        let mut next = Line::default();
        while self.line.text.len() <= MAX_LINE_BYTES && self.read_line(&mut next)? {
            self.line.text.push_str(&next.text);
            let may_close = next.text.matches('"').count() % 2 == 1;
            if may_close && self.fields.split(&self.line.text, self.dialect.separator) {
                // A quote that ends in the middle of a later field has swallowed the rows between.
                if self.fields.has_stray_quote {
                    break;
                }
                return Ok(());
            }
        }
        Err(self.error("a quote is never closed"))
    }

    fn field_error(&self, column: usize, cause: &str) -> Error {
        let name = self.names().map(|names| &names[column]).filter(|name| !name.is_empty());
        let name = name.map_or_else(|| (column + 1).to_string(), String::clone);
        self.error(format!("in column {name}, {cause}; correct or remove the row"))
    }

    /// The finite number in a column of the current row.
    #[inline]
    pub(crate) fn number(&mut self, column: usize) -> Result<f64> {
        let number = self.numbers.read(self.fields.get(column).trim(), self.line.number);
        number.map_err(|cause| self.field_error(column, &cause))
    }

    /// The text in a column of the current row, unless the cell is empty.
    pub(super) fn text(&self, column: usize) -> Option<&str> {
        let text = self.fields.get(column);
        (!text.is_empty() || self.fields.is_quoted(column)).then(|| csv_text::unguard(text))
    }

    /// A column of the current row as it should be written again, with a decimal point in a number.
    pub(super) fn cell(&self, column: usize) -> String {
        let text = self.text(column).unwrap_or_default();
        if self.has_numbers(column) { self.numbers.with_point(text) } else { text.to_owned() }
    }

    /// Makes the checks that need the whole table, and notes what was assumed or skipped.
    pub(crate) fn finish(&self, progress: &dyn Progress) -> Result<()> {
        if let Some((line, cause)) = self.numbers.doubt() {
            return Err(self.lines.error(line, cause));
        }
        if let Some((count, line)) = self.dialect.count.filter(|&(count, _)| count != self.rows) {
            let cause = format!("announces {count} rows, but {} follow", self.rows);
            return Err(self.lines.error(line, cause + "; the file may be cut short"));
        }
        let name = &self.lines.name;
        let note = |lines: &[u64], what: &str| match lines {
            [] => {}
            [line] => progress.note(&format!("{name}: line {line} is taken to be {what}")),
            [first, .., last] => {
                progress.note(&format!("{name}: lines {first} to {last} are taken to be {what}"));
            }
        };
        note(&self.dialect.titles, "a title");
        note(&self.dialect.subheaders, "more of the header, and skipped");
        if let Some(line) = self.footer {
            progress.note(&format!("{name}: all from line {line} on is taken to be a footer"));
        }
        if let Some(line) = self.first_commented_row {
            progress.note(&format!(
                "{name}: rows that are commented out, as line {line} is, are not read"
            ));
        }
        if let Some(line) = self.lines.first_legacy_line {
            progress.note(&format!(
                "{name}: line {line} is not UTF-8 and is read as Windows-1252; `encoding` names \
                 another encoding"
            ));
        }
        Ok(())
    }
}

/// The lines of `sample` that are not blank, with those joined over which a quoted field runs. A
/// joined line has the number of its last.
fn whole_rows(sample: &[Line]) -> Vec<Line> {
    let is_open = |text: &str| text.matches('"').count() % 2 == 1;
    let starts_field = |text: &str| {
        let before = text.rsplit_once('"').map_or("", |(before, _)| before);
        before.is_empty() || before.ends_with([',', ';', '\t', '|'])
    };
    let (mut rows, mut rest) = (Vec::new(), sample);
    while let [first, later @ ..] = rest {
        let opens =
            is_open(&first.text) && starts_field(&first.text) && comment(&first.text).is_none();
        let end = opens.then(|| later.iter().position(|line| is_open(&line.text))).flatten();
        let end =
            end.filter(|&end| !starts_field(&later[end].text) || later[end].text.starts_with('"'));
        let (row, after) = rest.split_at(end.map_or(1, |end| end + 2));
        let text: String = row.iter().map(|line| line.text.as_str()).collect();
        rows.extend(
            (!text.trim().is_empty()).then(|| Line { number: row[row.len() - 1].number, text }),
        );
        rest = after;
    }
    rows
}
