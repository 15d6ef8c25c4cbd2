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
    draws: u32,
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
        Ok(Self { set, row, hasher: Hasher::new(seed, *b"scan"), started: false, draws: 0 })
    }

    /// Lays the next row, and returns its tiles from west to east.
    ///
    /// # Errors
    ///
    /// [`Error::DeadEnd`] if no row fits on the last. That cannot happen with a complete, compact
    /// or pruned set.
    pub fn next_row(&mut self) -> Result<impl ExactSizeIterator<Item = Tile>, Error> {
        let laid = if self.started {
            self.lay_on_last()
        } else {
            (0..FIRST_ROW_ATTEMPTS).find_map(|_| self.lay_first())
        };
        laid.ok_or(Error::DeadEnd)?;
        self.started = true;
        let row = &*self.row.as_mut();
        Ok(row.iter().zip(row.iter().skip(1)).map(|(west, east)| Tile {
            ne: east.north,
            se: east.south,
            sw: west.south,
            nw: west.north,
        }))
    }

    /// Fresh random words for each column.
    fn random(&mut self) -> impl Fn(u32) -> [u32; 2] + use<S, R> {
        let (hasher, draw) = (self.hasher, self.draws);
        self.draws = draw.wrapping_add(1);
        move |column| hasher.pair([column, draw])
    }

    fn lay_first(&mut self) -> Option<()> {
        let (random, set) = (self.random(), &self.set);
        let start = set.get(random(0)[0] % positive(set.count()))?;
        let (first, rest) = self.row.as_mut().split_first_mut()?;
        (first.south, first.north) = (start.sw, start.nw);
        let mut west = *first;
        for (x, column) in (1..).zip(rest) {
            let completions = |se| set.completions(se, west.south, west.north);
            let [a, b] = random(x);
            column.south = choose(filter(set, |se| completions(se) != 0), a)?;
            column.north = choose(completions(column.south), b)?;
            west = *column;
        }
        Some(())
    }

    fn lay_on_last(&mut self) -> Option<()> {
        let (random, set, row) = (self.random(), &self.set, self.row.as_mut());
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
            let north = choose(fitting & column.viable, random(x)[0])?;
            (column.south, column.north) = (column.north, north);
            west = Some(*column);
        }
        Some(())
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
