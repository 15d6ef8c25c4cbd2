//! Runs of the two endless sequences, for `bluetile.qmc`.

use bluetile::bluetile_core::sobol::Sobol;
use bluetile::bluetile_core::{Art, ArtTable};
use bluetile::core_seed;
use numpy::{PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::errors::exception;

/// The samples of one pass, which stay in the cache.
const BLOCK: usize = 256;

fn fraction(word: u32) -> f64 {
    f64::from(word) / (1u64 << 32) as f64
}

/// Fills the rows of `out` with the samples from index `first` on.
#[pyfunction]
pub(crate) fn sobol_samples(
    py: Python<'_>,
    seed: u64,
    first: u32,
    mut out: PyReadwriteArray2<'_, f64>,
) -> PyResult<()> {
    let (sobol, dimensions) = (Sobol::new(core_seed(seed)), out.shape()[1].max(1));
    let out = out.as_slice_mut()?;
    py.detach(|| {
        let mut words = [[0; 4]; BLOCK];
        let blocks = out.chunks_mut(BLOCK * dimensions).zip((first..=u32::MAX).step_by(BLOCK));
        for (block, first) in blocks {
            let words = &mut words[..block.len() / dimensions];
            for (group, start) in (0..).zip((0..dimensions).step_by(4)) {
                sobol.fill(first, group, words);
                for (row, words) in block.chunks_exact_mut(dimensions).zip(&*words) {
                    // Copies of a known length are vector moves.
                    let numbers = words.map(fraction);
                    match &mut row[start..] {
                        [a, b, c, d, ..] => [*a, *b, *c, *d] = numbers,
                        [a, b, c] => [*a, *b, *c] = [numbers[0], numbers[1], numbers[2]],
                        [a, b] => [*a, *b] = [numbers[0], numbers[1]],
                        rest => rest.fill(numbers[0]),
                    }
                }
            }
        }
    });
    Ok(())
}

/// [`sobol_samples`] for the progressive sequence, which has two dimensions.
#[pyfunction]
pub(crate) fn art_samples(
    py: Python<'_>,
    seed: u64,
    first: u32,
    mut out: PyReadwriteArray2<'_, f64>,
) -> PyResult<()> {
    let sequence = Art::new(ArtTable::BLUE, core_seed(seed)).sequence([0, 0]).map_err(exception)?;
    let rows = out.as_slice_mut()?.as_chunks_mut::<2>().0;
    py.detach(|| {
        for (row, index) in rows.iter_mut().zip(first..=u32::MAX) {
            *row = sequence.sample(index).map(fraction);
        }
    });
    Ok(())
}
