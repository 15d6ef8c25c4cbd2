//! Which columns hold the coordinates and the classes.

use std::str::FromStr;

use super::ReadOptions;
use super::axes::{are_pair, axis_of, differ_by, is_position, without_unit};
use super::collector::Collector;
use super::dialect::Content;
use super::number::{excerpt, parse_loosely};
use crate::{Error, Progress};

/// A choice of columns, by name or by number from 1: x, y, and then `z=`, `class=` and `set=`
/// if wanted. Rows with the same value in the column `set=` form a point set of their own.
/// Without its label, a further column is z if it holds numbers, and otherwise the class.
///
/// ```
/// let mut options = bluetile::files::ReadOptions::default();
/// options.columns = Some("east,north,class=5".parse()?);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    xy: [String; 2],
    further: Vec<(Option<Role>, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Z,
    Class,
    Set,
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let further = |item: &&str| match item.split_once('=') {
            Some(("z", column)) => (Some(Role::Z), column.to_owned()),
            Some(("class", column)) => (Some(Role::Class), column.to_owned()),
            Some(("set", column)) => (Some(Role::Set), column.to_owned()),
            _ => (None, (*item).to_owned()),
        };
        let sets = |items: &[&str]| usize::from(items.iter().any(|item| item.starts_with("set=")));
        match &text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            items @ [x, y, rest @ ..] if rest.len() <= 2 + sets(rest) && !items.contains(&"") => {
                let xy = [x.strip_prefix("x=").unwrap_or(x), y.strip_prefix("y=").unwrap_or(y)];
                Ok(Self { xy: xy.map(str::to_owned), further: rest.iter().map(further).collect() })
            }
            _ => Err(Error::Argument(
                "expected two to four columns, as in 2,3 or east,north,class=species, and at most one set=…".into(),
            )),
        }
    }
}

/// The names by which x and y are known without being told.
const AXIS_NAMES: [[&str; 2]; 2] = [["x", "y"], ["easting", "northing"]];

/// The columns called `wanted`, in any letter case and with or without a unit in brackets.
fn called(names: &[String], wanted: &str) -> Vec<usize> {
    let wanted = wanted.to_lowercase();
    let matches = |name: &str| {
        let name = name.to_lowercase();
        name == wanted || without_unit(&name) == wanted
    };
    (0..names.len()).filter(|&column| matches(&names[column])).collect()
}

/// Whether `names` are those of a table of points.
pub(super) fn is_header(names: &[String], columns: Option<&Columns>) -> bool {
    let has = |wanted: &str| wanted.parse::<usize>().is_err() && !called(names, wanted).is_empty();
    columns.is_some_and(|columns| columns.xy.iter().all(|wanted| has(wanted)))
        || AXIS_NAMES.iter().any(|pair| pair.iter().all(|wanted| has(wanted)))
        || ((2..=MAX_PAIRED).contains(&names.len())
            && names.iter().all(|name| parse_loosely(name).is_none())
            && names.iter().any(|x| is_position(x) && names.iter().any(|y| are_pair(x, y))))
}

/// The chosen columns, counted from 0.
#[derive(Clone, Copy)]
pub(super) struct Selection {
    pub(super) xy: [usize; 2],
    pub(super) z: Option<usize>,
    pub(super) class: Option<usize>,
    pub(super) set: Option<usize>,
    /// Whether the choice of x and y is a guess that the user should hear of.
    guessed: bool,
}

impl Selection {
    pub(super) fn has(self, column: usize) -> bool {
        self.xy.contains(&column) || [self.z, self.class, self.set].contains(&Some(column))
    }
}

/// The most names in a message.
pub(super) const MAX_LISTED: usize = 40;

/// More columns than this are not searched for a pair of names, since the pairs are too many.
const MAX_PAIRED: usize = 256;

/// The columns of one file. `names` is empty if it has no header.
pub(super) struct Available<'a> {
    pub(super) names: &'a [String],
    pub(super) contents: &'a [Content],
}

