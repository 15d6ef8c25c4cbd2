//! Moving points to the centroids of their cells.
//!
//! With Voronoi cells this is Lloyd's method (1982). With cells of equal mass it is the
//! capacity-constrained method of Balzer, Schlömer and Deussen (2009). Those cells form a power
//! diagram, whose weights are found by Newton's method, as in de Goes, Breeden, Ostromoukhov and
//! Desbrun (2012).

use rayon::prelude::*;

use super::control::Control;
use super::domain::Domain;
use super::mass::SideIntegrals;
use crate::geometry::vector::{Vector, add, cross, length, length_squared, scale, sub};
use crate::geometry::{Cell, Triangulation};

/// Below this mass a cell counts as empty, and its centroid as rounding noise.
const EMPTY: f64 = 1e-6;

pub(super) fn lloyd(
    domain: &Domain<'_>,
    points: &mut [Vector],
    fixed: usize,
    control: &mut Control<'_>,
) {
    let mut mesh = domain.triangulate(points);
    control.run_for(200);
    while control.next() {
        let centroids = centroids(domain, &mesh);
        advance(domain, &mut mesh, fixed, &centroids);
    }
    copy_out(&mesh, points, fixed);
}

pub(super) fn ccvt(
    domain: &Domain<'_>,
    points: &mut [Vector],
    fixed: usize,
    control: &mut Control<'_>,
) {
    let mut mesh = domain.triangulate(points);
    let mut power = mesh.clone();
    let mut weights = vec![0.0; points.len()];
    let leak = if domain.mass.is_some() { 0.02 } else { 0.002 };
    // Near convergence even equal cells grow hexagonal patches, so it stops about where the
    // authors' discrete method does.
    control.run_for(20);
    while control.next() {
        // The first steps part the closest pairs, between which weights can do little.
        if control.iterations() > 2 {
            keep_sites_in_their_cells(&mesh, &mut weights);
            power.weigh(&mesh, &weights);
            Capacities::new(domain, &power, &weights, leak).correct(&mut weights);
            keep_sites_in_their_cells(&mesh, &mut weights);
        }
        power.weigh(&mesh, &weights);
        advance(domain, &mut mesh, fixed, &centroids(domain, &power));
    }
    copy_out(&mesh, points, fixed);
}

fn copy_out(mesh: &Triangulation, points: &mut [Vector], fixed: usize) {
    for (site, point) in points.iter_mut().enumerate().skip(fixed) {
        *point = mesh.position(site);
    }
}

/// The way from each site to the centre of mass of its cell.
fn centroids(domain: &Domain<'_>, mesh: &Triangulation) -> Vec<Vector> {
    let Some(mass) = &domain.mass else { return mesh.map_cells(|_, cell| cell.centroid()) };
    mesh.map_cells(|site, cell| {
        let at = mesh.position(site);
        let sides = cell.sides().map(|side| mass.of_side(add(at, side.from), add(at, side.to)));
        let (total, moment) =
            sides.fold((0.0, [0.0; 2]), |sum, side| (sum.0 + side.mass, add(sum.1, side.moment)));
        if total > EMPTY { sub(scale(moment, 1.0 / total), at) } else { [0.0; 2] }
    })
}

/// Moves the free sites to their centroids.
fn advance(domain: &Domain<'_>, mesh: &mut Triangulation, fixed: usize, ways: &[Vector]) {
    for (site, &way) in ways.iter().enumerate().skip(fixed) {
        mesh.shift(site, domain.steer(mesh.position(site), way));
    }
}

/// Raises weights until no site is outside its own cell. So no cell can vanish, and as a centroid
/// is inside its cell too, this holds nothing back at the solution.
fn keep_sites_in_their_cells(mesh: &Triangulation, weights: &mut Vec<f64>) {
    for _ in 0..32 {
        let least = |site: usize| {
            let floors =
                mesh.neighbours(site).map(|to| weights[to.site] - 0.8 * length_squared(to.offset));
            floors.fold(weights[site], f64::max)
        };
        let raised: Vec<f64> =
            (0..mesh.len()).into_par_iter().with_min_len(1024).map(least).collect();
        if raised == *weights {
            return;
        }
        *weights = raised;
    }
}

/// The linear system of a Newton step: a graph Laplacian, and the mass that each cell lacks.
struct Capacities {
    rows: Vec<Row>,
}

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

impl Capacities {
    /// Weights `leak` towards zero, so that an island of ink that holds no whole number of points
    /// does not send them off to infinity, and the solver needs no more steps for more points.
    fn new(domain: &Domain<'_>, power: &Triangulation, weights: &[f64], leak: f64) -> Self {
        let row = |site: usize, cell: &Cell| {
            let at = power.position(site);
            let (mut row, mut filled) =
                (Row { neighbours: [site as u32; ROW], ..Row::default() }, 0);
            let (mut total, mut diagonal, mut nearest) = (0.0, 0.0, f64::INFINITY);
            for side in cell.sides() {
                let integrals = match &domain.mass {
                    Some(mass) => mass.of_side(add(at, side.from), add(at, side.to)),
                    None => SideIntegrals {
                        mass: 0.5 * cross(side.from, side.to),
                        line_mass: length(sub(side.to, side.from)),
                        moment: [0.0; 2],
                    },
                };
                total += integrals.mass;
                if let Some(neighbour) = side.neighbour.filter(|neighbour| neighbour.site != site) {
                    let distance = length(neighbour.offset);
                    let flow = integrals.line_mass.max(0.0) / (2.0 * distance);
                    (diagonal, nearest) = (diagonal + flow, nearest.min(distance));
                    if filled < ROW {
                        (row.neighbours[filled], row.flows[filled]) =
                            (neighbour.site as u32, flow as f32);
                        filled += 1;
                    }
                }
            }
            // A cell whose sides cross no ink still has to have a finite step.
            let typical = 1.0 / (nearest * nearest).min(1e6);
            let damping = (0.5 * typical - diagonal).max(0.0);
            let leak = leak * (diagonal + damping);
            row.diagonal = (diagonal + damping + leak) as f32;
            row.lack = (1.0 - total - leak * weights[site]) as f32;
            row
        };
        Self { rows: power.map_cells(row) }
    }

    /// Adds the Newton step to `weights`, from a few rounds of conjugate gradients. What they leave
    /// undone is still lacking in the next iteration.
    fn correct(&self, weights: &mut [f64]) {
        let rows = &self.rows;
        let mut residual: Vec<f32> = rows.iter().map(|row| row.lack).collect();
        let inverse: Vec<f32> = rows.iter().map(|row| 1.0 / row.diagonal).collect();
        let (mut direction, mut image) = (vec![0.0f32; rows.len()], Vec::new());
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
            rows.par_iter()
                .zip(&direction)
                .with_min_len(8192)
                .map(product)
                .collect_into_vec(&mut image);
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
