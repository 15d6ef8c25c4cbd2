//! Positions and rectangles on the signed plane of unit cells.

use crate::{Error, simd};

/// Fixed-point steps per cell.
const ONE: f64 = (1u64 << 32) as f64;

/// An exact position: a cell and a place within it.
///
/// ```
/// let point = bluetile_core::Point { cell: [-3, 1000], offset: [1 << 31, 1 << 30] };
/// assert_eq!(point.to_f64(), [-2.5, 1000.25]);
/// assert_eq!(point.to_f32([-4, 1000]), [1.5, 0.25]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Point {
    /// The cell, whose lower corner has these coordinates.
    pub cell: [i32; 2],
    /// The way from that corner, in 2⁻³² cells.
    pub offset: [u32; 2],
}

impl Point {
    /// The position as 32.32 fixed-point numbers.
    #[inline]
    pub fn to_fixed(self) -> [i64; 2] {
        let along = |cell: i32, offset: u32| i64::from(cell) << 32 | i64::from(offset);
        [along(self.cell[0], self.offset[0]), along(self.cell[1], self.offset[1])]
    }

    /// The point at a 32.32 fixed-point position.
    #[inline]
    pub fn from_fixed(position: [i64; 2]) -> Self {
        let [x, y] = position;
        Self { cell: [(x >> 32) as i32, (y >> 32) as i32], offset: [x as u32, y as u32] }
    }

    /// The position in cells: exact within 2²¹ cells of the origin, and beyond that rounded down,
    /// so that it never leaves its cell.
    #[inline]
    pub fn to_f64(self) -> [f64; 2] {
        let [x, y] = self.to_fixed();
        let along = |p| toward_floor(p, f64::MANTISSA_DIGITS) as f64 / ONE;
        [along(x), along(y)]
    }

    /// The position in cells from the lower corner of cell `origin`, rounded down. Pick a nearby
    /// origin, such as the corner of the chunk being drawn: `f32` has only 24 bits.
    #[inline(always)]
    pub fn to_f32(self, origin: [i32; 2]) -> [f32; 2] {
        let (position, origin) =
            (self.to_fixed(), Self { cell: origin, offset: [0; 2] }.to_fixed());
        let bits = simd::near_to_f32(position, origin).unwrap_or_else(|| {
            let along = |axis: usize| {
                let from_origin = position[axis].wrapping_sub(origin[axis]);
                (toward_floor(from_origin, f32::MANTISSA_DIGITS) as f32 / ONE as f32).to_bits()
            };
            u64::from(along(0)) | u64::from(along(1)) << 32
        });
        [f32::from_bits(bits as u32), f32::from_bits((bits >> 32) as u32)]
    }
}

/// A number that a float of `digits` binary digits rounds to the largest that it holds up to `value`.
/// Rounding to nearest goes down if the bit after the last digit is clear, and the leading bit,
/// shifted by `digits`, is that bit.
#[inline(always)]
fn toward_floor(value: i64, digits: u32) -> i64 {
    value & !((value ^ (value >> 63)) >> digits)
}

/// A rectangle of whole cells. It is never empty.
///
/// ```
/// let cells = bluetile_core::Cells::new([-8, 0], [16, 4])?;
/// assert_eq!((cells.last(), cells.count()), ([7, 3], 64));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cells {
    first: [i32; 2],
    last: [i32; 2],
}

impl Cells {
    /// The `size` columns and rows from cell `first` upwards.
    ///
    /// # Errors
    ///
    /// If a size is zero, or the last cell is past `i32::MAX`.
    pub const fn new(first: [i32; 2], size: [u32; 2]) -> Result<Self, Error> {
        if size[0] == 0 || size[1] == 0 {
            return Err(Error::EmptyRegion);
        }
        let x = first[0].checked_add_unsigned(size[0] - 1);
        let y = first[1].checked_add_unsigned(size[1] - 1);
        match (x, y) {
            (Some(x), Some(y)) => Ok(Self { first, last: [x, y] }),
            _ => Err(Error::OutsidePlane),
        }
    }

    /// The cell with the lowest coordinates.
    #[inline]
    pub const fn first(self) -> [i32; 2] {
        self.first
    }

    /// The cell with the highest coordinates.
    #[inline]
    pub const fn last(self) -> [i32; 2] {
        self.last
    }

    /// The number of columns and of rows.
    #[inline]
    pub const fn size(self) -> [u32; 2] {
        [self.last[0].abs_diff(self.first[0]) + 1, self.last[1].abs_diff(self.first[1]) + 1]
    }

