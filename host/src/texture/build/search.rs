//! The exhaustive search for cover patches, by FFT (Kwatra et al., *Graphcut Textures*, 2003).
//!
//! With b the corner patches and c a cover, both less the source's mean, the error is
//! Σ(b − c)² / (Σb² + Σc²), in weighted sums over the overlap zone. Without the divisor, the
//! flattest part of the source would win every time. Σbc is a sum over the four quadrants, so 4C
//! correlations serve all C⁴ tiles, two to a complex transform. A large source goes block by block.

use bluetile_core::tiling::Tile;
use fearless_simd::{Level, dispatch};
use rustfft::num_complex::Complex32;

use super::fourier::Fourier;
use super::patch::{Guide, Patch, Stencil, quadrant_colors};
use crate::job::{check_cancelled, memory, parallel};
use crate::{Progress, Result};

/// The matches kept for each tile.
const KEPT: usize = 256;

/// An energy for each pixel that outweighs the transforms' rounding where everything is flat.
const LEAST_ENERGY: f32 = 1e-7;

/// A place for a tile's cover patch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) origin: [usize; 2],
    /// 0 for a perfect fit, and about 1 for an unrelated patch.
    pub(super) error: f32,
}

/// The search of one source.
pub(super) struct Search<'a> {
    guide: &'a Guide<'a>,
    side: usize,
    fourier: Fourier,
    /// The spectrum of the weights.
    zone: Vec<Complex32>,
    /// For each colour, its top and its bottom quadrants.
    templates: Vec<Template>,
}

/// One corner patch in two quadrants: the left one as the real part, the right as the imaginary.
struct Template {
    /// One for each channel.
    spectra: Vec<Vec<Complex32>>,
    energies: [f32; 2],
}

/// Sums over the overlap zone, for each origin in a block, row by row.
struct Block {
    first: [usize; 2],
    width: usize,
    /// Σc².
    energies: Vec<f32>,
    /// Σbc for each colour in each quadrant.
    products: Vec<Vec<f32>>,
}

/// The number of places that a cover patch can have along each axis.
pub(super) fn origins(guide: &Guide<'_>, side: usize) -> [usize; 2] {
    guide.size.map(|length| length - side + 1)
}

impl<'a> Search<'a> {
    pub(super) fn new(
        guides: &'a [Guide<'a>],
        source: usize,
        corners: &[Patch],
        stencil: &Stencil,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (guide, side) = (&guides[source], stencil.side);
        // Larger blocks waste less on their margins, but fall out of the cache.
        let block = (4 * side).clamp(256, 1024).max(2 * side);
        let fourier = Fourier::new(block.min(guide.size[0].max(guide.size[1])));
        // The templates, a block's spectra and products, and two squares for each thread.
        let squares =
            (2 * corners.len() + 1) * (guide.channels + 1) + 2 * rayon::current_num_threads();
        memory::check(squares * fourier.side.pow(2) * size_of::<Complex32>(), "the search")?;

        let mut zone = fourier.zeros();
        for (x, y) in (0..side * side).map(|i| (i % side, i / side)) {
            zone[y * fourier.side + x].re = stencil.weight([x, y]);
        }
        fourier.forward(&mut zone, side);

