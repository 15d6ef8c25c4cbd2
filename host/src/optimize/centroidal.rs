//! Moving points to the centroids of their cells.
//!
//! With Voronoi cells this is Lloyd's method (1982). With cells of equal mass it is the
//! capacity-constrained method of Balzer, Schlömer and Deussen (2009). Those cells form a power
//! diagram, whose weights are found by Newton's method, as in de Goes, Breeden, Ostromoukhov and
//! Desbrun (2012).

use std::collections::VecDeque;

use super::control::Control;
use super::workspace::Workspace;
use crate::density::mass::SideIntegrals;
use crate::geometry::vector::{Vector, add, length, length_squared, scale, sub};
use crate::geometry::{Side, Triangulation};
use crate::job::parallel;

/// Below this mass a cell counts as empty, and its centroid as rounding noise.
const EMPTY: f64 = 1e-6;

pub(super) fn lloyd(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    control: &mut Control<'_>,
) {
    let Some(mut mesh) = space.triangulate(points, control) else { return };
    control.run_for(200);
    while control.next() {
        advance(space, &mut mesh, fixed, None);
    }
    copy_out(&mesh, points, fixed);
}

pub(super) fn ccvt(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    control: &mut Control<'_>,
) {
    let Some(mut mesh) = space.triangulate(points, control) else { return };
    let mut power = mesh.clone();
    let mut weights = vec![0.0; points.len()];
    let leak = if space.mass.is_some() { 0.02 } else { 0.002 };
    // Near convergence even equal cells grow hexagonal patches, so it stops about where the
    // authors' discrete method does.
    control.run_for(20);
    while control.next() {
        // The first steps part the closest pairs, between which weights can do little.
        if control.iterations() > 2 {
            keep_sites_in_their_cells(&mesh, &mut weights);
            power.weigh(&mesh, &weights);
            if !control.is_due() {
                Capacities::new(space, &power, &weights, leak).correct(&mut weights);
                keep_sites_in_their_cells(&mesh, &mut weights);
            }
            // Each of these passes takes as long as a whole iteration of another method.
            if control.is_due() {
                control.abandon(1);
                break;
            }
        }
        power.weigh(&mesh, &weights);
        advance(space, &mut mesh, fixed, Some(&power));
    }
    copy_out(&mesh, points, fixed);
}

fn copy_out(mesh: &Triangulation, points: &mut [Vector], fixed: usize) {
    for (site, point) in points.iter_mut().enumerate().skip(fixed) {
        *point = mesh.position(site);
    }
}

/// For each site, `start(site)` after `include` has seen each side of its cell with the integrals
/// along that side. Their moment is about the site.
#[inline(always)]
pub(super) fn integrate<T: Send>(
    space: &Workspace<'_>,
    mesh: &Triangulation,
    start: impl Fn(usize) -> T + Sync,
    include: impl Fn(&mut T, usize, Side, SideIntegrals) + Sync,
) -> Vec<T> {
    let Some(mass) = &space.mass else {
        return mesh.diagram().fold_sides(
            start,
            #[inline(always)]
            |sum, site, side| {
                include(sum, site, side, SideIntegrals::of_plain(side.from, side.to));
            },
        );
    };
    // These integrals are most of the work, so the walk round each cell costs little beside them.
    mesh.map_cells(|site, cell| {
        let (at, mut sum) = (mesh.position(site), start(site));
        for side in cell.sides() {
            let mut integrals = mass.of_side(add(at, side.from), add(at, side.to));
            integrals.moment = sub(integrals.moment, scale(at, integrals.mass));
            include(&mut sum, site, side, integrals);
        }
        sum
    })
}

/// Moves the free sites of `mesh` to the centres of mass of their `cells`, by default their own.
fn advance(
    space: &Workspace<'_>,
    mesh: &mut Triangulation,
    fixed: usize,
    cells: Option<&Triangulation>,
) {
    let sums = integrate(
        space,
        cells.unwrap_or(mesh),
        |_| (0.0, [0.0; 2]),
        #[inline(always)]
        |sum, _, _, side| {
            *sum = (sum.0 + side.mass, add(sum.1, side.moment));
        },
    );
    let step = |(site, (mass, moment)): (usize, (f64, Vector))| {
        if site >= fixed && mass > EMPTY && mass.is_finite() {
            space.steer(mesh.position(site), scale(moment, 1.0 / mass))
        } else {
            [0.0; 2]
        }
    };
    let steps: Vec<Vector> = sums.into_iter().enumerate().map(step).collect();
    mesh.shift_all(&steps);
}

