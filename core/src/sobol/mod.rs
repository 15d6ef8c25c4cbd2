//! Samples for a renderer: Owen-scrambled Sobol points for any pixel, index and dimension.
//!
//! A path tracer draws one number for each choice that it makes: a place in the pixel, on the lens,
//! on a light. Each choice is a *dimension*, and each path a *sample* with an *index*. Dimensions
//! come in *groups* of four, 0 to 3, 4 to 7 and so on. Those of one group are well spread together,
//! best of all the first two, and different groups are unrelated (Burley, 2020).
//!
//! | Sampler | Pick it for |
//! | --- | --- |
//! | [`Sobol`] | one integral, or pixels whose number of samples is not known beforehand |
//! | [`SobolScreen`] | an image: the errors of neighbouring pixels cancel, so its noise is fine and even |
//!
//! ```
//! use bluetile_core::sobol::SobolScreen;
//! use bluetile_core::warp;
//!
//! let sampler = SobolScreen::new(7, 16);
//! let pixel = [640, 360];
//! let mut height = 0.0;
//! for index in 0..16 {
//!     let [u, v, _, _] = sampler.sample4_f32(pixel, index, 0);
//!     height += warp::hemisphere([u, v])[2] / 16.0;
//! }
//! assert!((height - 0.5).abs() < 0.15);
//! ```

mod directions;
mod fill;
mod screen;
mod sequence;
mod stream;

#[doc(hidden)]
pub use directions::{DIRECTIONS, unscrambled};
pub use screen::SobolScreen;
pub use sequence::Sobol;
