//! A renderer's samples: Sobol arrays and environment maps.

mod arrays;
mod environment;
mod integration;

/// The header and the rows of a CSV.
fn parse_csv(csv: &[u8]) -> (&str, Vec<Vec<f64>>) {
    let mut lines = str::from_utf8(csv).unwrap().lines();
    let row = |line: &str| line.split(',').map(|number| number.parse().unwrap()).collect();
    (lines.next().unwrap(), lines.map(row).collect())
}

/// The numbers of a `.npy`, which must have this `shape`.
#[track_caller]
fn parse_npy(npy: &[u8], shape: &str) -> Vec<f64> {
    let (header, data) = npy[10..].split_at(u16::from_le_bytes([npy[8], npy[9]]).into());
    let header = str::from_utf8(header).unwrap();
    assert!(header.contains("'<f8'") && header.contains(shape), "{header}");
    data.chunks(8).map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap())).collect()
}
