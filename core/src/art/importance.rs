//! Importance sampling as ordered dithering (section 5.7.2 of Ahmed's thesis): a sample's index is
//! its threshold, and tiles are split only where the density asks for more.

use super::sequence::{ArtSequence, Node};

/// The most levels of tiles: a 32-bit index has 16 digits in base 4.
const DEPTH: usize = 16;

/// A tile whose children are being visited.
#[derive(Clone, Copy, Default)]
struct Level {
    node: Node,
    /// The index of the tile's own point.
    index: u32,
    /// No sample within the tile is wanted from this index on.
    bound: u32,
    next_rank: u32,
}

impl ArtSequence<'_> {
    /// The samples whose index is below the density at their position, each with that index.
    ///
    /// A density is the number of samples that the whole square would get if it were that dense
    /// everywhere. `bound(min, max)` must be at least the density at every position from `min` to
    /// `max` inclusive. The highest density will do, and a closer bound saves time where the
    /// density is low. A post-optimised table then [moves](Self::sample_among) each sample by less
    /// than two spacings.
    ///
    /// The iterator goes tile by tile, and keeps a stack of 320 bytes.
    ///
    /// ```
    /// use bluetile_core::{Art, ArtTable};
    ///
    /// // A ramp, from nothing in the west to 4,096 samples per square in the east.
    /// let sequence = Art::new(ArtTable::BLUE, 0).sequence([0, 0])?;
    /// let ramp = |[x, _]: [u32; 2]| x >> 20;
    /// let count = sequence.importance(ramp, |_, max| ramp(max)).count();
    /// assert!(count.abs_diff(2048) < 20);
    /// # Ok::<(), bluetile_core::Error>(())
    /// ```
    pub fn importance<D, B>(
        self,
        mut density: D,
        mut bound: B,
    ) -> impl Iterator<Item = (u32, [u32; 2])>
    where
        D: FnMut([u32; 2]) -> u32,
        B: FnMut([u32; 2], [u32; 2]) -> u32,
    {
        let mut stack = [Level::default(); DEPTH];
        stack[0] = Level { node: self.root, bound: bound([0; 2], [u32::MAX; 2]), ..stack[0] };
        let (mut depth, mut started) = (1, false);
        let mut accept = move |node: Node, scale: u32, index: u32| {
            let position = self.position(node, scale);
            let count = density(position);
            (index < count).then(|| (index, self.moved(position, index, count)))
        };
        core::iter::from_fn(move || {
            if !core::mem::replace(&mut started, true)
                && let Some(sample) = accept(self.root, 0, 0)
            {
                return Some(sample);
            }
            loop {
                let level = stack.get_mut(usize::checked_sub(depth, 1)?)?;
                let (rank, scale) = (level.next_rank, depth as u32 * self.bits);
                let index = level.index | rank.wrapping_shl(2 * (scale - self.bits));
                if rank > self.last_rank() || index >= level.bound {
                    depth -= 1;
                    continue;
                }
                level.next_rank += 1;
                let node = self.child(level.node, rank, scale);
                // The first sample that splitting the child would add.
                let next = 1u32.checked_shl(2 * scale).map_or(u32::MAX, |step| index | step);
                if next < level.bound {
                    let ([x, y], side) = (node.corner(), u32::MAX.wrapping_shr(scale));
                    let bound = bound([x, y], [x | side, y | side]);
                    if next < bound
                        && let Some(slot) = stack.get_mut(depth)
                    {
                        *slot = Level { node, index, bound, next_rank: 0 };
                        depth += 1;
                    }
                }
                // The child of rank 0 has its parent's point.
                if rank > 0
                    && let Some(sample) = accept(node, scale, index)
                {
                    return Some(sample);
                }
            }
        })
    }
}
