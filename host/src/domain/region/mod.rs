//! A part of the plane, or of the globe: polygons with holes.

mod outline;
mod overlaps;
mod projection;
mod raster;

use std::fmt;
use std::sync::Arc;

use super::window::{Number, Window};
use crate::job::check_cancelled;
use crate::{Error, Progress, Result, Silent, limits};
pub(crate) use outline::Edge;
use outline::{Outline, beside, edge_length};
pub(super) use overlaps::Overlaps;
use projection::Projection;

/// The corners of a ring, in order.
pub(crate) type Ring = Vec<[f64; 2]>;

/// How far beside an edge the region is probed, in the outline's tolerances.
const PROBE: f64 = 4.0;

/// The coordinates up to which areas can be computed with.
const FARTHEST: f64 = 1e100;

/// The most by which a map may change lengths, which it does 60° from its centre.
const MAX_DISTORTION: f64 = 0.155;

/// An edge on the globe is followed on the map to about this share of the region's size.
const CHORD_ERROR: f64 = 1e-7;

/// Polygons with holes. A clone shares the data.
///
/// ```
/// use bluetile::optimize::optimize;
/// use bluetile::{Amount, Domain, Region, Silent};
///
/// let field = vec![[0.0, 0.0], [90.0, 0.0], [60.0, 40.0], [0.0, 40.0]];
/// let pond = vec![[10.0, 10.0], [30.0, 10.0], [10.0, 30.0]];
/// let region = Region::new(vec![vec![field, pond]])?;
/// assert_eq!(region.area(), 2800.0);
/// let domain = Domain::from(region.clone());
/// let trees = optimize(&domain, Amount::Count(100), &Default::default(), &Silent)?.points;
/// assert!(trees.xy().iter().all(|&tree| region.covers(tree)));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone)]
pub struct Region(Arc<RegionData>);

#[derive(Clone)]
struct RegionData {
    outline: Outline,
    area: f64,
    window: Window,
    /// For a region in degrees, the map on which jobs work, and the region on it.
    map: Option<(Projection, Region)>,
}

fn fault(cause: impl fmt::Display) -> Error {
    Error::input("the region", cause)
}

/// The edges of `ring` that have a length.
fn edges_of(ring: &[[f64; 2]]) -> impl Iterator<Item = Edge> {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges.filter(|(from, to)| from != to).map(|(&from, &to)| [from, to])
}

