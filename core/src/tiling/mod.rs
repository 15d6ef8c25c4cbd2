//! Corner tiles, the tilings that they form, and their packings into an atlas.
//!
//! A corner tile is a unit square with a colour at each corner, and neighbours must agree where
//! they touch (Lagae and Dutré, *An Alternative for Wang Tiles*, 2006). So a tiling is a colouring
//! of the integer lattice: a [`ColorFunction`]. x grows to the east and y to the north, and a tile
//! has the coordinates of its south-west corner.
//!
//! ```
//! use bluetile_core::tiling::{ColorFunction, Colors, HashTiling, Packing};
//!
//! let colors = Colors::new(3)?;
//! let tile = HashTiling::new(colors, 0).tile([-7, 1_000_000]);
//!
//! // Where that tile's picture is, in a seamless atlas of 9×9 tiles.
//! let atlas = Packing::complete(colors);
//! let [x, y] = atlas.position(tile).unwrap();
//! assert_eq!(atlas.tile([x as i32, y as i32]), tile);
//! # Ok::<(), bluetile_core::Error>(())
//! ```
//!
//! | Tiling | Tiles it uses | Character |
//! | --- | --- | --- |
//! | [`HashTiling`] | [`CompleteSet`] | random |
//! | [`PermutationTiling`] | [`CompleteSet`] | random, with a period of at most 256 |
//! | [`HaltonTiling`] | [`CompleteSet`] | few equal neighbours |
//! | [`CompactTiling`] | [`CompactSet`] | random, from 2C³ tiles instead of C⁴ |
//! | [`SemiStochasticTiling`] | [`PrunedSet`] | follows a [`ProbabilityField`] |
//! | [`Scanline`] | any [`TileSet`] | random, row by row only |

mod color_function;
mod de_bruijn;
mod field;
mod halton;
mod packing;
mod pruned;
mod scanline;
mod semi_stochastic;
mod set;
mod stochastic;
mod tile;

pub use color_function::ColorFunction;
pub use field::ProbabilityField;
pub use halton::HaltonTiling;
pub use packing::Packing;
pub use pruned::PrunedSet;
pub use scanline::{Column, Scanline};
pub use semi_stochastic::SemiStochasticTiling;
pub use set::{CompactSet, CompleteSet, TileSet};
pub use stochastic::{CompactTiling, HashTiling, PermutationTiling};
pub use tile::{Colors, Tile, WangTile};
