//! The points that a dart has to keep away from, sorted by how far they reach.

use crate::domain::vector3::Vector3;
use crate::geometry::HashGrid;

/// An earlier point, as the darts of one class see it.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub(super) at: Vector3,
    /// The mean of the two classes' radii.
    pub(super) radius: f64,
    /// The factor by which a map lengthens radii here.
    pub(super) stretch: f64,
}

impl Rival {
    /// The least distance to a dart that has this `stretch`. The denser place decides, so a point
    /// in a sparse part clears no hole in a dense one (Mitchell, Rand, Ebeida and Bajaj, 2012).
    #[inline(always)]
    pub(super) fn clearance(&self, stretch: f64) -> f64 {
        self.radius * self.stretch.min(stretch)
    }
}

/// The rivals whose reach is within a factor of two.
struct Level {
    /// The farthest that one may reach.
    reach: f64,
    largest_radius: f64,
    grid: HashGrid,
    /// The radius and the stretch of each.
    sizes: Vec<[f64; 2]>,
}

/// Each level has cells of its own size, so a search costs the same however far the radii differ.
pub(super) struct Rivals {
    period: Vector3,
    /// The reach of the finest level that there can be.
    finest: f64,
    levels: Vec<Level>,
}

impl Rivals {
    /// `finest` is a reach above 0, which few rivals are below.
    pub(super) fn new(finest: f64, period: Vector3) -> Self {
        Self { period, finest, levels: Vec::new() }
    }

    pub(super) fn insert(&mut self, rival: Rival) {
        let mut reach = self.finest;
        while reach < rival.radius * rival.stretch {
            reach *= 2.0;
        }
        let place = self.levels.partition_point(|level| level.reach < reach);
        if self.levels.get(place).is_none_or(|level| level.reach != reach) {
            let grid = HashGrid::new(2.0 * reach, self.period);
            self.levels
                .insert(place, Level { reach, largest_radius: 0.0, grid, sizes: Vec::new() });
        }
        let level = &mut self.levels[place];
        level.largest_radius = level.largest_radius.max(rival.radius);
        level.grid.insert(rival.at);
        level.sizes.push([rival.radius, rival.stretch]);
    }

    /// Whether `test` holds for any rival that is too near to a place within `margin` of `centre`,
    /// for a dart with this `stretch`. It may see one twice.
    #[inline]
    pub(super) fn any_near(
        &self,
        centre: Vector3,
        (stretch, margin): (f64, f64),
        mut test: impl FnMut(Rival) -> bool,
    ) -> bool {
        self.levels.iter().any(|Level { reach, largest_radius, grid, sizes }| {
            let reach = reach.min(largest_radius * stretch) + margin;
            grid.any_within(centre, reach, |index, squared| {
                let [radius, own] = sizes[index];
                let rival = Rival { at: grid.points[index], radius, stretch: own };
                squared < (rival.clearance(stretch) + margin).powi(2) && test(rival)
            })
        })
    }
}
