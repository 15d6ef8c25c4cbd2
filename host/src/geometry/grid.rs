//! The neighbour grid: points sorted into equal cells, in two or three dimensions.

use std::array::from_fn;
use std::ops::Range;

use crate::{Boundary, Window};

/// Points sorted by cell, the first axis running fastest, so that a row of cells is one run of
/// *slots*. [`order`](Self::order) leads from a slot back to the caller's index.
///
/// On a torus a search meets every periodic copy in its range. So beyond half the shorter side it
/// can meet a point more than once, and the cost grows with the number of copies.
#[derive(Clone, Debug)]
pub(crate) struct Grid<const D: usize> {
    min: [f64; D],
    size: [f64; D],
    boundary: Boundary,
    cells: [usize; D],
    cells_per_unit: [f64; D],
    starts: Vec<u32>,
    order: Vec<u32>,
    coordinates: [Vec<f64>; D],
}

impl Grid<2> {
    /// [`Grid::new`] for the points of a window.
    pub(crate) fn in_window(
        points: &[[f64; 2]],
        window: Window,
        boundary: Boundary,
        cell_side: f64,
    ) -> Self {
        Self::new(points, window.min(), window.max(), boundary, cell_side)
    }
}

impl<const D: usize> Grid<D> {
    /// Sorts `points`, which lie in the box from `min` to `max` or on its faces, into cells of at
    /// least `cell_side`. Half the search radius is a good side. It only affects speed, and grows
    /// until there are at most four cells per point.
    pub(crate) fn new(
        points: &[[f64; D]],
        min: [f64; D],
        max: [f64; D],
        boundary: Boundary,
        cell_side: f64,
    ) -> Self {
        let size: [f64; D] = from_fn(|axis| max[axis] - min[axis]);
        let most = 4.0 * points.len().max(1) as f64;
        let mut side = cell_side.max(size.iter().fold(f64::MIN_POSITIVE, |a, b| a.max(b / most)));
        let counts = |side: f64| size.map(|size| (size / side).floor().max(1.0));
        while counts(side).iter().product::<f64>() > most {
            side *= 1.25;
        }
        let cells = counts(side).map(|count| count as usize);
        let per_unit = |axis: usize| cells[axis] as f64 / size[axis].max(f64::MIN_POSITIVE);
        let mut grid = Self {
            min,
            size,
            boundary,
            cells,
            cells_per_unit: from_fn(per_unit),
            starts: vec![0; cells.iter().product::<usize>() + 1],
            order: vec![0; points.len()],
            coordinates: from_fn(|_| Vec::new()),
        };
        let homes: Vec<u32> = points.iter().map(|point| grid.home(point) as u32).collect();
        for &home in &homes {
            grid.starts[home as usize] += 1;
        }
        let mut end = 0;
        for start in &mut grid.starts {
            end += *start;
            *start = end;
        }
        for (index, &home) in homes.iter().enumerate().rev() {
            grid.starts[home as usize] -= 1;
            grid.order[grid.starts[home as usize] as usize] = index as u32;
        }
        grid.coordinates =
            from_fn(|axis| grid.order.iter().map(|&index| points[index as usize][axis]).collect());
        grid
    }

    #[inline(always)]
    fn column(&self, axis: usize, coordinate: f64) -> usize {
        let column = (coordinate - self.min[axis]) * self.cells_per_unit[axis];
        (column as u32 as usize).min(self.cells[axis] - 1)
    }

    #[inline(always)]
    fn home(&self, point: &[f64; D]) -> usize {
        (0..D).rev().fold(0, |cell, axis| cell * self.cells[axis] + self.column(axis, point[axis]))
    }

    /// The caller's index of the point in each slot.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    /// One coordinate of every slot, for vector loops over a run.
    pub(crate) fn coordinates(&self, axis: usize) -> &[f64] {
        &self.coordinates[axis]
    }

    /// The point in `slot`.
    #[inline(always)]
    pub(crate) fn point(&self, slot: usize) -> [f64; D] {
        from_fn(|axis| self.coordinates[axis][slot])
    }

