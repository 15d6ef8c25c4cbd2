//! What the picture formats share: the canvas, the dot size and the colours of classes.

use super::Layout;
use crate::domain::Number;
use crate::{Error, Result, limits};

/// The look of a picture of points. A third coordinate is left out, which shows the set from above.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PictureOptions {
    /// The length of the longer side in pixels. By default it grows with the number of points,
    /// from 1,024 to 2,048.
    pub pixels: Option<u32>,
    /// The diameter of a dot, in the window's units. By default it is 0.4 mean spacings.
    pub dot_size: Option<f64>,
    /// Whether y grows downwards, as in an image.
    pub y_down: bool,
    /// The width of an SVG on paper, in millimetres.
    pub width_mm: Option<f64>,
    /// Whether an SVG is for a pen plotter: each dot is a stroke of next to no length with a pen as
    /// wide as the dot, and there is no background.
    pub plotter: bool,
}

/// The map from a window to a canvas.
#[derive(Clone, Copy)]
pub(super) struct View {
    /// The canvas, in pixels.
    pub(super) size: [u32; 2],
    /// A dot's radius, in pixels.
    pub(super) radius: f64,
    /// The position that appears at the top left.
    corner: [f64; 2],
    scale: [f64; 2],
}

impl View {
    pub(super) fn new(layout: Layout<'_>, options: &PictureOptions) -> Result<Self> {
        let (window, [width, height]) = (layout.window, layout.window.size());
        let spacing = window.mean_spacing(layout.count.max(1));
        let longer = width.max(height);
        let pixels =
            options.pixels.unwrap_or((8.0 * longer / spacing).clamp(1024.0, 2048.0) as u32);
        if pixels == 0 {
            return Err(Error::Argument("a picture needs at least 1 pixel".into()));
        }
        if let Some(width) = options.width_mm.filter(|width| !(1e-3..=1e6).contains(width)) {
            let message = format!("a picture is 0.001 to 1000000 mm wide, not {}", Number(width));
            return Err(Error::Argument(message));
        }
        let diameter = options.dot_size.unwrap_or(0.4 * spacing);
        // Larger dots would cover the picture many times over, and take as long to draw.
        let largest = 64.0 * spacing;
        if !(diameter > 0.0 && diameter <= largest) {
            return Err(Error::Argument(format!(
                "the dot size {} must be above 0 and at most {largest:.3e}; it is in the window's \
                 units, in which these points are {spacing:.3e} apart",
                Number(diameter)
            )));
        }
        let scale = f64::from(pixels) / longer;
        let top = if options.y_down { window.min()[1] } else { window.max()[1] };
        Ok(Self {
            size: [width, height].map(|side| ((side * scale).round() as u32).max(1)),
            radius: 0.5 * diameter * scale,
            corner: [window.min()[0], top],
            scale: [scale, if options.y_down { scale } else { -scale }],
        })
    }

    pub(super) fn check_raster(&self) -> Result<()> {
        limits::check_pixels(self.size[0].into(), self.size[1].into())
    }

    pub(super) fn to_pixels(self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (point[axis] - self.corner[axis]) * self.scale[axis])
    }
}

/// The colour of a class. The first eight are Okabe and Ito's, which most colour-blind readers can
/// tell apart; the rest step round the hue circle by the golden angle.
pub(crate) fn class_color(class: u32) -> [u8; 3] {
    const FIRST: [u32; 8] =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0xf0e442];
    if let Some(color) = FIRST.get(class as usize) {
        let [_, red, green, blue] = color.to_be_bytes();
        return [red, green, blue];
    }
    let hue = f64::from(class) * 0.381_966_011_250_105;
    let level = 95.0 + 30.0 * f64::from(class % 3);
    [0.0, 1.0, 2.0]
        .map(|third| (level + 90.0 * libm::cos(std::f64::consts::TAU * (hue - third / 3.0))) as u8)
}
