//! Parsers of the values that flags take.

use bluetile::{Result, Window};

/// `N` values between `separators`, which `form` shows to the user.
pub(crate) fn parse_list<T: std::str::FromStr, const N: usize>(
    text: &str,
    separators: &[char],
    form: &str,
) -> Result<[T; N], String> {
    let values: Option<Vec<T>> = text.split(separators).map(|v| v.trim().parse().ok()).collect();
    values.and_then(|values| values.try_into().ok()).ok_or_else(|| format!("expected {form}"))
}

/// What may stand between a width and a height.
pub(crate) const TIMES: &[char] = &['x', 'X', '×'];

pub(crate) fn parse_window(text: &str) -> Result<Window, String> {
    let [x0, y0, x1, y1] = parse_list(text, &[','], "four numbers, as in -1,0,3,2.5")?;
    Window::new([x0, y0], [x1, y1]).map_err(|error| error.to_string())
}

pub(super) fn parse_size(text: &str) -> Result<Window, String> {
    let size = parse_list(text, TIMES, "a width and a height, as in 1920x1080")?;
    Window::new([0.0; 2], size).map_err(|error| error.to_string())
}

pub(crate) fn parse_pixels(text: &str) -> Result<[u32; 2], String> {
    parse_list(text, TIMES, "a width and a height in whole pixels, as in 1920x1080")
}

/// A number of points, also as `1e6` or `1_000_000`.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    // `1.000` is one to some and a thousand to others, so a point needs an exponent.
    let scientific = || digits.parse::<f64>().ok().filter(|_| digits.contains(['e', 'E']));
    let whole = || scientific().filter(|n| *n >= 0.0 && n.fract() == 0.0).map(|n| n as u64);
    digits.parse().ok().or_else(whole).ok_or_else(|| "expected a count, as in 4096 or 1e6".into())
}

pub(crate) fn parse_seconds(text: &str) -> Result<std::time::Duration, String> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit = seconds.map(|seconds| std::time::Duration::from_secs_f64(seconds.min(1e9)));
    limit.ok_or_else(|| "expected a number of seconds above 0, as in 30 or 0.5".into())
}

/// A length on paper, which must name its unit.
pub(crate) fn parse_millimetres(text: &str) -> Result<f64, String> {
    let text = text.trim().to_ascii_lowercase();
    let in_unit = |(unit, millimetres): (&str, f64)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * millimetres)
    };
    let length = [("mm", 1.0), ("cm", 10.0), ("in", 25.4)].into_iter().find_map(in_unit);
    length
        .filter(|length| length.is_normal() && *length > 0.0)
        .ok_or_else(|| "expected a length above 0 with its unit, as in 180mm, 18cm or 7in".into())
}
