//! Tells an image's format from its first bytes.

use image::ImageFormat;

/// The bytes that [`format_of`] needs.
pub(super) const LENGTH: u64 = 32;

/// The format of a file that begins with `start`, or why it cannot be read.
pub(super) fn format_of(start: &[u8]) -> Result<ImageFormat, String> {
    use ImageFormat::{Avif, Bmp, Gif, Hdr, Jpeg, OpenExr, Png, Pnm, Tga, Tiff, WebP};
    // HEIC and AVIF share a container, which lists its brands after `ftyp`.
    let brands = start.get(4..).and_then(|rest| rest.strip_prefix(b"ftyp")).unwrap_or_default();
    let has_brand = |wanted: &[&str]| {
        brands.chunks(4).any(|brand| wanted.iter().any(|name| name.as_bytes() == brand))
    };
    let name = match image::guess_format(start) {
        Ok(format @ (Png | Jpeg | WebP | Tiff | Bmp | Gif | Pnm)) => return Ok(format),
        // BigTIFF.
        _ if start.starts_with(b"II+\0") || start.starts_with(b"MM\0+") => return Ok(Tiff),
        _ if has_brand(&["avif", "avis"]) => "AVIF",
        _ if has_brand(&["heic", "heix", "hevc", "heim", "heis", "mif1", "msf1"]) => "HEIC",
        Ok(Avif) => "AVIF",
        Ok(OpenExr) => "EXR",
        Ok(Hdr) => "Radiance HDR",
        _ if start.starts_with(b"8BPS") => "Photoshop",
        _ if start.starts_with(b"\xff\x0a") || start.starts_with(b"\0\0\0\x0cJXL ") => "JPEG XL",
        _ if start.starts_with(b"DDS ") => "DDS",
        _ if is_tga(start) => return Ok(Tga),
        _ => {
            let others = "WebP, TIFF, BMP, GIF, PNM or TGA";
            return Err(format!("not a PNG or JPEG image, nor {others}; save it as one"));
        }
    };
    Err(format!("{name} images cannot be read; save it as PNG, TIFF or JPEG"))
}

/// TGA has no signature, but few other files have a palette flag, a type and a depth that fit.
fn is_tga(start: &[u8]) -> bool {
    let Some(&[_, has_palette, kind, .., depth, _]) = start.first_chunk::<18>() else {
        return false;
    };
    // Bit 3 of the type stands for run-length encoding.
    matches!((has_palette, kind & !8), (1, 1) | (0 | 1, 2 | 3))
        && matches!(depth, 8 | 15 | 16 | 24 | 32)
}
