//! Works out from a table's first lines how it was saved.

use super::fields::{Fields, SPACES, comment, is_failed_formula};
use super::lines::Line;
use super::number::{is_missing, parse_loosely};

/// In order of preference where two fit equally well.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', SPACES];

/// The most rows of further names and units below a header.
const MAX_SUBHEADERS: usize = 8;

/// What a row of units says without brackets.
const UNITS: &str =
    "m km cm mm µm μm um nm micron microns meters metres px pixel pixels ft feet deg degrees ° -";

/// Whether `cell` could be in a row of units.
fn is_unit(cell: &str) -> bool {
    cell.is_empty() || cell.starts_with(['(', '[']) || UNITS.split(' ').any(|unit| unit == cell)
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
    /// The numbers of the lines among them that carry the header on, as with units.
    pub(super) subheaders: Vec<u64>,
    /// PSA's count of the rows, with its line.
    pub(super) count: Option<(u64, u64)>,
    /// Whether the first row could as well be the header `0,1` that pandas gives unnamed columns.
    pub(super) first_row_in_doubt: bool,
}

/// How well a separator fits. The earlier members count for more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Whether a line above the rows has as many fields as they have.
    header_agrees: bool,
    /// Whether it has the names that the caller looks for.
    header_is_known: bool,
    /// Whether it cuts every row alike and leaves no numbers joined. Only a separator that is not
    /// also found within numbers and names can show that.
    is_clean: bool,
    /// Whether no field is just another separator.
    leaves_no_separator: bool,
    /// The right separator cuts no number in two and leaves none joined to another field.
    digits: usize,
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

    /// The rows that have two numbers.
    fn numeric(&self) -> impl Iterator<Item = &Fields> {
        self.rows.iter().filter(|row| row.numbers().count() >= 2)
    }

    /// `most_rows` is the most that any separator finds with two numbers.
    fn score(&self, most_rows: usize) -> Score {
        let rows = self.numeric().count();
        let fields = || self.rows.iter().flat_map(Fields::iter);
        let alike = |a: &Fields, b: &Fields| a.len() == b.len() || a.width() == b.width();
        let is_joined = |field: &str| {
            let mut parts = field.split(['\t', ';', '|', ' ']).filter(|part| !part.is_empty());
            let is_number = |part| parse_loosely(part).is_some();
            parts.clone().count() > 1 && !is_number(field) && parts.all(is_number)
        };
        let (is_sure, joins) = (!matches!(self.separator, ',' | SPACES), fields().any(is_joined));
        let finds_rows = 2 * rows > most_rows;
        let above = self.header.or_else(|| self.first_row()?.checked_sub(1));
        let agrees = above.map(|at| &self.rows[at]).is_some_and(|names| {
            let agreeing = self.numeric().filter(|row| alike(row, names)).count();
            names.width() >= 2 && names.numbers().count() < 2 && 2 * agreeing > rows
        });
        let is_regular = |first| self.numeric().all(|row| alike(row, first));
        let regular = self.rows.iter().filter(|row| row.width() == self.width);
        Score {
            header_agrees: finds_rows && agrees && (is_sure || !joins),
            header_is_known: self.header.is_some(),
            is_clean: finds_rows
                && is_sure
                && !joins
                && self.numeric().next().is_some_and(is_regular),
            leaves_no_separator: finds_rows
                && !self
                    .numeric()
                    .flat_map(Fields::iter)
                    .any(|field| [",", ";", "|"].contains(&field)),
            digits: regular.flat_map(Fields::numbers).map(str::len).sum(),
        }
    }

    /// How many lines from `first` on carry a header on: they have names or units where the rows below have
    /// numbers, and no value anywhere.
    fn subheaders(&self, first: usize) -> usize {
        let Some(below) = self.rows[first..].iter().find(|row| row.numbers().count() >= 2) else {
            return 0;
        };
        let is_subheader = |row: &&Fields| {
            let over_numbers =
                (0..below.width()).filter(|&c| parse_loosely(below.get(c)).is_some());
            let cells = over_numbers.map(|column| row.get(column)).filter(|cell| !cell.is_empty());
            let cells: Vec<_> = cells.collect();
            let is_rule = |cell: &str| cell.chars().all(|c| "-=+: ".contains(c));
            let is_name = |cell: &&str| !is_missing(cell) && cell.starts_with(char::is_alphabetic);
            // A word that stands for a missing value, such as `n.d.`, is the same in each column.
            let has_names = cells.iter().all(is_name) && cells.iter().any(|cell| *cell != cells[0]);
            let has_units =
                cells.iter().all(|cell| is_unit(cell)) && cells.iter().any(|cell| *cell != "-");
            row.numbers().count() == 0 && (has_names || has_units || row.iter().all(is_rule))
        };
        self.rows[first..].iter().take(MAX_SUBHEADERS).take_while(is_subheader).count()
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
            return Some((Some((at, self.rows[at].names())), at + 1 + self.subheaders(at + 1)));
        }
        let first = self.first_row()?;
        // pandas numbers the columns that have no names.
        let names = self.rows[first].names();
        let numbered = names.iter().skip(1).zip(0..).all(|(name, n)| name.parse() == Ok(n));
        if names.len() > 2 && names[0].is_empty() && numbered {
            return Some((Some((first, names)), first + 1));
        }
        // A row of units that is all dashes looks like one of missing values.
        let is_dashes =
            |row: &Fields| row.width() > 0 && row.iter().all(|cell| ["", "-"].contains(&cell));
        let first = first + usize::from(first >= 1 && is_dashes(&self.rows[first]));
        let has_units = first >= 2
            && self.rows[first - 2].width() == self.width
            && self.rows[first - 1].width() > 0
            && self.rows[first - 1].iter().all(is_unit);
        let header = first.checked_sub(1 + usize::from(has_units)).and_then(|above| {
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
    content_of(&Vec::from_iter(rows.iter().map(|row| row.get(column))))
}

/// What a column with these first `cells` holds.
pub(super) fn content_of(cells: &[&str]) -> Content {
    let fields = || cells.iter().map(|cell| cell.trim());
    let counts_from = |first: u64| fields().zip(first..).all(|(field, n)| field.parse() == Ok(n));
    let is_value = |field: &&str| is_missing(field) || parse_loosely(field).is_some();
    let filled = fields().filter(|field| !field.is_empty()).count();
    if filled == 0 {
        Content::Empty
    } else if cells.len() >= 3 && (counts_from(0) || counts_from(1)) {
        Content::RowNumbers
    } else if 2 * fields().filter(is_value).count() >= filled {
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
            let trial = |&by: &char| Trial::new(lines, by, is_comment, is_header);
            let trials: Vec<_> = SEPARATORS.iter().rev().map(trial).collect();
            let most_rows = trials.iter().map(|trial| trial.numeric().count()).max()?;
            trials.into_iter().max_by_key(|trial| trial.score(most_rows))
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
        let header_at = header.as_ref().map_or(preamble, |(at, _)| *at);
        let numbers_of = |places: std::ops::Range<usize>| {
            let filled = places.filter(|&at| trial.rows[at].width() > 0).map(|at| lines[at].number);
            filled.filter(|&number| count.is_none_or(|(_, line)| line != number)).collect()
        };
        let (titles, subheaders) = (numbers_of(0..header_at), numbers_of(header_at + 1..preamble));
        // What follows the last row with numbers may be a footer.
        let body = &trial.rows[preamble..];
        let end = body
            .iter()
            .rposition(|row| row.numbers().count() >= 2)
            .map_or(body.len(), |last| last + 1);
        let rows: Vec<_> = body[..end].iter().filter(|row| row.width() > 0).collect();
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
            subheaders,
            count,
            first_row_in_doubt,
        })
    }
}
