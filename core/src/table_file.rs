//! The container of every baked table. It is read in place, so a table works from flash, and by
//! `const fn`, so firmware can check one at compile time. Integers are little-endian.
//!
//! | Bytes | Content |
//! | --- | --- |
//! | 8 | `BLUETILE` |
//! | 2 | format version |
//! | 2 | kind |
//! | 4 | length of the payload |
//! | … | payload |
//! | 4 | CRC-32, as in zlib, of all that precedes it |

use crc::{CRC_32_ISO_HDLC, Crc};

use crate::mask::MaskTable;
use crate::scatter::ScatterTable;
use crate::{AaTable, ArtTable, Error, LdbnTable, TilePointsTable};

/// The version of the table files that this release writes. It reads every earlier one too.
pub const TABLE_FORMAT_VERSION: u16 = 1;

const MAGIC: [u8; 8] = *b"BLUETILE";
const HEADER_BYTES: usize = 16;
const CHECKSUM_BYTES: usize = 4;
static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// What a table file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u16)]
pub enum TableKind {
    /// An [`LdbnTable`](crate::LdbnTable).
    Ldbn = 1,
    /// An [`ArtTable`](crate::ArtTable).
    Art = 2,
    /// An [`AaTable`](crate::AaTable).
    Aa = 3,
    /// A [`TilePointsTable`](crate::TilePointsTable).
    TilePoints = 4,
    /// A [`MaskTable`].
    Mask = 5,
    /// A [`ScatterTable`].
    Scatter = 6,
}

impl TableKind {
    /// The kind of a table file.
    ///
    /// # Errors
    ///
    /// If the file is no table, is truncated or damaged, or comes from a later release.
    pub const fn of(file: &[u8]) -> Result<Self, Error> {
        match parse(file) {
            Ok((kind, _)) => Ok(kind),
            Err(error) => Err(error),
        }
    }

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        self.names().command
    }

    /// What each interface calls this kind.
    #[doc(hidden)]
    pub const fn names(self) -> TableNames {
        let (command, rust_type, c_function, c_object) = match self {
            Self::Ldbn => ("ldbn", "LdbnTable", "bluetile_sampler_ldbn", "sampler"),
            Self::Art => ("art", "ArtTable", "bluetile_sampler_art", "sampler"),
            Self::Aa => ("aa", "AaTable", "bluetile_sampler_aa", "sampler"),
            Self::TilePoints => ("tiles", "TilePointsTable", "bluetile_sampler_tiles", "sampler"),
            Self::Mask => ("mask", "mask::MaskTable", "bluetile_mask_init", "mask"),
            Self::Scatter => {
                ("scatter", "scatter::ScatterTable", "bluetile_scatter_init", "scatter")
            }
        };
        TableNames { command, rust_type, c_function, c_object }
    }

    const fn from_code(code: u16) -> Option<Self> {
        match code {
            1 => Some(Self::Ldbn),
            2 => Some(Self::Art),
            3 => Some(Self::Aa),
            4 => Some(Self::TilePoints),
            5 => Some(Self::Mask),
            6 => Some(Self::Scatter),
            _ => None,
        }
    }
}

/// What each interface calls a [`TableKind`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableNames {
    /// The word after `bluetile bake`.
    pub command: &'static str,
    /// The table's type, as a path within this crate.
    pub rust_type: &'static str,
    /// The C function that takes the file.
    pub c_function: &'static str,
    /// What that function sets up.
    pub c_object: &'static str,
}

