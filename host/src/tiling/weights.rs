//! From one map of weights for each colour to core's probability field.

use std::fmt;
use std::ops::Range;

use bluetile_core::tiling::{Colors, ProbabilityField, SemiStochasticTiling};

use crate::core_seed;
use crate::job::parallel;
use crate::{DensityMap, Error, Progress, Result};

/// The most entries in a field. A finer one is averaged down.
const MAX_ENTRIES: u64 = 1 << 26;

/// How likely each colour is at each corner of a tiling.
///
/// ```
/// use bluetile::bluetile_core::tiling::ColorFunction;
/// use bluetile::{DensityMap, Silent, tiling::Weights};
///
/// let west = DensityMap::new([2, 1], vec![1.0, 0.0])?;
/// let east = DensityMap::new([2, 1], vec![0.0, 1.0])?;
/// let weights = Weights::new(&[west, east], [99, 10], &Silent)?;
/// let tiling = weights.tiling(0);
/// assert_eq!([tiling.color([49, 3]), tiling.color([50, 3])], [0, 1]);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Weights {
    colors: Colors,
    tiles: [u32; 2],
    cells: [u32; 2],
    entries: Vec<u32>,
}

impl Weights {
    /// Stretches one map for each colour over a tiling of `size` tiles, with row 0 in the south.
    ///
    /// The maps may differ in size. Pixels that fall on one corner are averaged. Where all weights
    /// are zero all colours are equally likely, and a note says so.
    ///
    /// # Errors
    ///
    /// If the maps are no number of [`Colors`] or all blank, or `size` is empty or too large.
    pub fn new(maps: &[DensityMap], size: [u32; 2], progress: &dyn Progress) -> Result<Self> {
        let colors = Colors::new(maps.len().try_into().unwrap_or(u32::MAX))?;
        let mut cells = [0, 1].map(|axis| {
            let corners = size[axis].saturating_add(1);
            let pixels = maps.iter().map(|map| map.size()[axis]).max().unwrap_or(1);
            pixels.min(corners).min(i32::MAX as u32 / corners).max(1)
        });
        while u64::from(cells[0]) * u64::from(cells[1]) * u64::from(colors.get()) > MAX_ENTRIES {
            cells = cells.map(|side| side.div_ceil(2));
        }
        let mut entries = vec![0; cells[0] as usize * cells[1] as usize * maps.len()];
        let rows = entries.chunks_mut(cells[0] as usize * maps.len()).zip(0..);
        let blanks = parallel::map(rows, |(row, y)| encode_row(maps, cells, y, row));
        let blank = blanks.into_iter().sum::<Result<u32>>()?;
        let all = cells[0] * cells[1];
        if blank == all {
            return Err(Error::input("the weights", "all are zero; white makes a colour likely"));
        }
        if blank > 0 {
            let percent = (100.0 * f64::from(blank) / f64::from(all)).max(0.1);
            progress.note(&format!(
                "all weights are zero on {percent:.1}% of the area; there all colours are equally likely"
            ));
        }
        SemiStochasticTiling::new(ProbabilityField::new(colors, cells, &entries)?, size, 0)?;
        Ok(Self { colors, tiles: size, cells, entries })
    }

    /// The number of colours.
    pub fn colors(&self) -> Colors {
        self.colors
    }

    /// The width and height in tiles over which the maps are stretched.
    pub fn size(&self) -> [u32; 2] {
        self.tiles
    }

    /// The alias tables, as core and shaders read them.
    pub fn field(&self) -> ProbabilityField<'_> {
        ProbabilityField::new(self.colors, self.cells, &self.entries).expect("`new` checked it")
    }

    /// The colour function for `seed`, which also knows the pruned tile set.
    pub fn tiling(&self, seed: u64) -> SemiStochasticTiling<'_> {
        SemiStochasticTiling::new(self.field(), self.tiles, core_seed(seed))
            .expect("`new` checked it")
    }
}

/// Writes the alias tables of a row of cells, and returns how many had no weight.
fn encode_row(maps: &[DensityMap], cells: [u32; 2], y: u32, row: &mut [u32]) -> Result<u32> {
    let (mut means, mut weights, mut blank) = (vec![0.0; maps.len()], vec![0; maps.len()], 0);
    for (x, entries) in (0..).zip(row.chunks_mut(maps.len())) {
        means.iter_mut().zip(maps).for_each(|(slot, map)| *slot = mean(map, [x, y], cells));
        let largest = means.iter().copied().fold(0.0, f64::max);
        blank += u32::from(largest == 0.0);
        for (weight, mean) in weights.iter_mut().zip(&means) {
            *weight = if largest == 0.0 { 1 } else { (mean / largest * f64::from(1 << 24)) as u32 };
        }
        ProbabilityField::encode(&weights, entries)?;
    }
    Ok(blank)
}

/// The mean of the pixels whose centres lie in `cell`, or else the pixel under its centre.
fn mean(map: &DensityMap, cell: [u32; 2], cells: [u32; 2]) -> f64 {
    let [columns, rows]: [Range<usize>; 2] = [0, 1].map(|axis| {
        let [cell, cells, pixels] = [cell, cells, map.size()].map(|pair| u64::from(pair[axis]));
        let edge = |cell| ((2 * cell * pixels + cells - 1) / (2 * cells)) as usize;
        let under = ((2 * cell + 1) * pixels / (2 * cells)) as usize;
        if pixels > cells { edge(cell)..edge(cell + 1) } else { under..under + 1 }
    });
    let (width, count) = (map.size()[0] as usize, columns.len() * rows.len());
    let pixels = rows.flat_map(|y| &map.weights()[y * width..][columns.clone()]);
    pixels.map(|&weight| f64::from(weight)).sum::<f64>() / count as f64
}

impl fmt::Debug for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Weights");
        fields.field("colors", &self.colors).field("tiles", &self.tiles).finish_non_exhaustive()
    }
}
