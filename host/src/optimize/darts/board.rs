//! Dart throwing without bias, until no gap is left: the flat quadtree of Ebeida, Mitchell, Patney,
//! Davidson and Owens, "A simple algorithm for maximal Poisson-disk sampling in high dimensions"
//! (2012). Darts go only to boxes that no single disk covers, and the boxes are halved as they
//! get rare.

use super::{LEAST_RADIUS, Room, Thrower, USUAL_RADIUS};
use crate::domain::HEXAGONAL;
use crate::geometry::Place;
use crate::geometry::vector::{Vector, add, length_squared, scale, sub};
use crate::job::{Random, streams};
use crate::optimize::control::Control;
use crate::optimize::workspace::Workspace;
use crate::{Boundary, Result};

/// Whether to stop is asked after so many darts or boxes.
const BOXES_PER_LOOK: usize = 4096;

/// Adds darts no closer than 1 until there is no room for another.
pub(in crate::optimize) fn fill(
    space: &Workspace<'_>,
    points: &mut Vec<Vector>,
    seed: u64,
    control: &mut Control<'_>,
) -> Result<()> {
    control.progress.start("points", None);
    let mut random = Random::new(seed, streams::DARTS);
    if space.boundary == Boundary::Bounded {
        let given = points.iter().map(|&[x, y]| Place { at: [x, y, 0.0], facet: 0 }).collect();
        let mut darts = Thrower::new((space, Room::of(space, &mut random)), 1.0, given, &|_| 1.0);
        darts.hem(&mut random, control);
        *points = darts.places.iter().map(|place| [place.at[0], place.at[1]]).collect();
    }
    Board::new(space, space.boundary, points, 1.0).throw(usize::MAX, &mut random, control);
    if points.is_empty() && control.stop().is_none() {
        return Err(Workspace::no_room());
    }
    Ok(())
}

/// Adds darts until there are `count` points, and lowers the radius whenever they jam.
pub(in crate::optimize) fn top_up(
    space: &Workspace<'_>,
    points: &mut Vec<Vector>,
    count: usize,
    radius: Option<f64>,
    seed: u64,
    control: &mut Control<'_>,
) -> Result<()> {
    if points.len() == count {
        return Ok(());
    }
    control.progress.start("points", Some((count - points.len()) as u64));
    let mut random = Random::new(seed, streams::DARTS);
    let usual =
        USUAL_RADIUS * HEXAGONAL * room_per_point(space, points, count, &mut random)?.sqrt();
    let (given, mut radius) = (points.len(), radius.map_or(usual, |radius| radius * (1.0 + 1e-7)));
    // Darts next to a free edge have fewer rivals and crowd there, so they go on a torus first, and
    // all around an outline.
    let mut boundary = Boundary::Torus;
    while points.len() < count && control.stop().is_none() {
        Board::new(space, boundary, points, radius).throw(count, &mut random, control);
        let mut kept = 0..;
        points.retain(|&point| kept.next() < Some(given) || space.is_within_outline(point));
        if points.len() < count && radius < LEAST_RADIUS && control.stop().is_none() {
            return Err(Workspace::no_room());
        }
        if boundary == space.boundary {
            // With nothing to show after many tries, it is no longer worth going gently.
            radius *= if points.len() == given && radius < 0.5 * usual { 0.5 } else { 0.97 };
        }
        boundary = space.boundary;
    }
    Ok(())
}

/// The allowed area for each point that is not already in the disallowed region, up to 1.
fn room_per_point(
    space: &Workspace<'_>,
    points: &[Vector],
    count: usize,
    random: &mut Random,
) -> Result<f64> {
    if !space.has_disallowed() {
        return Ok(1.0);
    }
    let (mut probes, mut hits) = (0, 0);
    while hits < 4096 && probes < 1 << 20 {
        probes += 1;
        hits += u32::from(space.allows(space.size.map(|side| side * random.unit())));
    }
    if hits == 0 {
        return Err(Workspace::no_room());
    }
    let elsewhere = points.iter().filter(|&&point| !space.allows(point)).count();
    let share = f64::from(hits) / f64::from(probes) / space.outlined_share();
    Ok((share * count as f64 / (count - elsewhere) as f64).min(1.0))
}

/// Points in cells at least a radius wide, each cell a linked list, so that darts can be added.
struct Board<'a> {
    space: &'a Workspace<'a>,
    boundary: Boundary,
    points: &'a mut Vec<Vector>,
    radius: f64,
    cells: [usize; 2],
    side: Vector,
    last_in_cell: Vec<u32>,
    earlier: Vec<u32>,
}

const NONE: u32 = u32::MAX;

impl<'a> Board<'a> {
    fn new(
        space: &'a Workspace<'a>,
        boundary: Boundary,
        points: &'a mut Vec<Vector>,
        radius: f64,
    ) -> Self {
        // However small the radius, the cells number no more than a few per point, or 2¹⁶.
        let width = radius.max((space.size[0] * space.size[1] / 65536.0).sqrt().min(0.5));
        let cells = space.size.map(|side| (side / width).floor().max(1.0));
        let side = [space.size[0] / cells[0], space.size[1] / cells[1]];
        let cells = cells.map(|count| count as usize);
        let last_in_cell = vec![NONE; cells[0] * cells[1]];
        let mut board = Self {
            space,
            boundary,
            points,
            radius,
            cells,
            side,
            last_in_cell,
            earlier: Vec::new(),
        };
        (0..board.points.len()).for_each(|index| board.link(index));
        board
    }

    #[inline(always)]
    fn cell(&self, point: Vector) -> [usize; 2] {
        [0, 1]
            .map(|axis| ((point[axis] / self.side[axis]) as u32 as usize).min(self.cells[axis] - 1))
    }

