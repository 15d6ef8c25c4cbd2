//! The font that is built in, so that nothing depends on those of the system.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, PxScale, ScaleFont, point};

pub(super) static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid")
});

/// The glyphs of `text` at a font size of `size` pixels, from the origin, and their width.
pub(super) fn layout(text: &str, size: f64) -> (Vec<Glyph>, f64) {
    let per_em = FONT.height_unscaled() / FONT.units_per_em().unwrap_or(1000.0);
    let font = FONT.as_scaled(PxScale::from(size as f32 * per_em));
    let mut pen = 0.0;
    let place = |character: char| {
        let mut glyph = font.scaled_glyph(character);
        glyph.position = point(pen, 0.0);
        pen += font.h_advance(glyph.id);
        glyph
    };
    (text.chars().map(place).collect(), pen.into())
}

/// About how wide `text` is. A browser draws it in a font of its own, which may be a little wider.
pub(super) fn width(text: &str, size: f64) -> f64 {
    1.1 * layout(text, size).1
}

/// `text`, without its start if it has more than `most` characters: paths differ at their ends.
pub(super) fn shorten(text: &str, most: usize) -> String {
    match text.chars().count().checked_sub(most) {
        None | Some(0) => text.to_owned(),
        Some(excess) => std::iter::once('…').chain(text.chars().skip(excess + 1)).collect(),
    }
}
