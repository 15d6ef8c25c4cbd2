//! A corner grid as a picture, with north at the top. Each quarter of a tile has the colour of its
//! corner, and where there is room a white line runs between the tiles.

use std::io::{BufWriter, Write};

use super::CornerGrid;
use crate::files::png::{Pixels, write_png};
use crate::files::write::class_color;
use crate::job::parallel;
use crate::{Error, Result, limits};

/// The fewest pixels along a tile that leave room for a line.
const ROOM_FOR_LINES: u32 = 8;

/// The width and height in pixels.
pub(super) fn canvas(tiles: [u32; 2], pixels: Option<u32>) -> Result<[u32; 2]> {
    let longer = tiles[0].max(tiles[1]).max(1);
    // An even number of pixels to a tile makes its quarters equal.
    let pixels = pixels.unwrap_or(longer * (2 * (512 / longer).min(64)).max(1));
    if pixels == 0 {
        return Err(Error::Argument("a picture needs at least 1 pixel".into()));
    }
    let scale = f64::from(pixels) / f64::from(longer);
    Ok(tiles.map(|side| ((f64::from(side) * scale).round() as u32).max(1)))
}

pub(super) fn raster_canvas(tiles: [u32; 2], pixels: Option<u32>) -> Result<[u32; 2]> {
    let [wide, high] = canvas(tiles, pixels)?;
    limits::check_pixels(wide.into(), high.into())?;
    Ok([wide, high])
}

pub(super) fn write_svg(grid: &CornerGrid, out: &mut dyn Write, pixels: Option<u32>) -> Result<()> {
    let ([wide, high], [width, height]) = (canvas(grid.size(), pixels)?, grid.size());
    let mut out = BufWriter::new(out);
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{wide}\" height=\"{high}\" \
         viewBox=\"0 0 {width} {height}\" shape-rendering=\"crispEdges\">\n\
         <g transform=\"translate(-.5)\">"
    )?;
    // A run of equal corners is a stroke one tile thick. Parsers limit the length of an attribute,
    // so paths end with each row, and within a long one.
    const RUNS_IN_A_PATH: usize = 1 << 14;
    let mut runs = vec![Vec::new(); grid.colors().get() as usize];
    for y in 0..=height {
        let row: Vec<_> = grid.row(y).iter().cycle().take(width as usize + 1).collect();
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            runs[usize::from(*run[0])].push((x, run.len()));
            x += run.len();
        }
        for (color, runs) in (0..).zip(&mut runs) {
            let [red, green, blue] = class_color(color);
            for path in runs.chunks(RUNS_IN_A_PATH) {
                write!(out, "<path stroke=\"#{red:02x}{green:02x}{blue:02x}\" d=\"")?;
                for (x, length) in path {
                    write!(out, "M{x} {}h{length}", height - y)?;
                }
                writeln!(out, "\"/>")?;
            }
            runs.clear();
        }
    }
    writeln!(out, "</g>")?;
    if wide / width >= ROOM_FOR_LINES {
        write!(out, "<path stroke=\"#fff\" stroke-width=\".05\" d=\"")?;
        (1..width).try_for_each(|x| write!(out, "M{x} 0v{height}"))?;
        (1..height).try_for_each(|y| write!(out, "M0 {y}h{width}"))?;
        writeln!(out, "\"/>")?;
    }
    writeln!(out, "</svg>")?;
    Ok(out.flush()?)
}

pub(super) fn write_raster(
    grid: &CornerGrid,
    out: &mut dyn Write,
    pixels: Option<u32>,
) -> Result<()> {
    let (size @ [wide, high], [width, height]) = (raster_canvas(grid.size(), pixels)?, grid.size());
    // The corner nearest to a pixel along one axis, or `None` on a line.
    let corner = |pixel: u32, pixels: u32, tiles: u32| {
        let half = |pixel: u32| u64::from(2 * pixel + 1) * u64::from(tiles) / u64::from(pixels);
        let crosses = pixel > 0 && half(pixel) / 2 != half(pixel - 1) / 2;
        // With one pixel to a tile, a centre is a tie, which goes to the tile's own corner.
        let nearest = if pixels > tiles { half(pixel).div_ceil(2) } else { half(pixel) / 2 };
        (!crosses || pixels / tiles < ROOM_FOR_LINES).then_some(nearest as u32)
    };
    let stored = grid.row(0).len() as u32;
    let columns: Vec<_> = (0..wide).map(|x| corner(x, wide, width).map(|x| x % stored)).collect();
    let palette: Vec<_> = (0..grid.colors().get()).map(class_color).collect();
    let mut image = vec![[u8::MAX; 3]; wide as usize * high as usize];
    parallel::map(image.chunks_mut(wide as usize).rev().enumerate(), |(y, line)| {
        let Some(row) = corner(y as u32, high, height).map(|y| grid.row(y)) else { return };
        for (pixel, x) in line.iter_mut().zip(&columns) {
            *pixel = x.map_or(*pixel, |x| palette[usize::from(row[x as usize])]);
        }
    });
    write_png(out, size, Pixels::Rgb(image.as_flattened()))
}
