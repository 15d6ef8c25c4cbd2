//! The vector loops over all pairs in reach: the CPU twins of the kernels in `pairs.wgsl`.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16, mask32x16};

use crate::Boundary;
use crate::geometry::Grid;
use crate::job::parallel;
use crate::synth::bins::{Bins, PLANAR_SIDE};
use crate::synth::site::{Site, group_of};
use crate::synth::space::Space;

/// The same on every processor, so that sums round alike.
const LANES: usize = 16;
const LANE_NUMBERS: [i32; LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// The points in one piece of parallel work.
const CHUNK: usize = 128;

/// The candidates that a thread looks at before it asks again whether to stop: some milliseconds.
const CANDIDATES_PER_CHECK: usize = 1 << 21;

/// How much wider than the reach a search box is, which covers the rounding of distances.
const BOX_MARGIN: f64 = 1.0001;

/// The branches that the loops take, which are the same for every pair.
#[derive(Clone, Copy, PartialEq)]
struct Form {
    solid: bool,
    warped: bool,
    planar: bool,
}

impl Form {
    /// The usual one. Its gradient has a loop of its own, whose sums then stay in registers.
    const PLAIN: Self = Self { solid: false, warped: false, planar: false };
}

/// Sites sorted into cells.
pub(super) struct Pairs<'a> {
    space: &'a Space,
    bins: &'a Bins,
    form: Form,
    cells: [f64; 3],
    /// Its unit of length is the cell.
    grid: Grid<3>,
    sites: Vec<Site>,
    /// By slot, with a vector's worth of padding: x, y, z, the start of the group's channel, and
    /// with a density the scale's bits.
    columns: [Vec<i32>; 5],
}

/// Up to 16 neighbours of one point.
struct Neighbours<S: Simd> {
    in_reach: mask32x16<S>,
    /// The bin of each, which is 0 out of reach.
    bins: i32x16<S>,
    /// In bin widths.
    distance: f32x16<S>,
    /// From each to the point, in mean spacings.
    offset: [f32x16<S>; 3],
    /// The mean of the two scales.
    scale: f32x16<S>,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(space: &'a Space, bins: &'a Bins, sites: &[Site]) -> Self {
        let cells = space.cells(sites.len(), bins.shortest_reach()).map(f64::from);
        let place = |&site: &Site| from_fn(|axis| Space::fractions(site)[axis] * cells[axis]);
        let places: Vec<[f64; 3]> = sites.iter().map(place).collect();
        let grid = Grid::new(&places, [0.0; 3], cells, Boundary::Torus, 1.0);
        let sites: Vec<Site> = grid.order().iter().map(|&index| sites[index as usize]).collect();
        let columns = from_fn(|column| {
            let value = |&site: &Site| match column {
                3 => (group_of(site) * bins.stride) as u32,
                4 => space.scale(site).to_bits(),
                _ => site[column],
            };
            let sites = if column < 4 || space.is_warped() { &sites[..] } else { &[] };
            sites.iter().map(|site| value(site) as i32).chain([0; LANES]).collect()
        });
        let form = Form { solid: space.axes == 3, warped: space.is_warped(), planar: bins.planar };
        Self { space, bins, form, cells, grid, sites, columns }
    }

    #[cfg(test)]
    pub(super) fn count(&self) -> Vec<u32> {
        self.count_until(&|| false).unwrap_or_default()
    }

    /// The histogram, with each pair counted from one of its ends, or `None` once `must_stop` says so.
    pub(super) fn count_until(&self, must_stop: &(dyn Fn() -> bool + Sync)) -> Option<Vec<u32>> {
        let chunks = self.sites.len().div_ceil(CHUNK);
        let workers = rayon::current_num_threads().min(chunks).max(1);
        let part = |worker: usize| {
            // Each lane has a bin of its own for what is out of reach, so that none waits for another.
            let mut counts = vec![0; self.bins.len() + LANES];
            for chunk in (worker..chunks).step_by(workers) {
                let (first, checks) = (chunk * CHUNK, StopChecks::begin(must_stop)?);
                dispatch!(Level::new(), simd => self.count_chunk(simd, first, &mut counts, checks))?;
            }
            counts.truncate(self.bins.len());
            Some(counts)
        };
        let add = |mut sums: Vec<u32>, counts: Vec<u32>| {
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
            sums
        };
        let parts: Option<Vec<_>> = parallel::map(0..workers, part).into_iter().collect();
        parts?.into_iter().reduce(add)
    }

