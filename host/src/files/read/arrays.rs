//! Points from the binary formats: PSA's `f32` pairs, UTK's arrays and NumPy's.

use std::io::Read;

use super::collector::Collector;
use super::columns::ArrayColumns;
use super::source::Source;
use super::{ReadOptions, census};
use crate::limits::MAX_POINTS;
use crate::{Error, Result};

pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
pub(super) const UTK_MAGIC: &[u8] = b"UTK!";

/// The most numbers in a row.
const MAX_WIDTH: u64 = 1 << 16;

/// A type of number, as NumPy spells it: a letter and a size in bytes.
#[derive(Clone, Copy)]
struct Scalar {
    letter: u8,
    size: usize,
    big_endian: bool,
}

impl Scalar {
    fn little(letter: u8, size: usize) -> Self {
        Self { letter, size, big_endian: false }
    }

    fn from_npy(description: &str) -> Option<Self> {
        match *description.as_bytes() {
            [
                order @ (b'<' | b'>' | b'|'),
                letter @ (b'i' | b'u'),
                size @ (b'1' | b'2' | b'4' | b'8'),
            ]
            | [order @ (b'<' | b'>'), letter @ b'f', size @ (b'4' | b'8')] => {
                Some(Self { letter, size: usize::from(size - b'0'), big_endian: order == b'>' })
            }
            _ => None,
        }
    }

    /// Number `index` of `bytes`.
    fn get(self, bytes: &[u8], index: usize) -> f64 {
        let mut word = [0; 8];
        word[..self.size].copy_from_slice(&bytes[index * self.size..][..self.size]);
        if self.big_endian {
            word[..self.size].reverse();
        }
        let (bits, spare) = (u64::from_le_bytes(word), 64 - 8 * self.size);
        match (self.letter, self.size) {
            (b'f', 4) => f32::from_bits(bits as u32).into(),
            (b'f', _) => f64::from_bits(bits),
            (b'i', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        }
    }
}

/// What a header says of the numbers after it.
struct Array {
    scalar: Scalar,
    /// Sets, points per set, and numbers per point.
    shape: [u64; 3],
    /// Whether the first index, not the last, runs fastest.
    fortran_order: bool,
}

impl Source<'_> {
    /// The next `length` bytes, or fewer at the end. Memory grows only with what is really there.
    fn up_to(&mut self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.bytes.by_ref().take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn header(&mut self, length: usize) -> Result<Vec<u8>> {
        let bytes = self.up_to(length as u64)?;
        if bytes.len() < length {
            return Err(self.error("is cut short in its header"));
        }
        Ok(bytes)
    }
}

impl Array {
    fn read(
        &self,
        mut source: Source<'_>,
        options: &ReadOptions,
        to: &mut Collector<'_>,
    ) -> Result<()> {
        let [sets, points, width] = self.shape;
        let count = sets.saturating_mul(points);
        if count > MAX_POINTS as u64 {
            let cause = format!("announces {count} points, over the limit of {MAX_POINTS} (2^24)");
            return Err(Error::Limit(source.error(cause).to_string()));
        }
        if !(2..=MAX_WIDTH).contains(&width) {
            let cause = format!("has {width} numbers per point; it needs one row for each point");
            return Err(source.error(cause));
        }
        let row_bytes = width * self.scalar.size as u64;
        let bytes = source.up_to(count * row_bytes + 1)?;
        let whole = bytes.len() as u64 / row_bytes;
        if whole < count {
            let cause = format!("is cut short: it announces {count} points and ends after {whole}");
            return Err(source.error(cause));
        }
        if bytes.len() as u64 > count * row_bytes {
            return Err(source.error(format!("goes on after the {count} points that it announces")));
        }
        self.collect(&source, &bytes, options, to)
    }

