//! The forces that bring points to a target spectrum.
//!
//! The points are spread on a mesh and transformed. The periodogram is averaged over sectors of thin
//! rings, which leaves it its randomness and keeps the directions of a table's grid out of it. The
//! errors of those averages, weighted most where the target is low, are transformed back into a
//! potential. The transform is a plain matrix product, since an FFT's rounding depends on the
//! processor.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, dispatch};

use super::{Place, blend};
use crate::target::Spectrum;

/// The least and the most, in cycles per mean spacing, up to which the power is matched.
const BAND: [f64; 2] = [1.3, 2.0];
/// The nodes of the mesh per cycle of the highest frequency.
const OVERSAMPLING: f64 = 3.0;
/// The width of a ring, in cycles per mean spacing.
const RING: f64 = 0.02;
/// The most sectors of half a ring.
const SECTORS: usize = 12;
/// Errors are relative to the power, but for powers below this.
const FLOOR: f32 = 0.1;
/// Squared frequencies below this are all weighted alike.
const SOFTEST: f32 = 0.1;
/// The first and last root mean square of the forces.
const STRENGTH: [f64; 2] = [0.1, 0.02];

/// A frequency within the band.
struct Wave {
    index: usize,
    sector: usize,
    /// What undoes the blur of spreading, and scales a squared amplitude to a power.
    gain: f32,
}

#[derive(Clone, Default)]
struct Sector {
    /// The sums over its waves of the target power, and of the squared frequency.
    target: f32,
    stiffness: f32,
    waves: f32,
}

pub(super) struct Matching {
    side: f32,
    /// The nodes and the frequencies along each axis.
    nodes: usize,
    frequencies: usize,
    waves: Vec<Wave>,
    sectors: Vec<Sector>,
    /// The Hartley transform from nodes to frequencies, and back.
    forward: Vec<f32>,
    backward: Vec<f32>,
}

impl Matching {
    pub(super) fn new(side: f32, spectrum: &Spectrum) -> Self {
        let band = (spectrum.extent() + 0.3).clamp(BAND[0], BAND[1]) * f64::from(side);
        let (nodes, middle) = ((OVERSAMPLING * band).ceil() as usize, band as usize);
        let frequencies = 2 * middle + 1;
        let cycles = |index: usize| index as f64 - middle as f64;
        let cas = |index: usize, node: usize| {
            let (sin, cos) = libm::sincos(TAU * cycles(index) * node as f64 / nodes as f64);
            (sin + cos) as f32
        };
        let blur = |cycles: f64| {
            let angle = PI * cycles / nodes as f64;
            if angle == 0.0 { 1.0 } else { libm::pow(libm::sin(angle) / angle, 8.0) }
        };
        let (mut waves, mut sectors) = (Vec::new(), Vec::<Sector>::new());
        let ring_width = (RING * f64::from(side)).max(1.5);
        for index in 0..frequencies * frequencies {
            let [x, y] = [cycles(index % frequencies), cycles(index / frequencies)];
            let radius = (x * x + y * y).sqrt();
            if radius == 0.0 || radius > band {
                continue;
            }
            // Opposite waves have equal power, so they share a sector.
            let angle = if y > 0.0 || (y == 0.0 && x > 0.0) {
                libm::atan2(y, x)
            } else {
                libm::atan2(0.0 - y, -x)
            };
            let ring = (radius / ring_width) as usize;
            let parts = (ring / 2).clamp(1, SECTORS);
            let sector = ring * SECTORS + (angle / PI * parts as f64 + 0.501) as usize % parts;
            sectors.resize(sectors.len().max(sector + 1), Sector::default());
            let frequency = [x, y].map(|cycles| cycles / f64::from(side));
            sectors[sector].target += spectrum.power(frequency) as f32;
            sectors[sector].stiffness +=
                (frequency[0] * frequency[0] + frequency[1] * frequency[1]) as f32;
            sectors[sector].waves += 1.0;
            waves.push(Wave {
                index,
                sector,
                gain: (1.0 / (blur(x) * blur(y))) as f32 / (side * side),
            });
        }
        let forward = (0..frequencies * nodes).map(|i| cas(i / nodes, i % nodes)).collect();
        let backward =
            (0..frequencies * nodes).map(|i| cas(i % frequencies, i / frequencies)).collect();
        Self { side, nodes, frequencies, waves, sectors, forward, backward }
    }

