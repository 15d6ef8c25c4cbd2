//! Splits a line into fields, and tells comments from rows.

use super::number::parse_loosely;

/// The separator that stands for any run of white space.
pub(super) const SPACES: char = ' ';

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
    pub(super) fn of(line: &str, separator: char) -> Self {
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

    pub(super) fn names(&self) -> Vec<String> {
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