    /// Writes each point's gradient by steps of its local spacing, `axes` numbers each, in the
    /// order in which the sites were given. Writes nothing and gives `None` once `must_stop` says so.
    pub(super) fn gradient(
        &self,
        slopes: &[f32],
        gradient: &mut [f32],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<()> {
        let mut by_slot = vec![[0.0; 3]; self.sites.len()];
        let done = parallel::map(by_slot.chunks_mut(CHUNK).enumerate(), |(chunk, out)| {
            let (first, checks) = (chunk * CHUNK, StopChecks::begin(must_stop)?);
            dispatch!(Level::new(), simd => match self.form {
                Form::PLAIN => self.gradient_chunk(simd, Form::PLAIN, first, slopes, out, checks),
                form => self.gradient_chunk(simd, form, first, slopes, out, checks),
            })
        });
        done.into_iter().collect::<Option<()>>()?;
        let axes = self.space.axes;
        for (&index, parts) in self.grid.order().iter().zip(by_slot) {
            (0..axes).for_each(|axis| gradient[index as usize * axes + axis] = parts[axis]);
        }
        Some(())
    }

    /// The sum of `potential` over the pairs that a new point at `site` would be in, and its
    /// distance to the nearest point in reach.
    pub(super) fn potential(&self, site: Site, potential: &[f32]) -> (f32, f32) {
        dispatch!(Level::new(), simd => self.potential_at(simd, site, potential))
    }

    #[inline(always)]
    fn count_chunk<S: Simd>(
        &self,
        simd: S,
        first: usize,
        counts: &mut [u32],
        mut checks: StopChecks<'_>,
    ) -> Option<()> {
        let spare = i32x16::load_array(simd, LANE_NUMBERS) + self.bins.len() as i32;
        for (slot, &site) in self.sites.iter().enumerate().skip(first).take(CHUNK) {
            let candidates = self.for_each_near(
                simd,
                self.form,
                site,
                slot + 1,
                #[inline(always)]
                |near| {
                    for bin in near.in_reach.select(near.bins, spare).to_array() {
                        counts[bin as u32 as usize] += 1;
                    }
                },
            );
            checks.after(candidates)?;
        }
        Some(())
    }

    #[inline(always)]
    fn gradient_chunk<S: Simd>(
        &self,
        simd: S,
        form: Form,
        first: usize,
        slopes: &[f32],
        out: &mut [[f32; 3]],
        mut checks: StopChecks<'_>,
    ) -> Option<()> {
        for (&site, out) in self.sites[first..].iter().zip(out) {
            let zero = f32x16::splat(simd, 0.0);
            // The third sum is along z, or else the derivative by the pair's scale.
            let mut sums = [zero; 3];
            // The point meets itself too, with no offset and so no force.
            let candidates = self.for_each_near(
                simd,
                form,
                site,
                0,
                #[inline(always)]
                |near| {
                    let [x, y, z] = near.offset;
                    let mut force = if form.planar {
                        let bins = near.bins + near.bins;
                        [near.look_up(slopes, bins), near.look_up(slopes, bins + 1)]
                    } else {
                        let mut factor = near.look_up(slopes, near.bins);
                        if form.warped {
                            factor *= near.scale;
                        }
                        if form.solid {
                            sums[2] += factor * if form.warped { z * near.scale } else { z };
                        }
                        [factor * x, factor * y]
                    };
                    if form.warped {
                        if !form.solid {
                            sums[2] += force[0] * x + force[1] * y;
                        }
                        force = [force[0] * near.scale, force[1] * near.scale];
                    }
                    sums[0] += force[0];
                    sums[1] += force[1];
                },
            );
            let [x, y, z] = [total(sums[0]), total(sums[1]), total(sums[2])];
            *out = match &self.space.field {
                // The Jacobian: a step also changes the point's half of the scale.
                Some(field) => {
                    let (scale, [along_x, along_y]) = field.at(site);
                    [(x + 0.5 * z * along_x) / scale, (y + 0.5 * z * along_y) / scale, 0.0]
                }
                None => {
                    self.space.tangent(site, [x, y, z].map(|part| part / self.space.scale(site)))
                }
            };
            checks.after(candidates)?;
        }
        Some(())
    }

    #[inline(always)]
    fn potential_at<S: Simd>(&self, simd: S, site: Site, potential: &[f32]) -> (f32, f32) {
        let (mut sum, mut nearest) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, f32::MAX));
        self.for_each_near(
            simd,
            self.form,
            site,
            0,
            #[inline(always)]
            |near| {
                sum += near.look_up(potential, near.bins);
                nearest = near.in_reach.select(nearest.min(near.distance), nearest);
            },
        );
        (total(sum), nearest.reduce_min() / self.bins.per_unit as f32)
    }

    /// Visits the slots from `first` on that are in reach of `site`. Returns how many it looked at.
    #[inline(always)]
    fn for_each_near<S: Simd>(
        &self,
        simd: S,
        form: Form,
        site: Site,
        first: usize,
        mut visit: impl FnMut(Neighbours<S>),
    ) -> usize {
        let (group, own_scale) = (group_of(site), self.space.scale(site));
        let least_scale = self.space.least_scale_with(own_scale);
        let [low, high] = self.box_around(site, self.bins.reach(group) / f64::from(least_scale));
        let (units, per_unit) = (self.space.units(), self.bins.per_unit as f32);
        let reach = self.bins.reaches[group] as f32;
        let row = (group * self.bins.groups() * self.bins.stride) as i32;
        let lanes = i32x16::load_array(simd, LANE_NUMBERS);
        let mut candidates = 0;
        self.grid.for_each_run(
            low,
            high,
            #[inline(always)]
            |run, _| {
                let mut start = run.start.max(first);
                candidates += run.end.saturating_sub(start);
                while start < run.end {
                    let (x, y) =
                        (self.along(simd, 0, site, start), self.along(simd, 1, site, start));
                    let (x, y, mut z) = (x * units[0], y * units[1], f32x16::splat(simd, 0.0));
                    let mut squared = x * x + y * y;
                    if form.solid {
                        z = self.along(simd, 2, site, start) * units[2];
                        squared += z * z;
                    }
                    let mut scale = f32x16::splat(simd, 1.0);
                    if form.warped {
                        scale =
                            (self.load(simd, 4, start).bitcast::<f32x16<S>>() + own_scale) * 0.5;
                    }
                    let to_bins = scale * per_unit;
                    let distance = squared.sqrt() * to_bins;
                    let in_reach =
                        distance.simd_lt(reach) & lanes.simd_lt((run.end - start) as i32);
                    if in_reach.any_true() {
                        let bins: i32x16<S> = if form.planar {
                            let (column, line) = (x * to_bins, y * to_bins);
                            let side = PLANAR_SIDE as f32;
                            let bin = line.round_ties_even() * side + column.round_ties_even();
                            (bin + 0.5 * side * (side + 1.0)).to_int()
                        } else {
                            distance.to_int()
                        };
                        let bins = bins + self.load(simd, 3, start) + row;
                        let bins = in_reach.select(bins, i32x16::splat(simd, 0));
                        visit(Neighbours { in_reach, bins, distance, offset: [x, y, z], scale });
                    }
                    start += LANES;
                }
            },
        );
        candidates
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, column: usize, start: usize) -> i32x16<S> {
        i32x16::from_slice(simd, &self.columns[column][start..start + LANES])
    }

    /// The steps of a coordinate from the slots at `start` to `site`.
    #[inline(always)]
    fn along<S: Simd>(&self, simd: S, axis: usize, site: Site, start: usize) -> f32x16<S> {
        (i32x16::splat(simd, site[axis] as i32) - self.load(simd, axis, start)).to_float()
    }

    /// The corners of a box, in cells, that holds all within `radius` of `site` and no cell twice.
    #[inline(always)]
    fn box_around(&self, site: Site, radius: f64) -> [[f64; 3]; 2] {
        let mut corners = [[0.5; 3]; 2];
        for (axis, &cells) in self.cells.iter().enumerate().take(self.space.axes) {
            let half = BOX_MARGIN * radius / self.space.size[axis] * cells;
            let centre = Space::fractions(site)[axis] * cells;
            if 2.0 * half + 1.0 < cells {
                (corners[0][axis], corners[1][axis]) = (centre - half, centre + half);
            } else {
                corners[1][axis] = cells - 0.5;
            }
        }
        corners
    }
}

