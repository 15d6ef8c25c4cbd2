//! What the descent kernels are compiled for.

/// The numbers of a vector that one workgroup multiplies.
pub(super) const PIECE: u32 = 4096;

/// The space in which the points move, and the bins of their pairs. Lengths are in any one unit.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    /// The number of coordinates: 2 or 3.
    pub axes: u32,
    /// The periodic box. An axis that is not used has length 1.
    pub size: [f32; 3],
    /// The cells of the neighbour grid along each axis.
    pub cells: [u32; 3],
    /// The radius of the sphere in the middle of the box, if the points stay on one.
    pub sphere: Option<f32>,
    /// The local scale of distances in a plane, if it varies.
    pub field: Option<Field<'a>>,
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
}

/// A scale for distances, and the places where points may be.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// The nodes along each axis.
    pub nodes: [u32; 2],
    /// The scale at each node, row by row.
    pub scales: &'a [f32],
    /// The pixels along each axis.
    pub pixels: [u32; 2],
    /// One bit for each pixel, set if a point may move there.
    pub allowed: &'a [u32],
}

/// How the work is divided. It does not change the histogram or the gradient.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The invocations in a workgroup.
    pub workgroup: u32,
    /// The neighbours that a point looks at in one dispatch, at most 2,048.
    pub budget: u32,
}

impl Default for Tuning {
    /// Sixteen invocations in step can each spend the budget, and use half of
    /// [`MAX_LOOP_STEPS`](crate::device::MAX_LOOP_STEPS).
    fn default() -> Self {
        Self { workgroup: 64, budget: 2048 }
    }
}

impl Layout<'_> {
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

    /// The WGSL constants for `count` points.
    pub(super) fn constants(&self, count: u32, tuning: Tuning) -> String {
        let Self { axes, size: [width, height, depth], cells: [columns, rows, layers], .. } = *self;
        let (field, groups) = (self.field, self.reaches.len());
        let pair = |[x, y]: [u32; 2]| format!("vec2({x}u, {y}u)");
        let least = field.map_or(1.0, |f| f.scales.iter().fold(f32::MAX, |a, &b| a.min(b)));
        let reaches: Vec<_> = self.reaches.iter().map(|reach| format!("{reach}f")).collect();
        let constants = [
            ("COUNT", format!("{count}u")),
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
            ("WORKGROUP", format!("{}u", tuning.workgroup)),
            ("BUDGET", format!("{}u", tuning.budget)),
        ];
        constants.map(|(name, value)| format!("const {name} = {value};\n")).concat()
    }
}
