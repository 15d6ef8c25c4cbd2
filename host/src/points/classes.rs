//! Named classes, and the class of each point.

use crate::{Error, Result};

/// Named classes, such as species, and the class of each point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    names: Vec<String>,
    indices: Vec<u32>,
}

impl Classes {
    /// Point `i` is of class `names[indices[i]]`.
    ///
    /// # Errors
    ///
    /// If an index has no name.
    pub fn new(names: Vec<String>, indices: Vec<u32>) -> Result<Self> {
        if let Some(index) = indices.iter().find(|&&index| index as usize >= names.len()) {
            let count = names.len();
            return Err(Error::Argument(format!("class {index} is not among the {count} names")));
        }
        Ok(Self { names, indices })
    }

    /// The name of each class.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For each point, the place of its class in [`names`](Self::names).
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The classes of the points at `indices`.
    pub(super) fn select(&self, indices: &[u32]) -> Self {
        Self { names: self.names.clone(), indices: super::pick(&self.indices, indices) }
    }

    /// Puts the points that bring the number up to `count` into the class called `name`.
    pub(super) fn extend(&mut self, count: usize, name: &str) {
        if count > self.indices.len() {
            let class = self.names.iter().position(|own| own == name).unwrap_or_else(|| {
                self.names.push(name.into());
                self.names.len() - 1
            });
            self.indices.resize(count, class as u32);
        }
    }
}
