//! Text in any encoding and with any line ends, as numbered lines.

use std::io::{BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::source::Source;
use crate::limits::MAX_LINE_BYTES;
use crate::{Error, Result};

/// `source` as UTF-8, if its byte-order mark, its zero bytes or `label` give its encoding, and
/// otherwise as it is.
pub(super) fn decode<'a>(mut source: Source<'a>, label: Option<&str>) -> Result<Source<'a>> {
    let named = |label: &str| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Error::Argument(format!(
                "{label} is no known encoding; give one such as utf-8, windows-1252 or shift_jis"
            ))
        })
    };
    let mut start = Vec::new();
    source.bytes.by_ref().take(4).read_to_end(&mut start)?;
    let encoding = match (label, &start[..]) {
        (Some(label), _) => Some(named(label)?),
        (_, [1..=127, 0, 1..=127, 0]) => Some(UTF_16LE),
        (_, [0, 1..=127, 0, 1..=127]) => Some(UTF_16BE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(encoding).bom_override(true).strip_bom(true).utf8_passthru(true);
    Ok(Source::new(&source.name, decoder.build(Cursor::new(start).chain(source.bytes))))
}

/// A line with its ending, which a quoted field may need.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub(super) number: u64,
    pub(super) text: String,
}

pub(super) struct Lines<'a> {
    pub(super) name: String,
    /// The first line that was not UTF-8.
    pub(super) first_legacy_line: Option<u64>,
    reader: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    count: u64,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: Source<'a>, encoding: Option<&str>) -> Result<Self> {
        let Source { name, bytes, .. } = decode(source, encoding)?;
        let reader = BufReader::with_capacity(1 << 16, bytes);
        Ok(Self { name, first_legacy_line: None, reader, bytes: Vec::new(), count: 0 })
    }

    pub(super) fn error(&self, line: u64, cause: impl Into<String>) -> Error {
        Error::Input { name: self.name.clone(), line: Some(line), cause: cause.into() }
    }

    /// Puts the next line into `line`, or returns false at the end.
    pub(super) fn read(&mut self, line: &mut Line) -> Result<bool> {
        self.count += 1;
        self.read_bytes()?;
        line.number = self.count;
        line.text.clear();
        match std::str::from_utf8(&self.bytes) {
            Ok(text) => line.text.push_str(text),
            Err(_) => {
                self.first_legacy_line.get_or_insert(self.count);
                line.text.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0);
            }
        }
        Ok(!self.bytes.is_empty())
    }

    fn read_bytes(&mut self) -> Result<()> {
        self.bytes.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            let stop = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let (length, last) = stop.map_or((buffer.len(), None), |at| (at + 1, Some(buffer[at])));
            self.bytes.extend_from_slice(&buffer[..length]);
            self.reader.consume(length);
            if self.bytes.len() - usize::from(last.is_some()) > MAX_LINE_BYTES {
                let cause = format!("is longer than the limit of {MAX_LINE_BYTES} bytes (1 MiB)");
                return Err(self.error(self.count, cause));
            }
            match last {
                Some(0) => {
                    // Some instruments part the rows from a footer by a line with a lone zero byte.
                    let next = self.reader.fill_buf()?.first();
                    let is_lone =
                        self.bytes.len() == 1 && matches!(next, None | Some(b'\r' | b'\n'));
                    if !is_lone || self.count == 1 {
                        let cause = "this is not text; save a workbook as CSV, or name a binary \
                                     format with `ReadOptions::format`";
                        return Err(self.error(self.count, cause));
                    }
                }
                Some(b'\r') if self.reader.fill_buf()?.first() == Some(&b'\n') => {
                    self.bytes.push(b'\n');
                    self.reader.consume(1);
                    return Ok(());
                }
                None if length > 0 => {}
                _ => return Ok(()),
            }
        }
    }
}
