//! Random tilings with random access: by integer hash, by permutation table (Lagae and Dutré, 2006,
//! Eq. 2), and from a compact set.

use core::num::NonZeroU32;

use super::color_function::fill_row_from_copy;
use super::tile::{positive, wrap};
use super::{ColorFunction, Colors, CompactSet};
use crate::Error;
use crate::hash::Hasher;

/// Independent, uniform colours from an integer hash. The usual choice.
///
/// ```
/// use bluetile_core::tiling::{ColorFunction, Colors, HashTiling};
///
/// let tiling = HashTiling::new(Colors::new(4)?, 7);
/// assert_eq!(tiling.tile([-1, 0]).se, tiling.tile([0, 0]).sw);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HashTiling {
    colors: Colors,
    hasher: Hasher,
}

impl HashTiling {
    /// Each seed gives an unrelated tiling.
    pub const fn new(colors: Colors, seed: u32) -> Self {
        Self { colors, hasher: Hasher::new(seed, *b"tile") }
    }

    /// The colours of row `y`, by x.
    #[inline(always)]
    pub(crate) fn row(&self, y: i32) -> impl Fn(i32) -> u8 + use<> {
        let (colors, words) = (self.colors, self.hasher.row(y as u32));
        #[inline(always)]
        move |x| colors.pick(words(x as u32)) as u8
    }
}

impl ColorFunction for HashTiling {
    fn colors(&self) -> Colors {
        self.colors
    }

    #[inline(always)]
    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        self.colors.pick(self.hasher.pair([x as u32, y as u32])[0]) as u8
    }

    fn fill_row(&self, first: [i32; 2], out: &mut [u8]) {
        fill_row_from_copy(*self, first, out);
    }
}

/// Colours from a permutation table P of length n: P\[(P\[x mod n\] + y) mod n\] mod C.
///
/// It repeats after n tiles each way, so it also covers a cylinder or a torus of that size.
///
/// ```
/// use bluetile_core::tiling::{ColorFunction, Colors, PermutationTiling};
///
/// let tiling = PermutationTiling::from_entries(Colors::new(2)?, &[2, 0, 3, 1])?;
/// assert_eq!(tiling.tile([1, -2]), tiling.tile([5, 2]));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PermutationTiling {
    colors: Colors,
    period: NonZeroU32,
    /// Padded with zeros, which spares lookups a bounds check.
    table: [u8; 256],
}

impl PermutationTiling {
    /// Shuffles a table. Its length is the largest multiple of C up to 256, so that all colours
    /// are equally common.
    pub const fn new(colors: Colors, seed: u32) -> Self {
        let period = 256 - 256 % positive(colors.get()).get();
        let hasher = Hasher::new(seed, *b"perm");
        let (mut table, mut i) = ([0; 256], 0);
        while i < period {
            let j = (((hasher.pair([i, 0])[0] >> 9) * (i + 1)) >> 23) as u8 as usize;
            table[i as u8 as usize] = table[j];
            table[j] = i as u8;
            i += 1;
        }
        Self { colors, period: positive(period), table }
    }

    /// Copies a table of C to 256 entries that holds each number below its length once.
    pub fn from_entries(colors: Colors, entries: &[u8]) -> Result<Self, Error> {
        let period = entries.len();
        if !(colors.get() as usize..=256).contains(&period) {
            return Err(Error::NotAPermutation);
        }
        let (mut table, mut seen) = ([0; 256], [false; 256]);
        for (slot, &entry) in table.iter_mut().zip(entries) {
            let repeated = core::mem::replace(&mut seen[usize::from(entry)], true);
            if repeated || usize::from(entry) >= period {
                return Err(Error::NotAPermutation);
            }
            *slot = entry;
        }
        Ok(Self { colors, period: positive(period as u32), table })
    }

    /// The distances at which the tiling repeats.
    pub const fn period(&self) -> [u32; 2] {
        [self.period.get(); 2]
    }

    /// The table, whose length is the period.
    pub fn entries(&self) -> &[u8] {
        self.table.get(..self.period.get() as usize).unwrap_or_default()
    }
}

impl ColorFunction for PermutationTiling {
    fn colors(&self) -> Colors {
        self.colors
    }

    #[inline(always)]
    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        let entry = |index: u32| u32::from(self.table[usize::from(index as u8)]);
        let sum = entry(wrap(x, self.period)) + wrap(y, self.period);
        (entry(sum.min(sum.wrapping_sub(self.period.get()))) % self.colors.divisor()) as u8
    }

    fn fill_row(&self, [x, y]: [i32; 2], out: &mut [u8]) {
        // After one period the row repeats, unless x wraps round within it.
        let repeats = i32::try_from(out.len()).ok().and_then(|len| x.checked_add(len)).is_some();
        let stretch = if repeats { self.period.get() as usize } else { usize::MAX };
        let (first, mut rest) = out.split_at_mut(stretch.min(out.len()));
        for (i, slot) in first.iter_mut().enumerate() {
            *slot = self.color([x.wrapping_add(i as i32), y]);
        }
        while let Some(copy @ [_, ..]) = rest.split_off_mut(..first.len().min(rest.len())) {
            copy.iter_mut().zip(&*first).for_each(|(slot, color)| *slot = *color);
        }
    }
}

/// A random tiling that uses every tile of the [`CompactSet`] and no other, with random access.
///
/// The colour is f(x) + g(y) + s modulo C, where f and g hash to colours, and s is a hashed ±1
/// where x and y are both odd and 0 elsewhere. f and g cancel in ne − nw − se + sw, and each tile
/// has exactly one odd corner, which leaves ±1.
///
/// ```
/// use bluetile_core::tiling::{ColorFunction, Colors, CompactSet, CompactTiling, TileSet};
///
/// let colors = Colors::new(5)?;
/// let tile = CompactTiling::new(colors, 0).tile([123, -456]);
/// assert!(CompactSet::new(colors).contains(tile));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CompactTiling {
    colors: Colors,
    lines: Hasher,
    signs: Hasher,
}

impl CompactTiling {
    /// Each seed gives an unrelated tiling.
    pub const fn new(colors: Colors, seed: u32) -> Self {
        Self { colors, lines: Hasher::new(seed, *b"line"), signs: Hasher::new(seed, *b"sign") }
    }
}

impl ColorFunction for CompactTiling {
    fn colors(&self) -> Colors {
        self.colors
    }

    #[inline(always)]
    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        let (colors, x, y) = (self.colors, x as u32, y as u32);
        let f = colors.pick(self.lines.pair([x, 0])[0]);
        let g = colors.pick(self.lines.pair([y, 1])[0]);
        let [plus, minus] = CompactSet::new(colors).twists();
        let sign = if self.signs.pair([x, y])[0] >> 31 == 0 { plus } else { minus };
        colors.reduce(colors.reduce(f + g) + (x & y & 1) * sign) as u8
    }

    fn fill_row(&self, first: [i32; 2], out: &mut [u8]) {
        fill_row_from_copy(*self, first, out);
    }
}
