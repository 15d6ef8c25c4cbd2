//! Tiles, their indices and their Wang equivalents (Lagae and Dutré, 2006, section 3).

use core::fmt;
use core::num::{NonZeroU8, NonZeroU32};

use crate::Error;

/// A number of corner colours, C. The colours themselves are 0 to C − 1.
///
/// ```
/// use bluetile_core::tiling::Colors;
///
/// assert_eq!(Colors::new(4).map(Colors::get), Ok(4));
/// assert!(Colors::new(1).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colors(NonZeroU8);

impl Colors {
    /// The most colours.
    pub const MAX_COUNT: u32 = 64;

    /// Checks that `count` is from 2 to [`MAX_COUNT`](Self::MAX_COUNT).
    pub const fn new(count: u32) -> Result<Self, Error> {
        match NonZeroU8::new(count as u8) {
            Some(valid) if count >= 2 && count <= Self::MAX_COUNT => Ok(Self(valid)),
            _ => Err(Error::ColorCount(count)),
        }
    }

    /// The number.
    #[inline(always)]
    pub const fn get(self) -> u32 {
        self.0.get() as u32
    }

    #[inline(always)]
    pub(super) fn divisor(self) -> NonZeroU32 {
        self.0.into()
    }

    /// A uniform colour from a uniform word, without a division.
    #[inline(always)]
    pub(super) const fn pick(self, word: u32) -> u32 {
        ((word >> 8) * self.get()) >> 24
    }

    /// `sum` modulo C, for a sum below 2C.
    #[inline(always)]
    pub(super) fn reduce(self, sum: u32) -> u32 {
        sum.min(sum.wrapping_sub(self.get()))
    }

    /// One bit for each colour.
    #[inline(always)]
    pub(super) const fn all(self) -> u64 {
        u64::MAX >> (Self::MAX_COUNT - self.get())
    }

    /// Whether every corner of `tile` has one of these colours.
    #[inline(always)]
    pub(super) fn cover(self, tile: Tile) -> bool {
        tile.ne.max(tile.se).max(tile.sw).max(tile.nw) < self.0.get()
    }
}

/// The number.
impl fmt::Display for Colors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The bit of `color` in a set of colours.
#[inline(always)]
pub(super) const fn bit(color: u8) -> u64 {
    1 << (color % Colors::MAX_COUNT as u8)
}

/// The colours in a set, in rising order.
#[inline(always)]
pub(super) fn members(mut set: u64) -> impl Iterator<Item = u8> {
    core::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as u8);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// `value` modulo `period`, from 0 up, also for negative values.
#[inline(always)]
pub(super) fn wrap(value: i32, period: NonZeroU32) -> u32 {
    if value < 0 { period.get() - 1 - !value as u32 % period } else { value as u32 % period }
}

/// `value`, which the caller knows to be positive, as a divisor that needs no check.
#[inline(always)]
pub(super) const fn positive(value: u32) -> NonZeroU32 {
    match NonZeroU32::new(value) {
        Some(value) => value,
        None => NonZeroU32::MIN,
    }
}

/// A corner tile: the colours of its four corners.
///
/// ```
/// use bluetile_core::tiling::{Colors, Tile};
///
/// let (tile, colors) = (Tile { ne: 2, se: 0, sw: 1, nw: 1 }, Colors::new(3)?);
/// assert_eq!(tile.index(colors), 58);
/// assert_eq!(Tile::from_index(58, colors), Some(tile));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tile {
    /// The colour at (x + 1, y + 1).
    pub ne: u8,
    /// The colour at (x + 1, y).
    pub se: u8,
    /// The colour at (x, y).
    pub sw: u8,
    /// The colour at (x, y + 1).
    pub nw: u8,
}

/// A Wang tile: the colours of its four edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct WangTile {
    /// nw·C + ne.
    pub north: u16,
    /// se·C + ne.
    pub east: u16,
    /// sw·C + se.
    pub south: u16,
    /// sw·C + nw.
    pub west: u16,
}

impl Tile {
    /// The tile's place in the complete set: ((ne·C + se)·C + sw)·C + nw.
    #[inline(always)]
    pub const fn index(self, colors: Colors) -> u32 {
        let c = colors.get();
        ((self.ne as u32 * c + self.se as u32) * c + self.sw as u32) * c + self.nw as u32
    }

    /// The tile with this [`index`](Self::index), if it is below C⁴.
    #[inline]
    pub fn from_index(index: u32, colors: Colors) -> Option<Self> {
        let c = colors.divisor();
        let [nw, sw, se] = [index, index / c, index / c / c].map(|rest| (rest % c) as u8);
        let ne = index / c / c / c;
        (ne < c.get()).then_some(Self { ne: ne as u8, se, sw, nw })
    }

    /// The Wang tile over C² edge colours that fits exactly where this tile does.
    #[inline]
    pub fn to_wang(self, colors: Colors) -> WangTile {
        let edge = |from: u8, to: u8| u16::from(from) * colors.get() as u16 + u16::from(to);
        WangTile {
            north: edge(self.nw, self.ne),
            east: edge(self.se, self.ne),
            south: edge(self.sw, self.se),
            west: edge(self.sw, self.nw),
        }
    }
}
