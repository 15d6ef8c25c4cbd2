//! Regions from GeoJSON, well-known text, tables of vertices and mask images.

mod geojson;
mod mask;
mod table;
mod wkt;

use std::io::Read;

use super::lines;
use super::source::{Source, naming};
use crate::files::{Image, Input};
use crate::{Error, Progress, Region, Result, Window};

/// A map that changes lengths by more than this share gets a note.
const NOTED_DISTORTION: f64 = 0.01;

/// What the coordinates of a region are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Coordinates {
    /// x and y in one unit of length
    Planar,
    /// Longitude and latitude; lengths are then in metres
    Degrees,
}

/// How to read a region. The default works everything out from the file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RegionOptions {
    /// By default they are degrees if the file says so: as GeoJSON does unless it names another
    /// system, by `SRID=4326`, or by the names of its columns.
    pub coordinates: Option<Coordinates>,
    /// The region's [window](Region::with_window), over which a mask image is laid. By default such
    /// an image has its lower left corner at the origin, and a longer side of 1.
    pub window: Option<Window>,
}

/// Reads a region: all the polygons in a file, or the part of an image that is darker than mid-grey.
/// Whatever was assumed or left out is told to [`Progress::note`].
///
/// ```
/// use bluetile::Silent;
/// use bluetile::files::{Input, RegionOptions, read_region};
///
/// let input = Input::new("plot.wkt", &b"POLYGON ((0 0, 30 0, 0 20, 0 0))"[..]);
/// assert_eq!(read_region(input, &RegionOptions::default(), &Silent)?.area(), 300.0);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the file is damaged, for the causes of [`Region::new`], and if `progress` cancels it.
pub fn read_region(
    input: Input<'_>,
    options: &RegionOptions,
    progress: &dyn Progress,
) -> Result<Region> {
    let name = input.name().to_owned();
    let bytes = Source::new(&name, input).read_whole(progress)?;
    let read = || {
        let (region, said) = parse(&name, &bytes, options, progress)?;
        let region =
            match options.coordinates.unwrap_or_else(|| guess(&region, said, &name, progress)) {
                Coordinates::Planar => region,
                Coordinates::Degrees => region.in_degrees()?,
            };
        if region.distortion() > NOTED_DISTORTION {
            let percent = 100.0 * region.distortion();
            progress.note(&format!(
                "{name}: on one flat map, its lengths are off by up to {percent:.1}%"
            ));
        }
        options.window.map_or(Ok(region.clone()), |window| region.with_window(window))
    };
    read().map_err(|error| naming(&name, error))
}

/// The region, and what the file says of its coordinates.
fn parse(
    name: &str,
    bytes: &[u8],
    options: &RegionOptions,
    progress: &dyn Progress,
) -> Result<(Region, Option<Coordinates>)> {
    let has_picture_name = image::ImageFormat::from_path(name).is_ok();
    if has_picture_name || (image::guess_format(bytes).is_ok() && !bytes.is_ascii()) {
        let image = Image::read(Input::new(name, bytes))?;
        return Ok((mask::trace(&image, options.window, progress)?, Some(Coordinates::Planar)));
    }
    let mut decoded = Vec::new();
    lines::decode(Source::new(name, bytes), None)?.bytes.read_to_end(&mut decoded)?;
    let text = String::from_utf8_lossy(&decoded);
    let (polygons, said) = if text.trim_start().starts_with('{') {
        geojson::polygons(&text, name, progress)
    } else if let Some(polygons) = wkt::polygons(&text) {
        polygons
    } else {
        return table::read(name, &text, progress);
    }
    .map_err(|cause| Error::input(name, cause))?;
    if polygons.is_empty() {
        return Err(Error::input(name, "it is empty: it holds no polygon"));
    }
    Ok((Region::from_polygons(&polygons, progress)?, said))
}

fn guess(
    region: &Region,
    said: Option<Coordinates>,
    name: &str,
    progress: &dyn Progress,
) -> Coordinates {
    let ([west, south], [east, north]) = (region.bounds().min(), region.bounds().max());
    let fits = west >= -180.0 && east <= 180.0 && south >= -90.0 && north <= 90.0;
    // Drawings are saved as GeoJSON too, and begin at the origin, where the globe has only sea.
    let is_at_origin = west <= 1.0 && south <= 1.0 && east >= -1.0 && north >= -1.0;
    let (coordinates, what) = match said {
        _ if !fits => return Coordinates::Planar,
        Some(Coordinates::Planar) => return Coordinates::Planar,
        None if is_at_origin => return Coordinates::Planar,
        Some(Coordinates::Degrees) if !is_at_origin => (
            Coordinates::Degrees,
            "longitude and latitude, so lengths are in metres; `coordinates = planar` takes them as they are",
        ),
        _ => (
            Coordinates::Planar,
            "planar; for longitude and latitude, give `coordinates = degrees`",
        ),
    };
    progress.note(&format!("{name}: the coordinates are taken to be {what}"));
    coordinates
}
