//! The progressive sequence within a tile (Algorithm 5.2 of Ahmed's thesis).
//!
//! The digits of an index, lowest first, are the ranks of ever smaller tiles. A tile's point is
//! also that of its child of rank 0, so each round of samples keeps all the earlier ones.

use super::{ArtTable, steps};
use crate::{Error, entries, simd};

/// The tiles that [`ArtSequence::fill`] splits at a time.
const BATCH: usize = if simd::AVAILABLE { 128 } else { 8 };

/// 2¹⁶ over the step from each keyframe to the next, which spares a division.
const RECIPROCALS: [u16; 16] = {
    let (mut reciprocals, mut frame) = ([0; 16], 0);
    while frame < 16 {
        let step = ArtTable::KEYFRAMES[frame + 1] - ArtTable::KEYFRAMES[frame];
        reciprocals[frame] = u16::MAX / step;
        frame += 1;
    }
    reciprocals
};

/// An endless sequence in the unit square, of which every prefix is well spread. It is best at
/// powers of the number of children, 16 for the built-in table.
///
/// Coordinates are in steps of 2⁻³². [`Art::sequence`](crate::Art::sequence) makes one.
///
/// ```
/// use bluetile_core::{Art, ArtTable};
///
/// let sequence = Art::new(ArtTable::BLUE, 0).sequence([0, 0])?;
/// let mut first = [[0; 2]; 300];
/// sequence.fill(&mut first);
/// assert_eq!(first[299], sequence.sample(299));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArtSequence<'a> {
    pub(super) table: ArtTable<'a>,
    pub(super) root: Node,
    /// The bits that one subdivision adds to each coordinate.
    pub(super) bits: u32,
}

/// A tile within the unit square. Each word has the lower corner at its top, in at most 16 bits,
/// and the ID in its lowest byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Node(pub(super) [u32; 2]);

impl Node {
    #[inline(always)]
    pub(super) fn ids(self) -> [u8; 2] {
        [self.0[0] as u8, self.0[1] as u8]
    }

    #[inline(always)]
    pub(super) fn corner(self) -> [u32; 2] {
        [self.0[0] & !0xff, self.0[1] & !0xff]
    }
}

impl<'a> ArtSequence<'a> {
    pub(super) fn new(table: ArtTable<'a>, [column, row]: [u8; 2]) -> Result<Self, Error> {
        let bits = match table.subdivision() {
            2 => 1,
            4 => 2,
            _ => return Err(Error::FlatTable),
        };
        Ok(Self { table, root: Node([column.into(), row.into()]), bits })
    }

    /// Sample `index`.
    #[inline]
    pub fn sample(&self, index: u32) -> [u32; 2] {
        self.sample_in(self.root.ids(), 0, index)
    }

    /// Sample `index` of a tile whose side is 2^−`scale`, from its corner.
    #[inline(always)]
    pub(super) fn sample_in(&self, ids: [u8; 2], mut scale: u32, mut index: u32) -> [u32; 2] {
        if steps::serve(&self.table) {
            let [x, y] = steps::sample(&self.table, ids, index);
            return [x >> scale, y >> scale];
        }
        let mut node = Node([ids[0].into(), ids[1].into()]);
        while index > 0 {
            scale += self.bits;
            node = self.child(node, index & self.last_rank(), scale);
            index >>= 2 * self.bits;
        }
        self.position(node, scale)
    }

    /// Sample `index` where it belongs if the square has `count` samples, or is that dense nearby.
    ///
    /// A [post-optimised](ArtTable::is_post_optimized) table moves each sample a little as the
    /// count grows, which makes room for the new ones. With any other this is
    /// [`sample`](Self::sample).
    pub fn sample_among(&self, index: u32, count: u32) -> [u32; 2] {
        self.moved(self.sample(index), index, count)
    }

