//! The kept points of a rectangle: one by one, counted, or into a buffer.

#[cfg(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"))]
use super::block as reader;
#[cfg(not(any(
    target_feature = "sse2",
    target_feature = "neon",
    target_feature = "simd128"
)))]
use super::walk as reader;
use super::{Density, RankedPoint, Scatter};
use crate::encoding::Encoding;
use crate::sampler::sealed::Bulk;
use crate::{Cells, Point, Region, Sampler};

impl<'a, D: Density + Clone> Scatter<'a, D> {
    /// The [`points`](Sampler::points) in a [`Region`] or in [`Cells`], with their ranks and IDs.
    #[inline]
    pub fn ranked_points<R: Into<Region>>(
        &self,
        region: R,
    ) -> impl Iterator<Item = RankedPoint> + Clone + use<'a, D, R> {
        let region = region.into();
        let is_cut = region != region.cells().into();
        reader::points(self.clone(), region.cells())
            .filter(move |found| !is_cut || region.contains(found.point))
    }
}

impl<D: Density + Clone> Sampler for Scatter<'_, D> {}

impl<'a, D: Density + Clone> Bulk for Scatter<'a, D> {
    #[inline]
    fn points_in(&self, region: Region) -> impl Iterator<Item = Point> + Clone + use<'a, D> {
        self.ranked_points(region).map(|found| found.point)
    }

    #[inline]
    fn count_in(&self, cells: Cells) -> u64 {
        reader::count(self, cells)
    }

    #[inline]
    fn fill_in<E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        out: &mut [[E::Coordinate; 2]],
    ) -> Option<usize> {
        reader::fill(self, cells, encoding, out)
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::vec::Vec;

    use super::*;
    use crate::scatter::{ByteMap, ScatterTable, walk};
    use crate::{encoding::WordFormat, simd};

    #[test]
    fn every_vector_level_and_the_firmware_loop_give_the_points_of_single_lookups() {
        let cells = Cells::new([0, -40], [140, 70]).unwrap();
        agrees(|point: Point| (point.cell[0] as u16).wrapping_mul(450), cells);
        for size in [[3, 2], [97, 51], [140, 70], [263, 133], [200, 270]] {
            let pixels: Vec<_> =
                (0..size[0] * size[1]).map(|i| (crate::hash::mix(i + 1) >> 24) as u8).collect();
            agrees(ByteMap::new(&pixels, size, cells).unwrap(), cells);
        }
    }

    fn agrees(density: impl Density + Clone, cells: Cells) {
        let scatter = Scatter::new(ScatterTable::BLUE, 3).thinned(density).layer(100..60_000);
        let each_cell = core::iter::successors(Some(cells.first()), |&cell| cells.after(cell));
        let fixed = |found: RankedPoint| {
            let [x, y] = found.point.to_fixed();
            [(x >> 16) as u32, ((y >> 16) + (40 << 16)) as u32]
        };
        let mut expected: Vec<_> =
            each_cell.filter_map(|cell| scatter.point(cell)).map(fixed).collect();
        expected.sort_unstable();
        assert!(expected.len() > 2000);
        simd::testing::at_every_level(|| {
            let mut out = std::vec![[0; 2]; expected.len()];
            let mut walked = out.clone();
            scatter.fill_fixed(cells, &mut out).unwrap();
            walk::fill(&scatter, cells, WordFormat::FIXED_16, &mut walked).unwrap();
            assert!(walked == out && walk::count(&scatter, cells) == out.len() as u64);
            assert!(walk::points(scatter.clone(), cells).eq(scatter.ranked_points(cells)));
            out.sort_unstable();
            assert!(out == expected);
        });
    }
}
