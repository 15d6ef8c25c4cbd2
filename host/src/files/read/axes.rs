//! What the names of columns say about their axes. x is the eastward one.

/// Words that name an axis, also within a longer name such as `decimalLatitude` or `POINT_X`.
const WORDS: [&[&str]; 2] = [
    &[
        "x",
        "east",
        "easting",
        "eastings",
        "lon",
        "long",
        "lng",
        "longitude",
        "rechtswert",
        "ost",
        "col",
        "column",
    ],
    &["y", "north", "northing", "northings", "lat", "latitude", "hochwert", "nord", "row"],
];

/// Letters that name the axes where two names differ in nothing else, as `XM` and `YM` do.
const LETTERS: [[char; 2]; 2] = [['x', 'y'], ['e', 'n']];

/// `name` without a unit in brackets.
pub(super) fn without_unit(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or_default().trim()
}

/// The words of `name` in lower case. A capital after a small letter starts one.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for letter in without_unit(name).chars() {
        if letter.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        before = letter;
    }
    spaced.split(|c: char| !c.is_alphabetic()).map(str::to_owned).collect()
}

/// 0 for a name of x and 1 for a name of y.
pub(super) fn axis_of(name: &str) -> Option<usize> {
    let words = words(name);
    match WORDS.map(|known| words.iter().any(|word| known.contains(&word.as_str()))) {
        [true, false] => Some(0),
        [false, true] => Some(1),
        _ => None,
    }
}

/// Whether `second` is `first` with one letter `from` changed to `to`.
pub(super) fn differ_by(first: &str, second: &str, [from, to]: [char; 2]) -> bool {
    let [first, second] = [first, second].map(|name| without_unit(name).to_lowercase());
    let changes = first.chars().zip(second.chars()).filter(|(a, b)| a != b);
    first.len() == second.len() && changes.eq([(from, to)])
}

/// Whether these are the names of x and y, in that order.
pub(super) fn are_pair(x: &str, y: &str) -> bool {
    let is_letter = |name: &str| words(name).iter().any(|word| word == "e");
    (axis_of(x), axis_of(y)) == (Some(0), Some(1))
        || differ_by(x, y, LETTERS[0])
        || (differ_by(x, y, LETTERS[1]) && is_letter(x))
}
