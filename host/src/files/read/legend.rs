//! What a file says of its points, besides where they are.

use super::axes::{is_among, words};
use super::columns::Selection;

const ANGLES: [&str; 2] = ["lon long lng longitude", "lat latitude"];

/// The units of length that are known in the name of a column.
const UNITS: &str = "km m cm mm µm μm um nm px pixel pixels micron microns ft";

/// The names of columns that count pictures or plots, in lower case and with letters only.
const BATCHES: &str = "image imagenumber imageid imagename frame slice plot plotid quadrat \
                       replicate sample sampleid well fov roi set";

#[derive(Clone, Debug, Default)]
pub(crate) struct Legend {
    /// Whether x and y are called longitude and latitude.
    pub(crate) names_degrees: bool,
    pub(crate) is_geojson: bool,
    /// The unit of length in the names of both x and y.
    pub(crate) unit: Option<String>,
    /// An unread column whose name and values suggest that it tells sets apart.
    pub(crate) batches: Option<String>,
}

impl Legend {
    /// `names` is empty if there is no header.
    pub(super) fn of(names: &[String], xy: [usize; 2]) -> Self {
        let names = xy.map(|column| names.get(column).map_or("", String::as_str));
        let is_angle =
            |axis: usize| words(names[axis]).iter().any(|word| is_among(word, ANGLES[axis]));
        let [unit, other] = names.map(|name| {
            let last = name.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
            last.filter(|word| is_among(word, UNITS))
        });
        let unit = unit.filter(|_| unit == other).map(str::to_owned);
        Self { names_degrees: is_angle(0) && is_angle(1), unit, ..Self::default() }
    }
}

/// Watches a column that may tell sets apart.
pub(super) struct Batches {
    pub(super) column: usize,
    pub(super) name: String,
    first: Option<String>,
}

impl Batches {
    pub(super) fn among(names: &[String], selection: Selection) -> Option<Self> {
        let counts = |&column: &usize| {
            !selection.has(column) && is_among(&words(&names[column]).concat(), BATCHES)
        };
        let column = (0..names.len()).find(counts).filter(|_| selection.set.is_none())?;
        Some(Self { column, name: names[column].clone(), first: None })
    }

    /// Whether `value` is not that of the first row.
    pub(super) fn changes(&mut self, value: &str) -> bool {
        self.first.get_or_insert_with(|| value.to_owned()) != value
    }
}
