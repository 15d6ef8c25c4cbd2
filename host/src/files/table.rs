//! Baked tables in memory and on disk. The byte format is core's.

use std::io::Read;

use bluetile_core::mask::MaskTable;
use bluetile_core::scatter::ScatterTable;
use bluetile_core::{
    AaTable, AnyTable, ArtTable, LdbnTable, PointTable, TableKind, TilePointsTable,
};

use super::Input;
use crate::{Error, Result};

/// More than any table takes, so that a wrong file is not read whole.
const MAX_TABLE_BYTES: u64 = 1 << 27;

/// A sound table file, owned. Core's tables borrow from it.
///
/// ```
/// use bluetile::bluetile_core::LdbnTable;
/// use bluetile::files::{Input, TableFile};
///
/// let saved = TableFile::from(LdbnTable::BLUE);
/// let file = TableFile::read(Input::new("blue", saved.as_bytes()))?;
/// assert_eq!(file.ldbn()?.size(), LdbnTable::BLUE.size());
/// assert!(file.art().is_err());
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct TableFile {
    kind: TableKind,
    bytes: Vec<u8>,
}

impl TableFile {
    /// Reads a table file and checks its version and checksum.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is no table, is truncated or damaged, or comes from a later release.
    pub fn read(mut input: Input<'_>) -> Result<Self> {
        let mut bytes = Vec::new();
        input.by_ref().take(64).read_to_end(&mut bytes)?;
        if TableKind::of(&bytes) != Err(bluetile_core::Error::NotATable) {
            input.by_ref().take(MAX_TABLE_BYTES).read_to_end(&mut bytes)?;
        }
        let named = |cause| Error::input(input.name(), cause);
        let kind = TableKind::of(&bytes).map_err(named)?;
        let (_, surplus) = AnyTable::from_bytes(&bytes).map_err(named)?;
        if surplus > 0 {
            let cause = "the table is damaged: more bytes follow its end; copy or bake it again";
            return Err(Error::input(input.name(), cause));
        }
        Ok(Self { kind, bytes })
    }

    /// What the table is for.
    pub fn kind(&self) -> TableKind {
        self.kind
    }

    /// The bytes of the file.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The table, for code that serves every kind.
    #[doc(hidden)]
    pub fn table(&self) -> AnyTable<'_> {
        AnyTable::from_bytes(&self.bytes).expect("a `TableFile` holds a sound table").0
    }

    /// The table, for code that serves every point sampler.
    ///
    /// # Errors
    ///
    /// If it holds no points.
    #[doc(hidden)]
    pub fn point_table(&self) -> Result<PointTable<'_>> {
        match self.table() {
            AnyTable::Points(table) => Ok(table),
            AnyTable::Mask(_) => Err(Error::Argument(
                "the table is a mask, which holds thresholds for dithering and no points".into(),
            )),
        }
    }
}

/// The way from a file to each kind of table, and back.
macro_rules! conversions {
    ($($method:ident: $table:ident, $kind:ident;)*) => {$(
        impl TableFile {
            #[doc = concat!("The [`", stringify!($table), "`] in the file.")]
            ///
            /// # Errors
            ///
            /// If it is of another kind.
            pub fn $method(&self) -> Result<$table<'_>> {
                Ok($table::from_bytes(&self.bytes)?)
            }
        }

        impl From<$table<'_>> for TableFile {
            fn from(table: $table<'_>) -> Self {
                let mut bytes = Vec::new();
                table.write_bytes(|part| bytes.extend_from_slice(part));
                Self { kind: TableKind::$kind, bytes }
            }
        }
    )*};
}

conversions! {
    ldbn: LdbnTable, Ldbn;
    art: ArtTable, Art;
    aa: AaTable, Aa;
    tile_points: TilePointsTable, TilePoints;
    mask: MaskTable, Mask;
    scatter: ScatterTable, Scatter;
}

impl std::fmt::Debug for TableFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "TableFile({}, {} bytes)", self.kind.name(), self.bytes.len())
    }
}
