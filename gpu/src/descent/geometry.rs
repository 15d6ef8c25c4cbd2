//! What the descent kernels are compiled for.

use crate::device::{Limits, Pace};

/// The numbers of a vector that one workgroup multiplies.
pub(super) const PIECE: u32 = 4096;

/// The invocations in a workgroup.
pub(super) const WORKGROUP: u32 = 64;

/// The invocations that share one workgroup's histogram, on a device that allows so many. They pay
/// for clearing it, and for adding it to the whole, together.
const HISTOGRAM_WORKGROUP: u32 = 256;

/// The work of finding a point's cells, and of finding one run of slots in them, in pairs.
const POINT_WORK: u32 = 32;
const RUN_WORK: u32 = 4;

/// The space in which the points move, and the bins of their pairs. Lengths are in any one unit.
#[derive(Clone, Copy, Debug)]
pub struct Geometry<'a> {
    /// The number of coordinates: 2 or 3.
    pub axes: u32,
    /// The periodic box. An axis that is not used has length 1.
    pub size: [f32; 3],
    /// The cells of the neighbour grid along each axis.
    pub cells: [u32; 3],
    /// The radius of the sphere in the middle of the box, if the points stay on one.
    pub sphere: Option<f32>,
    /// The local scale of distances in a plane, if it varies.
    pub field: Option<ScaleField<'a>>,
    /// If pairs are binned by offset and not by distance, the side of the square of bins.
    pub planar_side: Option<u32>,
    /// The bins in one unit of length.
    pub bins_per_unit: f32,
    /// The bins for each ordered pair of groups.
    pub stride: u32,
    /// How many bin widths the points of each group look. There are at most 256 groups.
    pub reaches: &'a [u32],
    /// The number of vectors, at most 16.
    pub vectors: u32,
    /// The most that a point moves at once.
    pub max_step: f32,
    /// So many of the first points feel no force.
    pub fixed: u32,
}

/// A scale for distances, and the places where points may be.
#[derive(Clone, Copy, Debug)]
pub struct ScaleField<'a> {
    /// The nodes along each axis.
    pub nodes: [u32; 2],
    /// The scale at each node, row by row.
    pub scales: &'a [f32],
    /// The pixels along each axis.
    pub pixels: [u32; 2],
    /// One bit for each pixel, set if a point may move there.
    pub allowed: &'a [u32],
}

/// How the work is divided. It changes no result.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// How much goes into one submission at first.
    pub pace: Pace,
    /// The neighbours that a point looks at in one dispatch, at most 2,048.
    pub budget: u32,
}

impl Default for Tuning {
    /// Sixteen invocations in step can each spend the budget, and use half of
    /// [`MAX_LOOP_STEPS`](crate::device::MAX_LOOP_STEPS).
    fn default() -> Self {
        Self { pace: Pace::default(), budget: 2048 }
    }
}

pub(super) fn histogram_workgroup(limits: Limits) -> u32 {
    HISTOGRAM_WORKGROUP.min(limits.workgroup_size)
}

impl Geometry<'_> {
    pub(super) fn cell_count(&self) -> u32 {
        self.cells.iter().product()
    }

    /// The cells that one invocation scans.
    pub(super) fn chunk(&self) -> u32 {
        self.cell_count().isqrt() + 1
    }

    pub(super) fn bins(&self) -> usize {
        self.reaches.len().pow(2) * self.stride as usize
    }

    /// The bins that each workgroup keeps for itself: all of them, or none. Where there are too many,
    /// a workgroup's pairs seldom share one, so a histogram of its own would save little.
    fn local_bins(&self, limits: Limits) -> u32 {
        if limits.holds_histogram(self.bins()) { self.bins() as u32 } else { 0 }
    }

    /// The least work that a point causes in a dispatch over pairs.
    pub(super) fn point_work(&self, limits: Limits) -> u32 {
        POINT_WORK + 2 * self.local_bins(limits) / histogram_workgroup(limits)
    }

    /// The WGSL constants for `count` points.
    pub(super) fn constants(&self, count: u32, limits: Limits, tuning: Tuning) -> String {
        let Self { axes, size: [width, height, depth], cells: [columns, rows, layers], .. } = *self;
        let (field, groups) = (self.field, self.reaches.len());
        let pair = |[x, y]: [u32; 2]| format!("vec2({x}u, {y}u)");
        let least = field.map_or(1.0, |f| f.scales.iter().fold(f32::MAX, |a, &b| a.min(b)));
        let reaches: Vec<_> = self.reaches.iter().map(|reach| format!("{reach}f")).collect();
        let constants = [
            ("COUNT", format!("{count}u")),
            ("FIXED", format!("{}u", self.fixed)),
            ("AXES", format!("{axes}u")),
            ("SIZE", format!("vec3({width:?}f, {height:?}f, {depth:?}f)")),
            ("CELLS", format!("vec3({columns}u, {rows}u, {layers}u)")),
            ("CHUNK", format!("{}u", self.chunk())),
            ("SPHERE", format!("{:?}f", self.sphere.unwrap_or(0.0))),
            ("WARPED", field.is_some().to_string()),
            ("NODES", pair(field.map_or([1; 2], |field| field.nodes))),
            ("PIXELS", pair(field.map_or([1; 2], |field| field.pixels))),
            ("LEAST_SCALE", format!("{least:?}f")),
            ("PLANAR_SIDE", format!("{}u", self.planar_side.unwrap_or(0))),
            ("BINS_PER_UNIT", format!("{:?}f", self.bins_per_unit)),
            ("STRIDE", format!("{}u", self.stride)),
            ("GROUPS", format!("{groups}u")),
            ("REACHES", format!("array<f32, {groups}>({})", reaches.join(", "))),
            ("VECTORS", format!("{}u", self.vectors)),
            ("MAX_STEP", format!("{:?}f", self.max_step)),
            ("PIECE", format!("{PIECE}u")),
            ("WORKGROUP", format!("{WORKGROUP}u")),
            ("HISTOGRAM_WORKGROUP", format!("{}u", histogram_workgroup(limits))),
            ("LOCAL_BINS", format!("{}u", self.local_bins(limits))),
            ("POINT_WORK", format!("{}u", self.point_work(limits))),
            ("RUN_WORK", format!("{RUN_WORK}u")),
            ("BUDGET", format!("{}u", tuning.budget)),
        ];
        constants.map(|(name, value)| format!("const {name} = {value};\n")).concat()
    }
}
