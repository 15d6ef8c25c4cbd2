//! Tables for adaptive regular tiles (Ahmed, Niese, Huang and Deussen, 2017).

mod flat;
mod hierarchy;
mod post_optimize;
mod rank;
mod snap;
mod word;

use bluetile_core::ArtTable;

use self::hierarchy::Hierarchy;
use self::word::Word;
use super::{check_iterations, entry};
use crate::files::TableFile;
use crate::target::Spectrum;
use crate::{Error, Progress, Result};

/// The shape of an ART table and the effort spent on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ArtOptions {
    /// The letters of the Thue–Morse word that make an ID, from 5 to 33. Lengths 5, 9, 15 and 21
    /// give 12, 24, 44 and 64 IDs along each axis.
    pub id_length: u32,
    /// The children of a tile along each axis: 2 or 4, or 1 for a flat table, which has no sequence
    /// and more even points.
    pub subdivision: u32,
    /// Flat tables: the classes, each with one point in every tile.
    pub classes: u32,
    /// Flat tables: the spectrum that all points together should match.
    pub spectrum: Option<Spectrum>,
    /// Tables with subdivision: whether to add positions for each density, which gives up the prefix
    /// property for more even points.
    pub post_optimize: bool,
    /// How long to optimise. Stages whose iterations cost more take a fixed share of this number.
    pub iterations: u32,
    /// Picks one of many equally good tables.
    pub seed: u64,
}

impl Default for ArtOptions {
    fn default() -> Self {
        Self {
            id_length: 21,
            subdivision: 4,
            classes: 1,
            spectrum: None,
            post_optimize: false,
            iterations: 6000,
            seed: 0,
        }
    }
}

impl ArtOptions {
    fn check(&self) -> Result<()> {
        let (flat, classes) = (self.subdivision == 1, ArtTable::MAX_CLASSES);
        let cause = if !(5..=Word::LONGEST).contains(&self.id_length) {
            format!("an ID is 5 to {} letters long, not {}", Word::LONGEST, self.id_length)
        } else if ![1, 2, 4].contains(&self.subdivision) {
            format!("the subdivision is 1 (flat), 2 or 4, not {}", self.subdivision)
        } else if !(1..=classes).contains(&self.classes) {
            format!("an ART table has 1 to {classes} classes, not {}", self.classes)
        } else if !flat && (self.classes > 1 || self.spectrum.is_some()) {
            "classes and spectra are for flat tables; use a subdivision of 1".into()
        } else if flat && self.post_optimize {
            "a flat table has one density, and needs no post-optimisation; use a subdivision of 2 \
             or 4"
                .into()
        } else if self.post_optimize && self.id_length * self.subdivision > 64 {
            let (most, subdivision) = (64 / self.subdivision, self.subdivision);
            format!(
                "post-optimising so many tiles would take many gigabytes; with a subdivision of \
                 {subdivision}, use IDs of up to {most} letters"
            )
        } else {
            return check_iterations(self.iterations);
        };
        Err(Error::Argument(cause))
    }
}

/// Optimises a set of adaptive regular tiles.
///
/// ```
/// use bluetile::bake::{self, ArtOptions};
///
/// let mut options = ArtOptions::default();
/// (options.id_length, options.iterations) = (5, 500);
/// let file = bake::art(&options, &bluetile::Silent)?;
/// assert_eq!(file.art()?.id_count(), 12);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range, or does not go with the subdivision.
pub fn art(options: &ArtOptions, progress: &dyn Progress) -> Result<TableFile> {
    options.check()?;
    let &ArtOptions { subdivision, classes, post_optimize, iterations: sweeps, seed, .. } = options;
    let word = Word::new(options.id_length);
    let mut payload =
        vec![word.id_count() as u8, subdivision as u8, classes as u8, post_optimize.into()];
    payload.extend(word.blocks());
    if subdivision == 1 {
        payload.extend(flat::points(&word, options, progress).into_iter().flat_map(entry));
    } else {
        let mut tiles = Hierarchy::new(&word, subdivision);
        snap::anneal(&mut tiles, &word, sweeps, seed, progress);
        rank::anneal(&mut tiles, &word, sweeps.div_ceil(20), seed, progress);
        tiles.write(&mut payload);
        if post_optimize {
            payload.extend(post_optimize::moves(&tiles, &word, sweeps.div_ceil(40), progress));
        }
    }
    Ok(ArtTable::from_payload(&payload)?.into())
}
