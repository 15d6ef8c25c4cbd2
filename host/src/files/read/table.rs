//! A text table of numbers, row by row, however it was saved. Points and curves are read from it.

use std::collections::VecDeque;

use super::dialect::{Content, Dialect, Fields, comment, is_failed_formula};
use super::lines::{Line, Lines};
use super::number::{Numbers, parse_loosely};
use super::{ReadOptions, Source};
use crate::error::counted;
use crate::files::{Input, csv_text};
use crate::limits::MAX_LINE_BYTES;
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
        let mut lines = Lines::new(source, options.encoding.as_deref())?;
        let (mut sample, mut line, mut rows, mut bytes) = (Vec::new(), Line::default(), 0, 0);
        while rows < SAMPLE_LINES && bytes < SAMPLE_BYTES && lines.read(&mut line)? {
            rows += usize::from(comment(&line.text).is_none() && !line.text.trim().is_empty());
            bytes += line.text.len() + size_of::<Line>();
            sample.push(line.clone());
        }
        let filled: Vec<_> = sample.iter().filter(|l| !l.text.trim().is_empty()).cloned().collect();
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

    pub(super) fn contents(&self) -> &[Content] {
        &self.dialect.contents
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
        loop {
            let mut line = std::mem::take(&mut self.line);
            let found = self.read_line(&mut line)?;
            self.line = line;
            if !found {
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
                let cause =
                    format!("has {} where the table has {expected}", counted(width, "field"));
                return Err(self.error(cause + "; correct or remove the row"));
            }
            if width > 0 {
                self.rows += 1;
                return Ok(Some(Entry::Row));
            }
        }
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
        first.is_some() && self.contents().first() != Some(&Content::Text)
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

    /// The text in a column of the current row.
    pub(super) fn text(&self, column: usize) -> Result<&str> {
        match self.fields.get(column) {
            "" if !self.fields.is_quoted(column) => {
                Err(self.field_error(column, "the value is missing"))
            }
            text => Ok(csv_text::unguard(text)),
        }
    }

    /// Makes the checks that need the whole table, and notes what was assumed or skipped.
    pub(crate) fn finish(self, progress: &dyn Progress) -> Result<()> {
        if let Some((line, cause)) = self.numbers.doubt() {
            return Err(self.lines.error(line, cause));
        }
        if let Some((count, line)) = self.dialect.count.filter(|&(count, _)| count != self.rows) {
            let cause = format!("announces {count} rows, but {} follow", self.rows);
            return Err(self.lines.error(line, cause + "; the file may be cut short"));
        }
        let name = &self.lines.name;
        match self.dialect.titles[..] {
            [] => {}
            [line] => progress.note(&format!("{name}: line {line} is taken to be a title")),
            [first, .., last] => {
                progress.note(&format!("{name}: lines {first} to {last} are taken to be a title"));
            }
        }
        if let Some(line) = self.first_commented_row {
            progress.note(&format!(
                "{name}: rows that are commented out, as line {line} is, are not read"
            ));
        }
        if let Some(line) = self.lines.first_legacy_line {
            progress.note(&format!(
                "{name}: line {line} is not UTF-8 and is read as Windows-1252; --encoding names \
                 another encoding"
            ));
        }
        Ok(())
    }
}