    /// The number of cells.
    #[inline]
    pub const fn count(self) -> u64 {
        self.size()[0] as u64 * self.size()[1] as u64
    }

    /// The cell after `cell`, row by row.
    #[inline]
    pub(crate) fn after(self, [x, y]: [i32; 2]) -> Option<[i32; 2]> {
        if x < self.last[0] {
            Some([x + 1, y])
        } else {
            (y < self.last[1]).then(|| [self.first[0], y + 1])
        }
    }
}

/// A half-open window on the plane, whose edges may cut through cells.
///
/// Two regions that share an edge share no point and miss none.
///
/// ```
/// use bluetile_core::{Ldbn, LdbnTable, Region, Sampler};
///
/// let sampler = Ldbn::new(LdbnTable::BLUE, 7);
/// let count = |x0, x1| Region::new([x0, 0.0], [x1, 9.5]).map(|r| sampler.points(r).count());
/// assert_eq!(count(-20.0, 0.3)? + count(0.3, 20.0)?, count(-20.0, 20.0)?);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    // Both inclusive: the upper edge of the plane has no 32.32 form.
    first: [i64; 2],
    last: [i64; 2],
}

impl Region {
    /// The positions with `min` ≤ p < `max`, in cells.
    ///
    /// # Errors
    ///
    /// If it holds no position, reaches past ±2³¹, or spans all 2³² cells of an axis.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Result<Self, Error> {
        const EDGE: f64 = (1u32 << 31) as f64;
        if !(min[0] < max[0] && min[1] < max[1]) {
            return Err(Error::EmptyRegion);
        }
        if min[0].min(min[1]) < -EDGE || max[0].max(max[1]) > EDGE {
            return Err(Error::OutsidePlane);
        }
        let first = |edge: f64| libm::ceil(edge * ONE) as i64;
        let last = |edge: f64| if edge == EDGE { i64::MAX } else { first(edge) - 1 };
        Self::inclusive(min.map(first), max.map(last))
    }

    /// The positions with `min` ≤ p < `max`, as 32.32 fixed-point numbers of cells.
    ///
    /// # Errors
    ///
    /// If it holds no position, or spans all 2³² cells of an axis.
    pub const fn from_fixed(min: [i64; 2], max: [i64; 2]) -> Result<Self, Error> {
        match (max[0].checked_sub(1), max[1].checked_sub(1)) {
            (Some(x), Some(y)) => Self::inclusive(min, [x, y]),
            _ => Err(Error::EmptyRegion),
        }
    }

    const fn inclusive(first: [i64; 2], last: [i64; 2]) -> Result<Self, Error> {
        // `Cells::size` could not count 2³² columns or rows.
        const fn spans_all(first: i64, last: i64) -> bool {
            (last >> 32) - (first >> 32) == u32::MAX as i64
        }
        if first[0] > last[0] || first[1] > last[1] {
            Err(Error::EmptyRegion)
        } else if spans_all(first[0], last[0]) || spans_all(first[1], last[1]) {
            Err(Error::OutsidePlane)
        } else {
            Ok(Self { first, last })
        }
    }

    /// Whether `point` lies in the region.
    #[inline]
    pub fn contains(&self, point: Point) -> bool {
        let [x, y] = point.to_fixed();
        (self.first[0]..=self.last[0]).contains(&x) && (self.first[1]..=self.last[1]).contains(&y)
    }

    /// [`contains`](Self::contains) in half the comparisons, where a word holds a coordinate.
    #[inline(always)]
    pub(crate) fn contains_fixed(&self, position: [i64; 2]) -> bool {
        let from_first = |axis: usize, p: i64| p.wrapping_sub(self.first[axis]) as u64;
        let along =
            |axis: usize| from_first(axis, position[axis]) <= from_first(axis, self.last[axis]);
        along(0) & along(1)
    }

    /// The lowest and the highest position in it, in 32.32 fixed point.
    #[inline]
    pub(crate) fn corners(&self) -> [[i64; 2]; 2] {
        [self.first, self.last]
    }

    /// The cells that the region touches.
    #[inline]
    pub fn cells(&self) -> Cells {
        Cells { first: Point::from_fixed(self.first).cell, last: Point::from_fixed(self.last).cell }
    }
}

impl From<Cells> for Region {
    #[inline]
    fn from(cells: Cells) -> Self {
        Self {
            first: Point { cell: cells.first, offset: [0; 2] }.to_fixed(),
            last: Point { cell: cells.last, offset: [u32::MAX; 2] }.to_fixed(),
        }
    }
}
