//! The header of NumPy's format, version 1.0.

/// The bytes before an array in C order. `descr` is the type as NumPy spells it, such as `<f8`.
pub(crate) fn npy_header(descr: &str, shape: &[u64]) -> Vec<u8> {
    /// The magic string, the version and the length of the text.
    const PREFIX_BYTES: usize = 10;
    /// NumPy asks for the data to start at a multiple of this.
    const ALIGNMENT: usize = 64;
    let lengths = Vec::from_iter(shape.iter().map(u64::to_string)).join(", ");
    let lone = if shape.len() == 1 { "," } else { "" };
    let text =
        format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({lengths}{lone}), }}");
    let length = (PREFIX_BYTES + text.len() + 1).next_multiple_of(ALIGNMENT) - PREFIX_BYTES;
    let padded = format!("{text:width$}\n", width = length - 1);
    [&b"\x93NUMPY\x01\x00"[..], &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}
