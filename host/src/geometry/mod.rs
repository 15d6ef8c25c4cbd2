//! Neighbour search, Delaunay triangulation and Voronoi cells, on a torus or in a bounded window.
//!
//! Use a [`Grid`] for everything within a given radius, and a [`Triangulation`] for what is nearest
//! however far that is: its cost does not depend on how the points cluster. A [`Surface`] is a
//! mesh that points can walk on.

mod cell;
mod diagram;
mod edit;
mod grid;
mod hash_grid;
mod hilbert;
mod simplex;
mod surface;
mod surface_density;
mod suspects;
#[cfg(test)]
mod tests;
mod triangulation;
pub(crate) mod vector;

pub(crate) use cell::{Cell, Side};
pub(crate) use diagram::Diagram;
pub(crate) use grid::Grid;
pub(crate) use hash_grid::HashGrid;
pub(crate) use hilbert::hilbert_order;
pub(crate) use simplex::Simplex;
pub(crate) use surface::{Place, Surface};
pub(crate) use surface_density::SurfaceDensity;
pub(crate) use triangulation::Triangulation;
