//! A grid of colour distributions, each sampled in constant time by the alias method (Walker, 1977;
//! built as in Vose, 1991).

use super::Colors;
use super::tile::{bit, members};
use crate::Error;

/// The chance that stands for certainty.
const WHOLE: u32 = 1 << 24;

/// The probability of each colour in each cell of a grid, as borrowed alias tables.
///
/// The entries go row by row from the south, C to a cell. Entry c keeps colour c with the chance
/// in its upper 24 bits, and otherwise gives the colour in its lowest 8.
///
/// ```
/// use bluetile_core::tiling::{Colors, ProbabilityField};
///
/// // Only colour 0 in the west; mostly colour 1 in the east.
/// let mut entries = [0; 4];
/// ProbabilityField::encode(&[1, 0], &mut entries[..2])?;
/// ProbabilityField::encode(&[1, 9], &mut entries[2..])?;
/// let field = ProbabilityField::new(Colors::new(2)?, [2, 1], &entries)?;
/// assert_eq!(field.size(), [2, 1]);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProbabilityField<'a> {
    colors: Colors,
    size: [u32; 2],
    entries: &'a [u32],
}

impl<'a> ProbabilityField<'a> {
    /// Borrows the entries of `size` cells, each made by [`encode`](Self::encode).
    ///
    /// # Errors
    ///
    /// If there are no cells, the length is wrong, or an entry names a colour that does not exist.
    pub fn new(colors: Colors, size: [u32; 2], entries: &'a [u32]) -> Result<Self, Error> {
        let cells = u64::from(size[0]) * u64::from(size[1]);
        let (expected, found) = (cells.saturating_mul(colors.get().into()), entries.len() as u64);
        if cells == 0 {
            Err(Error::EmptyRegion)
        } else if expected != found {
            Err(Error::Length { expected, found })
        } else if entries.iter().any(|entry| entry & 0xff >= colors.get()) {
            Err(Error::FieldEntries)
        } else {
            Ok(Self { colors, size, entries })
        }
    }

    /// Writes the entries of one cell, in which each colour is as likely as its share of `weights`,
    /// to within 2⁻²⁴. A colour of weight zero never appears.
    ///
    /// # Errors
    ///
    /// If the lengths differ or are no number of [`Colors`], or all weights are zero.
    pub fn encode(weights: &[u32], entries: &mut [u32]) -> Result<(), Error> {
        let colors = Colors::new(weights.len().try_into().unwrap_or(u32::MAX))?;
        if entries.len() != weights.len() {
            let (expected, found) = (weights.len() as u64, entries.len() as u64);
            return Err(Error::Length { expected, found });
        }
        let total = weights.iter().map(|&weight| u64::from(weight)).sum::<u64>();
        // Dropping low bits of a huge total keeps the products below within 64 bits.
        let excess = 30u32.saturating_sub(total.leading_zeros());
        let divisor = core::num::NonZeroU64::new(total >> excess).ok_or(Error::NoWeight)?;

        // Rounding the running sum, not each weight, makes the masses add up exactly.
        let (mut masses, mut sum, mut given, mut light) =
            ([0; Colors::MAX_COUNT as usize], 0, 0, 0);
        for ((color, mass), &weight) in (0..).zip(&mut masses).zip(weights) {
            sum += u64::from(weight);
            let due = ((sum >> excess) * u64::from(colors.get() * WHOLE) / divisor) as u32;
            (*mass, given) = (due - given, due);
            light |= if *mass < WHOLE { bit(color) } else { 0 };
        }
        (0..).zip(&mut *entries).for_each(|(color, entry)| *entry = color);
        let slot = |color: u8| usize::from(color) % Colors::MAX_COUNT as usize;
        let mut heavy = colors.all() & !light;
        while let (Some(taker), Some(giver)) = (members(light).next(), members(heavy).next()) {
            if let Some(entry) = entries.get_mut(slot(taker)) {
                *entry = masses[slot(taker)] << 8 | u32::from(giver);
            }
            light ^= bit(taker);
            masses[slot(giver)] -= WHOLE - masses[slot(taker)];
            if masses[slot(giver)] < WHOLE {
                (light, heavy) = (light | bit(giver), heavy ^ bit(giver));
            }
        }
        Ok(())
    }

    /// The number of colours.
    pub const fn colors(&self) -> Colors {
        self.colors
    }

    /// The number of cells each way.
    pub const fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The entries, as a shader would want them.
    pub const fn entries(&self) -> &'a [u32] {
        self.entries
    }

    #[inline(always)]
    fn entry(&self, [x, y]: [u32; 2], color: u32) -> u32 {
        let cell = y as usize * self.size[0] as usize + x as usize;
        self.entries.get(cell * self.colors.get() as usize + color as usize).map_or(0, |&e| e)
    }

    /// A colour from the distribution in `cell`, given two uniform words.
    #[inline(always)]
    pub(super) fn sample(&self, cell: [u32; 2], [first, second]: [u32; 2]) -> u8 {
        let color = self.colors.pick(first);
        let entry = self.entry(cell, color);
        core::hint::select_unpredictable(second >> 8 < entry >> 8, color, entry) as u8
    }

    /// The set of colours that `cell` can give.
    pub(super) fn support(&self, cell: [u32; 2]) -> u64 {
        (0..self.colors.get()).fold(0, |support, color| {
            let entry = self.entry(cell, color);
            support | bit(entry as u8) | if entry >> 8 > 0 { bit(color as u8) } else { 0 }
        })
    }
}
