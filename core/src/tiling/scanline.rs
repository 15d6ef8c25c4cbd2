//! Random tilings from any tile set, row by row (Lagae and Dutré, 2006, section 4.1).
//!
//! The published method takes any tile that fits, and so needs a set in which one always does.
//! Here a pass from east to west first marks the colours from which the row can still be finished,
//! so a row is found whenever one exists.

use super::tile::{bit, members, positive};
use super::{Tile, TileSet};
use crate::Error;
use crate::hash::Hasher;

/// How many first rows are tried. A set with a packing, or a pruned one, needs only one.
const FIRST_ROW_ATTEMPTS: u32 = 256;

/// The memory that a [`Scanline`] needs for one column of corners.
#[derive(Clone, Copy, Debug, Default)]
pub struct Column {
    south: u8,
    north: u8,
    /// The north colours from which the row can be finished.
    viable: u64,
}

/// Which of a column's colours is being chosen. Only the first row has two to choose.
#[derive(Clone, Copy)]
enum Choice {
    First,
    Second,
}

/// Lays rows of random tiles from any [`TileSet`], from south to north, without end.
///
/// It remembers one row, in an array, slice or vector of [`Column`]s that has one element more
/// than the tiling is wide.
///
/// ```
/// use bluetile_core::tiling::{Colors, Column, PrunedSet, Scanline, TileSet};
///
/// let set = PrunedSet::new(Colors::new(3)?, &[[0, 2]])?;
/// let mut tiler = Scanline::new(&set, [Column::default(); 41], 0)?;
/// for _ in 0..25 {
///     assert_eq!(tiler.next_row()?.filter(|&tile| set.contains(tile)).count(), 40);
/// }
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scanline<S, R> {
    set: S,
    row: R,
    hasher: Hasher,
    started: bool,
    /// Counts attempts at rows, so that each has its own random numbers.
    attempts: u32,
}

impl<S: TileSet, R: AsMut<[Column]>> Scanline<S, R> {
    /// A tiler that has laid no row yet.
    ///
    /// # Errors
    ///
    /// If `row` has fewer than two columns.
    pub fn new(set: S, mut row: R, seed: u32) -> Result<Self, Error> {
        if row.as_mut().len() < 2 {
            return Err(Error::EmptyRegion);
        }
        Ok(Self { set, row, hasher: Hasher::new(seed, *b"scan"), started: false, attempts: 0 })
    }

    /// Lays the next row, and returns its tiles from west to east.
    ///
    /// # Errors
    ///
    /// [`Error::DeadEnd`] if no row fits on the last. That cannot happen with a complete, compact
    /// or pruned set.
    pub fn next_row(&mut self) -> Result<impl ExactSizeIterator<Item = Tile>, Error> {
        let hasher = self.hasher;
        self.lay(move |place, choice| hasher.pair(place)[choice as usize])?;
        Ok(self.tiles())
    }