/// The area to the left of closed `edges`.
fn area_of(edges: &[Edge]) -> f64 {
    let [x, y] = edges.first().map_or([0.0; 2], |edge| edge[0]);
    let twice = |[a, b]: &Edge| (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
    0.5 * edges.iter().map(twice).sum::<f64>()
}

fn reverse(edges: &mut [Edge]) {
    edges.iter_mut().for_each(|edge| edge.reverse());
}

/// The edges of `ring`, counter-clockwise.
fn counter_clockwise(ring: &[[f64; 2]]) -> Vec<Edge> {
    let mut edges = Vec::from_iter(edges_of(ring));
    if area_of(&edges) < 0.0 {
        reverse(&mut edges);
    }
    edges
}

fn outline_of(edges: Vec<Edge>) -> Result<Outline> {
    limits::check_outline(edges.len() as u64)?;
    let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
    for &[x, y] in edges.as_flattened() {
        if !(x.abs() < FARTHEST && y.abs() < FARTHEST) {
            return Err(fault("a vertex is not finite, or too large"));
        }
        (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
    }
    let bounds = Window::new(low, high).map_err(|_| no_area())?;
    Ok(Outline::new(edges, bounds))
}

fn no_area() -> Error {
    fault("it is empty: no ring encloses an area")
}

impl Region {
    /// Each polygon is its outer ring and then its holes, and each ring is its vertices in order.
    /// A ring may run either way, and need not repeat its first vertex. Polygons may share borders.
    ///
    /// # Errors
    ///
    /// If edges cross, polygons overlap, a hole is outside its polygon, there is no area, or there
    /// are more than [`limits::MAX_OUTLINE_VERTICES`].
    pub fn new(polygons: Vec<Vec<Vec<[f64; 2]>>>) -> Result<Self> {
        Self::from_polygons(&polygons, &Silent)
    }

    pub(crate) fn from_polygons(polygons: &[Vec<Ring>], progress: &dyn Progress) -> Result<Self> {
        let mut edges = Vec::new();
        for (number, ring) in polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
            let first = edges.len();
            edges.extend(counter_clockwise(ring));
            if number > 0 {
                reverse(&mut edges[first..]);
            }
        }
        Self::checked(edges, progress)
    }

    /// Rings of which one within another is a hole, and one within a hole an island.
    pub(crate) fn from_rings(rings: &[Ring], progress: &dyn Progress) -> Result<Self> {
        let mut rings = Vec::from_iter(rings.iter().map(|ring| counter_clockwise(ring)));
        let nested = outline_of(rings.concat())?;
        for edges in &mut rings {
            let longest = edges.iter().max_by(|a, b| edge_length(**a).total_cmp(&edge_length(**b)));
            let inside = longest.map(|&edge| beside(edge, 0.5, PROBE * nested.tolerance));
            if inside.is_some_and(|place| {
                nested.winding(place) == 2 * (nested.winding(place) / 2).max(1)
            }) {
                reverse(edges);
            }
        }
        Self::checked(rings.concat(), progress)
    }

    fn checked(edges: Vec<Edge>, progress: &dyn Progress) -> Result<Self> {
        let outline = outline_of(edges)?;
        let near = |place: [f64; 2]| {
            let [x, y] = place.map(|at| Number(format!("{at:.8e}").parse().unwrap_or(at)));
            format!("({x}, {y})")
        };
        if let Some(place) = outline.crossing(progress)? {
            return Err(fault(format!("its outline crosses itself at {}", near(place))));
        }
        for &edge in &outline.edges {
            check_cancelled(progress)?;
            for side in [PROBE, -PROBE] {
                let place = beside(edge, 0.5, side * outline.tolerance);
                let cause = match outline.winding(place) {
                    0 | 1 => continue,
                    2.. => "two of its polygons overlap",
                    ..0 => "a hole is outside its polygon, or the outline crosses itself,",
                };
                return Err(fault(format!("{cause} at {}", near(beside(edge, 0.5, 0.0)))));
            }
        }
        Self::of_outline(outline)
    }

    /// `edges` are known to be closed and not to cross.
    pub(crate) fn from_edges(edges: Vec<Edge>) -> Result<Self> {
        Self::of_outline(outline_of(edges)?)
    }

    fn of_outline(outline: Outline) -> Result<Self> {
        let (area, window) = (area_of(&outline.edges), outline.bounds);
        if area <= 16.0 * PROBE * outline.tolerance * (window.size()[0] + window.size()[1]) {
            return Err(no_area());
        }
        Ok(Self(Arc::new(RegionData { outline, area, window, map: None })))
    }

    /// Says that x is longitude and y latitude, in degrees. Jobs then work on an equal-area map
    /// around the region, take lengths in metres, and give their points in degrees.
    ///
    /// # Errors
    ///
    /// If the coordinates are out of range, or the region reaches over 60° from its centre.
    pub fn in_degrees(mut self) -> Result<Self> {
        let (bounds, edges) = (self.bounds(), &self.0.outline.edges);
        let ([west, south], [east, north]) = (bounds.min(), bounds.max());
        if west < -180.0 || east > 360.0 || east - west > 360.0 || south < -90.0 || north > 90.0 {
            return Err(fault(format!("it spans {bounds}, which is no longitude and latitude")));
        }
        // One that is cut at 180° is narrower if longitudes count from 0 to 360.
        let turned = edges.iter().map(|edge| edge[0][0].rem_euclid(360.0));
        let turned =
            turned.fold([360.0, 0.0], |[low, high]: [f64; 2], at| [low.min(at), high.max(at)]);
        let is_cut = east - west > 180.0 && turned[1] - turned[0] < east - west;
        let [from, to] = if is_cut { turned } else { [west, east] };
        let centre = [from.midpoint(to), south.midpoint(north)];
        let projection = Projection::new(centre, west.midpoint(east) - 180.0);
        // Edges are straight in degrees, and so bend on the map.
        let longest = (4.0 * CHORD_ERROR * (to - from).max(north - south).to_radians()).sqrt();
        let mut mapped = Vec::with_capacity(edges.len());
        for &edge in edges {
            let parts = (edge_length(edge).to_radians() / longest).ceil().max(1.0) as u32;
            let inner =
                (1..parts).map(|part| beside(edge, f64::from(part) / f64::from(parts), 0.0));
            let mut from = projection.to_metres(edge[0]);
            for to in inner.chain([edge[1]]).map(|place| projection.to_metres(place)) {
                if Projection::distortion(to).min(1.0) > MAX_DISTORTION {
                    return Err(fault(
                        "it covers too much of the globe for one flat map; split it",
                    ));
                }
                mapped.extend((from != to).then_some([from, to]));
                from = to;
            }
            limits::check_outline(mapped.len() as u64)?;
        }
        let on_map = Self::from_edges(mapped)?;
        let data = Arc::make_mut(&mut self.0);
        (data.area, data.map) = (on_map.area(), Some((projection, on_map)));
        Ok(self)
    }

    /// Sets the rectangle that pictures show, and over which images are stretched. It is otherwise
    /// the smallest that holds the region.
    ///
    /// # Errors
    ///
    /// Unless `window` holds the region.
    pub fn with_window(mut self, window: Window) -> Result<Self> {
        let bounds = self.bounds();
        if !(window.covers(bounds.min()) && window.covers(bounds.max())) {
            return Err(Error::Argument(format!(
                "the region spans {bounds}, which the window {window} does not hold"
            )));
        }
        Arc::make_mut(&mut self.0).window = window;
        Ok(self)
    }

    /// The rectangle that holds the region.
    pub fn window(&self) -> Window {
        self.0.window
    }

    /// The area, which for a region in degrees is in square metres.
    pub fn area(&self) -> f64 {
        self.0.area
    }

    /// The area in the user's own coordinates, be they degrees.
    pub(crate) fn drawn_area(&self) -> f64 {
        area_of(&self.0.outline.edges)
    }

    /// Whether `point` is in the region or on its border.
    pub fn covers(&self, point: [f64; 2]) -> bool {
        self.contains(point)
            || (self.window().covers(point)
                && self.distance_to_border(point) <= self.0.outline.tolerance)
    }

    /// Whether `point` is inside. One right on the border may count either way.
    #[inline]
    pub(crate) fn contains(&self, point: [f64; 2]) -> bool {
        self.0.outline.winding(point) > 0
    }

    /// The smallest rectangle that holds the region.
    pub(crate) fn bounds(&self) -> Window {
        self.0.outline.bounds
    }

    /// The distance to the nearest edge, be it one that two polygons share.
    pub(crate) fn distance_to_border(&self, point: [f64; 2]) -> f64 {
        self.0.outline.nearest(point).2
    }

    /// `point` if it is inside, and otherwise the nearest place that is, or is on the border.
    pub(crate) fn nearest(&self, point: [f64; 2]) -> [f64; 2] {
        if self.contains(point) {
            return point;
        }
        let (edge, share, _) = self.0.outline.nearest(point);
        let inside = beside(edge, share, PROBE * self.0.outline.tolerance);
        let (border, bounds) = (beside(edge, share, 0.0), self.bounds());
        let border = [0, 1].map(|axis| border[axis].clamp(bounds.min()[axis], bounds.max()[axis]));
        if self.contains(inside) { inside } else { border }
    }

    pub(crate) fn is_in_degrees(&self) -> bool {
        self.0.map.is_some()
    }

    /// The region in the plane where jobs work: itself, unless it is in degrees.
    #[inline]
    pub(crate) fn plane(&self) -> &Self {
        self.0.map.as_ref().map_or(self, |(_, on_map)| on_map)
    }

    /// Where the user's `point` is in that plane.
    pub(crate) fn to_plane(&self, point: [f64; 2]) -> [f64; 2] {
        self.0.map.as_ref().map_or(point, |(projection, _)| projection.to_metres(point))
    }

    /// The user's coordinates of a `place` in that plane.
    pub(crate) fn to_user(&self, place: [f64; 2]) -> [f64; 2] {
        self.0.map.as_ref().map_or(place, |(projection, _)| projection.to_degrees(place))
    }

    /// The largest share by which a length in that plane differs from the true one.
    pub(crate) fn distortion(&self) -> f64 {
        let edges = self.0.map.iter().flat_map(|(_, on_map)| &on_map.0.outline.edges);
        edges.map(|edge| Projection::distortion(edge[0])).fold(0.0, f64::max)
    }

    /// The edges, each with the region on its left.
    pub(crate) fn edges(&self) -> &[Edge] {
        &self.0.outline.edges
    }

    /// The lower corners and the side of small squares that cover the region, row by row.
    pub(super) fn covering_squares(&self) -> (Vec<[f64; 2]>, f64) {
        self.0.outline.used_cells()
    }
}

impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b)
            || (a.window == b.window && a.map == b.map && a.outline.edges == b.outline.edges)
    }
}

