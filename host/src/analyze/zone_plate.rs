//! The zone plate of Mitchell (1990), sampled at the points, as in Schlömer (2012), 5.3.

use std::f64::consts::PI;

use super::unfit;
use crate::files::{Channels, Image, Samples};
use crate::{PointSet, Result};

/// The side of the image, in pixels.
pub(super) const SIDE: usize = 512;

/// The Gaussian filter's standard deviation and radius, in pixels. Unlike the thesis's Lanczos
/// filter it has no negative weights, whose sum can vanish at one sample per pixel.
const FILTER_WIDTH: f64 = 0.5;
const FILTER_REACH: f64 = 2.5;

/// Rings whose frequency grows with the distance from the lower left corner, sampled at one point
/// per pixel, for which the set is repeated as often as it takes. The frequency is one cycle per
/// mean spacing at the far ends of the edges. Good points turn the rings into fine noise where a
/// pixel grid cannot hold them; false rings are aliasing.
///
/// ```
/// use bluetile::Amount;
/// use bluetile::sample::{Method, Sample};
///
/// let blue = Sample::new(Method::default(), bluetile::Window::UNIT, Amount::Count(4096), 0)?;
/// assert_eq!(bluetile::analyze::zone_plate(&blue.to_point_set()?)?.size(), [512, 512]);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If there are no points, they are in a region or on a mesh, or the window is less than one mean spacing across.
pub fn zone_plate(points: &PointSet) -> Result<Image> {
    points.check_fills_window("a zone plate")?;
    let (window, side) = (points.window(), SIDE as f64);
    let spacing = window.mean_spacing(points.len() as u64);
    let period = window.size().map(|length| length / spacing);
    if period[0].min(period[1]) < 0.999 {
        return Err(unfit("a zone plate needs a window at least one mean spacing across"));
    }
    let mut sums = vec![[0.0; 2]; SIDE * SIDE];
    for point in points.xy() {
        let copies = |axis: usize| {
            let first =
                ((point[axis] - window.min()[axis]) / spacing + FILTER_REACH) % period[axis];
            let places =
                (0..).map(move |copy| first - FILTER_REACH + f64::from(copy) * period[axis]);
            places.take_while(move |&at| at < side + FILTER_REACH)
        };
        for (x, y) in copies(1).flat_map(|y| copies(0).map(move |x| (x, y))) {
            let value = 0.5 + 0.5 * (PI * (x * x + y * y) / side).cos();
            let across = taps(x);
            for (row, down) in taps(y) {
                for (column, weight) in across {
                    let [sum, total] = &mut sums[(SIDE - 1 - row) * SIDE + column];
                    (*sum, *total) = (*sum + down * weight * value, *total + down * weight);
                }
            }
        }
    }
    let gray = |&[sum, total]: &[f64; 2]| {
        if total > 0.0 { (255.0 * sum / total).round() as u8 } else { 128 }
    };
    Image::new([SIDE as u32; 2], Channels::Gray, Samples::Eight(sums.iter().map(gray).collect()))
}

/// The pixels that a sample at `place` touches along one axis, with their weights.
fn taps(place: f64) -> [(usize, f64); 2 * FILTER_REACH as usize + 1] {
    std::array::from_fn(|tap| {
        let pixel = place.floor() - FILTER_REACH.floor() + tap as f64;
        let weight = (-0.5 * ((pixel + 0.5 - place) / FILTER_WIDTH).powi(2)).exp();
        if (0.0..SIDE as f64).contains(&pixel) { (pixel as usize, weight) } else { (0, 0.0) }
    })
}
