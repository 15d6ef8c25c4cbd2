//! The corner colours of a finite tiling or of a packing.

use std::fmt;

use bluetile_core::tiling::{Colors, Tile};

use super::json;
use crate::Result;
use crate::files::Input;
use crate::job::parallel;

/// The corners in one piece of parallel work.
const PIECE_CORNERS: usize = 1 << 14;

/// The colours of the lattice points of a rectangle of tiles, with row 0 in the south.
///
/// A tiling has one more corner than tiles each way. A packing wraps, and has as many.
///
/// ```
/// use bluetile::tiling::{Colors, Method, tiling};
///
/// let grid = tiling(&Method::Hash(Colors::new(3)?).into(), [4, 2])?;
/// assert_eq!((grid.tiles().count(), grid.rows().len()), (8, 3));
/// assert_eq!(grid.tile([3, 1]).map(|tile| tile.ne), grid.color([4, 2]));
/// assert_eq!(grid.tile([4, 1]), None);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct CornerGrid {
    colors: Colors,
    size: [u32; 2],
    wraps: bool,
    corners: Vec<u8>,
}

impl CornerGrid {
    /// Has `fill` write each row of corners, given its number. `size` must have an area.
    pub(crate) fn from_rows(
        colors: Colors,
        size: [u32; 2],
        wraps: bool,
        fill: impl Fn(i32, &mut [u8]) + Sync,
    ) -> Self {
        let [columns, rows] = size.map(|side| side as usize + usize::from(!wraps));
        let mut corners = vec![0; columns * rows];
        let band = PIECE_CORNERS.div_ceil(columns);
        parallel::map(
            corners.chunks_mut(band * columns).zip((0..).step_by(band)),
            |(rows, first)| {
                rows.chunks_mut(columns).zip(first..).for_each(|(row, y)| fill(y, row));
            },
        );
        Self { colors, size, wraps, corners }
    }

    /// `corners` must be as many as `size` needs, and below `colors`.
    pub(super) fn from_corners(
        colors: Colors,
        size: [u32; 2],
        wraps: bool,
        corners: Vec<u8>,
    ) -> Self {
        Self { colors, size, wraps, corners }
    }

    /// Reads the JSON that [`write`](Self::write) gives.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or its parts do not agree.
    pub fn read(input: Input<'_>) -> Result<Self> {
        json::read(input)
    }

    /// The number of colours.
    pub fn colors(&self) -> Colors {
        self.colors
    }

    /// The width and height in tiles.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Whether the last tiles share their far corners with the first, as in a packing.
    pub fn wraps(&self) -> bool {
        self.wraps
    }

    /// The corners in a row, and the rows of corners.
    fn shape(&self) -> [usize; 2] {
        self.size.map(|side| side as usize + usize::from(!self.wraps))
    }

    /// The rows of corners, from the south.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.corners.chunks(self.shape()[0])
    }

    /// Row `y`, counted round the grid.
    pub(super) fn row(&self, y: u32) -> &[u8] {
        let [columns, rows] = self.shape();
        &self.corners[y as usize % rows * columns..][..columns]
    }

    /// The colour of a lattice point. A packing goes on for ever, and a tiling has none past its edge.
    pub fn color(&self, [x, y]: [u32; 2]) -> Option<u8> {
        let (row, inside) = (self.row(y), x <= self.size[0] && y <= self.size[1]);
        (self.wraps || inside).then(|| row[x as usize % row.len()])
    }

    /// The tile whose south-west corner is `cell`, if all its corners have a [`color`](Self::color).
    pub fn tile(&self, cell: [u32; 2]) -> Option<Tile> {
        let sw = self.color(cell)?;
        let [x, y] = [0, 1].map(|axis| cell[axis] % self.shape()[axis] as u32);
        let [ne, se, nw] = [[x + 1, y + 1], [x + 1, y], [x, y + 1]].map(|c| self.color(c));
        Some(Tile { ne: ne?, se: se?, sw, nw: nw? })
    }

    /// All tiles, row by row from the south-west.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        (0..self.size[1]).flat_map(move |y| {
            let (south, north) = (self.row(y), self.row(y + 1));
            (0..self.size[0] as usize).map(move |x| {
                let east = if x + 1 == south.len() { 0 } else { x + 1 };
                Tile { ne: north[east], se: south[east], sw: south[x], nw: north[x] }
            })
        })
    }
}

impl fmt::Debug for CornerGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("CornerGrid");
        fields.field("colors", &self.colors).field("size", &self.size).field("wraps", &self.wraps);
        fields.finish_non_exhaustive()
    }
}