impl Available<'_> {
    /// The columns to read, or why they cannot be told.
    pub(super) fn select(&self, columns: Option<&Columns>) -> Result<Selection, String> {
        match columns {
            Some(columns) => self.chosen(columns),
            None => self.by_name()?.map_or_else(|| self.by_content(), Ok),
        }
    }

    /// If `options` say so, announces each column that is not in `selection` and has a name or data
    /// to `points`. Returns them, each with its number there.
    pub(super) fn keep(
        &self,
        selection: Selection,
        options: &ReadOptions,
        points: &mut Collector<'_>,
    ) -> Vec<(usize, usize)> {
        let others =
            (0..self.contents.len()).filter(|&column| options.keep && !selection.has(column));
        let announce = |column: usize| match self.names.get(column).filter(|name| !name.is_empty())
        {
            Some(name) => Some((column, points.add_column(name))),
            None if self.contents[column] == Content::Empty => None,
            None => Some((column, points.add_column(&format!("column_{}", column + 1)))),
        };
        others.filter_map(announce).collect()
    }

    /// Tells of a guess, and of the columns that hold data and were neither chosen nor kept.
    pub(super) fn note(
        &self,
        selection: Selection,
        options: &ReadOptions,
        name: &str,
        progress: &dyn Progress,
    ) {
        if selection.guessed {
            let [x, y] = selection.xy.map(|column| self.label(column));
            progress.note(&format!(
                "{name}: column {x} is taken for x and {y} for y; `columns` picks others"
            ));
        }
        let is_id = self.names.first().is_some_and(|name| name.eq_ignore_ascii_case("id"));
        let with_data = (0..usize::from(is_id)).chain(self.with_data());
        let left_out = self.list(with_data.filter(|&column| !selection.has(column)));
        if options.columns.is_none() && !options.keep && !left_out.is_empty() {
            progress.note(&format!("{name}: not read: column {left_out}; `columns` picks others"));
        }
    }

    fn label(&self, column: usize) -> String {
        self.names.get(column).map_or_else(|| (column + 1).to_string(), |name| excerpt(name))
    }

    fn list(&self, mut columns: impl Iterator<Item = usize>) -> String {
        let labels: Vec<_> =
            columns.by_ref().take(MAX_LISTED).map(|column| self.label(column)).collect();
        labels.join(", ") + if columns.next().is_some() { " …" } else { "" }
    }

    /// The names of all columns, or their numbers, for a message.
    pub(super) fn listed(&self) -> String {
        self.list(0..self.contents.len())
    }

    /// The columns that are neither empty nor the index that R or pandas added.
    fn with_data(&self) -> impl Iterator<Item = usize> {
        let is_index = |name: &String| {
            ["", "unnamed: 0", "index", "id"].contains(&name.to_lowercase().as_str())
        };
        let first = usize::from(self.names.first().is_some_and(is_index));
        (first..self.contents.len()).filter(|&column| self.contents[column] != Content::Empty)
    }

    /// The one column called `wanted`. R calls an index that it has read back `X`, so where letter
    /// case alone tells two apart, it counts.
    fn find(&self, wanted: &str) -> Result<Option<usize>, String> {
        let mut found = called(self.names, wanted);
        if found.len() > 1 && found.iter().any(|&column| self.names[column] == wanted) {
            found.retain(|&column| self.names[column] == wanted);
        }
        match found[..] {
            [first, second, ..] => Err(format!(
                "columns {} and {} are both called {wanted}, among {}; pick by number with `columns`",
                first + 1,
                second + 1,
                self.listed()
            )),
            _ => Ok(found.first().copied()),
        }
    }

    fn chosen(&self, columns: &Columns) -> Result<Selection, String> {
        let find = |wanted: &String| {
            let column = match wanted.parse::<usize>() {
                Ok(number) => number.checked_sub(1).filter(|&c| c < self.contents.len()),
                Err(_) => self.find(wanted)?,
            };
            column.ok_or_else(|| format!("has no column {wanted}; it has {}", self.listed()))
        };
        let xy = [find(&columns.xy[0])?, find(&columns.xy[1])?];
        let mut selection = Selection { xy, z: None, class: None, set: None, guessed: false };
        for (role, wanted) in &columns.further {
            let column = find(wanted)?;
            let is_class = self.contents[column] == Content::Text
                || called(self.names, "class").contains(&column)
                || selection.z.is_some();
            let slot = match role.unwrap_or(if is_class { Role::Class } else { Role::Z }) {
                Role::Z => &mut selection.z,
                Role::Class => &mut selection.class,
                Role::Set => &mut selection.set,
            };
            if slot.replace(column).is_some() {
                let listed = self.listed();
                return Err(format!(
                    "`columns` gives z, the class or the set twice, of {listed}; write z=… and class=…"
                ));
            }
        }
        Ok(selection)
    }

    fn by_name(&self) -> Result<Option<Selection>, String> {
        for [x, y] in AXIS_NAMES {
            if let (Some(x), Some(y)) = (self.find(x)?, self.find(y)?) {
                let (z, class) = (self.find("z")?, self.find("class")?);
                return Ok(Some(Selection { xy: [x, y], z, class, set: None, guessed: false }));
            }
        }
        Ok(None)
    }

    fn by_content(&self) -> Result<Selection, String> {
        let named_class = self.find("class")?;
        let is_text = |&c: &usize| self.contents[c] == Content::Text || named_class == Some(c);
        let (text, numbers): (Vec<_>, Vec<_>) = self.with_data().partition(is_text);
        let lone_text = text.first().copied().filter(|_| self.names.is_empty() && text.len() == 1);
        let class = named_class.or(lone_text);
        // Names such as V1, V2, V3 say no more than no names at all.
        let numbered = |&c: &usize| self.names.get(c).is_none_or(|n| n.ends_with(char::is_numeric));
        let axis = |column: usize| self.names.get(column).and_then(|name| axis_of(name));
        let select = |xy, z, guessed| Ok(Selection { xy, z, class, set: None, guessed });
        let named = !self.names.is_empty();
        match (&numbers[..], self.only_pair(&numbers)) {
            (&[_, _], Some([x, y])) => select([x, y], None, y < x),
            (&[y, x], None) if axis(y) != axis(x) && (axis(y) == Some(1) || axis(x) == Some(0)) => {
                select([x, y], None, true)
            }
            (&[x, y], None) => select([x, y], None, named),
            (_, Some([x, y])) => {
                let is_z = |&&z: &&usize| differ_by(&self.names[x], &self.names[z], ['x', 'z']);
                select([x, y], numbers.iter().find(is_z).copied(), true)
            }
            (&[x, y, z], None)
                if numbers.iter().all(numbered) && self.contents[x] != Content::RowNumbers =>
            {
                select([x, y], Some(z), named)
            }
            ([] | [_], None) => {
                Err(format!("has fewer than two columns of numbers among {}", self.listed()))
            }
            _ => Err(format!(
                "it is not clear which of the columns {} are x and y; pick them with `columns`",
                self.listed()
            )),
        }
    }

    /// The two of `columns` whose names are those of x and y, unless there are other such pairs.
    fn only_pair(&self, columns: &[usize]) -> Option<[usize; 2]> {
        if self.names.is_empty() || columns.len() > MAX_PAIRED {
            return None;
        }
        let pairs = columns.iter().flat_map(|&x| columns.iter().map(move |&y| [x, y]));
        // Beside other numbers, the pair could as well be errors or sizes.
        let is_sure = |x: usize| columns.len() == 2 || is_position(&self.names[x]);
        let mut pairs =
            pairs.filter(|&[x, y]| is_sure(x) && are_pair(&self.names[x], &self.names[y]));
        pairs.next().filter(|_| pairs.next().is_none())
    }
}

/// Which columns of an array of numbers become points, and which are kept beside them.
pub(super) struct ArrayColumns {
    selection: Selection,
    /// The place of each kept column in a row, and its number in the collector.
    kept: Vec<(usize, usize)>,
}

impl ArrayColumns {
    pub(super) fn new(
        width: usize,
        options: &ReadOptions,
        points: &mut Collector<'_>,
    ) -> Result<Self, String> {
        let available = Available { names: &[], contents: &vec![Content::Numbers; width] };
        let selection = available.select(options.columns.as_ref())?;
        Ok(Self { selection, kept: available.keep(selection, options, points) })
    }

    /// Adds the point whose row has `value(column)` in each column.
    #[inline]
    pub(super) fn push(
        &self,
        points: &mut Collector<'_>,
        value: impl Fn(usize) -> f64,
    ) -> Result<(), String> {
        let Selection { xy, z, class, set, .. } = self.selection;
        if let Some(column) = set {
            points.choose_set(&value(column).to_string())?;
        }
        let class = class.map(|column| value(column).to_string());
        points.push(xy.map(&value), z.map(&value), class.as_deref())?;
        self.kept.iter().for_each(|&(column, kept)| points.keep_number(kept, value(column)));
        Ok(())
    }
}
