//! Relaxes all pieces at once, on a packing, which has every tile once. So the corners and edges
//! give way to the interiors as well, which in the published construction they never do.

use bluetile_core::tiling::{ColorFunction, Packing};

use super::fill::{SPACING, slide};
use super::pieces::Pieces;
use super::regions::Regions;
use crate::Progress;
use crate::bake::relax::{AnchoredPoints, Goal, Place, Rules};

const SWEEPS: u32 = 1500;

pub(super) fn relax(pieces: &mut Pieces, progress: &dyn Progress) {
    let (packing, side) = (Packing::complete(pieces.colors), pieces.regions.side);
    let mut starts = vec![0];
    for piece in &pieces.points {
        starts.push(starts[starts.len() - 1] + piece.len() as u32);
    }
    let (across, mut anchors) = (packing.size()[0] as i32, Vec::new());
    for cell in (0..across * across).map(|index| [index % across, index / across]) {
        for piece in pieces.owned_by(packing.tile(cell)) {
            let anchor = cell.map(|c| c as f32 * side);
            anchors.extend((starts[piece]..starts[piece + 1]).map(|index| (anchor, index)));
        }
    }
    let mut torus =
        AnchoredPoints { side: across as f32 * side, anchors, offsets: pieces.points.concat() };
    progress.start("iterations", Some(SWEEPS.into()));
    torus.relax(Goal::Blue(SPACING), &mut pieces.regions, SWEEPS, progress);
    pieces.points.iter_mut().flatten().zip(torus.offsets).for_each(|(point, moved)| *point = moved);
}

/// A point keeps to its region, so that the packing shows all its close neighbours, and to its tile,
/// so that every tile keeps its count.
impl Rules for Regions {
    fn confine(&self, _: usize, from: Place, to: Place) -> Place {
        let home = (self.region(from), self.tile(from));
        slide(from, to, |place| (self.region(place), self.tile(place)) == home)
    }
}
