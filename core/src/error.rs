//! Why a constructor or a bulk fill refused its arguments.

use core::fmt;

use crate::tiling::Colors;
use crate::{LdbnTable, MAX_FILL_SIDE, TABLE_FORMAT_VERSION, TableKind};

/// Why a constructor or a bulk fill refused its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A rectangle has no area, or an edge that is not a number.
    EmptyRegion,
    /// A rectangle reaches past cell ±2³¹.
    OutsidePlane,
    /// A bulk fill spans more than [`MAX_FILL_SIDE`] cells along an axis.
    FillTooLarge,
    /// A cell size is not positive, or takes coordinates out of the range of `f32`.
    CellSize,
    /// A slice has the wrong length.
    Length {
        /// The length that fits.
        expected: u64,
        /// The length given.
        found: u64,
    },
    /// The bytes do not start like a table file.
    NotATable,
    /// The table file is of a format that this release does not know.
    TableVersion(u16),
    /// The table file stops early.
    TableTruncated {
        /// The least number of bytes it should have.
        expected: u64,
        /// The number it has.
        found: u64,
    },
    /// The table file does not match its checksum.
    TableChecksum,
    /// The table file is of a kind that this release does not know.
    UnknownTableKind(u16),
    /// The table file is of another kind.
    WrongTableKind {
        /// The kind that was asked for.
        expected: TableKind,
        /// The kind of the file.
        found: TableKind,
    },
    /// An LDBN table's size or chunk size is out of range.
    LdbnShape,
    /// The payload of a table of this kind breaks the rules of its format.
    TableContent(TableKind),
    /// An ART table has no class of this number.
    NoSuchClass(u32),
    /// A sequence was asked of an ART table that has no subdivision.
    FlatTable,
    /// A tiling has more corner colours than a table has tiles for.
    TooManyColors {
        /// The table's colours.
        table: u32,
        /// The tiling's colours.
        tiling: u32,
    },
    /// A number of corner colours is outside 2 to [`Colors::MAX_COUNT`].
    ColorCount(u32),
    /// A pair of colours names one twice, or one that does not exist.
    ColorPair([u8; 2]),
    /// A tiling is larger than its method can compute exactly.
    TilingTooLarge {
        /// The most tiles each way.
        max: [u32; 2],
    },
    /// A table does not hold each number below its length once, or has the wrong length.
    NotAPermutation,
    /// All colours have zero weight.
    NoWeight,
    /// An entry of a probability field names a colour that does not exist.
    FieldEntries,
    /// No row of tiles from the set fits on the last one.
    DeadEnd,
    /// A number of levels is outside 2 to 256.
    LevelCount(u32),
    /// A pixel's bits are not 1, 2, 4 or 8, or are too few for its levels.
    PackedBits {
        /// The number of levels.
        levels: u32,
        /// The bits asked for.
        bits: u32,
    },
    /// A density map's pixels are too small, or it covers too many cells.
    MapScale,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::EmptyRegion => f.write_str("the rectangle has no area"),
            Self::OutsidePlane => f.write_str("the rectangle reaches past cell ±2^31"),
            Self::FillTooLarge => {
                write!(f, "one fill spans at most {MAX_FILL_SIDE} cells each way; fill in parts")
            }
            Self::CellSize => {
                f.write_str("the cell size must be positive and keep coordinates in f32's range")
            }
            Self::Length { expected, found } => {
                write!(f, "the slice has length {found}, and needs {expected}")
            }
            Self::NotATable => f.write_str("not a bluetile table; `bluetile bake` makes one"),
            Self::TableVersion(version) => write!(
                f,
                "the table has format version {version}, and this release reads 1 to \
                 {TABLE_FORMAT_VERSION}; a newer table needs a newer bluetile"
            ),
            Self::TableTruncated { expected, found } => write!(
                f,
                "the table is truncated: {found} bytes of at least {expected}; copy or bake it again"
            ),
            Self::TableChecksum => {
                f.write_str("the table is damaged: its checksum is wrong; copy or bake it again")
            }
            Self::UnknownTableKind(code) => {
                write!(f, "the table is of unknown kind {code}; it needs a newer bluetile")
            }
            Self::WrongTableKind { expected, found } => {
                write!(f, "the table is for {}, not for {}", found.name(), expected.name())
            }
            Self::LdbnShape => write!(
                f,
                "an LDBN table's size and chunk size must be powers of two, with chunk ≤ size ≤ {}",
                LdbnTable::MAX_SIZE
            ),
            Self::TableContent(kind) => {
                write!(f, "the content is not that of a table for {}; bake it again", kind.name())
            }
            Self::NoSuchClass(class) => write!(f, "the table has no class {class}"),
            Self::FlatTable => f.write_str(
                "the ART table is flat, so it has no sequence; bake one with a subdivision of 2 or 4",
            ),
            Self::TooManyColors { table, tiling } => {
                write!(f, "the tiling has {tiling} colours, and the table's tiles only {table}")
            }
            Self::ColorCount(count) => {
                write!(f, "corner tiles have 2 to {} colours, not {count}", Colors::MAX_COUNT)
            }
            Self::ColorPair([a, b]) => {
                write!(f, "{a},{b} is not a pair of two different colours, counted from 0")
            }
            Self::TilingTooLarge { max: [width, height] } => {
                write!(f, "the tiling is past this method's range of {width}x{height} tiles")
            }
            Self::NotAPermutation => f.write_str(
                "the table must hold each number below its length once, and have between one \
                 entry per colour and 256",
            ),
            Self::NoWeight => f.write_str("at least one colour must have a weight above zero"),
            Self::FieldEntries => {
                f.write_str("the probability field names a colour that does not exist")
            }
            Self::DeadEnd => f.write_str(
                "no further row can be laid with this tile set; try another seed or a larger set",
            ),
            Self::LevelCount(count) => write!(f, "there can be 2 to 256 levels, not {count}"),
            Self::PackedBits { levels, bits: bits @ (1 | 2 | 4) } => {
                write!(f, "{levels} levels do not fit in {bits}-bit pixels")
            }
            Self::PackedBits { bits, .. } => {
                write!(f, "a packed pixel takes 1, 2, 4 or 8 bits, not {bits}")
            }
            Self::MapScale => f.write_str(
                "a density map needs fewer than 256 pixels to a cell, and at most 2^22 cells, each way",
            ),
        }
    }
}

impl core::error::Error for Error {}
