//! Any window of the endless texture, copied row by row out of an atlas.

use std::io::Write;
use std::ops::Range;

use super::Texture;
use crate::files::Image;
use crate::files::png::{BAND_BYTES, Pixels, Png};
use crate::job::parallel;
use crate::tiling::TilingOptions;
use crate::{Error, Progress, Result, limits};

impl Texture {
    /// The `size` pixels of `map` from the pixel `offset` on, at the atlas's depth.
    ///
    /// Pixel (0, 0) begins the tile at the origin of `tiling`, whose y grows down the image.
    /// Windows of one tiling join exactly, and all maps agree.
    ///
    /// # Errors
    ///
    /// If there is no such map, the window is empty, over the [`limits`] or more than 2³¹ tiles
    /// out, or `tiling` is by scanline, has other colours or needs a tile that the texture lacks.
    pub fn render(
        &self,
        map: &str,
        tiling: &TilingOptions<'_>,
        offset: [i64; 2],
        size: [u32; 2],
    ) -> Result<Image> {
        let (atlas, layout) = (self.atlas(map).ok_or_else(|| self.no_such_map(map))?, &self.layout);
        let (lattice, origin) = (self.lattice(tiling)?, tiling.origin);
        let columns = Span::new(offset[0], size[0], layout.side)?;
        let rows = Span::new(offset[1], size[1], layout.side)?;
        limits::check_pixels(size[0].into(), size[1].into())?;

        let mut image = atlas.blank(size)?;
        let (pixel, width) = (atlas.pixel_bytes(), size[0] as usize * atlas.pixel_bytes());
        let (pixels, stride) = (atlas.bytes(), atlas.size()[0] as usize * pixel);
        let mut rest = image.bytes_mut();
        let mut band = |(y, within): (i32, Range<usize>)| {
            Some((y, within.start, rest.split_off_mut(..within.len() * width)?))
        };
        let bands: Vec<_> = rows.tiles().filter_map(&mut band).collect();
        parallel::map(bands, |(y, first_row, out)| {
            let run = |(x, within): (i32, Range<usize>)| {
                let cell = [x.wrapping_add(origin[0]), y.wrapping_add(origin[1])];
                let first = layout.first_pixel(layout.slot(lattice.tile(cell)));
                (first + within.start) * pixel..(first + within.end) * pixel
            };
            let runs: Vec<_> = columns.tiles().map(run).collect();
            for (row, mut out) in (first_row..).zip(out.chunks_exact_mut(width)) {
                let from = &pixels[row * stride..];
                for run in &runs {
                    let to;
                    (to, out) = out.split_at_mut(run.len());
                    to.copy_from_slice(&from[run.clone()]);
                }
            }
        });
        Ok(image)
    }

    /// Writes what [`render`](Self::render) gives as a PNG. It goes band by band, so it takes little
    /// memory, and `progress` can cancel it.
    ///
    /// # Errors
    ///
    /// As [`render`](Self::render), and if writing fails or it is cancelled.
    pub fn render_png(
        &self,
        map: &str,
        tiling: &TilingOptions<'_>,
        offset: [i64; 2],
        size: [u32; 2],
        mut out: impl Write,
        progress: &dyn Progress,
    ) -> Result<()> {
        // Whatever is wrong is found before a byte is written.
        let like = self.render(map, tiling, [0; 2], [1; 2])?;
        (0..2)
            .try_for_each(|axis| Span::new(offset[axis], size[axis], self.layout.side).map(drop))?;
        limits::check_pixels(size[0].into(), size[1].into())?;
        progress.start("rows", Some(size[1].into()));
        let rows = BAND_BYTES.div_ceil(size[0] as usize * like.pixel_bytes());
        let png = Png { size, width_mm: None, progress };
        png.write_bands(&mut out, Pixels::Any(like.channels(), like.samples()), &mut |sink| {
            for top in (0..size[1]).step_by(rows) {
                let (first, height) =
                    ([offset[0], offset[1] + i64::from(top)], (size[1] - top).min(rows as u32));
                let band = self.render(map, tiling, first, [size[0], height])?;
                sink(Pixels::Any(band.channels(), band.samples()))?;
                progress.advance(height.into());
            }
            Ok(())
        })
    }

    fn no_such_map(&self, map: &str) -> Error {
        let maps = self.maps().collect::<Vec<_>>().join(", ");
        Error::Argument(format!("the texture has no map called {map}; it has {maps}"))
    }
}

/// A window along one axis, in pixels.
struct Span {
    start: i64,
    end: i64,
    side: i64,
}

impl Span {
    fn new(start: i64, length: u32, side: usize) -> Result<Self> {
        let (end, side) = (start.saturating_add(length.into()), side as i64);
        if length == 0 {
            return Err(Error::Argument("an image needs at least one pixel each way".into()));
        }
        let reach = side << 31;
        if start < -reach || end > reach {
            let message = format!(
                "the texture ends 2^31 tiles, or {reach} pixels, from the origin; \
                 use a smaller offset"
            );
            return Err(Error::Limit(message));
        }
        Ok(Self { start, end, side })
    }

    /// Each tile that it touches, with the pixels of that tile.
    fn tiles(&self) -> impl Iterator<Item = (i32, Range<usize>)> {
        (self.start.div_euclid(self.side)..=(self.end - 1).div_euclid(self.side)).map(|tile| {
            let [from, to] = [self.start, self.end]
                .map(|end| (end - tile * self.side).clamp(0, self.side) as usize);
            (tile as i32, from..to)
        })
    }
}
