//! What a scatter follows, and how it is split into layers.

use std::ops::Range;

use bluetile_core::scatter::ScatterTable;

use crate::domain::Number;
use crate::{DensityMap, Error, Result, Window};

/// The settings of [`Scattered`](super::Scattered).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScatterOptions<'a> {
    /// The points and their ranks. The default is `blue`.
    pub table: ScatterTable<'a>,
    /// The share of the points that is kept at each place, from 0 to 1. With a count, only its
    /// proportions matter. By default all are kept.
    pub density: Option<&'a DensityMap>,
    /// The rectangle that the map lies on, by default the window. Its edge goes on beyond.
    pub density_window: Option<Window>,
    /// Splits the points into classes. The earlier a layer comes, the further apart its points are.
    pub layers: Vec<Layer>,
    /// Adds the columns `id`, a lasting name of the point, and `rank`, the density above which it
    /// appears.
    pub ids: bool,
    /// The points are those of core's sampler for [`core_seed`](crate::core_seed)`(seed)`.
    pub seed: u64,
}

impl Default for ScatterOptions<'_> {
    fn default() -> Self {
        let (table, layers) = (ScatterTable::BLUE, Vec::new());
        Self { table, density: None, density_window: None, layers, ids: false, seed: 0 }
    }
}

/// One kind of object in a scatter, such as the trees.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The name of its class.
    pub name: String,
    /// How many points it gets, in proportion to the other layers.
    pub share: f64,
}

impl Layer {
    /// A layer with this name and share.
    pub fn new(name: impl Into<String>, share: f64) -> Self {
        Self { name: name.into(), share }
    }
}

impl ScatterOptions<'_> {
    /// The ranks of each layer, or of all the points if there are no layers.
    pub(super) fn layer_ranks(&self) -> Result<Vec<Range<u16>>> {
        const MOST: usize = 256;
        let refuse = |message: String| Err(Error::Argument(message));
        if self.layers.len() > MOST {
            return refuse(format!("there can be {MOST} layers, not {}", self.layers.len()));
        }
        for (index, Layer { name, share }) in self.layers.iter().enumerate() {
            if !(*share > 0.0 && *share < 1e300) {
                let share = Number(*share);
                return refuse(format!(
                    "the share of the layer {name} must be a positive number, not {share}"
                ));
            } else if name.is_empty() {
                return refuse("a layer needs a name".into());
            } else if self.layers[..index].iter().any(|earlier| earlier.name == *name) {
                return refuse(format!("two layers are named {name}"));
            }
        }
        let total: f64 = self.layers.iter().map(|layer| layer.share).sum();
        let (mut ranks, mut sum, mut first) = (Vec::new(), 0.0, 0);
        for Layer { name, share } in &self.layers {
            sum += share;
            // The cast stops at the highest density.
            let end = (sum / total * 65536.0).round() as u16;
            if end == first {
                return refuse(format!(
                    "the layer {name} would be empty; give it at least 1/30000 of all the shares"
                ));
            }
            ranks.push(first..end);
            first = end;
        }
        ranks.extend(self.layers.is_empty().then_some(0..u16::MAX));
        Ok(ranks)
    }
}
