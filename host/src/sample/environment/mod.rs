//! Importance sampling of the light that surrounds a scene.

mod directions;
mod radiance;
mod warp;

use std::f64::consts::{PI, TAU};
use std::fmt;

pub use self::directions::Directions;
use crate::files::Input;
use crate::job::check_cancelled;
use crate::{Error, Progress, Result, Silent, limits};

/// The whole map's power, in the units in which it is summed. Rounding each pixel up adds little.
const WHOLE_POWER: f64 = (1u64 << 62) as f64;

/// A latitude-longitude picture of the light from all directions, ready for importance sampling.
///
/// The top row looks along y, which is up. The middle of the picture looks along −z, and x lies to
/// its right. Each pixel is taken to be of one brightness throughout.
///
/// ```
/// use bluetile::sample::EnvironmentMap;
///
/// // The sky is three times as bright as the ground.
/// let map = EnvironmentMap::new([1, 2], &[3.0, 1.0])?;
/// let (direction, density) = map.warp([0.3, 0.6]);
/// assert!(direction[1] > 0.0 && density == map.density(direction));
/// assert!((density - 0.75 / std::f64::consts::TAU).abs() < 1e-12);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone)]
pub struct EnvironmentMap {
    size: [usize; 2],
    /// For each pixel, the power in it and in all those above and to the left. Whole numbers give
    /// every rectangle its exact sum, however bright the sun beside it.
    sums: Vec<u64>,
    /// The y of the upper edge of each row, and of the lower edge of the last.
    heights: Vec<f64>,
}

impl EnvironmentMap {
    /// The most pixels along a side.
    pub const MAX_SIDE: u32 = 1 << 16;

    /// From the luminance of each pixel, in rows from the top, in any unit.
    ///
    /// # Errors
    ///
    /// Unless there is one finite value of at least 0 for each pixel, and one is above 0; or if
    /// there are over [`limits::MAX_PIXELS`], or over [`MAX_SIDE`](Self::MAX_SIDE) along a side.
    pub fn new(size: [u32; 2], luminance: &[f32]) -> Result<Self> {
        const NAME: &str = "the environment map";
        let [width, height] = check_size(NAME, size)?;
        if luminance.len() != width * height {
            let cause = format!("{} values do not make {width}x{height} pixels", luminance.len());
            return Err(Error::input(NAME, cause));
        }
        let mut rows = luminance.chunks(width);
        let mut next_row = |row: &mut [f32]| {
            row.copy_from_slice(rows.next().unwrap_or_default());
            Ok(())
        };
        Self::from_rows(NAME, [width, height], &mut next_row, &Silent)
    }

    /// Reads a Radiance picture (`.hdr`), and weighs its colours as Rec. 709 does.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is of another kind, damaged, all black or too large, or if `progress`
    /// cancels.
    pub fn read(input: Input<'_>, progress: &dyn Progress) -> Result<Self> {
        let name = input.name().to_owned();
        let mut picture = radiance::RadianceReader::new(input)?;
        let [width, height] = check_size(&name, picture.size)?;
        let map =
            Self::from_rows(&name, [width, height], &mut |row| picture.read_row(row), progress)?;
        if width.abs_diff(2 * height) > 1 {
            progress.note(&format!(
                "{name} is {width}x{height}, and a latitude-longitude map is usually twice as wide as \
                 high; it is taken as one all the same"
            ));
        }
        Ok(map)
    }

