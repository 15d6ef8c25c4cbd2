//! Dithering for the `embedded-graphics` crate.

use core::marker::PhantomData;

use embedded_graphics_core::Pixel;
use embedded_graphics_core::pixelcolor::{
    Bgr555, Bgr565, Bgr666, BinaryColor, Gray2, Gray4, Gray8, Rgb555, Rgb565, Rgb666, Rgb888,
};
use embedded_graphics_core::prelude::*;
use embedded_graphics_core::primitives::Rectangle;

use super::levels::{Levels, is_on};
use super::lookup::Mask;

/// A display's colour type, which richer colours can be dithered to.
///
/// It is implemented for the binary, grey and RGB types of `embedded-graphics` that have fewer than
/// 8 bits a channel. For a driver with a type of its own, implement it with [`Levels::level`], or
/// put the driver's `color_converted` in between.
pub trait DitherColor: PixelColor {
    /// What stands for `color` at a pixel with this threshold.
    fn dither(color: Rgb888, threshold: u8) -> Self;
}

/// White is `On`.
impl DitherColor for BinaryColor {
    #[inline]
    fn dither(color: Rgb888, threshold: u8) -> Self {
        is_on(Gray8::from(color).luma(), threshold).into()
    }
}

/// The level of `value` among those from 0 to `last`.
#[inline(always)]
fn level(last: u8, value: u8, threshold: u8) -> u8 {
    Levels::new(u32::from(last) + 1).map_or(0, |levels| levels.level(value, threshold))
}

macro_rules! grey_colors {
    ($($name:ident),*) => {$(
        impl DitherColor for $name {
            #[inline]
            fn dither(color: Rgb888, threshold: u8) -> Self {
                Self::new(level(Self::WHITE.luma(), Gray8::from(color).luma(), threshold))
            }
        }
    )*};
}
grey_colors!(Gray2, Gray4);

macro_rules! rgb_colors {
    ($($name:ident),*) => {$(
        impl DitherColor for $name {
            #[inline]
            fn dither(color: Rgb888, threshold: u8) -> Self {
                Self::new(
                    level(Self::MAX_R, color.r(), threshold),
                    level(Self::MAX_G, color.g(), threshold),
                    level(Self::MAX_B, color.b(), threshold),
                )
            }
        }
    )*};
}
rgb_colors!(Rgb555, Bgr555, Rgb565, Bgr565, Rgb666, Bgr666);

/// A draw target that takes colours of type `C`, and dithers them onto a display with fewer.
///
/// A pixel depends only on its colour and its place, so things may be drawn in any order, and again.
///
/// ```
/// use bluetile_core::mask::{DitherTarget, Mask, MaskTable};
/// use embedded_graphics::pixelcolor::{BinaryColor, Gray8};
/// use embedded_graphics::prelude::*;
/// use embedded_graphics::primitives::{Circle, PrimitiveStyle};
///
/// let mut display = embedded_graphics::mock_display::MockDisplay::<BinaryColor>::new();
/// let mut canvas = DitherTarget::new(&mut display, Mask::new(MaskTable::SMALL, 0));
/// let grey = PrimitiveStyle::with_fill(Gray8::new(100));
/// Circle::new(Point::new(4, 4), 50).into_styled(grey).draw(&mut canvas)?;
/// # Ok::<(), core::convert::Infallible>(())
/// ```
#[derive(Debug)]
pub struct DitherTarget<'a, D, C> {
    display: &'a mut D,
    painter: Painter<'a>,
    color: PhantomData<C>,
}

impl<'a, D, C> DitherTarget<'a, D, C> {
    /// Draws on `display`, whose coordinates are those of `mask`.
    pub fn new(display: &'a mut D, mask: Mask<'a>) -> Self {
        let painter = Painter { mask, inverted: false, first: Point::zero(), run: &[] };
        Self { display, painter, color: PhantomData }
    }

    /// Draws the negative, for a display such as e-paper on which `On` is black.
    #[must_use]
    pub fn inverted(mut self) -> Self {
        self.painter.inverted = !self.painter.inverted;
        self
    }
}

/// Dithers pixels in any order, and finds a tile only once for those that follow one another.
#[derive(Debug)]
struct Painter<'a> {
    mask: Mask<'a>,
    inverted: bool,
    /// The thresholds in `run` are those from this pixel on.
    first: Point,
    run: &'a [u8],
}

impl Painter<'_> {
    #[inline]
    fn paint<T: DitherColor>(&mut self, point: Point, color: Rgb888) -> T {
        let threshold = self.threshold(point);
        if self.inverted {
            T::dither(Rgb888::new(!color.r(), !color.g(), !color.b()), !threshold)
        } else {
            T::dither(color, threshold)
        }
    }

    #[inline]
    fn threshold(&mut self, point: Point) -> u8 {
        let step = point.x.checked_sub(self.first.x).and_then(|step| usize::try_from(step).ok());
        match step.and_then(|step| self.run.get(step)) {
            Some(&threshold) if point.y == self.first.y => threshold,
            _ => {
                (self.first, self.run) = (point, self.mask.run_from(point.into()));
                self.run.first().copied().unwrap_or_default()
            }
        }
    }
}

impl<D: Dimensions, C> Dimensions for DitherTarget<'_, D, C> {
    fn bounding_box(&self) -> Rectangle {
        self.display.bounding_box()
    }
}

impl<D, C> DrawTarget for DitherTarget<'_, D, C>
where
    D: DrawTarget<Color: DitherColor>,
    C: PixelColor + Into<Rgb888>,
{
    type Color = C;
    type Error = D::Error;

    fn draw_iter<I: IntoIterator<Item = Pixel<C>>>(&mut self, pixels: I) -> Result<(), D::Error> {
        let paint =
            |Pixel(point, color): Pixel<C>| Pixel(point, self.painter.paint(point, color.into()));
        self.display.draw_iter(pixels.into_iter().map(paint))
    }

    fn fill_contiguous<I: IntoIterator<Item = C>>(
        &mut self,
        area: &Rectangle,
        colors: I,
    ) -> Result<(), D::Error> {
        let paint = |(point, color): (Point, C)| self.painter.paint(point, color.into());
        self.display.fill_contiguous(area, area.points().zip(colors).map(paint))
    }

    fn fill_solid(&mut self, area: &Rectangle, color: C) -> Result<(), D::Error> {
        self.fill_contiguous(&area.intersection(&self.bounding_box()), core::iter::repeat(color))
    }
}