    fn link(&mut self, index: usize) {
        let [x, y] = self.cell(self.points[index]);
        self.earlier
            .push(std::mem::replace(&mut self.last_in_cell[y * self.cells[0] + x], index as u32));
    }

    /// Whether `test` holds for the offset from `point` to any point in the nine cells around it.
    #[inline(always)]
    fn any_near(&self, point: Vector, mut test: impl FnMut(Vector) -> bool) -> bool {
        let cell = self.cell(point);
        // Each is a column or row, and the coordinate of `point` as seen from its copy.
        let [columns, rows] = [0, 1].map(|axis| {
            let (at, last, own) = (cell[axis], self.cells[axis] - 1, point[axis]);
            let period =
                if self.boundary == Boundary::Torus { self.space.size[axis] } else { 1e100 };
            let before = if at > 0 { (at - 1, own) } else { (last, own + period) };
            [(at, own), before, if at < last { (at + 1, own) } else { (0, own - period) }]
        });
        for (row, y) in rows {
            for (column, x) in columns {
                let mut index = self.last_in_cell[row * self.cells[0] + column];
                while index != NONE {
                    if test(sub(self.points[index as usize], [x, y])) {
                        return true;
                    }
                    index = self.earlier[index as usize];
                }
            }
        }
        false
    }

    /// Whether a dart at `point` is beyond an outline, and stays only to be a rival to those within.
    #[inline(always)]
    fn is_rival(&self, point: Vector) -> bool {
        self.boundary == Boundary::Torus && !self.space.is_within_outline(point)
    }

    /// Whether the box around `centre` may have room for a dart. `near` has the offsets from
    /// `centre` to the points around it.
    #[inline(always)]
    fn is_open(&self, centre: Vector, half: Vector, near: impl Iterator<Item = Vector>) -> bool {
        let farthest = |[x, y]: Vector| length_squared([x.abs() + half[0], y.abs() + half[1]]);
        let probes = [[0.0, 0.0], [-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        let probe = |[x, y]: Vector| {
            let place = add(centre, [x * half[0], y * half[1]]);
            self.space.allows(place) || self.is_rival(place)
        };
        near.map(farthest).fold(f64::MAX, f64::min) >= self.radius * self.radius
            // Coarse boxes stay, since an allowed speck may lie between the probes.
            && (half[0].max(half[1]) > 0.2 * self.side[0].max(self.side[1]) || probes.into_iter().any(probe))
    }

    /// Throws darts until there are `count` points or no room.
    fn throw(&mut self, mut count: usize, random: &mut Random, control: &mut Control<'_>) {
        let (side, columns, total) = (self.side, self.cells[0], self.last_in_cell.len());
        let centre = |cell: usize| {
            [((cell % columns) as f64 + 0.5) * side[0], ((cell / columns) as f64 + 0.5) * side[1]]
        };
        let mut boxes: Vec<Vector> = (0..total).map(centre).collect();
        let mut half = scale(side, 0.5);
        let squared = self.radius * self.radius;
        for level in 0..40 {
            let mut reported = self.points.len();
            for attempt in 0..boxes.len() * if level == 0 { 3 } else { 1 } {
                if self.points.len() == count {
                    return;
                }
                if attempt % BOXES_PER_LOOK == BOXES_PER_LOOK - 1 {
                    control.progress.advance((self.points.len() - reported) as u64);
                    reported = self.points.len();
                    if control.must_stop() {
                        return;
                    }
                }
                // Most darts go to whole cells, whose centres are quicker to compute than to fetch.
                let index = random.below(boxes.len());
                let centre = if level == 0 { centre(index) } else { boxes[index] };
                let dart = add(centre, half.map(|half| half * (2.0 * random.unit() - 1.0)));
                if !self.any_near(dart, |offset| length_squared(offset) < squared)
                    && (self.space.allows_safely(dart) || self.is_rival(dart))
                {
                    count += usize::from(self.is_rival(dart));
                    self.points.push(dart);
                    self.link(self.points.len() - 1);
                }
            }
            // Only the slivers along the edge of a disallowed region multiply like this.
            if boxes.is_empty() || (level > 4 && boxes.len() > 4 * total + 4096) {
                return;
            }
            (boxes, half) = self.refine(&boxes, half, control);
        }
    }

    /// Halves the boxes along their long sides, and keeps the parts that are still open, or none if
    /// the job has to stop.
    fn refine(
        &self,
        boxes: &[Vector],
        half: Vector,
        control: &mut Control<'_>,
    ) -> (Vec<Vector>, Vector) {
        let split = half.map(|side| 2.0 * side > half[0].max(half[1]));
        let half = [0, 1].map(|axis| if split[axis] { 0.5 * half[axis] } else { half[axis] });
        let [across, up] = split.map(|split| if split { &[-1.0, 1.0][..] } else { &[0.0] });
        let steps: Vec<Vector> = up
            .iter()
            .flat_map(|y| across.iter().map(move |x| [x * half[0], y * half[1]]))
            .collect();
        let (mut parts, mut near) = (Vec::new(), Vec::new());
        for (&centre, done) in boxes.iter().zip(1usize..) {
            if done.is_multiple_of(BOXES_PER_LOOK) && control.must_stop() {
                return (Vec::new(), half);
            }
            near.clear();
            self.any_near(centre, |offset| {
                near.push(offset);
                false
            });
            for &step in &steps {
                if self.is_open(add(centre, step), half, near.iter().map(|&to| sub(to, step))) {
                    parts.push(add(centre, step));
                }
            }
        }
        (parts, half)
    }
}
