//! Dots whose density follows an image's darkness, in pixel coordinates with y down.
//!
//! [`stipple`] follows a density map. A [`Drawing`] starts from an image and real pens.
//!
//! ```
//! use bluetile::stipple::{self, StippleOptions};
//! use bluetile::{DensityMap, Silent};
//!
//! // White, grey and black.
//! let image = DensityMap::new([3, 1], vec![0.0, 0.5, 1.0])?;
//! let dots = stipple::stipple(&image, 300, &StippleOptions::default(), &Silent)?.points;
//! let in_pixel = |x: f64| dots.xy().iter().filter(|dot| dot[0].floor() == x).count();
//! assert_eq!((dots.len(), in_pixel(0.0)), (300, 0));
//! assert!(in_pixel(1.0).abs_diff(100) < 8);
//! # Ok::<(), bluetile::Error>(())
//! ```

mod art;
mod coverage;
mod drawing;
mod ink;
mod interleave;
mod paper;
mod patches;
mod pens;
mod relax;
mod share;
mod tour;
mod tree;

use std::time::Duration;

pub use drawing::{Drawing, DrawingOptions};
pub use pens::{MAX_PENS, Pen};
pub use tour::{plot_order, short_tour};

use crate::density::mass::Mass;
use crate::job::memory;
use crate::optimize::{self, Optimized};
use crate::{
    Amount, Backend, Boundary, DensityMap, Error, PointSet, Progress, Result, Shortfall, Stop,
    Window, limits,
};

/// The memory that the optimisers take for each dot, beside the image's.
const GAUSSIAN_BYTES_PER_DOT: usize = 400;
const CCVT_BYTES_PER_DOT: usize = 700;

/// A way to place the dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Adaptive regular tiles and a short relaxation: the fastest
    #[default]
    Art,
    /// Gaussian blue noise: the smoothest tones
    Gaussian,
    /// Capacity-constrained Voronoi tessellation: every dot stands for the same darkness
    Ccvt,
}

/// The settings of [`stipple`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StippleOptions {
    /// The method.
    pub method: Method,
    /// Picks one of many equally good results.
    pub seed: u64,
    /// Where gaussian runs. The other methods run on the CPU.
    pub backend: Backend,
    /// The iterations of gaussian and ccvt.
    pub iterations: Option<u32>,
    /// When gaussian and ccvt stop with the best result so far.
    pub time_limit: Option<Duration>,
}

/// Exactly `count` dots, as dense as `darkness` is high. None lies on a pixel of weight 0.
///
/// # Errors
///
/// If the image is blank, the count is 0 or over [`limits::MAX_POINTS`], an option does not go
/// with the method, memory runs out, or the job is cancelled before it has dots.
pub fn stipple(
    darkness: &DensityMap,
    count: u64,
    options: &StippleOptions,
    progress: &dyn Progress,
) -> Result<Optimized> {
    check_count(count)?;
    darkness.check_not_blank()?;
    let bytes = match options.method {
        Method::Art => relax::bytes(count as usize),
        Method::Gaussian => count as usize * GAUSSIAN_BYTES_PER_DOT,
        Method::Ccvt => count as usize * CCVT_BYTES_PER_DOT,
    };
    memory::check(bytes, "the dots")?;
    let window = Window::new([0.0; 2], darkness.size().map(f64::from))?;
    let mut settings = optimize::OptimizeOptions::from(match options.method {
        Method::Gaussian => optimize::Method::Gaussian,
        Method::Ccvt => optimize::Method::Ccvt,
        Method::Art
            if options.iterations.is_some()
                || options.time_limit.is_some()
                || options.backend == Backend::Gpu =>
        {
            let message =
                "art takes no iterations, no time limit and no GPU; use `method = gaussian`";
            return Err(Error::Argument(message.into()));
        }
        Method::Art => return by_art(darkness, window, count, options.seed, progress),
    });
    (settings.boundary, settings.density) = (Boundary::Bounded, Some(darkness));
    (settings.seed, settings.backend) = (options.seed, options.backend);
    (settings.iterations, settings.time_limit) = (options.iterations, options.time_limit);
    optimize::optimize(window, Amount::Count(count), &settings, progress)
}

fn check_count(count: u64) -> Result<()> {
    if count == 0 {
        return Err(Error::Argument("the number of dots must be at least 1".into()));
    }
    limits::check_points(count)
}

fn by_art(
    darkness: &DensityMap,
    window: Window,
    count: u64,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Optimized> {
    progress.start("steps", Some(relax::steps(count as usize).into()));
    let mass = Mass::new(darkness, window.size(), count as f64)?;
    let mut dots = art::dots(darkness, &mass, count as usize, seed, progress)?;
    let shortfall = match relax::relax(&mut dots, darkness, &mass, progress) {
        Err(Error::Cancelled) => {
            let message = "interrupted while the dots were being evened out".into();
            Some(Shortfall { reason: Stop::Cancelled, message })
        }
        ended => ended.map(|()| None)?,
    };
    Ok(Optimized { points: PointSet::new(window, dots)?, iterations: 0, shortfall })
}

/// The diameter in pixels at which `count` dots have as much ink as the image has darkness.
pub fn dot_size(darkness: &DensityMap, count: u64) -> f64 {
    let ink = darkness.total();
    (ink / count.max(1) as f64 / std::f64::consts::FRAC_PI_4).sqrt()
}