    /// Writes the first `out.len()` samples, several times faster than [`sample`](Self::sample).
    /// Elements past the first 2³² are left as they are.
    pub fn fill(&self, out: &mut [[u32; 2]]) {
        let length = (out.len() as u64).min(1 << 32) as usize;
        let mut out = out.get_mut(..length).unwrap_or_default();
        // Each pass does the last round of samples, with the room of the earlier ones for scratch.
        while out.len() > 1 {
            let (mut parents, mut scale) = (1, self.bits);
            if let Some(first) = out.first_mut() {
                *first = self.root.0;
            }
            while parents <= (out.len() - 1) >> (2 * self.bits) {
                self.split_all(out, parents, scale);
                (parents, scale) = (parents << (2 * self.bits), scale + self.bits);
            }
            let Some((nodes, samples)) = out.split_at_mut_checked(parents) else { return };
            simd::widest(
                #[inline(always)]
                || self.last_round(nodes, scale, samples),
            );
            out = nodes;
        }
        if let Some(first) = out.first_mut() {
            *first = self.sample(0);
        }
    }

    /// Replaces the first `parents` nodes by all their children, in the order of their indices.
    pub(super) fn split_all(&self, nodes: &mut [[u32; 2]], parents: usize, scale: u32) {
        let Some((parents, mut rest)) = nodes.split_at_mut_checked(parents) else { return };
        for rank in 1..=self.last_rank() {
            let Some(children) = rest.split_off_mut(..parents.len()) else { return };
            for (child, &parent) in children.iter_mut().zip(&*parents) {
                *child = self.child(Node(parent), rank, scale).0;
            }
        }
        parents.iter_mut().for_each(|node| *node = self.child(Node(*node), 0, scale).0);
    }

    /// Writes the points of the children of `nodes` from rank 1 on, as far as `out` has room.
    #[inline(always)]
    fn last_round(self, nodes: &[[u32; 2]], scale: u32, out: &mut [[u32; 2]]) {
        let (table, shift) = (self.table, 32u32.wrapping_sub(scale));
        let (mut children, mut orders) = ([[0; BATCH]; 2], [[0; BATCH]; 2]);
        let mut words = [0; BATCH];
        let wanted = entries::run(nodes, 0, out.len());
        for (batch, parents) in wanted.chunks(BATCH).enumerate() {
            for (i, &node) in (0..BATCH).zip(parents) {
                let ids = Node(node).ids();
                for half in 0..2 {
                    children[half][i] = entries::word(table.children, ids[half].into());
                    orders[half][i] = entries::word(table.orders, 2 * table.tile(ids) + half);
                }
            }
            let mut start = batch * BATCH;
            for rank in 1..=self.last_rank() {
                let Some(slots) = out.get_mut(start..) else { break };
                let order = &orders[(rank >> 3 & 1) as usize];
                let place = |order: u32| order >> (rank % 8 * 4);
                for i in 0..BATCH {
                    let column = children[0][i] >> ((place(order[i]) & 3) * 8) & 0xff;
                    let row = children[1][i] >> ((place(order[i]) & 12) * 2) & 0xff;
                    words[i] = row * table.id_count() + column;
                }
                for word in &mut words {
                    let Some(&entry) = table.points.get(*word as usize) else { return };
                    *word = u32::from_le_bytes(entry);
                }
                for (((slot, &node), &order), &word) in
                    slots.iter_mut().zip(parents).zip(order).zip(&words)
                {
                    let ([x, y], corner) = (entries::offset(word), Node(node).corner());
                    *slot = [
                        corner[0] | (place(order) & 3).wrapping_shl(shift) | x.wrapping_shr(scale),
                        corner[1]
                            | (place(order) >> 2 & 3).wrapping_shl(shift)
                            | y.wrapping_shr(scale),
                    ];
                }
                start = start.saturating_add(nodes.len());
            }
        }
    }

    #[inline(always)]
    pub(super) fn last_rank(&self) -> u32 {
        if self.bits == 1 { 3 } else { 15 }
    }

    /// The child of `rank`, whose side is 2^−`scale`.
    #[inline(always)]
    pub(super) fn child(&self, node: Node, rank: u32, scale: u32) -> Node {
        let (table, ids) = (&self.table, node.ids());
        let order = entries::word(table.orders, 2 * table.tile(ids) + (rank >> 3) as usize);
        let place = order >> (rank % 8 * 4);
        let along = |axis: usize, place: u32| {
            let id = entries::word(table.children, ids[axis].into()) >> (8 * place) & 0xff;
            node.corner()[axis] | place.wrapping_shl(32u32.wrapping_sub(scale)) | id
        };
        Node([along(0, place & 3), along(1, place >> 2 & 3)])
    }