    /// Calls `visit(slots, shift)` for runs that hold every point in the box from `low` to `high`,
    /// and some outside it. Adding `shift` to a point gives the periodic copy that is meant.
    #[inline(always)]
    pub(crate) fn for_each_run(
        &self,
        low: [f64; D],
        high: [f64; D],
        mut visit: impl FnMut(Range<usize>, [f64; D]),
    ) {
        let (mut first_copy, mut last_copy) = ([0; D], [0; D]);
        if self.boundary == Boundary::Torus {
            for axis in (0..D).filter(|&axis| self.size[axis] > 0.0) {
                let (low, high) = (low[axis] - self.min[axis], high[axis] - self.min[axis]);
                // A point on the upper face is also the lower copy's, hence `ceil` and not `floor`.
                if low <= 0.0 || high >= self.size[axis] {
                    first_copy[axis] = (low / self.size[axis]).ceil() as isize - 1;
                    last_copy[axis] = (high / self.size[axis]).floor() as isize;
                }
            }
        }
        let mut copy = first_copy;
        loop {
            let shift: [f64; D] = from_fn(|axis| copy[axis] as f64 * self.size[axis]);
            let columns = |corner: [f64; D]| -> [isize; D] {
                from_fn(|axis| self.column(axis, corner[axis] - shift[axis]) as isize)
            };
            let (first, last) = (columns(low), columns(high));
            let mut at = first;
            loop {
                let row =
                    (0..D).rev().fold(0, |cell, axis| cell * self.cells[axis] + at[axis] as usize);
                let end = row + (last[0] - first[0]) as usize + 1;
                let slots = self.starts[row] as usize..self.starts[end] as usize;
                if !slots.is_empty() {
                    visit(slots, shift);
                }
                if !count_up(&mut at[1..], &first[1..], &last[1..]) {
                    break;
                }
            }
            if !count_up(&mut copy, &first_copy, &last_copy) {
                break;
            }
        }
    }

    /// About how many pairs a search within `reach` of every point would look at, each once. A
    /// sample tells that well enough, since only a crowd of points can make it high.
    pub(crate) fn pairs_in_reach(&self, reach: f64) -> u64 {
        const SAMPLE: usize = 4096;
        let (stride, mut pairs) = (self.order.len().div_ceil(SAMPLE).max(1), 0);
        for point in (0..self.order.len()).step_by(stride).map(|slot| self.point(slot)) {
            let (low, high) = (point.map(|at| at - reach), point.map(|at| at + reach));
            self.for_each_run(low, high, |run, _| pairs += (run.len() * stride) as u64);
        }
        pairs / 2
    }

    /// Calls `visit(slot, offset, distance²)` for every point within `radius` of `centre`, one at
    /// `centre` included. `offset` leads from `centre` to the point.
    #[inline(always)]
    pub(crate) fn for_each_within(
        &self,
        centre: [f64; D],
        radius: f64,
        mut visit: impl FnMut(usize, [f64; D], f64),
    ) {
        // Far from the origin, the corners of the box round more coarsely than the offsets do.
        let reach = |at: f64| radius + 4.0 * f64::EPSILON * (radius + at.abs());
        self.for_each_run(
            centre.map(|at| at - reach(at)),
            centre.map(|at| at + reach(at)),
            #[inline(always)]
            |slots, shift| {
                for slot in slots {
                    let point = self.point(slot);
                    let offset: [f64; D] = from_fn(|axis| point[axis] - centre[axis] + shift[axis]);
                    let squared = offset.iter().map(|part| part * part).sum::<f64>();
                    if squared <= radius * radius {
                        visit(slot, offset, squared);
                    }
                }
            },
        );
    }
}

/// Steps a counter of several digits, and says whether it had a step left.
#[inline(always)]
fn count_up(digits: &mut [isize], first: &[isize], last: &[isize]) -> bool {
    for (place, digit) in digits.iter_mut().enumerate() {
        if *digit < last[place] {
            *digit += 1;
            return true;
        }
        *digit = first[place];
    }
    false
}
