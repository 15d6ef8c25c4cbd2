//! IDs from the Thue–Morse word (section 5.3 of Ahmed's thesis). An ID names a *factor*: the last
//! few letters up to a place. A factor is held as bits, the latest letter lowest.

/// The factors of one length, numbered in the order in which they first appear.
pub(super) struct Word {
    length: u32,
    factors: Vec<u64>,
}

/// A neighbour that a tile can have.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub(super) tile: usize,
    pub(super) step: [f32; 2],
    /// How often the pair occurs, where the mean tile occurs once.
    pub(super) weight: f32,
}

fn letter(place: u32) -> u64 {
    (place.count_ones() & 1).into()
}

impl Word {
    /// The longest factor that core can look up.
    pub(super) const LONGEST: u32 = 33;

    pub(super) fn new(length: u32) -> Self {
        let mut word = Self { length, factors: Vec::new() };
        // The first 8 · 32 letters hold every pair of blocks of 32, and so every factor.
        for end in length - 1..256 {
            let factor = word.factor(|back| letter(end - back));
            if !word.factors.contains(&factor) {
                word.factors.push(factor);
            }
        }
        word
    }

    fn factor(&self, letter_back: impl Fn(u32) -> u64) -> u64 {
        (0..self.length).map(|back| letter_back(back) << back).sum()
    }

    fn id(&self, letter_back: impl Fn(u32) -> u64) -> usize {
        let factor = self.factor(letter_back);
        self.factors.iter().position(|&known| known == factor).expect("it is a factor of the word")
    }

    pub(super) fn id_count(&self) -> usize {
        self.factors.len()
    }

    /// The ID at `place` among the `size` letters, a power of two, that replace the last one of `id`.
    pub(super) fn child(&self, id: usize, size: u32, place: u32) -> usize {
        self.id(|back| {
            let from_end = back + (size - 1 - place);
            (self.factors[id] >> (from_end / size) & 1) ^ letter(size - 1 - from_end % size)
        })
    }

    /// The IDs in the second of two blocks of 32, for each pair of letters that the blocks replace.
    pub(super) fn blocks(&self) -> impl Iterator<Item = u8> {
        (0..128u32).map(|index| {
            let (pair, end) = (u64::from(index / 32), 32 + index % 32);
            self.id(|back| (pair >> (1 - (end - back) / 32) & 1) ^ letter((end - back) % 32)) as u8
        })
    }

    /// The IDs along the shortest prefix that, wrapped round, has every pair of IDs up to `range`
    /// apart, and each as often as the endless word has.
    pub(super) fn ring(&self, range: u32) -> Vec<usize> {
        let period = 3 * (self.length + range - 1).next_power_of_two().max(8);
        (0..period).map(|end| self.id(|back| letter((end + period - back) % period))).collect()
    }

    /// For each tile, its neighbours up to `range` cells away along either axis.
    pub(super) fn neighbours(&self, range: u32) -> Vec<Vec<Neighbour>> {
        let (ring, ids) = (self.ring(range), self.id_count());
        let share = ids as f32 / ring.len() as f32;
        let mut along = vec![Vec::<(i32, usize, f32)>::new(); ids];
        for (place, &id) in ring.iter().enumerate() {
            for step in -(range as i32)..=range as i32 {
                let other =
                    ring[(place + ring.len()).wrapping_add_signed(step as isize) % ring.len()];
                match along[id].iter_mut().find(|known| (known.0, known.1) == (step, other)) {
                    Some(known) => known.2 += share,
                    None => along[id].push((step, other, share)),
                }
            }
        }
        let of_tile = |tile: usize| {
            let mut neighbours = Vec::new();
            for &(dy, row, weight_y) in &along[tile / ids] {
                for &(dx, column, weight_x) in
                    along[tile % ids].iter().filter(|x| [x.0, dy] != [0; 2])
                {
                    let (step, weight) = ([dx as f32, dy as f32], weight_x * weight_y);
                    neighbours.push(Neighbour { tile: row * ids + column, step, weight });
                }
            }
            neighbours
        };
        (0..ids * ids).map(of_tile).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_5_1_is_reproduced() {
        let word = Word::new(5);
        let name = |id: usize| char::from(b'A' + id as u8);
        let row = |(id, factor): (usize, &u64)| {
            let next = |letter: u64| {
                let ring = word.ring(1);
                let pairs = ring.iter().zip(ring.iter().cycle().skip(1));
                let mut followers =
                    pairs.filter(|&(&a, &b)| a == id && word.factors[b] & 1 == letter);
                followers.next().map_or('-', |(_, &next)| name(next))
            };
            let [left, right] = [0, 1].map(|place| name(word.child(id, 2, place)));
            format!("{factor:05b} {} {}{} {left}{right}", name(id), next(0), next(1))
        };
        let rows: Vec<String> = word.factors.iter().enumerate().map(row).collect();
        #[rustfmt::skip]
        assert_eq!(rows, [
            "01101 A B- EF", "11010 B C- GH", "10100 C -D IJ", "01001 D IE KL",
            "10011 E F- AB", "00110 F GA CD", "01100 G -H IJ", "11001 H IE KL",
            "10010 I -J GH", "00101 J -K EF", "01011 K L- AB", "10110 L GA CD",
        ]);
    }

    #[test]
    fn rings_hold_exactly_the_factors_of_the_word() {
        assert_eq!([5, 15, 21].map(|length| Word::new(length).id_count()), [12, 44, 64]);
        for (length, range) in [(5, 4), (7, 2), (9, 1), (21, 12), (30, 3)] {
            let ring = Word::new(length).ring(range);
            let window =
                |start| (0..=range as usize).map(|i| ring[(start + i) % ring.len()]).collect();
            let windows: std::collections::BTreeSet<Vec<usize>> =
                (0..ring.len()).map(window).collect();
            assert_eq!(windows.len(), Word::new(length + range).id_count());
        }
    }
}