    /// [`next_row`](Self::next_row) with every choice drawn from `rng`, and none from the seed.
    ///
    /// # Errors
    ///
    /// Those of [`next_row`](Self::next_row).
    #[cfg(feature = "rand_core")]
    pub fn next_row_with<G: rand_core::Rng + ?Sized>(
        &mut self,
        rng: &mut G,
    ) -> Result<impl ExactSizeIterator<Item = Tile> + use<'_, S, R, G>, Error> {
        self.lay(|_, _| rng.next_u32())?;
        Ok(self.tiles())
    }

    /// `random` gives a uniform word for a column, an attempt at a row, and a choice.
    #[inline(always)]
    fn lay(&mut self, mut random: impl FnMut([u32; 2], Choice) -> u32) -> Result<(), Error> {
        let laid = if self.started {
            self.lay_on_last(random)
        } else {
            (0..FIRST_ROW_ATTEMPTS).find_map(|_| self.lay_first(&mut random))
        };
        laid.ok_or(Error::DeadEnd)?;
        self.started = true;
        Ok(())
    }

    fn tiles(&mut self) -> impl ExactSizeIterator<Item = Tile> {
        let row = &*self.row.as_mut();
        row.iter().zip(row.iter().skip(1)).map(|(west, east)| Tile {
            ne: east.north,
            se: east.south,
            sw: west.south,
            nw: west.north,
        })
    }

    fn next_attempt(&mut self) -> u32 {
        let attempt = self.attempts;
        self.attempts = attempt.wrapping_add(1);
        attempt
    }

    fn lay_first(&mut self, mut random: impl FnMut([u32; 2], Choice) -> u32) -> Option<()> {
        let (attempt, set) = (self.next_attempt(), &self.set);
        let start = set.get(random([0, attempt], Choice::First) % positive(set.count()))?;
        let (first, rest) = self.row.as_mut().split_first_mut()?;
        (first.south, first.north) = (start.sw, start.nw);
        let mut west = *first;
        for (x, column) in (1..).zip(rest) {
            let completions = |se| set.completions(se, west.south, west.north);
            let (a, b) =
                (random([x, attempt], Choice::First), random([x, attempt], Choice::Second));
            column.south = choose(filter(set, |se| completions(se) != 0), a)?;
            column.north = choose(completions(column.south), b)?;
            west = *column;
        }
        Some(())
    }

    fn lay_on_last(&mut self, mut random: impl FnMut([u32; 2], Choice) -> u32) -> Option<()> {
        let (attempt, set, row) = (self.next_attempt(), &self.set, self.row.as_mut());
        let mut east: Option<Column> = None;
        for column in row.iter_mut().rev() {
            column.viable = filter(set, |nw| {
                east.is_none_or(|east| {
                    set.completions(east.north, column.north, nw) & east.viable != 0
                })
            });
            east = Some(*column);
        }
        // If the first column has a colour then so have all, so a failure changes no colour.
        let mut west: Option<Column> = None;
        for (x, column) in (0..).zip(row) {
            let fitting =
                west.map_or(u64::MAX, |west| set.completions(column.north, west.south, west.north));
            let north = choose(fitting & column.viable, random([x, attempt], Choice::First))?;
            (column.south, column.north) = (column.north, north);
            west = Some(*column);
        }
        Some(())
    }
}

#[cfg(feature = "heapless")]
impl<S: TileSet, const N: usize> Scanline<S, heapless::Vec<Column, N>> {
    /// A tiler whose `width` in tiles is chosen at run time, with room for up to `N` − 1.
    ///
    /// ```
    /// use bluetile_core::tiling::{Colors, Column, CompactSet, Scanline};
    ///
    /// let set = CompactSet::new(Colors::new(3)?);
    /// let mut tiler: Scanline<_, heapless::Vec<Column, 41>> = Scanline::with_width(set, 30, 7)?;
    /// assert_eq!(tiler.next_row()?.len(), 30);
    /// # Ok::<(), bluetile_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `width` is 0, or not below `N`.
    pub fn with_width(set: S, width: usize, seed: u32) -> Result<Self, Error> {
        let (mut row, columns) = (heapless::Vec::new(), width.saturating_add(1));
        match row.resize_default(columns) {
            Ok(()) => Self::new(set, row, seed),
            Err(_) => Err(Error::Length { expected: columns as u64, found: N as u64 }),
        }
    }
}

/// The set of the colours of `tiles` that pass `test`.
#[inline(always)]
fn filter(tiles: &impl TileSet, test: impl Fn(u8) -> bool) -> u64 {
    (0..tiles.colors().get() as u8)
        .fold(0, |set, color| set | if test(color) { bit(color) } else { 0 })
}

/// A uniform member of a set of colours, from a uniform word.
#[inline(always)]
fn choose(set: u64, word: u32) -> Option<u8> {
    members(set).nth((((word >> 8) * set.count_ones()) >> 24) as usize)
}