/// Raises weights until no site is outside its own cell. So no cell can vanish, and as a centroid
/// is inside its cell too, this holds nothing back at the solution.
fn keep_sites_in_their_cells(mesh: &Triangulation, weights: &mut [f64]) {
    let floor = |weight: f64, offset: Vector| weight - 0.8 * length_squared(offset);
    let mut pending = VecDeque::new();
    mesh.for_each_neighbour(|site, other| {
        if floor(weights[site], other.offset) > weights[other.site] {
            pending.push_back(site);
        }
    });
    // Far more than any sound weights need.
    for _ in 0..32 * mesh.len() {
        let Some(site) = pending.pop_front() else { return };
        for other in mesh.neighbours(site) {
            if floor(weights[site], other.offset) > weights[other.site] {
                weights[other.site] = floor(weights[site], other.offset);
                pending.push_back(other.site);
            }
        }
    }
}

/// The linear system of a Newton step: a graph Laplacian, and the mass that each cell lacks.
struct Capacities {
    rows: Vec<Row>,
}

/// The rows in one piece of parallel work.
const PIECE_ROWS: usize = 8192;

/// The most neighbours that a row holds. Further ones stay on the diagonal, which damps the step.
const ROW: usize = 8;

#[derive(Clone, Copy, Default)]
struct Row {
    neighbours: [u32; ROW],
    /// The mass that crosses to each neighbour per unit of weight.
    flows: [f32; ROW],
    diagonal: f32,
    lack: f32,
}

/// A row while the sides of its cell come in.
struct Draft {
    row: Row,
    filled: u32,
    /// The distance to the nearest neighbour.
    nearest: f32,
    mass: f64,
}

impl Capacities {
    /// Weights `leak` towards zero, so that an island of ink that holds no whole number of points
    /// does not send them off to infinity, and the solver needs no more steps for more points.
    fn new(space: &Workspace<'_>, power: &Triangulation, weights: &[f64], leak: f32) -> Self {
        let start = |site: usize| {
            let row = Row { neighbours: [site as u32; ROW], ..Row::default() };
            Draft { row, filled: 0, nearest: f32::INFINITY, mass: 0.0 }
        };
        let rows = integrate(
            space,
            power,
            start,
            #[inline(always)]
            |Draft { row, filled, nearest, mass }, site, side, integrals| {
                *mass += integrals.mass;
                if let Some(neighbour) = side.neighbour.filter(|neighbour| neighbour.site != site) {
                    let distance = length(neighbour.offset) as f32;
                    let flow = integrals.line_mass.max(0.0) as f32 / (2.0 * distance);
                    (row.diagonal, *nearest) = (row.diagonal + flow, nearest.min(distance));
                    let place = *filled as usize;
                    if place < ROW {
                        (row.neighbours[place], row.flows[place]) = (neighbour.site as u32, flow);
                        *filled += 1;
                    }
                }
            },
        );
        let finish = |(Draft { mut row, nearest, mass, .. }, &weight): (Draft, &f64)| {
            // A cell whose sides cross no ink still has to have a finite step.
            row.diagonal = row.diagonal.max(0.5 / (nearest * nearest).min(1e6));
            let leak = leak * row.diagonal;
            (row.diagonal, row.lack) =
                (row.diagonal + leak, (1.0 - mass) as f32 - leak * weight as f32);
            row
        };
        Self { rows: rows.into_iter().zip(weights).map(finish).collect() }
    }

    /// Adds the Newton step to `weights`, from a few rounds of conjugate gradients. What they leave
    /// undone is still lacking in the next iteration.
    fn correct(&self, weights: &mut [f64]) {
        let rows = &self.rows;
        let mut residual: Vec<f32> = rows.iter().map(|row| row.lack).collect();
        let inverse: Vec<f32> = rows.iter().map(|row| 1.0 / row.diagonal).collect();
        let (mut direction, mut image) = (vec![0.0f32; rows.len()], vec![0.0; rows.len()]);
        let mut before = f64::INFINITY;
        for _ in 0..12 {
            let now: f64 =
                residual.iter().zip(&inverse).map(|(r, inverse)| f64::from(r * r * inverse)).sum();
            let keep = (now / before) as f32;
            for ((direction, r), inverse) in direction.iter_mut().zip(&residual).zip(&inverse) {
                *direction = r * inverse + keep * *direction;
            }
            let product = |(row, own): (&Row, &f32)| {
                let others = row.neighbours.iter().map(|&other| direction[other as usize]);
                row.diagonal * own - others.zip(&row.flows).map(|(a, b)| a * b).sum::<f32>()
            };
            let pieces = rows.chunks(PIECE_ROWS).zip(direction.chunks(PIECE_ROWS));
            parallel::map(pieces.zip(image.chunks_mut(PIECE_ROWS)), |((rows, own), image)| {
                image
                    .iter_mut()
                    .zip(rows.iter().zip(own))
                    .for_each(|(out, row)| *out = product(row));
            });
            let curvature: f64 = direction.iter().zip(&image).map(|(a, b)| f64::from(a * b)).sum();
            if !(now > 1e-20 && curvature > 1e-6 * now) {
                return;
            }
            let step = (now / curvature) as f32;
            for site in 0..rows.len() {
                weights[site] += f64::from(step * direction[site]);
                residual[site] -= step * image[site];
            }
            before = now;
        }
    }
}
