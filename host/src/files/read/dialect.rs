//! Splits lines into fields, and works out from a table's first lines how it was saved.

use super::lines::Line;
use super::number::{is_missing, parse_loosely};

/// The separator that stands for any run of white space.
const SPACES: char = ' ';

/// In order of preference where two fit equally well.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', SPACES];

/// The fields of one row, without their quotes and the space around them.
#[derive(Default)]
pub(super) struct Fields {
    text: String,
    /// Where each field ends in `text`, and whether it was quoted.
    ends: Vec<(usize, bool)>,
    /// Whether a field goes on after its closing quote.
    pub(super) has_stray_quote: bool,
}

impl Fields {
    fn of(line: &str, separator: char) -> Self {
        let mut fields = Self::default();
        fields.split(line, separator);
        fields
    }

    /// Takes the fields of `line`. Returns false if it ends inside quotes.
    pub(super) fn split(&mut self, line: &str, separator: char) -> bool {
        self.text.clear();
        self.ends.clear();
        self.has_stray_quote = false;
        let separates = |c: char| c == separator || (separator == SPACES && c.is_whitespace());
        let pads = |c: char| c.is_whitespace() && (separator == SPACES || c != separator);
        let mut rest = line.trim_end_matches(pads);
        loop {
            rest = rest.trim_start_matches(pads);
            let quoted = rest.starts_with('"');
            while let Some(inside) = rest.strip_prefix('"') {
                let Some((part, after)) = inside.split_once('"') else { return false };
                self.text.push_str(part);
                if after.starts_with('"') {
                    self.text.push('"');
                }
                rest = after;
            }
            let next = rest.split_once(separates);
            let bare = next.map_or(rest, |(field, _)| field).trim_end();
            self.has_stray_quote |= quoted && !bare.is_empty();
            self.text.push_str(bare);
            self.ends.push((self.text.len(), quoted));
            match next {
                Some((_, after)) => rest = after,
                None => return true,
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The field in `column`, which is empty past the last.
    pub(super) fn get(&self, column: usize) -> &str {
        let start = column.checked_sub(1).and_then(|before| self.ends.get(before));
        self.ends.get(column).map_or("", |end| &self.text[start.map_or(0, |s| s.0)..end.0])
    }

    pub(super) fn is_quoted(&self, column: usize) -> bool {
        self.ends.get(column).is_some_and(|end| end.1)
    }

    /// The number of fields without the empty ones at the end.
    pub(super) fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.get(column))
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = &str> {
        self.iter().filter(|field| parse_loosely(field.trim()).is_some())
    }

    fn names(&self) -> Vec<String> {
        self.iter().map(|name| name.trim().to_owned()).collect()
    }
}

/// The text after the comment sign, if `line` starts with one. Code fences count too.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    ["#", "%", "//", "```"].iter().find_map(|sign| line.strip_prefix(sign))
}

/// Whether the text after a `#` is a spreadsheet's failed formula, such as `#N/A` or `#DIV/0!`.
pub(super) fn is_failed_formula(after_sign: &str) -> bool {
    let word = after_sign.split([',', ';', '\t', ' ', '\r', '\n']).next().unwrap_or_default();
    let shouted = word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase);
    ["N/A", "NV", "N/D", "N/B"].contains(&word) || (shouted && word.ends_with(['!', '?']))
}

/// What a column holds in the first rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Empty,
    Numbers,
    /// 0, 1, 2 … or 1, 2, 3 …
    RowNumbers,
    Text,
}

/// How a table was saved.
pub(super) struct Dialect {
    pub(super) separator: char,
    /// The column names, if there is a header.
    pub(super) names: Option<Vec<String>>,
    pub(super) contents: Vec<Content>,
    /// How many of the first lines come before the rows.
    pub(super) preamble: usize,
    /// The numbers of the lines among them that are neither comments nor the header.
    pub(super) titles: Vec<u64>,
    /// PSA's count of the rows, with its line.
    pub(super) count: Option<(u64, u64)>,
    /// Whether the first row could as well be the header `0,1` that pandas gives unnamed columns.
    pub(super) first_row_in_doubt: bool,
}

