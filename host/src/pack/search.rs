//! Finding one packing by many short searches.

use super::attempt::{Approach, Attempts, Found, attempts, luby};
use super::cpu;
use super::options::{PackOptions, Symmetry};
use super::packing::PackingGrid;
use super::set::SetKind;
use super::variables::{Torus, Variables};
use super::watch::Watch;
use crate::job::Random;
use crate::tiling::{Colors, CornerGrid};
use crate::{Error, Progress, Result};

/// From so many colours on, a hardware GPU should win a search for a compact packing. For complete
/// sets the CPU's beam gains more than any number of lanes would.
const GPU_COLORS: u32 = 10;

/// The rounds that an inner packing gets to grow, for each unit of the Luby sequence.
const GROWING_ROUNDS: u64 = 64;

/// The random stream that moves the origin. Those of the attempts count up from 0.
const ORIGIN_STREAM: u64 = u64::MAX;

/// Runs attempts on some back end, and gives the first that succeeds.
type Solver<'s> = &'s dyn for<'a> Fn(Attempts<'a>) -> Result<Option<Found<'a>>>;

/// What all the levels of a search share.
struct Search<'a> {
    watch: &'a Watch<'a>,
    solver: Solver<'a>,
}

pub(super) fn search(options: &PackOptions, progress: &dyn Progress) -> Result<PackingGrid> {
    let torus = options.torus()?;
    let watch = &Watch::start(options.time_limit, progress);
    let search_with = |solver: Solver<'_>| Search { watch, solver }.run(torus, options);
    let large = options.set == SetKind::Compact && options.colors.get() >= GPU_COLORS;
    let on_gpu = match options.backend.device(large, progress)? {
        #[cfg(feature = "gpu")]
        Some(device) => device.attempt(progress, |gpu| {
            let finder = super::gpu::Finder::new(gpu);
            search_with(&|attempts| finder.first(attempts, watch))
        })?,
        _ => None,
    };
    on_gpu.map_or_else(|| search_with(&|attempts| Ok(cpu::first(attempts, watch))), Ok)
}

impl Search<'_> {
    fn run(&self, torus: Torus, options: &PackOptions) -> Result<PackingGrid> {
        let (grid, shift) = match options.recursive {
            true => (self.recursive(options.colors, options.seed)?, None),
            false => self.plain(torus, options)?,
        };
        let packing = PackingGrid::checked(grid, options)?;
        let symmetry = shift.map_or("none".into(), |[dx, dy]| format!("{dx},{dy}"));
        let effort = self.watch.effort();
        self.watch.progress.note(&format!("found after {effort}, with symmetry {symmetry}"));
        Ok(packing)
    }

    /// The first solution of `rounds` rounds, or `None` if they end without one.
    fn first<'a>(
        &self,
        approaches: &'a [Approach],
        rounds: u64,
        seed: u64,
    ) -> Result<Option<Found<'a>>> {
        let found = (self.solver)(attempts(approaches, rounds, seed))?;
        if found.is_none() && self.watch.is_over() {
            let Torus { colors, size: [width, height], .. } = approaches[0].plan().variables.torus;
            let reached = approaches.iter().map(Approach::reached).max().unwrap_or(0);
            return Err(self.watch.unreached(&format!(
                "the best attempt at {} colours placed {reached} of {} corners",
                colors.get(),
                width * height
            )));
        }
        Ok(found)
    }

    fn plain(&self, torus: Torus, options: &PackOptions) -> Result<(CornerGrid, Option<[i32; 2]>)> {
        let shifts = match options.symmetry {
            Symmetry::Auto => torus.shifts().into_iter().map(Some).chain([None]).collect(),
            Symmetry::None => vec![None],
            Symmetry::Shift(shift) => vec![Some(shift)],
        };
        let approach = |shift| Approach::new(Vec::new(), move || Variables::new(torus, shift));
        let approaches: Vec<_> = shifts.into_iter().map(approach).collect();
        let Some((approach, solution)) = self.first(&approaches, u64::MAX, options.seed)? else {
            let ([width, height], effort) = (torus.size, self.watch.effort());
            let advice = match options.symmetry {
                Symmetry::Shift([dx, dy]) => {
                    format!(" with symmetry {dx},{dy}; try another, or auto")
                }
                _ => "; try another size".into(),
            };
            return Err(Error::Unreached(format!(
                "the search is exhausted after {effort}: there is no {width}x{height} packing{advice}"
            )));
        };
        // Every solution has the same corners at the origin, so move that.
        let (variables, mut random) =
            (&approach.plan().variables, Random::new(options.seed, ORIGIN_STREAM));
        let origin = torus.size.map(|side| random.below(side as usize) as u32);
        Ok((variables.grid(&solution, origin), variables.shift))
    }

    /// Grows a packing round one with a colour less. Some inner packings lead nowhere, so each gets
    /// a limited number of rounds.
    fn recursive(&self, colors: Colors, seed: u64) -> Result<CornerGrid> {
        let torus = Torus { colors, set: SetKind::Complete, size: [colors.get().pow(2); 2] };
        let side = (colors.get() - 1).pow(2);
        let mut turn = 0;
        loop {
            turn += 1;
            let mut random = Random::new(seed, turn);
            // With one colour the inner packing is the tile 0000, which every plan starts with.
            let mut prefix = Vec::new();
            if let Ok(fewer) = Colors::new(colors.get() - 1) {
                let inner = self.recursive(fewer, random.word())?;
                let corners = (0..=side).flat_map(|y| (0..=side).map(move |x| [x, y]));
                prefix.extend(corners.filter_map(|corner| inner.color(corner)));
            }
            let approach = [Approach::new(prefix, move || Variables::around(torus, side))];
            if let Some((approach, solution)) =
                self.first(&approach, GROWING_ROUNDS * luby(turn) - 1, random.word())?
            {
                return Ok(approach.plan().variables.grid(&solution, [0; 2]));
            }
        }
    }
}
