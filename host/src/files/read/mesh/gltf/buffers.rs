//! The bytes of a glTF model, and the rows of numbers in them. No count is believed before the
//! bytes are there, and no file outside the model's folder is opened.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Component, Path};

use base64::Engine;
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::validation::{Checked::Valid, USize64};
use gltf_json::{Accessor, Buffer, Index};

use super::{Document, Parsed, item};
use crate::files::read::number::excerpt;

pub(super) struct Buffers<'a> {
    document: &'a Document,
    binary: Option<&'a [u8]>,
    folder: Option<&'a Path>,
    /// Those that have been needed.
    loaded: Vec<Option<Cow<'a, [u8]>>>,
}

/// Rows of numbers that are known to lie within `bytes`.
pub(super) struct Rows<'a> {
    bytes: &'a [u8],
    pub(super) count: usize,
    stride: usize,
    kind: ComponentType,
    /// The bytes of a number.
    size: usize,
    is_normalized: bool,
}

impl Rows<'_> {
    pub(super) fn at(&self, row: usize, column: usize) -> f64 {
        let mut word = [0; 4];
        word[..self.size]
            .copy_from_slice(&self.bytes[row * self.stride + column * self.size..][..self.size]);
        let word = u32::from_le_bytes(word);
        let (value, full) = match self.kind {
            ComponentType::I8 => (f64::from(word as i8), 127.0),
            ComponentType::U8 => (word.into(), 255.0),
            ComponentType::I16 => (f64::from(word as i16), 32767.0),
            ComponentType::U16 => (word.into(), 65535.0),
            ComponentType::U32 => (word.into(), 1.0),
            ComponentType::F32 => return f32::from_bits(word).into(),
        };
        if self.is_normalized { (value / full).max(-1.0) } else { value }
    }
}

impl<'a> Buffers<'a> {
    /// `binary` is a GLB file's own chunk.
    pub(super) fn new(
        document: &'a Document,
        binary: Option<&'a [u8]>,
        folder: Option<&'a Path>,
    ) -> Self {
        Self { document, binary, folder, loaded: vec![None; document.buffers.len()] }
    }

    /// The rows of the accessor at `index`, which must have this `shape`.
    pub(super) fn rows(&mut self, index: Index<Accessor>, shape: Type) -> Parsed<Rows<'_>> {
        let (document, index) = (self.document, index.value());
        let accessor = item(&document.accessors, "accessors", index)?;
        let Some(view) = accessor.buffer_view.filter(|_| accessor.sparse.is_none()) else {
            return Err(format!("accessor {index} is sparse or compressed; export it plainly"));
        };
        let kind = match (accessor.component_type, accessor.type_) {
            (Valid(GenericComponentType(kind)), Valid(own)) if own == shape => kind,
            _ => return Err(format!("accessor {index} has the wrong type")),
        };
        let view = item(&document.buffer_views, "bufferViews", view.value())?;
        let slot = view.buffer.value();
        let buffer = item(&document.buffers, "buffers", slot)?;
        if self.loaded[slot].is_none() {
            self.loaded[slot] = Some(self.load(buffer)?);
        }
        let whole = |USize64(number)| usize::try_from(number).unwrap_or(usize::MAX);
        let (count, size) = (whole(accessor.count), kind.size());
        let width = shape.multiplicity() * size;
        let stride = view.byte_stride.map_or(width, |stride| stride.0.max(width));
        let bytes = || {
            let viewed = self.loaded[slot].as_deref()?.get(view.byte_offset.map_or(0, whole)..)?;
            let own = viewed.get(..whole(view.byte_length))?;
            let own = own.get(accessor.byte_offset.map_or(0, whole)..)?;
            own.get(..count.checked_mul(stride)?.saturating_sub(stride - width))
        };
        let bytes = bytes().ok_or_else(|| {
            format!("is cut short: it cannot hold the {count} rows of accessor {index}")
        })?;
        Ok(Rows { bytes, count, stride, kind, size, is_normalized: accessor.normalized })
    }

    fn load(&self, buffer: &Buffer) -> Parsed<Cow<'a, [u8]>> {
        let Some(uri) = buffer.uri.as_deref() else {
            return self
                .binary
                .map(Cow::Borrowed)
                .ok_or_else(|| "is cut short: a buffer has no data".into());
        };
        if let Some((_, data)) =
            uri.strip_prefix("data:").and_then(|uri| uri.split_once(";base64,"))
        {
            let decoded =
                base64::engine::general_purpose::STANDARD_NO_PAD.decode(data.trim_end_matches('='));
            return decoded.map(Cow::Owned).map_err(|_| "a buffer's base64 text is damaged".into());
        }
        let (relative, shown) = (unescaped(uri), excerpt(uri));
        let outside =
            || format!("its buffer {shown} is not in the model's own folder, and no other is read");
        let is_below = Path::new(&relative)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        let folder = self
            .folder
            .filter(|_| is_below && !relative.contains([':', '\\']))
            .ok_or_else(outside)?;
        let failed = |error: std::io::Error| format!("cannot read its buffer {shown}: {error}");
        // Links are followed before the check, since one could lead out.
        let folder = Path::new(".").join(folder).canonicalize().map_err(failed)?;
        let path = folder.join(relative).canonicalize().map_err(failed)?;
        if !(path.starts_with(&folder) && path.is_file()) {
            return Err(outside());
        }
        let (mut bytes, length) = (Vec::new(), buffer.byte_length.0);
        std::fs::File::open(path)
            .and_then(|file| file.take(length).read_to_end(&mut bytes))
            .map_err(failed)?;
        Ok(Cow::Owned(bytes))
    }
}

/// `uri` with each `%XX` as the byte that it stands for.
fn unescaped(uri: &str) -> String {
    let mut parts = uri.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let escape = part
            .split_at_checked(2)
            .and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((b'%', part));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
