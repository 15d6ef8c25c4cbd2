//! The first four dimensions of Sobol's sequence (1967), before any scrambling.
//!
//! A point is the exclusive or of one *direction number* for each set bit of its index. Indices and
//! coordinates are kept *mirrored*, with their bits in reverse order, as the scramble needs them.

/// The primitive polynomials x + 1, x² + x + 1 and x³ + x + 1 of dimensions 1 to 3, one bit for
/// each coefficient, with the initial numbers that Joe and Kuo (2008) chose for them.
const POLYNOMIALS: [(u32, &[u32]); 3] = [(0b11, &[1]), (0b111, &[1, 3]), (0b1011, &[1, 3, 1])];

/// The direction numbers of the four dimensions for each bit of the index, as fractions of 2³².
pub const DIRECTIONS: [[u32; 4]; 32] = {
    let mut numbers = [[0; 4]; 32];
    let mut bit = 0;
    while bit < 32 {
        // Dimension 0 is van der Corput's sequence.
        numbers[bit][0] = 1 << (31 - bit);
        let mut dimension = 1;
        while dimension < 4 {
            numbers[bit][dimension] = next_number(&numbers, bit, dimension);
            dimension += 1;
        }
        bit += 1;
    }
    numbers
};

/// Sobol's recurrence, from the numbers of the lower bits.
const fn next_number(numbers: &[[u32; 4]; 32], bit: usize, dimension: usize) -> u32 {
    let (polynomial, initial) = POLYNOMIALS[dimension - 1];
    let degree = initial.len();
    if bit < degree {
        return initial[bit] << (31 - bit);
    }
    let mut number = numbers[bit - degree][dimension] >> degree;
    let mut back = 1;
    while back <= degree {
        number ^= numbers[bit - back][dimension] * (polynomial >> (degree - back) & 1);
        back += 1;
    }
    number
}

/// What each value of each four bits of a mirrored index adds to the mirrored point. It takes 2 KB,
/// and turns 32 steps into 8.
static NIBBLES: [[[u32; 4]; 16]; 8] = {
    let mut table = [[[0; 4]; 16]; 8];
    let mut entry = 0usize;
    while entry < 8 * 16 * 4 {
        let (nibble, value, dimension) = (entry / 64, entry / 4 % 16, entry % 4);
        if value != 0 {
            let bit = 31 - 4 * nibble - value.trailing_zeros() as usize;
            table[nibble][value][dimension] = table[nibble][value & (value - 1)][dimension]
                ^ DIRECTIONS[bit][dimension].reverse_bits();
        }
        entry += 1;
    }
    table
};

/// The mirrored point of a mirrored index.
#[inline(always)]
pub(super) const fn mirrored_point(index: u32) -> [u32; 4] {
    let (mut point, mut nibble) = ([0; 4], 0);
    while nibble < 8 {
        let term = &NIBBLES[nibble][(index >> (4 * nibble)) as usize % 16];
        point = [point[0] ^ term[0], point[1] ^ term[1], point[2] ^ term[2], point[3] ^ term[3]];
        nibble += 1;
    }
    point
}

/// One coordinate of [`mirrored_point`], for `dimension` modulo 4.
#[inline(always)]
pub(super) fn mirrored_coordinate(index: u32, dimension: u32) -> u32 {
    NIBBLES.iter().enumerate().fold(0, |sum, (nibble, table)| {
        sum ^ table[(index >> (4 * nibble)) as usize % 16][dimension as usize % 4]
    })
}

/// Point `index` of Sobol's own sequence, as fractions of 2³².
pub fn unscrambled(index: u32) -> [u32; 4] {
    mirrored_point(index.reverse_bits()).map(u32::reverse_bits)
}