    /// The point of a node whose side is 2^−`scale`.
    #[inline(always)]
    pub(super) fn position(&self, node: Node, scale: u32) -> [u32; 2] {
        let word = entries::word(self.table.points, self.table.tile(node.ids()));
        let ([x, y], corner) = (entries::offset(word), node.corner());
        [corner[0] | x.wrapping_shr(scale), corner[1] | y.wrapping_shr(scale)]
    }

    /// Section 5.6.2: `position`, which is sample `index`, moved for a density of `count`.
    #[inline]
    pub(super) fn moved(&self, position: [u32; 2], index: u32, count: u32) -> [u32; 2] {
        let count = count.max(index.saturating_add(1));
        if !self.table.is_post_optimized() || count < ArtTable::KEYFRAMES[0].into() {
            return position;
        }
        let step = self.move_in(self.root, 0, index, count);
        [displace(position[0], step[0]), displace(position[1], step[1])]
    }

    /// Whether a tile whose side is 2^−`scale` has more of `count` samples than its keyframes cover.
    #[inline(always)]
    pub(super) fn is_past_keyframes(&self, scale: u32, count: u32) -> bool {
        count.wrapping_shr(2 * scale) >> (2 * self.bits) >= ArtTable::KEYFRAMES[0].into()
    }

    /// The move of sample `index` of a node whose side is 2^−`scale`, if the square has `count`.
    #[inline(always)]
    pub(super) fn move_in(
        &self,
        mut node: Node,
        mut scale: u32,
        mut index: u32,
        count: u32,
    ) -> [i32; 2] {
        // Down to the tile whose share of the samples lies among the keyframes.
        let (table, digit) = (&self.table, 2 * self.bits);
        while self.is_past_keyframes(scale, count) {
            scale += self.bits;
            node = self.child(node, index & self.last_rank(), scale);
            index >>= digit;
        }
        // That share, in 256ths.
        let share = if scale < 4 { count << (8 - 2 * scale) } else { count >> (2 * scale - 8) };
        let later = &ArtTable::KEYFRAMES[1..16];
        let frame = later.iter().filter(|&&key| u32::from(key) << 8 <= share).count() % 16;
        let excess = share - (u32::from(ArtTable::KEYFRAMES[frame]) << 8);
        let blend = ((excess * u32::from(RECIPROCALS[frame])) >> 16) as i32;

        let frames = table.keyframe_count();
        let step = |node: Node, frame: usize, index: u32, scale: u32, weight: i32| {
            let starts = ArtTable::KEYFRAME_STARTS;
            let tile = table.tile(node.ids()) * usize::from(starts[frames]);
            let entry = table.moves.get(tile + usize::from(starts[frame]) + index as usize);
            let shift = scale + frame as u32 / 8;
            let along = |step: u8| ((i32::from(step as i8) * weight) << 15).wrapping_shr(shift);
            entry.map_or([0; 2], |&[x, y]| [along(x), along(y)])
        };
        let from = step(node, frame, index, scale, 256 - blend);
        let to = if frame + 1 < frames {
            step(node, frame + 1, index, scale, blend)
        } else {
            let child = self.child(node, index & self.last_rank(), scale + self.bits);
            step(child, 0, index >> digit, scale + self.bits, blend)
        };
        [from[0] + to[0], from[1] + to[1]]
    }
}

/// A coordinate after a move, which takes it at most 7/8 of the way to an edge of the square.
#[inline(always)]
pub(super) fn displace(at: u32, step: i32) -> u32 {
    let (lowest, highest) = (at >> 3, !(!at >> 3));
    // Limiting the step, and not the sum, needs no saturation, which vector units lack.
    let back = (step.min(0).unsigned_abs()).min(at - lowest);
    let forth = (step.max(0) as u32).min(highest - at);
    at.wrapping_sub(back).wrapping_add(forth)
}
