//! A sampler's points, carried to the light of an environment map.

use std::io::Write;

use super::EnvironmentMap;
use crate::files::write::number_rows::{NumberRows, write_rows};
use crate::files::write::{BlockRoom, Layout, PointSource, Rows, write_source};
use crate::files::{PointFormat, WriteOptions};
use crate::sample::{Method, Sample};
use crate::{Amount, Progress, Result, Window};

/// Directions that crowd where an environment is bright, computed as they are read.
///
/// Each has a *weight*, the solid angle in steradians that it stands for. The sum over the
/// directions of weight × radiance × anything else estimates the integral of radiance × that over
/// the sphere.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::sample::{Directions, EnvironmentMap, Method};
///
/// // Under a sky of radiance 3, a floor receives 3π.
/// let map = EnvironmentMap::new([1, 2], &[3.0, 1.0])?;
/// let directions = Directions::new(&map, Method::Sobol, 256, 0, &Silent)?;
/// let irradiance: f64 = directions.iter().map(|([_, y, _], weight)| weight * 3.0 * y.max(0.0)).sum();
/// assert!((irradiance - 3.0 * std::f64::consts::PI).abs() < 0.01);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Debug)]
pub struct Directions<'a> {
    map: &'a EnvironmentMap,
    square: Sample<'a>,
}

impl<'a> Directions<'a> {
    /// Warps `count` points of `method` in the unit square.
    ///
    /// # Errors
    ///
    /// Those of [`Sample::with_progress`].
    pub fn new(
        map: &'a EnvironmentMap,
        method: Method<'a>,
        count: u64,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let square =
            Sample::with_progress(method, Window::UNIT, Amount::Count(count), seed, progress)?;
        Ok(Self { map, square })
    }

    /// Each unit vector, with its weight.
    pub fn iter(&self) -> impl Iterator<Item = ([f64; 3], f64)> {
        self.square.points().map(|point| self.weighted(point))
    }

    /// Writes rows of x, y, z and weight, using all threads. A picture shows where in the map the
    /// directions lie.
    ///
    /// # Errors
    ///
    /// If writing fails or is cancelled, or the format holds only two coordinates.
    pub fn write(
        &self,
        mut out: impl Write,
        options: &WriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        match options.format {
            PointFormat::Png | PointFormat::Svg => {
                let window = Window::new([0.0; 2], [2.0, 1.0])?;
                write_source(&InPicture { directions: self, window }, out, options, progress)
            }
            format => write_rows(self, &mut out, format, progress),
        }
    }

    fn weighted(&self, point: [f64; 2]) -> ([f64; 3], f64) {
        let (direction, density) = self.map.warp(point);
        (direction, 1.0 / (density * self.square.count() as f64))
    }
}

impl NumberRows for Directions<'_> {
    fn shape(&self) -> Vec<u64> {
        vec![self.square.count(), 4]
    }

    fn name(&self, column: usize) -> String {
        ["x", "y", "z", "weight"][column].into()
    }

    fn block_count(&self) -> u64 {
        self.square.block_count()
    }

    fn block(&self, index: u64, numbers: &mut Vec<f64>) {
        numbers.clear();
        for &point in self.square.block(index, &mut BlockRoom::default()).xy {
            let ([x, y, z], weight) = self.weighted(point);
            numbers.extend([x, y, z, weight]);
        }
    }
}

/// The places of directions in their map, as points with y upwards.
struct InPicture<'a> {
    directions: &'a Directions<'a>,
    window: Window,
}

impl PointSource for InPicture<'_> {
    fn layout(&self) -> Layout<'_> {
        Layout::plain(self.window, self.directions.square.count(), None)
    }

    fn block_count(&self) -> u64 {
        self.directions.square.block_count()
    }

    fn block<'b>(&'b self, index: u64, room: &'b mut BlockRoom) -> Rows<'b> {
        let places = &mut room.xy;
        let (Directions { map, square }, [width, height]) = (self.directions, self.window.size());
        places.clear();
        for &point in square.block(index, &mut BlockRoom::default()).xy {
            let [right, down] = EnvironmentMap::place(map.warp(point).0);
            places.push([width * right, height * (1.0 - down)]);
        }
        Rows::plain(places, None)
    }
}
