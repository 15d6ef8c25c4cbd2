//! A region from the dark pixels of an image.

use crate::domain::Edge;
use crate::files::Image;
use crate::job::check_cancelled;
use crate::{DensityMap, Error, Progress, Region, Result, Tone, Window, limits};

/// The outline of the pixels that are darker than mid-grey, with the image upright on `window`.
pub(super) fn trace(
    image: &Image,
    window: Option<Window>,
    progress: &dyn Progress,
) -> Result<Region> {
    let darkness = DensityMap::from_tones(image, &Tone::Darkness.into(), progress)?.flipped();
    let [width, height] = image.size().map(|side| side as usize);
    let own = || {
        Window::new([0.0; 2], [width, height].map(|side| side as f64 / width.max(height) as f64))
    };
    let window = window.map_or_else(own, Ok)?;
    let is_dark =
        |x: usize, y: usize| i8::from(x < width && y < height && darkness.pixel(x, y) >= 0.5);
    let corner = |pixel: [usize; 2]| {
        let share = |axis: usize| pixel[axis] as f64 / [width, height][axis] as f64;
        [0, 1].map(|axis| {
            (window.min()[axis] + share(axis) * window.size()[axis]).min(window.max()[axis])
        })
    };
    // An edge goes on until what lies on its two sides changes. Each is kept as its way and its start.
    let (mut edges, mut upright) = (Vec::<Edge>::new(), vec![(0, [0; 2]); width + 1]);
    let follow = |edge: &mut (i8, [usize; 2]), way: i8, at: [usize; 2], edges: &mut Vec<Edge>| {
        if way != edge.0 {
            let ends = if edge.0 > 0 { [edge.1, at] } else { [at, edge.1] };
            edges.extend((edge.0 != 0).then(|| ends.map(corner)));
            *edge = (way, at);
        }
    };
    for y in 0..=height {
        check_cancelled(progress)?;
        limits::check_outline(edges.len() as u64)?;
        let (mut level, mut left) = ((0, [0; 2]), 0);
        for (x, upright) in upright.iter_mut().enumerate() {
            let own = is_dark(x, y);
            follow(&mut level, own - is_dark(x, y.wrapping_sub(1)), [x, y], &mut edges);
            follow(upright, left - own, [x, y], &mut edges);
            left = own;
        }
    }
    if edges.is_empty() {
        return Err(Error::input("the region", "it is empty: no pixel is darker than mid-grey"));
    }
    Region::from_edges(edges)?.with_window(window)
}