/// The place of a header among the first lines, and its names.
type Header = (usize, Vec<String>);

/// The first lines, split at one separator.
struct Trial<'a> {
    separator: char,
    lines: &'a [Line],
    rows: Vec<Fields>,
    /// The line that has the names which the caller looks for.
    header: Option<usize>,
    /// The most common width of the rows that have two numbers.
    width: usize,
}

impl<'a> Trial<'a> {
    /// `is_comment` is asked about the text after a comment sign.
    fn new(
        lines: &'a [Line],
        separator: char,
        is_comment: fn(&str) -> bool,
        is_header: &dyn Fn(&[String]) -> bool,
    ) -> Self {
        let split = |line: &Line| match comment(&line.text) {
            Some(text) if is_comment(text) => Fields::default(),
            _ => Fields::of(&line.text, separator),
        };
        let mut rows: Vec<_> = lines.iter().map(split).collect();
        let numeric = || rows.iter().filter(|row| row.numbers().count() >= 2);
        let widths: Vec<_> = numeric().map(Fields::width).collect();
        let votes = |width: &&usize| widths.iter().filter(|other| other == width).count();
        let width = widths.iter().rev().max_by_key(votes).copied().unwrap_or(0);
        // Where rows start with a name, `#1,0.5,0.5` is one of them.
        if numeric().all(|row| parse_loosely(row.get(0).trim()).is_none()) {
            for (row, line) in rows.iter_mut().zip(lines).filter(|(row, _)| row.width() == 0) {
                let fields = Fields::of(&line.text, separator);
                let is_named = comment(fields.get(0))
                    .is_some_and(|name| name.starts_with(char::is_alphanumeric));
                if is_named && fields.width() == width && fields.numbers().count() >= 2 {
                    *row = fields;
                }
            }
        }
        // A header comes before the first row that has nothing but numbers.
        let only_numbers = |row: &Fields| row.width() >= 2 && row.numbers().count() == row.width();
        let above = rows.iter().take_while(|row| !only_numbers(row)).count();
        // In a sentence, spaces also part the words x and y.
        let fits = |row: &Fields| separator != SPACES || width == 0 || row.width() <= width;
        let header = rows[..above].iter().position(|row| fits(row) && is_header(&row.names()));
        Self { separator, lines, rows, header, width }
    }

    /// The right separator cuts no number in two and leaves none joined to another field.
    fn score(&self) -> (bool, usize) {
        let regular = self.rows.iter().filter(|row| row.width() == self.width);
        (self.header.is_some(), regular.flat_map(Fields::numbers).map(str::len).sum())
    }

    /// Where the rows start if no header says so. A damaged first row must count as a row.
    fn first_row(&self) -> Option<usize> {
        let is_row = |row: &Fields| {
            let numbers = row.numbers().count();
            numbers >= 2 && (row.width() == self.width || numbers == row.width())
        };
        let could_be_row = |row: &Fields| {
            let is_value = |field: &str| is_missing(field) || parse_loosely(field).is_some();
            let values = row.iter().filter(|field| is_value(field)).count();
            values > 0 && (row.width() == self.width || values == row.width())
        };
        let first = self.rows.iter().position(is_row)?;
        Some(first - self.rows[..first].iter().rev().take_while(|row| could_be_row(row)).count())
    }