/// Asks whether to stop by the work done, since one point of a cluster can cost as much as a million
/// others.
struct StopChecks<'a> {
    must_stop: &'a dyn Fn() -> bool,
    candidates: usize,
}

impl<'a> StopChecks<'a> {
    fn begin(must_stop: &'a dyn Fn() -> bool) -> Option<Self> {
        (!must_stop()).then_some(Self { must_stop, candidates: 0 })
    }

    /// Counts some more `candidates`, and gives `None` if it is time to stop.
    #[inline(always)]
    fn after(&mut self, candidates: usize) -> Option<()> {
        self.candidates += candidates;
        if self.candidates >= CANDIDATES_PER_CHECK {
            *self = Self::begin(self.must_stop)?;
        }
        Some(())
    }
}

impl<S: Simd> Neighbours<S> {
    /// The entries of `table` at `places`, and 0 out of reach.
    #[inline(always)]
    fn look_up(&self, table: &[f32], places: i32x16<S>) -> f32x16<S> {
        let (simd, last, mut values) = (places.simd, table.len() - 1, [0.0; LANES]);
        // `min` changes nothing, but spares each lane a branch.
        for (value, place) in values.iter_mut().zip(places.to_array()) {
            *value = table[(place as u32 as usize).min(last)];
        }
        self.in_reach.select(f32x16::load_array(simd, values), f32x16::splat(simd, 0.0))
    }
}

/// The sum of the lanes, in a fixed order.
#[inline(always)]
fn total<S: Simd>(lanes: f32x16<S>) -> f32 {
    let lanes = lanes.to_array();
    let quarters: [f32; 4] =
        from_fn(|i| (lanes[i] + lanes[i + 8]) + (lanes[i + 4] + lanes[i + 12]));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3])
}
