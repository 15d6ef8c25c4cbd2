//! Points that follow a density map over an endless world, each with a lasting ID.
//!
//! Every cell has one point, and every point a *rank*. A point is kept where the *density* exceeds
//! its rank, so a denser map only adds points, and moves or renames none. The ranks are arranged so
//! that the kept points are evenly spread at every density. This is the thresholding of section
//! 5.7.2 of Ahmed's thesis, with random access, on [corner tiles](crate::tiling).
//!
//! ```
//! use bluetile_core::scatter::{ByteMap, Scatter, ScatterTable};
//! use bluetile_core::Cells;
//!
//! // A wood in the west, a road, and a heath in the east.
//! let world = Cells::new([0, 0], [96, 96])?;
//! let map = ByteMap::new(&[255, 0, 40], [3, 1], world)?;
//! let trees = Scatter::new(ScatterTable::BLUE, 7).thinned(map);
//!
//! for tree in trees.ranked_points(Cells::new([16, 0], [64, 16])?) {
//!     let [x, _] = tree.point.to_f64();
//!     assert!(!(32.0..64.0).contains(&x));
//!     let degrees = trees.random(tree.id(), 0) % 360;
//! #   let _ = degrees;
//! }
//! # Ok::<(), bluetile_core::Error>(())
//! ```

#[cfg(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"))]
mod block;
mod bulk;
mod byte_map;
mod density;
#[cfg(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"))]
mod lanes;
mod lookup;
#[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
mod map_lanes;
mod parts;
#[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
mod span;
mod table;
#[cfg(any(
    test,
    not(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"))
))]
mod walk;

pub use byte_map::ByteMap;
pub use density::Density;
pub use lookup::{RankedPoint, Scatter};
pub use table::ScatterTable;