    /// The header, and the place of the first line after it.
    fn find_header(
        &self,
        is_header: &dyn Fn(&[String]) -> bool,
    ) -> Option<(Option<Header>, usize)> {
        if let Some(at) = self.header {
            return Some((Some((at, self.rows[at].names())), at + 1));
        }
        let first = self.first_row()?;
        // pandas numbers the columns that have no names.
        let names = self.rows[first].names();
        let numbered = names.iter().skip(1).zip(0..).all(|(name, n)| name.parse() == Ok(n));
        if names.len() > 2 && names[0].is_empty() && numbered {
            return Some((Some((first, names)), first + 1));
        }
        let header = first.checked_sub(1).and_then(|above| {
            // NumPy writes its header as a comment.
            let commented = comment(&self.lines[above].text);
            let names = Fields::of(commented.unwrap_or(&self.lines[above].text), self.separator);
            let row_names = self.rows[first].is_quoted(0) && names.is_quoted(0);
            let fits =
                names.width() == self.width || (row_names && names.width() + 1 == self.width);
            let names = names.names();
            (fits && (commented.is_none() || is_header(&names))).then_some((above, names))
        });
        Some((header, first))
    }
}

fn content(rows: &[&Fields], column: usize) -> Content {
    let fields = || rows.iter().map(|row| row.get(column).trim());
    let counts_from = |first: u64| fields().zip(first..).all(|(field, n)| field.parse() == Ok(n));
    let is_value =
        |field: &&str| field.is_empty() || is_missing(field) || parse_loosely(field).is_some();
    if fields().all(str::is_empty) {
        Content::Empty
    } else if rows.len() >= 3 && (counts_from(0) || counts_from(1)) {
        Content::RowNumbers
    } else if 2 * fields().filter(is_value).count() >= rows.len() {
        Content::Numbers
    } else {
        Content::Text
    }
}

impl Dialect {
    /// The dialect of a table whose first lines, without the blank ones, are `lines`, or none if
    /// they have neither a header that `is_header` knows nor a row with two numbers.
    pub(super) fn detect(lines: &[Line], is_header: &dyn Fn(&[String]) -> bool) -> Option<Self> {
        let best = |is_comment| {
            let trials =
                SEPARATORS.iter().rev().map(|&by| Trial::new(lines, by, is_comment, is_header));
            trials.max_by_key(Trial::score)
        };
        // If only comments have numbers, they are rows that start with the likes of `#1`.
        let usual = best(|text| !is_failed_formula(text)).filter(|trial| trial.width > 0);
        let trial = usual.or_else(|| best(|text| text.starts_with(char::is_whitespace)))?;
        let (header, mut preamble) = trial.find_header(is_header)?;
        let mut count = None;
        if header.is_none() && trial.rows[preamble].width() == 1 {
            let declared = trial.rows[preamble].get(0).parse().ok();
            count = declared.map(|rows| (rows, lines[preamble].number));
            preamble += usize::from(count.is_some());
        }
        let is_title = |&at: &usize| {
            let is_count = count.is_some_and(|(_, line)| line == lines[at].number);
            let is_header = header.as_ref().is_some_and(|(header, _)| *header == at);
            trial.rows[at].width() > 0 && !is_count && !is_header
        };
        let titles = (0..preamble).filter(is_title).map(|at| lines[at].number).collect();
        let rows: Vec<_> = trial.rows[preamble..].iter().filter(|row| row.width() > 0).collect();
        let mut names = header.map(|(_, names)| names);
        if let Some(names) = names.as_mut().filter(|names| names.len() + 1 == trial.width) {
            // R's `write.table` gives the column of row names no place in the header.
            let quoted = rows.iter().all(|row| row.is_quoted(0) && row.width() == trial.width);
            if quoted || content(&rows, 0) == Content::RowNumbers {
                names.insert(0, String::new());
            }
        }
        let width = names.as_ref().map_or(trial.width, Vec::len);
        let contents = (0..width).map(|column| content(&rows, column)).collect();
        let is_whole = |field: &str| field.parse::<i64>().is_ok();
        let first_row_in_doubt = names.is_none()
            && count.is_none()
            && trial.separator != SPACES
            && rows.len() > 1
            && rows[0].iter().zip(0..).all(|(field, column)| field.parse() == Ok(column))
            && !rows[1..].iter().any(|row| row.iter().any(is_whole));
        Some(Self {
            separator: trial.separator,
            names,
            contents,
            preamble,
            titles,
            count,
            first_row_in_doubt,
        })
    }
}
