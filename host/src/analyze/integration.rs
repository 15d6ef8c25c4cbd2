//! The error of Monte Carlo integration against the number of points, as in Schlömer (2012), 5.4.
//!
//! One set gives a whole curve. The integrand is laid over a part of the window that holds N points
//! on average, at many random places that wrap around its edges (Cranley and Patterson, 1976), and
//! the estimate from the points there is compared with the exact mean.

use std::f64::consts::PI;

use super::unfit;
use crate::geometry::Grid;
use crate::job::{Random, check_cancelled, parallel};
use crate::sample::{Method, Sample};
use crate::{Amount, Boundary, DensityMap, PointSet, Progress, Result, Window};

/// The random places per N.
const TRIALS: u64 = 256;

/// The smallest and the largest N.
const FEWEST: usize = 16;
const MOST: usize = 1 << 16;

const DISK_RADIUS: f64 = 0.4;
const GAUSSIAN_WIDTH: f64 = 0.125;

/// A function on the unit square.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Integrand {
    /// 1 within 0.4 of the centre, and 0 outside: an edge.
    Disk,
    /// A Gaussian of height 1 and standard deviation 0.125 at the centre: smooth.
    Gaussian,
    /// The weights of an image.
    Image(DensityMap),
}

impl Integrand {
    fn name(&self) -> &'static str {
        match self {
            Self::Disk => "disk",
            Self::Gaussian => "gaussian",
            Self::Image(_) => "image",
        }
    }

    #[inline]
    fn at(&self, [x, y]: [f64; 2]) -> f64 {
        let squared = (x - 0.5).powi(2) + (y - 0.5).powi(2);
        match self {
            Self::Disk => f64::from(squared < DISK_RADIUS * DISK_RADIUS),
            Self::Gaussian => (-0.5 * squared / (GAUSSIAN_WIDTH * GAUSSIAN_WIDTH)).exp(),
            Self::Image(map) => map.at([x, y]).into(),
        }
    }

    fn mean(&self) -> f64 {
        match self {
            Self::Disk => PI * DISK_RADIUS * DISK_RADIUS,
            Self::Gaussian => {
                2.0 * PI * (GAUSSIAN_WIDTH * libm::erf(0.5 / GAUSSIAN_WIDTH / 2f64.sqrt())).powi(2)
            }
            Self::Image(map) => map.mean(),
        }
    }
}

/// The root mean square error for one integrand at each N, beside that of other kinds of points.
///
/// ```
/// use bluetile::analyze::{Convergence, Integrand};
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Silent, Window};
///
/// let blue = Sample::new(Method::default(), Window::UNIT, Amount::Count(256), 0)?;
/// let disk = Convergence::new(&blue.to_point_set()?, &Integrand::Disk, 0, &Silent)?;
/// assert_eq!(disk.counts, [16, 32, 64, 128, 256]);
/// assert!(disk.points[4] < disk.white[4]);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// "disk", "gaussian" or "image".
    pub integrand: &'static str,
    /// Each N: the size of the set, halved again and again, from 16 to 65,536.
    pub counts: Vec<usize>,
    /// The error of the points.
    pub points: Vec<f64>,
    /// The error of white noise.
    pub white: Vec<f64>,
    /// The error of a jittered grid.
    pub jitter: Vec<f64>,
    /// The error of Halton points.
    pub halton: Vec<f64>,
    /// The error of Owen-scrambled Sobol points.
    pub sobol: Vec<f64>,
}

impl Convergence {
    /// Measures `points`, leaving z aside. `seed` picks the places and the other points.
    ///
    /// # Errors
    ///
    /// If there are fewer than 16 points, or the other points cannot be made in their window.
    pub fn new(
        points: &PointSet,
        integrand: &Integrand,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if points.len() < FEWEST {
            return Err(unfit(format!("there are fewer than {FEWEST} points")));
        }
        let halved = |times: u32| points.len() >> times;
        let counts: Vec<_> =
            (0..32).rev().map(halved).filter(|count| (FEWEST..=MOST).contains(count)).collect();
        let curve = |points: &PointSet| errors(points, integrand, &counts, seed, progress);
        let baseline = |method| {
            let amount = Amount::Count(points.len().min(16 * MOST) as u64);
            curve(
                &Sample::new(method, points.window(), amount, seed)
                    .map_err(unfit)?
                    .to_point_set()?,
            )
        };
        Ok(Self {
            integrand: integrand.name(),
            points: curve(points)?,
            white: baseline(Method::White)?,
            jitter: baseline(Method::Jitter)?,
            halton: baseline(Method::Halton)?,
            sobol: baseline(Method::Sobol)?,
            counts,
        })
    }
}

fn errors(
    points: &PointSet,
    integrand: &Integrand,
    counts: &[usize],
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<f64>> {
    let (min, size) = (points.window().min(), points.window().size());
    let place = |point: &[f64; 2]| [0, 1].map(|axis| (point[axis] - min[axis]) / size[axis]);
    let places: Vec<_> = points.xy().iter().map(place).collect();
    let grid =
        Grid::in_window(&places, Window::UNIT, Boundary::Torus, 2.0 / (places.len() as f64).sqrt());
    let exact = integrand.mean();
    let error = |&count: &usize| {
        let side = (count as f64 / places.len() as f64).sqrt();
        let squared_error = |trial: u64| {
            check_cancelled(progress)?;
            let mut random = Random::new(seed, trial);
            let corner = [random.unit(), random.unit()];
            let (mut sum, mut inside) = (0.0, 0.0);
            grid.for_each_run(corner, corner.map(|at| at + side), |run, shift| {
                for point in run.map(|slot| grid.point(slot)) {
                    let place =
                        [0, 1].map(|axis| (point[axis] + shift[axis] - corner[axis]) / side);
                    if place.iter().all(|at| (0.0..1.0).contains(at)) {
                        (sum, inside) = (sum + integrand.at(place), inside + 1.0);
                    }
                }
            });
            // How many points fall under the edges is chance. It matters only to an integrand that
            // does not vanish there, and dividing by the true count takes it out of that one.
            let reaches_edges = matches!(integrand, Integrand::Image(_));
            let divisor = if reaches_edges { f64::max(inside, 1.0) } else { count as f64 };
            Ok((sum / divisor - exact).powi(2))
        };
        let squares: Vec<_> =
            parallel::map(0..TRIALS, squared_error).into_iter().collect::<Result<_>>()?;
        Ok((squares.iter().sum::<f64>() / TRIALS as f64).sqrt())
    };
    counts.iter().map(error).collect()
}
