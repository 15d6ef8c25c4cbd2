//! Dots whose density follows an image's darkness, in pixel coordinates with y down.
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
mod ink;
mod share;
mod smooth;
mod tour;

use std::time::Duration;

pub use tour::short_tour;

use crate::optimize::{self, Optimized};
use crate::{
    Amount, Backend, Boundary, DensityMap, Error, PointSet, Progress, Result, Window, limits,
};

/// A way to place the dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Post-optimised adaptive regular tiles: instant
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
/// If the image is blank, the count is 0 or over [`limits::MAX_POINTS`], or an option does not go
/// with the method.
pub fn stipple(
    darkness: &DensityMap,
    count: u64,
    options: &StippleOptions,
    progress: &dyn Progress,
) -> Result<Optimized> {
    if count == 0 {
        return Err(Error::Argument("the number of dots must be at least 1".into()));
    }
    limits::check_points(count)?;
    darkness.check_not_blank()?;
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
                "art takes no iterations, no time limit and no GPU; use --method gaussian";
            return Err(Error::Argument(message.into()));
        }
        Method::Art => {
            let points = PointSet::new(window, art::dots(darkness, count as usize, options.seed)?)?;
            return Ok(Optimized { points, iterations: 0, shortfall: None });
        }
    });
    (settings.boundary, settings.density) = (Boundary::Bounded, Some(darkness));
    (settings.seed, settings.backend) = (options.seed, options.backend);
    (settings.iterations, settings.time_limit) = (options.iterations, options.time_limit);
    optimize::optimize(window, Amount::Count(count), &settings, progress)
}

/// The diameter in pixels at which `count` dots have as much ink as the image has darkness.
pub fn dot_size(darkness: &DensityMap, count: u64) -> f64 {
    let ink = darkness.total();
    (ink / count.max(1) as f64 / std::f64::consts::FRAC_PI_4).sqrt()
}
