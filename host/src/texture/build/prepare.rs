//! What is done to a source before it is cut: rescaling to its period, and flattening its light.

use std::borrow::Cow;

use super::corners::margin;
use super::phase::Phase;
use super::{TextureOptions, flatten, period, rescale};
use crate::texture::{Source, TILE_SIDES};
use crate::{Error, Progress, Result};

/// A scale that moves no pixel of the source further than this is left out, which keeps it sharp.
const NEGLIGIBLE_PIXELS: f64 = 0.25;

/// Proportions that change by more than this share are worth a remark.
const NOTABLE_STRETCH: f64 = 0.02;

/// A source that is ready to be cut.
pub(super) struct Prepared<'a> {
    pub(super) source: Cow<'a, Source>,
    /// If it is to be cut in step with its pattern.
    pub(super) phase: Option<Phase>,
}

/// The pixels that a source needs each way, for tiles of `side`.
fn needs(side: usize) -> usize {
    side + 2 * margin(side)
}

pub(super) fn prepare<'a>(
    given: &'a Source,
    options: &TextureOptions,
    progress: &dyn Progress,
) -> Result<Prepared<'a>> {
    let (side, name, mut source) = (options.tile_side as usize, &given.name, Cow::Borrowed(given));
    let periods = period::periods(&given.maps[0].1, progress)?;
    let mut repeats = None;
    match (describe(periods), options.align) {
        (None, false) => {}
        (None, true) => progress.note(&format!(
            "{name} has no period that can be found, so it is cut as it is; `align` needs a regular \
             pattern seen square on, at least twice each way"
        )),
        (Some(found), false) => progress.note(&format!(
            "{name} repeats {found}; to keep such a pattern whole and in step, give `align`"
        )),
        (Some(found), true) => {
            let counts = repeats_per_tile(periods, given.size(), side);
            let factors = factors(periods, counts, side);
            let moved = |axis: usize| (factors[axis] - 1.0).abs() * f64::from(given.size()[axis]);
            if moved(0).max(moved(1)) > NEGLIGIBLE_PIXELS {
                let scaled = |(map, image): &(String, _)| Ok((map.clone(), rescale::rescaled(image, factors, progress)?));
                let maps = given.maps.iter().map(scaled).collect::<Result<_>>()?;
                source = Cow::Owned(Source { name: name.clone(), maps });
            }
            let [across, down] = factors.map(|factor| side as f64 / factor);
            let advice = match (across / down).ln().abs() > NOTABLE_STRETCH {
                true => "; draw it in those proportions, or try a larger `tile`",
                false => "",
            };
            progress.note(&format!(
                "{name} repeats {found}, and a tile now stands for {across:.1}x{down:.1} of them{advice}"
            ));
            repeats = Some(counts);
        }
    }
    let too_few = || {
        let cause =
            "it has too few periods to cut a tile in step; use a photograph of more of the surface";
        Error::input(name, cause)
    };
    if repeats.is_some() && source.size().iter().any(|&length| (length as usize) < needs(side)) {
        return Err(too_few());
    }
    check_size(&source, side, progress)?;
    if options.flatten {
        let flat = flatten::flattened(&source.maps[0].1, side, progress)?;
        source.to_mut().maps[0].1 = flat;
    }
    let phase = repeats
        .map(|repeats| Phase::new(&source.maps[0].1, repeats, side, progress))
        .transpose()?;
    if phase.as_ref().is_some_and(|phase| phase.corners.is_empty() || phase.covers.is_empty()) {
        return Err(too_few());
    }
    Ok(Prepared { source, phase })
}

fn describe(periods: [Option<f64>; 2]) -> Option<String> {
    match periods {
        [Some(across), Some(down)] => {
            Some(format!("with a period of {across:.1}x{down:.1} pixels"))
        }
        [Some(across), None] => Some(format!("across with a period of {across:.1} pixels")),
        [None, Some(down)] => Some(format!("down with a period of {down:.1} pixels")),
        [None, None] => None,
    }
}

/// The scales at which a tile of `side` holds so many periods. A free axis follows the other.
fn factors(periods: [Option<f64>; 2], repeats: [Option<usize>; 2], side: usize) -> [f64; 2] {
    let own = [0, 1].map(|axis| Some(side as f64 / (repeats[axis]? as f64 * periods[axis]?)));
    [0, 1].map(|axis| own[axis].or(own[1 - axis]).unwrap_or(1.0))
}

/// The periods in a tile that change the source's scale and its proportions least.
fn repeats_per_tile(periods: [Option<f64>; 2], size: [u32; 2], side: usize) -> [Option<usize>; 2] {
    let choices = |axis: usize| match periods[axis] {
        None => [None; 2],
        Some(period) => {
            // A patch needs its margins, and up to one more period to get in step.
            let most = (f64::from(size[axis]) / period - 1.0) * side as f64 / needs(side) as f64;
            let natural = side as f64 / period;
            [natural.floor(), natural.ceil()].map(|count| Some((count.min(most) as usize).max(1)))
        }
    };
    let change = |repeats: &[Option<usize>; 2]| {
        let [across, down] = factors(periods, *repeats, side).map(f64::ln);
        across.abs() + down.abs() + (across - down).abs()
    };
    let pairs = choices(0).into_iter().flat_map(|across| choices(1).map(|down| [across, down]));
    pairs.min_by(|a, b| change(a).total_cmp(&change(b))).unwrap_or_default()
}

fn check_size(source: &Source, side: usize, progress: &dyn Progress) -> Result<()> {
    let ([width, height], name) = (source.size(), &source.name);
    let least = width.min(height) as usize;
    if least < needs(side) {
        let fits = TILE_SIDES.rev().find(|&side| needs(side as usize) <= least);
        let way_out = fits.map(|side| format!(", or a tile of at most {side}")).unwrap_or_default();
        let cause = format!(
            "it is {width}x{height} pixels, too small for tiles of {side}, which need {0}x{0}; \
             use a larger image{way_out}",
            needs(side)
        );
        return Err(Error::input(name, cause));
    }
    if least < 2 * side {
        progress.note(&format!("{name} is under two tiles across, so the tiles will look alike"));
    }
    Ok(())
}
