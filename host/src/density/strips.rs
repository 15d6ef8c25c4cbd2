//! The weights of a map that is mostly blank, kept only where there is ink.

use std::sync::OnceLock;

use super::tone::Weigher;
use crate::job::{check_cancelled, memory, parallel};
use crate::{Progress, Result};

/// The pixels in a strip.
const STRIP: usize = 64;

/// A map is kept in strips if it has so many pixels for each one in an inked strip.
const LEAST_SAVING: usize = 4;

/// Each row is cut into strips, and all the blank ones share one.
#[derive(Clone)]
pub(super) struct Strips {
    width: usize,
    /// Where each strip is in `pool`, row by row.
    places: Vec<u32>,
    /// The blank strip, and then the others.
    pool: Vec<[f32; STRIP]>,
    /// Every weight, for a caller who wants them in one piece.
    whole: OnceLock<Vec<f32>>,
}

impl Strips {
    /// The strips of an image, unless it has too much ink for them to save memory.
    pub(super) fn new(
        [width, height]: [usize; 2],
        weigher: &Weigher<'_>,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        if width < LEAST_SAVING * STRIP {
            return Ok(None);
        }
        let per_row = width.div_ceil(STRIP);
        let pixels = |strip: usize| {
            let x = strip % per_row * STRIP;
            (strip / per_row * width + x, STRIP.min(width - x))
        };
        let mut places = memory::filled(per_row * height, 0u32, "the density map")?;
        let batch = super::BATCH / STRIP;
        let marked = parallel::map(places.chunks_mut(batch).enumerate(), |(index, places)| {
            check_cancelled(progress)?;
            for (strip, place) in (index * batch..).zip(places) {
                let (first, count) = pixels(strip);
                *place = u32::from(!weigher.is_blank(first, count));
            }
            Ok(())
        });
        marked.into_iter().collect::<Result<()>>()?;
        let inked = places.iter().filter(|&&place| place != 0).count();
        if LEAST_SAVING * STRIP * inked > width * height {
            return Ok(None);
        }
        let mut pool = memory::reserved(1 + inked, "the density map")?;
        pool.push([0.0; STRIP]);
        for (strip, place) in places.iter_mut().enumerate().filter(|(_, place)| **place != 0) {
            check_cancelled(progress)?;
            let (first, count) = pixels(strip);
            *place = pool.len() as u32;
            pool.push(std::array::from_fn(
                |x| if x < count { weigher.weight(first + x) } else { 0.0 },
            ));
        }
        Ok(Some(Self { width, places, pool, whole: OnceLock::new() }))
    }

    #[inline]
    fn row(&self, y: usize) -> &[u32] {
        let per_row = self.width.div_ceil(STRIP);
        &self.places[y * per_row..][..per_row]
    }

    #[inline]
    pub(super) fn pixel(&self, x: usize, y: usize) -> f32 {
        self.pool[self.row(y)[x / STRIP] as usize][x % STRIP]
    }

    /// The first column and the weights of each inked strip in row `y`.
    pub(super) fn runs(&self, y: usize) -> impl Iterator<Item = (usize, &[f32])> {
        let inked = (0..).step_by(STRIP).zip(self.row(y)).filter(|(_, place)| **place != 0);
        inked.map(|(x, &place)| (x, &self.pool[place as usize][..STRIP.min(self.width - x)]))
    }

    pub(super) fn whole(&self) -> &[f32] {
        self.whole.get_or_init(|| {
            let mut whole = vec![0.0; self.places.len() / self.width.div_ceil(STRIP) * self.width];
            for (y, row) in whole.chunks_exact_mut(self.width).enumerate() {
                self.runs(y).for_each(|(x, run)| row[x..][..run.len()].copy_from_slice(run));
            }
            whole
        })
    }

    pub(super) fn rewritten(
        &self,
        progress: &dyn Progress,
        change: &super::Rewrite<'_>,
    ) -> Result<Self> {
        memory::check(
            size_of_val(&self.pool[..]) + size_of_val(&self.places[..]),
            "the density map",
        )?;
        let (mut pool, per_row) = (self.pool.clone(), self.width.div_ceil(STRIP));
        for (strip, &place) in self.places.iter().enumerate().filter(|(_, place)| **place != 0) {
            check_cancelled(progress)?;
            let x = strip % per_row * STRIP;
            change([x, strip / per_row], &mut pool[place as usize][..STRIP.min(self.width - x)]);
        }
        Ok(Self { width: self.width, places: self.places.clone(), pool, whole: OnceLock::new() })
    }

    pub(super) fn flip(&mut self) {
        super::flip_rows(&mut self.places, self.width.div_ceil(STRIP));
        self.whole.take();
    }
}