    fn collect(
        &self,
        source: &Source<'_>,
        bytes: &[u8],
        options: &ReadOptions,
        to: &mut Collector<'_>,
    ) -> Result<()> {
        let [sets, points, width] = self.shape.map(|length| length as usize);
        let columns = ArrayColumns::new(width, options, to).map_err(|cause| source.error(cause))?;
        for row in 0..sets * points {
            let (set, point) = (row / points, row % points);
            let index = |column| match self.fortran_order {
                true => (column * points + point) * sets + set,
                false => row * width + column,
            };
            columns
                .push(to, |column| self.scalar.get(bytes, index(column)))
                .map_err(|cause| source.error(format_args!("point {}: {cause}", row + 1)))?;
            if point + 1 == points {
                to.end_set();
            }
        }
        Ok(())
    }
}

pub(super) fn read_rps(
    mut source: Source<'_>,
    options: &ReadOptions,
    to: &mut Collector<'_>,
) -> Result<()> {
    const MAX_BYTES: u64 = 8 * MAX_POINTS as u64;
    let too_long = source.file.as_ref().is_some_and(|&(_, length)| length > MAX_BYTES);
    let bytes = if too_long { Vec::new() } else { source.up_to(MAX_BYTES + 1)? };
    if too_long || bytes.len() as u64 > MAX_BYTES {
        return Err(census::too_many(&source.name));
    }
    let count = bytes.len() as u64 / 8;
    if bytes.len() % 8 != 0 {
        let cause = format!("is cut short in point {}: each takes 8 bytes", count + 1);
        return Err(source.error(cause));
    }
    let array =
        Array { scalar: Scalar::little(b'f', 4), shape: [1, count, 2], fortran_order: false };
    array.collect(&source, &bytes, options, to)
}

pub(super) fn read_utk(
    mut source: Source<'_>,
    options: &ReadOptions,
    to: &mut Collector<'_>,
) -> Result<()> {
    const TYPES: [(u8, usize); 6] =
        [(b'i', 4), (b'i', 8), (b'u', 4), (b'u', 8), (b'f', 4), (b'f', 8)];
    let header = source.header(20)?;
    if !header.starts_with(UTK_MAGIC) {
        let cause = "does not start with UTK!; for bare f32 pairs give `ReadOptions::format = rps`";
        return Err(source.error(cause));
    }
    let word = |index| Scalar::little(b'u', 4).get(&header, index) as u64;
    let Some(&(letter, size)) = TYPES.get(word(1) as usize) else {
        return Err(source.error(format!("has the unknown number type {} at byte 4", word(1))));
    };
    let array = Array {
        scalar: Scalar::little(letter, size),
        shape: [2, 3, 4].map(word),
        fortran_order: false,
    };
    array.read(source, options, to)
}

pub(super) fn read_npy(
    mut source: Source<'_>,
    options: &ReadOptions,
    to: &mut Collector<'_>,
) -> Result<()> {
    let length_bytes = match source.header(8)?.strip_prefix(NPY_MAGIC) {
        Some([1, _]) => 2,
        Some([2 | 3, _]) => 4,
        Some(_) => return Err(source.error("has a newer version of the NumPy format than 3")),
        None => {
            return Err(
                source.error("is not a NumPy array; name its format with `ReadOptions::format`")
            );
        }
    };
    let length = Scalar::little(b'u', length_bytes).get(&source.header(length_bytes)?, 0);
    let header = source.header(length as usize)?;
    let header = String::from_utf8_lossy(&header).replace('"', "'").replace(' ', "");
    let value = |key: &str, end: char| Some(header.split_once(key)?.1.split_once(end)?.0);
    let scalar = value("'descr':'", '\'').and_then(Scalar::from_npy).ok_or_else(|| {
        source.error("does not hold plain numbers; save an array of float64, float32 or integers")
    })?;
    let lengths = value("'shape':(", ')').unwrap_or_default().split_terminator(',');
    let shape = match lengths.map(str::parse).collect::<Result<Vec<u64>, _>>().as_deref() {
        Ok(&[points, width]) => [1, points, width],
        Ok(&[sets, points, width]) => [sets, points, width],
        _ => return Err(source.error("needs the shape (points, 2) or (sets, points, 2)")),
    };
    let fortran_order = header.contains("'fortran_order':True");
    Array { scalar, shape, fortran_order }.read(source, options, to)
}
