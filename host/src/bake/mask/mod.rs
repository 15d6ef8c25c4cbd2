//! Threshold masks on corner tiles, by simulated annealing.
//!
//! Every grey gives a pattern of dots, and the energy is the squared error of those patterns after a
//! blur, summed over all 255 greys alike. Tiles first share the thresholds along their edges and
//! around their corners, so that they fit in any tiling. Then each pixel is let go, and settles
//! among all the neighbours that its tile can have.

mod anneal;
mod balance;
mod energy;
mod pieces;

use bluetile_core::mask::MaskTable;

use self::anneal::{FITTING, SETTLING, anneal};
use self::pieces::{Pieces, TileGrid};
use super::check_iterations;
use super::draws::Draws;
use crate::files::TableFile;
use crate::{Error, Progress, Result};

/// The shape of a mask's tiles, and the effort spent on them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MaskOptions {
    /// The corner colours, from 1 to 3. There are as many tiles as their fourth power, so 1 gives a
    /// plain mask that repeats.
    pub colors: u32,
    /// The pixels along a tile, from 4 to 256. 16 gives the built-in `small`.
    pub tile_side: u32,
    /// How often each pixel is offered a move. The default is 20,000, or for a table larger than
    /// `blue` what takes as long, but at least 100.
    pub iterations: Option<u32>,
    /// Picks one of many equally good tables.
    pub seed: u64,
}

impl Default for MaskOptions {
    fn default() -> Self {
        let blue = MaskTable::BLUE;
        Self { colors: blue.colors(), tile_side: blue.side(), iterations: None, seed: 0 }
    }
}

impl MaskOptions {
    fn check(&self) -> Result<()> {
        let (most, sides) = (MaskTable::MAX_COLORS, MaskTable::MIN_SIDE..=MaskTable::MAX_SIDE);
        if !(1..=most).contains(&self.colors) {
            return Err(Error::Limit(format!(
                "a mask has 1 to {most} colours, not {}",
                self.colors
            )));
        }
        if !sides.contains(&self.tile_side) {
            let ((least, most), side) = (sides.into_inner(), self.tile_side);
            return Err(Error::Limit(format!(
                "a mask's tile has a side of {least} to {most} pixels, not {side}"
            )));
        }
        self.iterations.map_or(Ok(()), check_iterations)
    }

    fn sweeps(&self) -> u32 {
        const USUAL: u32 = 20_000;
        const LEAST: u32 = 100;
        let pixels = self.colors.pow(4) * self.tile_side.pow(2);
        let as_long_as_blue = USUAL * MaskTable::BLUE.thresholds().len() as u32 / pixels;
        self.iterations.unwrap_or(as_long_as_blue.clamp(LEAST, USUAL))
    }
}

/// Fills the complete set of corner tiles with thresholds, all equally common.
///
/// ```
/// use bluetile::bake::{self, MaskOptions};
///
/// let mut options = MaskOptions::default();
/// (options.colors, options.tile_side, options.iterations) = (1, 24, Some(100));
/// let file = bake::mask(&options, &bluetile::Silent)?;
/// assert_eq!(file.mask()?.thresholds().len(), 24 * 24);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range.
pub fn mask(options: &MaskOptions, progress: &dyn Progress) -> Result<TableFile> {
    /// One sweep in so many is for settling.
    const SETTLING_SHARE: u32 = 16;
    options.check()?;
    let (colors, side, sweeps) = (options.colors, options.tile_side as usize, options.sweeps());
    let mut noise = Draws::new(options.seed, u32::MAX);
    let mut thresholds =
        Vec::from_iter((0..colors.pow(4) as usize * side * side).map(|_| noise.next()[0] as u8));

    let (packing, last) = (TileGrid::packing(colors), sweeps - sweeps / SETTLING_SHARE);
    let fitting = (&FITTING, &packing, shared_width(colors, side), 0..last);
    let varied = TileGrid::varied(colors);
    let settling = match &varied {
        Some(grid) => (&SETTLING, grid, 0, last..sweeps),
        None => (&SETTLING, &packing, fitting.2, last..sweeps),
    };
    progress.start("iterations", Some(sweeps.into()));
    for (stage, grid, shared, sweeps) in [fitting, settling] {
        if !sweeps.is_empty() && !progress.is_cancelled() {
            let mut pieces = Pieces::cut(grid, side, shared, &thresholds);
            anneal(&mut pieces, stage, sweeps, options.seed, progress);
            pieces.paste(&mut thresholds);
        }
    }
    balance::flatten(&mut thresholds);
    let shape = [colors as u16, side as u16].map(u16::to_le_bytes);
    Ok(MaskTable::from_payload(&[shape.as_flattened(), &thresholds].concat())?.into())
}

/// The width of the strip along a border that tiles share. A wider one fits better, and makes the tiles
/// more alike, which shows more if they are large.
fn shared_width(colors: u32, side: usize) -> usize {
    match (colors, side) {
        (1, _) => 0,
        (_, ..16) => side / 3 * 2,
        (_, 16..24) => 10,
        _ => 8,
    }
}
