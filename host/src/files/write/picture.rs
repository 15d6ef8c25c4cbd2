//! What the picture formats share: the canvas, the dot size and the colours of classes.

use super::Layout;
use crate::domain::Number;
use crate::{Column, ColumnValues, Error, Result, limits};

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
    /// The width on paper, in millimetres. It sizes an SVG, and gives a PNG its resolution.
    pub width_mm: Option<f64>,
    /// Whether an SVG is for a pen plotter: each dot is a stroke of [`STROKE_MM`](Self::STROKE_MM)
    /// with a pen of `dot_size`, and there is no background. A larger dot is filled with circles.
    pub plotter: bool,
    /// The column of numbers that gives each dot a diameter of its own, in the window's units. No dot
    /// is smaller than `dot_size`.
    pub dot_size_column: Option<String>,
    /// The red, green and blue of each class's pen. If there are any, an SVG has a layer for each class.
    pub pen_colors: Vec<[u8; 3]>,
}

impl PictureOptions {
    /// The length of a plotter's stroke in millimetres. Plotter software drops shorter ones: vpype
    /// takes a path of up to 0.05 mm for a closed loop, and simplifies it away.
    pub const STROKE_MM: f64 = 0.06;

    pub(super) fn color(&self, class: usize) -> [u8; 3] {
        self.pen_colors.get(class).copied().unwrap_or_else(|| class_color(class as u32))
    }
}

/// The default diameter of a dot, and the largest, in mean spacings. Larger dots would cover the
/// picture many times over, and take as long to draw.
const USUAL_DOT: f64 = 0.4;
const LARGEST_DOT: f64 = 64.0;

/// By default a picture has so many pixels for each mean spacing, within these lengths.
const PIXELS_PER_SPACING: f64 = 8.0;
const USUAL_PIXELS: [f64; 2] = [1024.0, 2048.0];

/// The map from a window to a canvas.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    /// The canvas, in pixels.
    pub(super) size: [u32; 2],
    pub(super) options: &'a PictureOptions,
    /// The radius of a dot that has no diameter of its own, in pixels.
    pub(super) radius: f64,
    diameters: &'a [f64],
    /// The position that appears at the top left.
    corner: [f64; 2],
    scale: [f64; 2],
}

impl<'a> View<'a> {
    pub(super) fn new(layout: Layout<'a>, options: &'a PictureOptions) -> Result<Self> {
        let (window, [width, height]) = (layout.window, layout.window.size());
        let spacing = window.mean_spacing(layout.count.max(1));
        let longer = width.max(height);
        let usual = (PIXELS_PER_SPACING * longer / spacing).clamp(USUAL_PIXELS[0], USUAL_PIXELS[1]);
        let pixels = options.pixels.unwrap_or(usual as u32);
        if pixels == 0 {
            return Err(Error::Argument("a picture needs at least 1 pixel".into()));
        }
        if let Some(width) = options.width_mm.filter(|width| !(1e-3..=1e6).contains(width)) {
            let message = format!("a picture is 0.001 to 1000000 mm wide, not {}", Number(width));
            return Err(Error::Argument(message));
        }
        let diameter = options.dot_size.unwrap_or(USUAL_DOT * spacing);
        let diameters =
            options.dot_size_column.as_ref().map_or(Ok(&[][..]), |name| {
                match layout.columns.iter().find(|column| column.name() == name).map(Column::values)
                {
                    Some(ColumnValues::Numbers(diameters)) => Ok(&diameters[..]),
                    _ => {
                        Err(Error::Argument(format!("the points have no column of numbers {name}")))
                    }
                }
            })?;
        let largest = LARGEST_DOT * spacing;
        let wrong = diameters.iter().copied().find(|&own| own > largest);
        let diameter = wrong.unwrap_or(diameter);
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
            options,
            radius: 0.5 * diameter * scale,
            diameters,
            corner: [window.min()[0], top],
            scale: [scale, if options.y_down { scale } else { -scale }],
        })
    }

    pub(super) fn check_raster(&self) -> Result<()> {
        limits::check_pixels(self.size[0].into(), self.size[1].into())
    }

    /// The radius of the dot for point `index`, in pixels.
    #[inline]
    pub(super) fn radius_of(&self, index: usize) -> f64 {
        let own = self.diameters.get(index);
        own.map_or(self.radius, |diameter| self.radius.max(0.5 * diameter * self.scale[0]))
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
