//! An iterator that looks points up in batches.
//!
//! Its `next` only reads a buffer, and so is small enough to be inlined into any loop or adapter of
//! another crate. A microcontroller has no stack for the buffer, and looks points up one by one.

use crate::{Point, Region, simd};

/// The points of a batch. They take 2 KB.
pub(crate) const BATCH: usize = if simd::AVAILABLE { 128 } else { 0 };

/// Positions in 32.32 fixed point.
pub(crate) type Batch = [[i64; 2]; BATCH];

/// Of the first `length` points, keeps those in `region`, and returns their number.
#[inline]
pub(crate) fn retain(batch: &mut Batch, length: usize, region: &Region) -> Option<usize> {
    let region = *region;
    (0..length).try_fold(0, |kept, i| {
        let position = *batch.get(i)?;
        *batch.get_mut(kept)? = position;
        Some(kept + usize::from(region.contains_fixed(position)))
    })
}

/// A place among the points of a region.
pub(crate) trait Cursor: Clone {
    /// Writes the next points to the start of `batch` and returns their number, which may be 0, until
    /// there are no more.
    fn advance(&mut self, batch: &mut Batch) -> Option<usize>;
}

/// The points that `one_by_one` gives, and `cursor` too. Only one of the two is ever used.
#[derive(Clone)]
pub(crate) struct Buffered<I, C> {
    one_by_one: I,
    cursor: C,
    batch: Batch,
    /// The points still to come are those from here to the end of the batch.
    next: usize,
}

impl<I, C: Cursor> Buffered<I, C> {
    #[inline(always)]
    pub(crate) fn new(one_by_one: I, cursor: C) -> Self {
        Self { one_by_one, cursor, batch: [[0; 2]; BATCH], next: BATCH }
    }
}

/// Puts the next points at the end of `batch`, and returns where they start.
///
/// `#[inline]` puts this in the caller's unit, and `#[cold]` keeps it a call. The compiler then sees
/// that it does not keep the iterator's address, and leaves the loop's state in registers.
#[cold]
#[inline]
fn refill(cursor: &mut impl Cursor, batch: &mut Batch) -> usize {
    loop {
        match cursor.advance(batch) {
            None => return BATCH,
            Some(0) => {}
            Some(length) if length < BATCH => {
                batch.copy_within(..length, BATCH - length);
                return BATCH - length;
            }
            Some(_) => return 0,
        }
    }
}

impl<I: Iterator<Item = Point>, C: Cursor> Iterator for Buffered<I, C> {
    type Item = Point;

    #[inline(always)]
    fn next(&mut self) -> Option<Point> {
        if !simd::AVAILABLE {
            return self.one_by_one.next();
        }
        if self.batch.get(self.next).is_none() {
            self.next = refill(&mut self.cursor, &mut self.batch);
        }
        let position = *self.batch.get(self.next)?;
        self.next += 1;
        Some(Point::from_fixed(position))
    }

    #[inline(always)]
    fn fold<B, G: FnMut(B, Point) -> B>(mut self, mut state: B, mut step: G) -> B {
        if !simd::AVAILABLE {
            return self.one_by_one.fold(state, step);
        }
        let mut rest = self.next..BATCH;
        loop {
            for &position in self.batch.get(rest).unwrap_or_default() {
                state = step(state, Point::from_fixed(position));
            }
            let Some(length) = self.cursor.advance(&mut self.batch) else { return state };
            rest = 0..length;
        }
    }
}