impl fmt::Debug for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Region({} vertices in {})", self.0.outline.edges.len(), self.window())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Random;

    #[test]
    fn a_ragged_star_agrees_with_a_plain_ray_and_with_its_pixels() {
        let mut random = Random::new(3, 0);
        let vertex = |step: u32| {
            let (sin, cos) = libm::sincos(f64::from(step).to_radians());
            let radius = 200.0 + 300.0 * random.unit();
            [(5e5 + radius * cos).round(), (6e6 + radius * sin).round()]
        };
        let ring = Vec::from_iter((0..360).step_by(2).map(vertex));
        let region = Region::new(vec![vec![ring.clone()]]).unwrap();
        for _ in 0..20_000 {
            // Many of these are level with a vertex.
            let [x, y] = [499_500.0 + 1e3 * random.unit(), 5_999_500.0 + random.below(1000) as f64];
            let is_crossed = |[a, b]: &Edge| {
                (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            };
            assert_eq!(
                region.contains([x, y]),
                edges_of(&ring).filter(is_crossed).count() % 2 == 1
            );
            assert!(region.covers(region.nearest([x, y])));
        }
        let shares = region.coverage(region.bounds(), [37, 53]).unwrap();
        let share = f64::from(shares.iter().sum::<f32>()) / (37.0 * 53.0);
        assert!((share * region.bounds().area() / region.area() - 1.0).abs() < 1e-4);
    }
}
