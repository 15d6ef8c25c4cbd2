//! What the names of columns say about their axes. x is the eastward one.

/// Words that name an axis, also within a longer name such as `decimalLatitude` or `POINT_X`.
const WORDS: [&str; 2] = [
    "x east easting eastings lon lng longitude rechtswert ost",
    "y north northing northings lat latitude hochwert nord",
];

/// Words that name an axis only beside a name of the other: a long axis is no longitude.
const AMBIGUOUS: [&str; 2] = ["long col column", "row"];

/// Words that may stand beside an axis in the name of a position, unlike `error` or `size`.
const OF_POSITIONS: &str = "pos position point coord coordinate centroid center centre location loc \
                            cell decimal utm gps long e n m c mm µm μm um nm px";

pub(super) fn is_among(word: &str, known: &str) -> bool {
    known.split(' ').any(|known| known == word)
}

/// Letters that name the axes where two names differ in nothing else, as `XM` and `YM` do.
const LETTERS: [[char; 2]; 2] = [['x', 'y'], ['e', 'n']];

/// `name` without a unit in brackets.
pub(super) fn without_unit(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or_default().trim()
}

/// The words of `name` in lower case. A capital after a small letter starts one.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for letter in without_unit(name).chars() {
        if letter.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        before = letter;
    }
    spaced
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// 0 for a name of x and 1 for a name of y.
pub(super) fn axis_of(name: &str) -> Option<usize> {
    let words = words(name);
    match WORDS.map(|known| words.iter().any(|word| is_among(word, known))) {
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
    let names_axis = |name: &str, axis: usize| match axis_of(name) {
        Some(named) => named == axis,
        None => words(name).iter().any(|word| is_among(word, AMBIGUOUS[axis])),
    };
    (names_axis(x, 0) && names_axis(y, 1))
        || differ_by(x, y, LETTERS[0])
        || (differ_by(x, y, LETTERS[1]) && is_letter(x))
}

/// Whether `name` says nothing but an axis and that it is of a position, as `Centroid X` does.
pub(super) fn is_position(name: &str) -> bool {
    words(name).iter().all(|word| {
        let rest = word.strip_prefix(['x', 'y']).unwrap_or(word);
        rest.is_empty()
            || is_among(rest, OF_POSITIONS)
            || WORDS.iter().any(|known| is_among(word, known))
    })
}
