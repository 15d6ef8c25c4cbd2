//! Keeps a user's text a piece of text in a CSV file, for parsers and for spreadsheets.

/// Whether a spreadsheet would run `text` as a formula, once leading apostrophes are gone.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err()
}

/// `text` as a field: quoted if need be, and behind an apostrophe if it looks like a formula.
pub(crate) fn field(text: &str) -> String {
    let guard = if is_formula(text) { "'" } else { "" };
    if text.is_empty() || text.trim() != text || text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The text that [`field`] was given, from what a parser reads back.
pub(crate) fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text)
}
