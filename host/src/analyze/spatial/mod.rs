//! The measures that come from the Voronoi diagram, after Schlömer (2012), sections 4.1 and 4.5.

mod cutter;

use rustfft::num_complex::Complex64;

use crate::domain::{Borders, Frame};
use crate::geometry::vector::{Vector, length, length_squared, scale, sub};
use crate::geometry::{Cell, Triangulation};
use crate::{Boundary, PointSet, Window};
use cutter::Cutter;

/// How evenly points are spread. Lengths are in hexagonal spacings.
///
/// ```
/// use bluetile::analyze::Spatial;
/// use bluetile::{Boundary, PointSet, Window};
///
/// let points = PointSet::new(Window::UNIT, vec![[0.25, 0.25], [0.75, 0.75]])?;
/// let spatial = Spatial::new(&points, Boundary::Torus);
/// assert!(spatial.ccvt_energy.unwrap() < 1e-20);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spatial {
    /// The smallest distance between two points.
    pub min_distance: Option<f64>,
    /// The mean distance from a point to the nearest other.
    pub mean_distance: Option<f64>,
    /// The largest distance from a place in the window to the nearest point.
    pub coverage_radius: Option<f64>,
    /// How like a regular hexagon the neighbours of a point are: 0.365 for white noise, 1 for the
    /// hexagonal lattice. In a bounded window, only points whose neighbours are certain count.
    pub bond_order: Option<f64>,
    /// The standard deviation of the areas of the Voronoi cells, over their mean.
    pub voronoi_area_deviation: Option<f64>,
    /// The energy that capacity-constrained tessellations minimise: the square of that deviation.
    pub ccvt_energy: Option<f64>,
}

/// What one Voronoi cell contributes.
struct CellMeasures {
    radius: f64,
    area: f64,
    /// The magnitude of the sum over the bonds, and their number.
    bonds: [f64; 2],
}

impl Spatial {
    /// Measures `points`, leaving z aside. In a region, cells are cut to it. A measure that needs
    /// more points is `None`, as are all on a mesh.
    pub fn new(points: &PointSet, boundary: Boundary) -> Self {
        Self::with_distances(points, boundary).0
    }

    /// Just what the distance from each point to the nearest gives.
    pub(super) fn of_distances(nearest: &[f64]) -> Self {
        Self {
            min_distance: finite(nearest.iter().fold(f64::INFINITY, |a, &b| a.min(b))),
            mean_distance: finite(nearest.iter().sum::<f64>() / nearest.len() as f64),
            ..Self::default()
        }
    }

    /// The measures, and the distance from each point to the nearest.
    pub(super) fn with_distances(points: &PointSet, boundary: Boundary) -> (Self, Vec<f64>) {
        if points.is_empty() || points.domain().mesh().is_some() {
            return Default::default();
        }
        let (points, count) = (points.in_plane(), points.len() as f64);
        let (window, frame) = (points.window(), Frame::new(points.domain(), 1.0));
        let cutter = points.domain().region().map(|region| Cutter {
            region,
            frame: &frame,
            borders: Borders::new(&frame),
        });
        let domain = if cutter.is_some() { points.domain().clone() } else { window.into() };
        let (area, spacing) = (domain.measure(), domain.hexagonal_spacing(points.len() as u64));
        let boundary = if cutter.is_some() { Boundary::Bounded } else { boundary };
        let mesh = Triangulation::new(points.xy(), window, boundary);
        let cells = mesh.map_cells(|site, cell| {
            let (site, place) = (points.xy()[site], sub(points.xy()[site], window.min()));
            let ([own_area, radius], counts) = match &cutter {
                Some(cutter) => (cutter.cut(cell, place), cutter.is_certain(cell, place)),
                None => (
                    [cell.area(), cell.radius()],
                    boundary == Boundary::Torus || is_certain(cell, site, window),
                ),
            };
            let bonds = if counts { bonds(cell, spacing) } else { [0.0; 2] };
            CellMeasures { radius: radius / spacing, area: own_area / area * count, bonds }
        });
        let mut owners = vec![0.0; points.len()];
        (0..points.len()).for_each(|site| owners[mesh.original(site)] += 1.0);
        let (mut energy, mut bonds) = (0.0, [0.0; 2]);
        for (cell, &owners) in cells.iter().zip(&owners).filter(|(_, owners)| **owners > 0.0) {
            // Duplicates share their cell.
            energy += owners * (cell.area / owners - 1.0).powi(2) / count;
            bonds = [bonds[0] + cell.bonds[0], bonds[1] + cell.bonds[1]];
        }
        let mut nearest = mesh.nearest_distances();
        nearest.iter_mut().for_each(|distance| *distance /= spacing);
        let spatial = Self {
            coverage_radius: finite(cells.iter().fold(0.0, |a, cell| cell.radius.max(a))),
            bond_order: finite(bonds[0] / bonds[1]).filter(|_| points.len() >= 3),
            voronoi_area_deviation: finite(energy.sqrt()),
            ccvt_energy: finite(energy),
            ..Self::of_distances(&nearest)
        };
        (spatial, nearest)
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// Whether no point beyond the window could be a neighbour of `site`: the empty circles around the
/// corners of its cell are all inside.
fn is_certain(cell: &Cell, site: Vector, window: Window) -> bool {
    let (low, high) = (sub(window.min(), site), sub(window.max(), site));
    let room =
        |corner: Vector, axis: usize| (corner[axis] - low[axis]).min(high[axis] - corner[axis]);
    cell.corners().all(|corner| length(corner) < room(corner, 0).min(room(corner, 1)))
}

/// The bonds are the edges between consecutive neighbours, as in the published figures, and not
/// the spokes of the printed formula. Among points on one circle, the triangulation's choice
/// counts.
fn bonds(cell: &Cell, spacing: f64) -> [f64; 2] {
    let ring =
        || cell.sides().filter_map(|side| side.neighbour).map(|n| scale(n.offset, 1.0 / spacing));
    let Some(mut before) = ring().last() else { return [0.0; 2] };
    let (mut sum, mut count) = (Complex64::ZERO, 0.0);
    for neighbour in ring() {
        let bond: Vector = sub(neighbour, std::mem::replace(&mut before, neighbour));
        if length_squared(bond) > 0.0 {
            sum += (Complex64::new(bond[0], bond[1]) / length(bond)).powu(6);
            count += 1.0;
        }
    }
    [sum.norm(), count]
}
