//! The steps of one round on the CPU: the twin of `gaussian.wgsl`.
//!
//! Each vector lane is one point and sums its forces in the order of the lists, whatever the number
//! of threads.

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*};

use super::neighbours::NeighbourLists;
use super::tile::{BELL_FLOOR, LANES, MOMENTUM, Motion, Source, Tile};
use crate::job::parallel;
use crate::{Error, Result};

/// The sources, and the tiles, in one piece of parallel work.
const SOURCES_AT_ONCE: usize = 8192;
const TILES_AT_ONCE: usize = 16;

/// Takes `steps` steps. `placed` is room for the sources, with their anchors moved to where they are.
pub(super) fn run(
    lists: &NeighbourLists,
    motions: &mut [Motion],
    placed: &mut Vec<Source>,
    steps: u32,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<()> {
    let level = Level::new();
    placed.clone_from(&lists.sources);
    (0..steps).try_for_each(|_| {
        let sources = placed.chunks_mut(SOURCES_AT_ONCE).zip(lists.sources.chunks(SOURCES_AT_ONCE));
        parallel::map(sources, |(placed, sources)| {
            placed
                .iter_mut()
                .zip(sources)
                .for_each(|(placed, source)| *placed = place(source, motions));
        });
        let tiles = motions.chunks_mut(TILES_AT_ONCE).zip(lists.tiles.chunks(TILES_AT_ONCE));
        let done = parallel::map(tiles, |(motions, tiles)| {
            (!must_stop()).then(|| {
                dispatch!(level, simd => for (motion, tile) in motions.iter_mut().zip(tiles) {
                    step(simd, tile, &lists.runs, placed, motion);
                });
            })
        });
        done.into_iter().collect::<Option<()>>().ok_or(Error::Cancelled)
    })
}

#[inline(always)]
fn place(source: &Source, motions: &[Motion]) -> Source {
    let lane = source.link as usize / 4;
    let anchor = [0, 1].map(|axis| {
        let shift = motions[lane / LANES].shift[axis][lane % LANES] as i32;
        source.anchor[axis].wrapping_add(if source.link >> axis & 1 == 1 { -shift } else { shift })
    });
    Source { anchor, ..*source }
}

#[inline(always)]
fn step<S: Simd>(simd: S, tile: &Tile, runs: &[[u32; 2]], placed: &[Source], motion: &mut Motion) {
    macro_rules! load {
        ($lanes:expr) => {
            f32x16::from_slice(simd, &$lanes)
        };
    }
    let shift = [load!(motion.shift[0]), load!(motion.shift[1])];
    let x = i32x16::from_slice(simd, &tile.anchor[0]) + shift[0].to_int::<i32x16<S>>();
    let y = i32x16::from_slice(simd, &tile.anchor[1]) + shift[1].to_int::<i32x16<S>>();
    let (falloff, contact, stiffness) =
        (-load!(tile.falloff), load!(tile.contact), load!(tile.stiffness));
    let mut force = [
        load!(tile.pull[0]) + load!(tile.pull[2]) * shift[0] + load!(tile.pull[3]) * shift[1],
        load!(tile.pull[1]) + load!(tile.pull[3]) * shift[0] + load!(tile.pull[4]) * shift[1],
    ];
    for &[first, end] in &runs[tile.runs[0] as usize..tile.runs[1] as usize] {
        for source in &placed[first as usize..end as usize] {
            let dx: f32x16<S> = (x - source.anchor[0]).to_float();
            let dy: f32x16<S> = (y - source.anchor[1]).to_float();
            let squared = dx.mul_add(dx, dy * dy);
            let mut bell = squared.mul_add(falloff, 1.0).max(BELL_FLOOR);
            for _ in 0..4 {
                bell *= bell;
            }
            let overlap = (contact.min(source.contact) - squared).max(0.0);
            let push = overlap.mul_add(stiffness, bell);
            force = [dx.mul_add(push, force[0]), dy.mul_add(push, force[1])];
        }
    }
    let max_shift = load!(tile.max_shift);
    for axis in 0..2 {
        let velocity = load!(motion.velocity[axis]) * MOMENTUM + force[axis] * load!(tile.rate);
        let moved = (shift[axis] + velocity).max(-max_shift).min(max_shift);
        (moved - shift[axis]).store_slice(&mut motion.velocity[axis]);
        moved.store_slice(&mut motion.shift[axis]);
    }
}