/// A table of any kind. Unlike [`TableKind`] it is exhaustive, so the compiler lists every match
/// that a new kind must reach.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnyTable<'a> {
    /// The table of a point sampler.
    Points(PointTable<'a>),
    /// The thresholds of a mask.
    Mask(MaskTable<'a>),
}

/// The table of any point sampler. It is exhaustive, as [`AnyTable`] is.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointTable<'a> {
    Ldbn(LdbnTable<'a>),
    Art(ArtTable<'a>),
    Aa(AaTable<'a>),
    TilePoints(TilePointsTable<'a>),
    Scatter(ScatterTable<'a>),
}

impl<'a> AnyTable<'a> {
    /// The table in a file, and the number of bytes that follow its end.
    ///
    /// # Errors
    ///
    /// If the file is no table, is truncated or damaged, or comes from a later release.
    pub fn from_bytes(file: &'a [u8]) -> Result<(Self, usize), Error> {
        use PointTable::{Aa, Art, Ldbn, Scatter, TilePoints};
        let (kind, payload) = parse(file)?;
        let table = match kind {
            TableKind::Ldbn => Self::Points(Ldbn(LdbnTable::from_payload(payload)?)),
            TableKind::Art => Self::Points(Art(ArtTable::from_payload(payload)?)),
            TableKind::Aa => Self::Points(Aa(AaTable::from_payload(payload)?)),
            TableKind::TilePoints => {
                Self::Points(TilePoints(TilePointsTable::from_payload(payload)?))
            }
            TableKind::Scatter => Self::Points(Scatter(ScatterTable::from_payload(payload)?)),
            TableKind::Mask => Self::Mask(MaskTable::from_payload(payload)?),
        };
        Ok((table, file.len() - HEADER_BYTES - payload.len() - CHECKSUM_BYTES))
    }
}

/// The payload of the built-in table `name`. It skips the checks, which every dependent crate would
/// run again as it compiles. A test has them.
macro_rules! built_in {
    ($name:literal) => {{
        const BYTES: &[u8] =
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/tables/", $name, ".table"));
        // A static is in flash once, however many crates use it; the data of a constant may be
        // copied.
        static FILE: [u8; BYTES.len()] = *BYTES.first_chunk().unwrap();
        $crate::table_file::unchecked_payload(&FILE)
    }};
}
pub(crate) use built_in;

pub(crate) const fn unchecked_payload(file: &[u8]) -> &[u8] {
    file.split_at(file.len() - CHECKSUM_BYTES).0.split_at(HEADER_BYTES).1
}

/// The payload of a sound table file of the `expected` kind.
pub(crate) const fn payload(file: &[u8], expected: TableKind) -> Result<&[u8], Error> {
    match parse(file) {
        Ok((found, payload)) if found as u16 == expected as u16 => Ok(payload),
        Ok((found, _)) => Err(Error::WrongTableKind { expected, found }),
        Err(error) => Err(error),
    }
}

const fn parse(file: &[u8]) -> Result<(TableKind, &[u8]), Error> {
    let mut i = 0;
    while i < MAGIC.len() && i < file.len() {
        if file[i] != MAGIC[i] {
            return Err(Error::NotATable);
        }
        i += 1;
    }
    let found = file.len() as u64;
    let frame = (HEADER_BYTES + CHECKSUM_BYTES) as u64;
    let Some((&[.., v0, v1, k0, k1, l0, l1, l2, l3], _)) = file.split_first_chunk::<HEADER_BYTES>()
    else {
        return Err(Error::TableTruncated { expected: frame, found });
    };
    // The version comes first: a later format may place the rest differently.
    let version = u16::from_le_bytes([v0, v1]);
    if version == 0 || version > TABLE_FORMAT_VERSION {
        return Err(Error::TableVersion(version));
    }
    let expected = frame + u32::from_le_bytes([l0, l1, l2, l3]) as u64;
    let (true, Some((file, _))) = (expected <= found, file.split_at_checked(expected as usize))
    else {
        return Err(Error::TableTruncated { expected, found });
    };
    let Some((body, &checksum)) = file.split_last_chunk::<CHECKSUM_BYTES>() else {
        return Err(Error::TableChecksum);
    };
    if CRC.checksum(body) != u32::from_le_bytes(checksum) {
        return Err(Error::TableChecksum);
    }
    let code = u16::from_le_bytes([k0, k1]);
    match (TableKind::from_code(code), body.split_at_checked(HEADER_BYTES)) {
        (Some(kind), Some((_, payload))) => Ok((kind, payload)),
        _ => Err(Error::UnknownTableKind(code)),
    }
}

/// Hands `sink` the bytes of a table file.
pub(crate) fn write(kind: TableKind, payload: &[u8], mut sink: impl FnMut(&[u8])) {
    let length = payload.len() as u32;
    let header: [&[u8]; 4] = [
        &MAGIC,
        &TABLE_FORMAT_VERSION.to_le_bytes(),
        &(kind as u16).to_le_bytes(),
        &length.to_le_bytes(),
    ];
    let mut digest = CRC.digest();
    for bytes in header.into_iter().chain([payload]) {
        digest.update(bytes);
        sink(bytes);
    }
    sink(&digest.finalize().to_le_bytes());
}