    /// Memory grows with the rows that arrive, so a header that lies takes none.
    fn from_rows(
        name: &str,
        [width, height]: [usize; 2],
        next_row: &mut dyn FnMut(&mut [f32]) -> Result<()>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let heights =
            Vec::from_iter((0..=height).map(|y| libm::cos(PI * y as f64 / height as f64)));
        let (mut sums, mut row, mut total) = (Vec::new(), vec![0.0; width], 0.0);
        progress.start("rows", Some(height as u64));
        for (y, edges) in heights.windows(2).enumerate() {
            check_cancelled(progress)?;
            next_row(&mut row)?;
            if let Some(x) = row.iter().position(|value| !(0.0..f32::INFINITY).contains(value)) {
                let cause = format!("pixel {x},{y} is {}, which is no brightness", row[x]);
                return Err(Error::input(name, cause));
            }
            sums.try_reserve(width).or_else(|_| sums.try_reserve_exact(width)).map_err(|_| {
                Error::Limit(format!(
                    "{name}: no memory for {width}x{height} pixels; scale it down"
                ))
            })?;
            // Until the total is known, the slots hold the bits of each pixel's own power.
            let powers = row.iter().map(|&value| f64::from(value) * (edges[0] - edges[1]));
            total += powers.clone().sum::<f64>();
            sums.extend(powers.map(f64::to_bits));
            progress.advance(1);
        }
        if total == 0.0 {
            return Err(Error::input(name, "it is all black, so there is no light to sample"));
        }
        let (mut above, scale) = (vec![0; width], WHOLE_POWER / total);
        for row in sums.chunks_mut(width) {
            check_cancelled(progress)?;
            let mut left = 0;
            for (slot, above) in row.iter_mut().zip(&mut above) {
                // Even the dimmest light keeps a chance.
                let power = f64::from_bits(*slot) * scale;
                left += power as i64 as u64 + u64::from(power > 0.0);
                *above += left;
                *slot = *above;
            }
        }
        Ok(Self { size: [width, height], sums, heights })
    }

    /// The width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size.map(|side| side as u32)
    }

    /// Where `direction` lies in the picture: from 0 to 1 rightwards, and from 0 to 1 downwards. It
    /// need not be of length 1.
    pub fn place([x, y, z]: [f64; 3]) -> [f64; 2] {
        [0.5 + libm::atan2(x, -z) / TAU, libm::atan2(libm::hypot(x, z), y) / PI]
    }

    /// The probability per steradian with which [`warp`](Self::warp) gives `direction`, as multiple
    /// importance sampling needs it.
    pub fn density(&self, direction: [f64; 3]) -> f64 {
        let place = Self::place(direction);
        let pixel =
            [0, 1].map(|i| ((place[i] * self.size[i] as f64) as usize).min(self.size[i] - 1));
        self.pixel_density(pixel, self.power(pixel, pixel.map(|at| at + 1)))
    }

    fn pixel_density(&self, [_, y]: [usize; 2], power: u64) -> f64 {
        let solid_angle = TAU / self.size[0] as f64 * (self.heights[y] - self.heights[y + 1]);
        power as f64 / self.sum_before(self.size) as f64 / solid_angle
    }

    /// The power in the pixels from `min` up to, but not including, `max`.
    #[inline]
    fn power(&self, min: [usize; 2], max: [usize; 2]) -> u64 {
        let columns = |y: usize| self.sum_before([max[0], y]) - self.sum_before([min[0], y]);
        columns(max[1]) - columns(min[1])
    }

    #[inline]
    fn sum_before(&self, [x, y]: [usize; 2]) -> u64 {
        if x == 0 || y == 0 { 0 } else { self.sums[(y - 1) * self.size[0] + x - 1] }
    }
}

impl fmt::Debug for EnvironmentMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EnvironmentMap").field("size", &self.size).finish_non_exhaustive()
    }
}

fn check_size(name: &str, [width, height]: [u32; 2]) -> Result<[usize; 2]> {
    if width == 0 || height == 0 {
        return Err(Error::input(name, "it has no pixels"));
    }
    limits::check_pixels(width.into(), height.into())
        .map_err(|error| Error::Limit(format!("{name}: {error}")))?;
    if width.max(height) > EnvironmentMap::MAX_SIDE {
        let most = EnvironmentMap::MAX_SIDE;
        let message = format!("{name}: {width}x{height} is over the limit of {most} pixels a side");
        return Err(Error::Limit(message));
    }
    Ok([width as usize, height as usize])
}
