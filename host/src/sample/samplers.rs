//! Core's samplers as [`Field`]s.

use bluetile_core::tiling::ColorFunction;
use bluetile_core::{Aa, Art, CellSampler, Cells, Point, Region, Sampler, TilePoints, White};

use super::field::{Field, Visitor};

/// A set with exactly one point per cell.
pub(super) struct Stratified<S>(pub(super) S);

impl<S: CellSampler + Send + Sync> Field for Stratified<S> {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        let cells: Cells = region.cells();
        let mut offsets = vec![[0; 2]; cells.count() as usize];
        self.0.fill_offsets(cells, &mut offsets).expect("there is one element per cell");
        let ([x0, y0], width) = (cells.first(), cells.size()[0] as usize);
        let mut positions = vec![[0; 2]; width];
        let last_row = cells.size()[1] as usize - 1;
        for (j, row) in offsets.chunks_exact(width).enumerate() {
            let point = |i: usize| Point { cell: [x0 + i as i32, y0 + j as i32], offset: row[i] };
            if j == 0 || j == last_row || width == 1 {
                let mut kept = 0;
                for point in (0..width).map(point) {
                    positions[kept] = point.to_fixed();
                    kept += usize::from(region.contains(point));
                }
                visitor(&positions[..kept]);
            } else {
                // Only the two ends of an inner row can be outside.
                for (i, position) in positions.iter_mut().enumerate() {
                    *position = point(i).to_fixed();
                }
                let outside = |i| usize::from(!region.contains(point(i)));
                visitor(&positions[outside(0)..width - outside(width - 1)]);
            }
        }
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Some(cells.count())
    }
}

/// The classes of a multi-class ART table.
pub(super) struct Classed<'a>(pub(super) Vec<Stratified<Art<'a>>>);

impl Field for Classed<'_> {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        self.0.iter().for_each(|class| class.visit_block(region, visitor));
    }

    fn points_per_cell(&self) -> u32 {
        self.0.len() as u32
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Some(cells.count().saturating_mul(self.0.len() as u64))
    }

    fn classes(&self) -> Vec<&dyn Field> {
        self.0.iter().map(|class| class as &dyn Field).collect()
    }
}

pub(super) struct Tiled<'a, F> {
    pub(super) points: TilePoints<'a, F>,
    pub(super) per_tile: u32,
}

impl<F: ColorFunction + Clone + Send + Sync> Field for Tiled<'_, F> {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        let mut buffer = vec![[0; 2]; region.cells().count() as usize * self.per_tile as usize];
        let filled = self.points.fill_fixed(region.cells(), &mut buffer).expect("a block is small");
        visit_within(region, filled, visitor);
    }

    fn points_per_cell(&self) -> u32 {
        self.per_tile
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Some(cells.count().saturating_mul(self.per_tile.into()))
    }
}

impl Field for Aa<'_> {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        let count = Sampler::count(self, region.cells()).expect("a block is small");
        let mut buffer = vec![[0; 2]; count as usize];
        let filled = self.fill_fixed(region.cells(), &mut buffer).expect("they were counted");
        visit_within(region, filled, visitor);
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Sampler::count(self, cells).ok()
    }
}

/// Visits those 16.16 fixed-point `places` in the cells of `region` that lie in the region itself.
fn visit_within(region: Region, places: &[[u32; 2]], visitor: Visitor<'_>) {
    let corner = Point { cell: region.cells().first(), offset: [0; 2] }.to_fixed();
    let position = |place: &[u32; 2]| [0, 1].map(|i| corner[i] + (i64::from(place[i]) << 16));
    let mut positions: Vec<_> = places.iter().map(position).collect();
    positions.retain(|&position| region.contains(Point::from_fixed(position)));
    visitor(&positions);
}

impl Field for White {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        visitor(&self.points(region).map(Point::to_fixed).collect::<Vec<_>>());
    }
}
