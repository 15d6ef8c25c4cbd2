//! What a walk along a polygon's side asks of the running sums. Lengths are in pixels.

/// A row of pixels, from its left end up to some place.
#[derive(Clone, Copy)]
pub(super) struct RowPart {
    /// The density just to the right of that place.
    pub(super) density: f64,
    pub(super) mass: f64,
    /// About x = 0.
    pub(super) moment: f64,
}

impl RowPart {
    /// The part that ends at `to` and not at `from`, in the same pixel.
    #[inline(always)]
    pub(super) fn extended(self, from: f64, to: f64) -> Self {
        let added = self.density * (to - from);
        Self { mass: self.mass + added, moment: self.moment + 0.5 * added * (to + from), ..self }
    }
}

/// A rectangle of blank pixels.
pub(super) struct Clearing<F> {
    /// Its first and last column, and its first and last row.
    pub(super) span: [[isize; 2]; 2],
    /// The mass and the two moments of all that is to its left, below a height within a row.
    pub(super) below: F,
}

impl<F: Fn(usize, f64) -> [f64; 3]> Clearing<F> {
    /// The mass and the two moments of all that is to its left, from one height to another.
    #[inline(always)]
    pub(super) fn to_the_left(&self, from: f64, to: f64) -> [f64; 3] {
        let [first, last] = self.span[1];
        let row = |y: f64| (y as isize).clamp(first, last) as usize;
        let (from, to) = ((self.below)(row(from), from), (self.below)(row(to), to));
        [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
    }
}

pub(super) trait RowSums {
    /// `row` up to the left edge of `column`.
    fn before(&self, column: usize, row: usize) -> RowPart;

    /// A clearing that holds `pixel`, if one is known.
    #[inline(always)]
    fn clearing(&self, _pixel: [isize; 2]) -> Option<Clearing<impl Fn(usize, f64) -> [f64; 3]>> {
        None::<Clearing<fn(usize, f64) -> [f64; 3]>>
    }
}
