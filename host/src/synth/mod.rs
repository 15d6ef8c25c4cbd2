//! Points that match an example, a pair correlation or a spectrum.
//!
//! [`match_correlation`] follows Öztireli and Gross, "Analysis and Synthesis of Point Distributions
//! based on Pair Correlation" (2012), and [`match_spectrum`] follows Zhou, Huang, Wei and Wang,
//! "Point Sampling with General Noise Spectrum" (2012). Both errors are functions of the histogram
//! of near pairs, so one descent serves both, and a step takes time in proportion to the points.
//!
//! ```
//! use bluetile::Silent;
//! use bluetile::synth::{Correlation, ExampleOptions, Spectrum, SynthOptions};
//! use bluetile::synth::{match_correlation, match_spectrum};
//!
//! let mut options = SynthOptions::default();
//! options.count = Some(300);
//! let example = match_spectrum(&Spectrum::GREEN, &options, &Silent)?.points;
//!
//! let target = Correlation::from_examples(&[example], &ExampleOptions::default(), &Silent)?;
//! options.count = Some(1200);
//! let more = match_correlation(&target, &options, &Silent)?;
//! assert!(more.error() < 0.05);
//! // The density is the example's, so the window has grown.
//! assert!((more.points.window().size()[0] - 2.0).abs() < 1e-9);
//! # Ok::<(), bluetile::Error>(())
//! ```

mod bins;
mod correlation;
mod darts;
mod descent;
mod energy;
mod job;
mod local_scale;
mod on_mesh;
mod options;
mod outcome;
mod pairs;
mod region;
mod separate;
mod site;
mod space;
mod spectrum;
mod start;

pub use crate::target::{Correlation, Spectrum};
pub use correlation::{ExampleOptions, match_correlation};
pub use options::{DomainRequest as Domain, SynthOptions};
pub use outcome::{Comparison, Synthesized};
pub use spectrum::match_spectrum;
