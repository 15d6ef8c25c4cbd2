//! Named columns: whatever else is known of each point.

use super::pick;

/// One value for each point of a set, under a name.
///
/// ```
/// use bluetile::{ColumnValues, PointSet, Window};
///
/// let trees = PointSet::new(Window::UNIT, vec![[0.1, 0.2], [0.7, 0.9]])?
///     .with_column("height", ColumnValues::Numbers(vec![12.5, 9.0]))?;
/// assert_eq!(trees.columns()[0].name(), "height");
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub(crate) name: String,
    pub(crate) values: ColumnValues,
}

/// What a [`Column`] holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColumnValues {
    /// Numbers. NaN stands for one that is missing.
    Numbers(Vec<f64>),
    /// Text, such as IDs, which stays as it is.
    Text(Vec<String>),
    /// Whole numbers that count from 0, such as the faces of a mesh.
    Indices(Vec<u32>),
    /// Whole numbers that name the points. Formats of floats hold them exactly up to 2⁵³.
    Ids(Vec<u64>),
}

impl Column {
    /// The name, which heads the column in a file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values, in the order of the points.
    pub fn values(&self) -> &ColumnValues {
        &self.values
    }

    /// The values of the points at `indices`.
    pub(super) fn select(&self, indices: &[u32]) -> Self {
        let values = match &self.values {
            ColumnValues::Numbers(numbers) => ColumnValues::Numbers(pick(numbers, indices)),
            ColumnValues::Text(text) => ColumnValues::Text(pick(text, indices)),
            ColumnValues::Ids(ids) => ColumnValues::Ids(pick(ids, indices)),
            ColumnValues::Indices(own) => ColumnValues::Indices(pick(own, indices)),
        };
        Self { name: self.name.clone(), values }
    }
}

impl ColumnValues {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(text) => text.len(),
            Self::Indices(indices) => indices.len(),
            Self::Ids(ids) => ids.len(),
        }
    }

    /// The value of point `index` as a number. Text is none.
    pub(crate) fn number(&self, index: usize) -> f64 {
        match self {
            Self::Numbers(numbers) => numbers[index],
            Self::Text(_) => f64::NAN,
            Self::Indices(indices) => indices[index].into(),
            Self::Ids(ids) => ids[index] as f64,
        }
    }

    /// Adds missing values until there are `count`.
    pub(crate) fn pad(&mut self, count: usize) {
        match self {
            Self::Numbers(numbers) => numbers.resize(count, f64::NAN),
            Self::Text(text) => text.resize(count, String::new()),
            Self::Indices(indices) if count <= indices.len() => indices.truncate(count),
            Self::Ids(ids) if count <= ids.len() => ids.truncate(count),
            Self::Indices(_) | Self::Ids(_) => {
                *self = Self::Numbers((0..self.len()).map(|index| self.number(index)).collect());
                self.pad(count);
            }
        }
    }
}

/// `wanted`, or if that `is_taken`, the first of `wanted_2`, `wanted_3` … that is not.
pub(crate) fn unused_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2u32..).map(|number| format!("{wanted}_{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}
