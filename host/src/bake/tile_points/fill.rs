//! Spreads points between fixed ones on a small torus, out of which a region is then cut.

use crate::bake::draws::Draws;
use crate::bake::relax::{AnchoredPoints, Goal, Place, Rules, Spacing};
use crate::geometry::Grid;
use crate::optimize::{Method, OptimizeOptions, optimize};
use crate::{Amount, Boundary, PointSet, Progress, Result, Window};

/// The forces of [`Method::Gaussian`].
pub(super) const SPACING: Spacing =
    Spacing { reach: 2.85, bell: [1.0, 0.3], contact: 0.965, stiffness: [0.05, 3.0] };
const SWEEPS: u32 = 200;

/// A square torus, with lengths in mean spacings.
pub(super) struct Patch<'a> {
    pub(super) corner: Place,
    pub(super) side: f32,
    pub(super) fixed: Vec<Place>,
    /// The points to add, and where they may be.
    pub(super) count: usize,
    pub(super) allows: &'a (dyn Fn(Place) -> bool + Sync),
}

/// Passes on only the wish to stop.
struct Quiet<'a>(&'a dyn Progress);

impl Progress for Quiet<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl Patch<'_> {
    /// The added points. After a cancellation they are only scattered.
    pub(super) fn fill(
        &self,
        method: Method,
        draws: &mut Draws,
        progress: &dyn Progress,
    ) -> Result<Vec<Place>> {
        if method != Method::Gaussian && self.count > 0 && !progress.is_cancelled() {
            let mut added = self.optimized(method, draws.next()[0], progress)?;
            // Rounding to `f32` can take a point across a border.
            added.retain(|&point| self.admits(point));
            let missing = self.count - added.len();
            added.extend(self.scattered(draws).take(missing));
            return Ok(added);
        }
        let free = self.scattered(draws).take(self.count);
        let offsets: Vec<Place> = self.fixed.iter().copied().chain(free).collect();
        let anchors = (0..offsets.len() as u32).map(|index| ([0.0; 2], index)).collect();
        let mut torus = AnchoredPoints { side: self.side, anchors, offsets };
        torus.relax(Goal::Blue(SPACING), &mut &*self, SWEEPS, &Quiet(progress));
        Ok(torus.offsets.split_off(self.fixed.len()).into_iter().map(|p| self.wrap(p)).collect())
    }

    /// The least distance, up to 1, from one of the `added` points to any other point.
    pub(super) fn least_distance(&self, added: &[Place]) -> f32 {
        let points: Vec<_> = added.iter().chain(&self.fixed).map(|p| p.map(f64::from)).collect();
        let grid = Grid::in_window(&points, self.window(), Boundary::Bounded, 1.0);
        let mut least = 1f64;
        for (index, &point) in (0..).zip(&points[..added.len()]) {
            grid.for_each_within(point, 1.0, |slot, _, squared| {
                least = if grid.order()[slot] == index { least } else { least.min(squared) };
            });
        }
        least.sqrt() as f32
    }

    fn window(&self) -> Window {
        let min = self.corner.map(f64::from);
        Window::new(min, min.map(|c| c + f64::from(self.side))).expect("a patch has an area")
    }

    fn wrap(&self, place: Place) -> Place {
        [0, 1].map(|i| place[i] - self.side * ((place[i] - self.corner[i]) / self.side).floor())
    }

    fn admits(&self, place: Place) -> bool {
        (self.allows)(self.wrap(place))
    }

    /// Allowed places that are even at large and random close up: a shaken Kronecker sequence.
    fn scattered(&self, draws: &mut Draws) -> impl Iterator<Item = Place> {
        const STEP: [u32; 2] = [0xc13f_a9a9, 0x91e1_0da5];
        let mut phase = draws.next();
        let candidates = std::iter::repeat_with(move || {
            phase = [0, 1].map(|axis| phase[axis].wrapping_add(STEP[axis]));
            let shake = draws.point();
            let share = phase.map(|word| (word >> 8) as f32 / (1 << 24) as f32);
            self.wrap([0, 1].map(|axis| self.side * share[axis] + 1.5 * shake[axis]))
        });
        candidates.filter(|&place| self.admits(place))
    }

    fn optimized(&self, method: Method, seed: u32, progress: &dyn Progress) -> Result<Vec<Place>> {
        let disallowed = |point: [f64; 2]| !(self.allows)(point.map(|c| c as f32));
        let mut options = OptimizeOptions::from(method);
        (options.seed, options.fixed) = (seed.into(), self.fixed.len());
        options.disallowed =
            (!self.fixed.is_empty() || self.has_region()).then_some(&disallowed as _);
        let start =
            PointSet::new(self.window(), self.fixed.iter().map(|p| p.map(f64::from)).collect())?;
        let total = Amount::Count((self.fixed.len() + self.count) as u64);
        let points = optimize(&start, total, &options, &Quiet(progress))?.points;
        Ok(points.xy()[self.fixed.len()..].iter().map(|point| point.map(|c| c as f32)).collect())
    }

    /// Every region that is kept free holds the lattice's origin.
    fn has_region(&self) -> bool {
        !(self.allows)([0.0; 2])
    }
}

impl Rules for &Patch<'_> {
    fn confine(&self, index: usize, from: Place, to: Place) -> Place {
        if index < self.fixed.len() { from } else { slide(from, to, |place| self.admits(place)) }
    }
}

/// The first place that `admits` accepts: `to`, then the parts of the step along the borders that
/// regions have, then `from`.
pub(super) fn slide(from: Place, to: Place, admits: impl Fn(Place) -> bool) -> Place {
    if admits(to) {
        return to;
    }
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    let (rising, falling) = (0.5 * (dx + dy), 0.5 * (dx - dy));
    let steps = [[dx, 0.0], [0.0, dy], [rising, rising], [falling, -falling]];
    let length = |step: &Place| step[0] * step[0] + step[1] * step[1];
    let open = steps.into_iter().filter(|step| admits([from[0] + step[0], from[1] + step[1]]));
    let step = open.max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or([0.0; 2]);
    [from[0] + step[0], from[1] + step[1]]
}
