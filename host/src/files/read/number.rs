//! Numbers with either decimal mark, read without guessing whether `1,234` is one or a thousand.

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalMark {
    /// This mark, and the one that then groups thousands.
    fn characters(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// The last mark in `text`.
    fn of(text: &str) -> Option<Self> {
        text.bytes().rev().find_map(|byte| match byte {
            b'.' => Some(Self::Point),
            b',' => Some(Self::Comma),
            _ => None,
        })
    }
}

/// Whether `whole` is digits in groups of three, as in `-12,345,678`.
fn is_grouped(whole: &str, separators: &[char]) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(separators);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
}

fn parse(text: &str, mark: DecimalMark) -> Option<f64> {
    if let (DecimalMark::Point, Ok(value)) = (mark, text.parse()) {
        return Some(value);
    }
    let (mark, other) = mark.characters();
    let separators = [other, ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    if text.ends_with(',') || (whole.contains(separators) && !is_grouped(whole, &separators)) {
        return None;
    }
    let point = if text.contains(mark) { "." } else { "" };
    format!("{}{point}{fraction}", whole.replace(separators, "")).replace('−', "-").parse().ok()
}

/// The value of `text` under either mark. This only tells numbers from words.
pub(super) fn parse_loosely(text: &str) -> Option<f64> {
    parse(text, DecimalMark::Point).or_else(|| parse(text, DecimalMark::Comma))
}

/// Whether `text` is how programs write a number that they do not have.
pub(super) fn is_missing(text: &str) -> bool {
    let known = ["na", "n/a", "null", "none", "-", "?"];
    // Spreadsheets write `#N/A`, `#DIV/0!` and the like.
    let is_error = text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_uppercase));
    is_error || known.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// At most the start of a field, for a message.
pub(super) fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// Reads the numbers of one file, and checks that they agree on the decimal mark.
pub(super) struct Numbers {
    given: Option<DecimalMark>,
    seen: Option<DecimalMark>,
    /// Whether something has shown that a comma does not group thousands.
    comma_is_certain: bool,
    first_doubt: Option<(u64, String)>,
}

impl Numbers {
    /// Semicolons between the fields are what spreadsheets write when the comma is taken.
    pub(super) fn new(given: Option<DecimalMark>, semicolons: bool) -> Self {
        Self { given, seen: None, comma_is_certain: semicolons, first_doubt: None }
    }

    /// A finite number, or what is wrong with `text`.
    #[inline]
    pub(super) fn read(&mut self, text: &str, line: u64) -> Result<f64, String> {
        let own = DecimalMark::of(text);
        let value = match parse(text, self.given.or(own).unwrap_or(DecimalMark::Point)) {
            Some(value) if value.is_finite() => value,
            Some(_) => return Err(format!("{} is not finite", excerpt(text))),
            None if text.is_empty() => return Err("the value is missing".into()),
            None => return Err(format!("{} is not a number", excerpt(text))),
        };
        if let (None, Some(mark)) = (self.given, own) {
            if *self.seen.get_or_insert(mark) != mark {
                return Err(format!(
                    "{} has another decimal mark than the numbers before it, unless one groups \
                     thousands and `decimal` says which",
                    excerpt(text)
                ));
            }
            if mark == DecimalMark::Comma && !self.comma_is_certain {
                self.comma_is_certain = !is_grouped(text, &[',']);
                self.first_doubt.get_or_insert_with(|| (line, excerpt(text)));
            }
        }
        Ok(value)
    }

    /// `text` with a decimal point, if it is a number with this file's decimal comma.
    pub(super) fn with_point(&self, text: &str) -> String {
        let has_commas = match self.given.or(self.seen) {
            Some(mark) => mark == DecimalMark::Comma,
            None => self.comma_is_certain,
        };
        let pointed = text.replacen(',', ".", usize::from(has_commas));
        if pointed.parse::<f64>().is_ok() { pointed } else { text.to_owned() }
    }

    /// After the last number: the line and the cause, if all commas could also group thousands.
    pub(super) fn doubt(&self) -> Option<(u64, String)> {
        let (line, text) = self.first_doubt.as_ref().filter(|_| !self.comma_is_certain)?;
        let cause =
            "may mark decimals or group thousands; give `decimal = comma` or `decimal = point`";
        Some((*line, format!("the comma in {text} {cause}")))
    }
}