    /// Adds forces whose mean strength falls as `done` rises, whatever the target.
    pub(super) fn push(&self, done: f64, points: &[Place], forces: &mut [Place]) {
        let mut mesh = vec![0.0; self.nodes * self.nodes];
        for &point in points {
            self.spread(point, |node, weight, _| mesh[node] += weight);
        }
        let amplitudes = self.untangle(&transform(&self.forward, &mesh, self.nodes));
        let mut powers = vec![0.0; self.sectors.len()];
        for wave in &self.waves {
            powers[wave.sector] += wave.gain * amplitudes[wave.index] * amplitudes[wave.index];
        }
        let mut slopes = vec![0.0; amplitudes.len()];
        for wave in &self.waves {
            let (Sector { target, stiffness, waves }, power) =
                (&self.sectors[wave.sector], powers[wave.sector]);
            // Short waves are stiffer by their squared frequency, and would set the step size.
            let error =
                (power - target) / (power + target + FLOOR * waves) / (stiffness / waves + SOFTEST);
            slopes[wave.index] = error * wave.gain * amplitudes[wave.index];
        }
        let potential = transform(&self.backward, &self.untangle(&slopes), self.frequencies);

        let force = |&point: &Place| {
            let mut sum = [0.0; 2];
            self.spread(point, |node, _, slope| {
                sum = [0, 1].map(|i| sum[i] - slope[i] * potential[node])
            });
            sum
        };
        let own: Vec<Place> = points.iter().map(force).collect();
        let squares: f64 = own.iter().map(|&[x, y]| f64::from(x * x + y * y)).sum();
        let typical = (squares / points.len() as f64).sqrt() as f32;
        let scale = blend(STRENGTH, done) / typical.max(1e-20);
        for (force, own) in forces.iter_mut().zip(own) {
            *force = [force[0] + scale * own[0], force[1] + scale * own[1]];
        }
    }

    /// Visits the nodes around `point`, each with its cubic B-spline weight and that weight's slope.
    #[inline(always)]
    fn spread(&self, point: Place, mut visit: impl FnMut(usize, f32, Place)) {
        let [columns, rows] = point.map(|c| {
            let at = c * (self.nodes as f32 / self.side);
            let (first, t) =
                ((at.floor() as i32 - 1).rem_euclid(self.nodes as i32), at - at.floor());
            let (u, wrap) =
                (1.0 - t, |node: usize| if node < self.nodes { node } else { node - self.nodes });
            let outer = |t: f32| (t * t * t / 6.0, 0.5 * t * t);
            let inner = |t: f32| (2.0 / 3.0 + t * t * (0.5 * t - 1.0), t * (1.5 * t - 2.0));
            let mirror = |(weight, slope): (f32, f32)| (weight, -slope);
            let splines = [mirror(outer(u)), inner(t), mirror(inner(u)), outer(t)];
            [0, 1, 2, 3].map(|i| (wrap(first as usize + i), splines[i]))
        });
        for (row, (y, dy)) in rows {
            for (column, (x, dx)) in columns {
                visit(row * self.nodes + column, x * y, [dx * y, x * dy]);
            }
        }
    }

    /// Turns the transform along each axis into the Hartley transform of the plane, or back.
    fn untangle(&self, values: &[f32]) -> Vec<f32> {
        let (count, last) = (self.frequencies, self.frequencies - 1);
        let value = |index: usize| {
            let (x, y) = (index % count, index / count);
            let at = |x: usize, y: usize| values[y * count + x];
            0.5 * ((at(x, y) + at(last - x, y)) + (at(x, last - y) - at(last - x, last - y)))
        };
        (0..values.len()).map(value).collect()
    }
}

/// Applies `matrix` along both axes of a square `field` of this `side`.
fn transform(matrix: &[f32], field: &[f32], side: usize) -> Vec<f32> {
    // The transpose of `matrix` · `field`. Twice over, that is the whole.
    let pass = |field: &[f32]| -> Vec<f32> {
        let (rows, width) = (matrix.len() / side, field.len() / side);
        let mut product = vec![0.0; rows * width];
        for (sums, factors) in product.chunks_exact_mut(width).zip(matrix.chunks_exact(side)) {
            dispatch!(Level::new(), _ => for (factor, line) in factors.iter().zip(field.chunks_exact(width)) {
                for (sum, value) in sums.iter_mut().zip(line) {
                    *sum += factor * value;
                }
            });
        }
        (0..rows * width).map(|index| product[index % rows * width + index / rows]).collect()
    };
    pass(&pass(field))
}
