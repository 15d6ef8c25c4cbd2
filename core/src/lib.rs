//! Well-spread points by table lookup, for firmware, games and renderers.
//!
//! Every sampler is a pure function of a table, a seed and coordinates. It needs no `std`, no
//! allocator and no state, and computes positions in 32-bit integers, so every device gets the same
//! bits. Constructors validate; lookups cannot fail or panic.
//!
//! ```
//! use bluetile_core::{CellSampler, Cells, Ldbn, LdbnTable, Sampler};
//!
//! let sampler = Ldbn::new(LdbnTable::BLUE, 0);
//!
//! // One point anywhere on the plane.
//! let tree = sampler.point([-3, 1_000_000]);
//! assert_eq!(tree.to_f64().map(f64::floor), [-3.0, 1_000_000.0]);
//!
//! // 256 points in the unit square.
//! let mut points = [[0.0; 2]; 256];
//! sampler.fill_f32(Cells::new([0, 0], [16, 16])?, 1.0 / 16.0, &mut points)?;
//! assert!(points.as_flattened().iter().all(|c| (0.0..1.0).contains(c)));
//! # Ok::<(), bluetile_core::Error>(())
//! ```
//!
//! Every sampler is a [`Sampler`]. Items that these docs hide are not part of the stable interface.
//!
//! Lengths are in *cells*: the plane is a grid of unit squares.
//!
//! | Sampler | Points per cell | Pick it for |
//! | --- | --- | --- |
//! | [`Ldbn`] | one | 2D integration over edges, and speed |
//! | [`Art`] | one, then a [sequence](ArtSequence) | progressive and importance sampling, and classes |
//! | [`Aa`] | one on average | the most even spacing, or a spectrum of your choice |
//! | [`TilePoints`] | 64 in the built-in table | worlds that are already laid from corner tiles |
//! | [`Scatter`](scatter::Scatter) | at most one | objects that follow a density map, with lasting IDs |
//! | [`Halton`], [`Jitter`], [`White`] | one, or one on average | baselines |
//!
//! A renderer takes its samples from [`sobol`], and a display its thresholds from [`mask`].
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `simd`, on by default | The widest vector unit of an x86-64 desktop, picked at run time |
//! | `rand_core` | `from_rng` beside every `new` that takes a seed, and `Scanline::next_row_with` |
//! | `heapless` | `Sampler::fill_fixed_vec` and `fill_f32_vec`, and `Scanline::with_width` |
//! | `embedded-graphics` | A draw target that dithers by a [`mask`] |

#![no_std]
#![forbid(unsafe_code)]

mod aa;
mod art;
mod buffered;
mod cell_sampler;
mod encoding;
mod entries;
mod error;
#[cfg(feature = "rand_core")]
mod from_rng;
mod halton;
mod hash;
mod jitter;
mod ldbn;
pub mod mask;
mod plane;
mod sampler;
pub mod scatter;
mod simd;
pub mod sobol;
mod table_file;
mod tile_points;
pub mod tiling;
pub mod warp;
mod white;

pub use aa::{Aa, AaStrip, AaTable};
pub use art::{Art, ArtSequence, ArtTable};
pub use cell_sampler::CellSampler;
pub use error::Error;
pub use halton::Halton;
pub use jitter::Jitter;
pub use ldbn::{Ldbn, LdbnTable};
pub use plane::{Cells, Point, Region};
pub use sampler::{MAX_FILL_SIDE, Sampler};
#[doc(hidden)]
pub use table_file::{AnyTable, PointTable, TableNames};
pub use table_file::{TABLE_FORMAT_VERSION, TableKind};
pub use tile_points::{TilePoints, TilePointsTable};
pub use white::White;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