        let template = |index: usize| {
            let (patch, bottom, mut energies) = (corners[index / 2], index % 2, [0.0; 2]);
            let spectrum = |channel: usize| {
                check_cancelled(progress)?;
                let (mut values, mut row) = (fourier.zeros(), vec![0.0; side]);
                for y in stencil.half(bottom) {
                    let first =
                        [patch.origin[0], patch.origin[1] + stencil.in_corner_patch(y as isize)];
                    guides[patch.source].row(channel, first, &mut row, guide.mean[channel]);
                    for (x, weight) in (0..side).map(|x| (x, stencil.weight([x, y]))) {
                        let level = row[stencil.in_corner_patch(x as isize)];
                        let (value, right) =
                            (&mut values[y * fourier.side + x], x >= stencil.middle);
                        *(if right { &mut value.im } else { &mut value.re }) = weight * level;
                        energies[usize::from(right)] += f64::from(weight * level * level);
                    }
                }
                fourier.forward(&mut values, side);
                Ok(values)
            };
            let spectra = (0..guide.channels).map(spectrum).collect::<Result<_>>()?;
            Ok(Template { spectra, energies: energies.map(|energy| energy as f32) })
        };
        let templates =
            parallel::map(0..2 * corners.len(), template).into_iter().collect::<Result<_>>()?;
        Ok(Self { guide, side, fourier, zone, templates })
    }

    /// For each tile, the best origin in each square of `cell` origins a side: the best few of
    /// those, best first. `progress` advances by the origins tried for one tile.
    pub(super) fn run(
        &self,
        tiles: &[Tile],
        cell: usize,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Match>>> {
        let ([columns, rows], stride) =
            (origins(self.guide, self.side), self.fourier.side - self.side + 1);
        let mut found = vec![Vec::new(); tiles.len()];
        for top in (0..rows).step_by(stride) {
            for left in (0..columns).step_by(stride) {
                check_cancelled(progress)?;
                let size = [stride.min(columns - left), stride.min(rows - top)];
                let block = self.correlate([left, top], size, progress)?;
                let scanned = parallel::map(found.iter_mut().zip(tiles), |(matches, &tile)| {
                    check_cancelled(progress)?;
                    dispatch!(Level::new(), _simd => self.scan(&block, tile, cell, matches));
                    matches.sort_by(|a, b| a.error.total_cmp(&b.error));
                    matches.truncate(KEPT);
                    matches.shrink_to_fit();
                    Ok(())
                });
                scanned.into_iter().collect::<Result<()>>()?;
                progress.advance((size[0] * size[1]) as u64);
            }
        }
        Ok(found)
    }

    fn correlate(
        &self,
        first: [usize; 2],
        size: [usize; 2],
        progress: &dyn Progress,
    ) -> Result<Block> {
        let (fourier, channels) = (&self.fourier, self.guide.channels);
        let [width, height] = size.map(|origins| origins + self.side - 1);
        // One plane for each channel, and a last one for the sum of their squares.
        let spectrum = |plane: usize| {
            let (mut values, mut row) = (fourier.zeros(), vec![0.0; width]);
            for (y, values) in values.chunks_exact_mut(fourier.side).take(height).enumerate() {
                for channel in
                    (0..channels).filter(|&channel| plane == channel || plane == channels)
                {
                    self.guide.row(
                        channel,
                        [first[0], first[1] + y],
                        &mut row,
                        self.guide.mean[channel],
                    );
                    for (value, &level) in values.iter_mut().zip(&row) {
                        value.re += if plane == channels { level * level } else { level };
                    }
                }
            }
            fourier.forward(&mut values, height);
            values
        };
        let spectra: Vec<_> = parallel::map(0..=channels, spectrum);

        let correlate = |planes: &[Vec<Complex32>], templates: &[Vec<Complex32>]| {
            let mut sums = fourier.zeros();
            for (plane, template) in planes.iter().zip(templates) {
                for ((sum, a), b) in sums.iter_mut().zip(plane).zip(template) {
                    *sum += a * b.conj();
                }
            }
            fourier.inverse(&mut sums, size[1]);
            let scale = 1.0 / (fourier.side * fourier.side) as f32;
            let mut parts = [(); 2].map(|()| Vec::with_capacity(size[0] * size[1]));
            for row in sums.chunks_exact(fourier.side).take(size[1]) {
                parts[0].extend(row[..size[0]].iter().map(|sum| sum.re * scale));
                parts[1].extend(row[..size[0]].iter().map(|sum| -sum.im * scale));
            }
            parts
        };
        // The energies come last.
        let parts = parallel::map(0..=self.templates.len(), |index| {
            check_cancelled(progress)?;
            Ok(match self.templates.get(index) {
                Some(template) => correlate(&spectra, &template.spectra),
                None => correlate(&spectra[channels..], std::slice::from_ref(&self.zone)),
            })
        });
        let mut products = parts.into_iter().collect::<Result<Vec<_>>>()?.into_flattened();
        let mut energies = products.split_off(2 * self.templates.len()).swap_remove(0);
        if let Some(phase) = self.guide.phase {
            // No comparison with NaN holds, so a place that is out of step is never the best.
            let all = std::mem::replace(&mut energies, vec![f32::NAN; size[0] * size[1]]);
            for origin in &phase.covers {
                let [x, y] = [0, 1].map(|axis| origin[axis].wrapping_sub(first[axis]));
                if x < size[0] && y < size[1] {
                    energies[y * size[0] + x] = all[y * size[0] + x];
                }
            }
        }
        Ok(Block { first, width: size[0], energies, products })
    }

    #[inline(always)]
    fn scan(&self, block: &Block, tile: Tile, cell: usize, matches: &mut Vec<Match>) {
        let (colors, width) = (quadrant_colors(tile), block.width);
        let corner_energy = |q: usize| self.templates[2 * colors[q] + q / 2].energies[q % 2];
        let corner_energy =
            (0..4).map(corner_energy).sum::<f32>() + LEAST_ENERGY * self.side.pow(2) as f32;
        let height = block.energies.len() / width;
        // The best likeness in each column of a band of cells, and its row.
        let (mut best, mut best_rows) = (vec![0f32; width], vec![0u32; width]);
        for top in (0..height).step_by(cell) {
            best.fill(f32::NEG_INFINITY);
            for y in top..height.min(top + cell) {
                let [a, b, c, d] =
                    [0, 1, 2, 3].map(|q| &block.products[4 * colors[q] + q][y * width..][..width]);
                let energies = &block.energies[y * width..][..width];
                let (best, best_rows) = (&mut best[..width], &mut best_rows[..width]);
                for x in 0..width {
                    let likeness = (a[x] + b[x] + c[x] + d[x]) / (energies[x] + corner_energy);
                    let better = likeness > best[x];
                    best_rows[x] = if better { y as u32 } else { best_rows[x] };
                    best[x] = if better { likeness } else { best[x] };
                }
            }
            for left in (0..width).step_by(cell) {
                let columns = left..width.min(left + cell);
                let x = columns.fold(left, |x, next| if best[next] > best[x] { next } else { x });
                let origin = [block.first[0] + x, block.first[1] + best_rows[x] as usize];
                if best[x].is_finite() {
                    matches.push(Match { origin, error: 1.0 - 2.0 * best[x] });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use crate::files::{Channels, Image, Samples};
    use crate::job::Random;

    #[test]
    fn the_errors_are_those_of_a_direct_search_across_blocks() {
        let mut random = Random::new(1, 0);
        let noise = (0..300 * 40 * 3).map(|_| random.word() as u8).collect();
        let image = Image::new([300, 40], Channels::Rgb, Samples::Eight(noise)).unwrap();
        let (guides, stencil) = ([Guide::new(&image, &Silent).unwrap()], Stencil::new(15));
        let corners = [[3, 9], [100, 20], [270, 2]].map(|origin| Patch { source: 0, origin });
        let tile = Tile { ne: 0, se: 1, sw: 2, nw: 1 };
        let direct = |[left, top]: [usize; 2]| {
            let (mut difference, mut energy) = (0.0, 0.0);
            for i in 0..15 * 15 {
                let (x, y) = (i % 15, i / 15);
                let color = [[tile.sw, tile.se], [tile.nw, tile.ne]][usize::from(y >= 7)]
                    [usize::from(x >= 7)];
                let [x0, y0] = corners[usize::from(color)].origin;
                for channel in 0..3 {
                    let corner = guides[0].at(channel, [x0 + (x + 8) % 15, y0 + (y + 8) % 15]);
                    let cover = guides[0].at(channel, [left + x, top + y]);
                    difference += stencil.weight([x, y]) * (corner - cover) * (corner - cover);
                    energy += stencil.weight([x, y]) * (corner * corner + cover * cover);
                }
            }
            difference / energy
        };
        let mut all: Vec<_> = (0..286 * 26).map(|i| direct([i % 286, i / 286])).collect();
        all.sort_by(f32::total_cmp);

        let search = Search::new(&guides, 0, &corners, &stencil, &Silent).unwrap();
        assert!(search.fourier.side < 300);
        let found = search.run(&[tile], 1, &Silent).unwrap().remove(0);
        assert_eq!(found.len(), KEPT);
        for (found, expected) in found.iter().zip(&all) {
            assert!((found.error - expected).abs() < 1e-4, "{found:?}, not {expected}");
            assert!((found.error - direct(found.origin)).abs() < 1e-4, "{found:?}");
        }
        assert_eq!(search.run(&[tile], 5, &Silent).unwrap()[0][0].origin, found[0].origin);
    }
}
