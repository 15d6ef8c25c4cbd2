//! Drawing through the `embedded-graphics` adapter gives the pixels of `Mask::dither`.

#![cfg(feature = "embedded-graphics")]

use bluetile_core::mask::{DitherColor, DitherTarget, Levels, Mask, MaskTable};
use embedded_graphics::mock_display::MockDisplay;
use embedded_graphics::pixelcolor::{BinaryColor, Gray2, Gray8, Rgb565, Rgb888};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

const MASK: Mask = Mask::new(MaskTable::SMALL, 5);
const AREA: Rectangle = Rectangle::new(Point::new(3, 2), Size::new(55, 40));

fn ramp(point: Point) -> u8 {
    (point.x * 4 + point.y) as u8
}

fn level(point: Point, value: u8, count: u32) -> u8 {
    MASK.dither(point.into(), value, Levels::new(count).unwrap())
}

/// Draws as one block, and as single pixels from the last to the first.
fn assert_drawn<C, T>(color: impl Fn(Point) -> C, expected: impl Fn(Point) -> T)
where
    C: PixelColor + Into<Rgb888>,
    T: DitherColor + std::fmt::Debug,
{
    let (mut block, mut single) = (MockDisplay::<T>::new(), MockDisplay::<T>::new());
    DitherTarget::new(&mut block, MASK).fill_contiguous(&AREA, AREA.points().map(&color)).unwrap();
    let pixels: Vec<_> = AREA.points().map(|point| Pixel(point, color(point))).collect();
    DitherTarget::new(&mut single, MASK).draw_iter(pixels.into_iter().rev()).unwrap();
    for point in AREA.points() {
        assert_eq!([block.get_pixel(point), single.get_pixel(point)], [Some(expected(point)); 2]);
    }
}

#[test]
fn grey_and_colour_land_on_each_kind_of_display() {
    let grey = |point| Gray8::new(ramp(point));
    assert_drawn(grey, |point| BinaryColor::from(level(point, ramp(point), 2) == 1));
    assert_drawn(grey, |point| Gray2::new(level(point, ramp(point), 4)));
    assert_drawn(|_| Rgb888::GREEN, |point| BinaryColor::from(level(point, 149, 2) == 1));
    assert_drawn(
        |point| Rgb888::new(ramp(point), 77, 255),
        |point| Rgb565::new(level(point, ramp(point), 32), level(point, 77, 64), 31),
    );
}

#[test]
fn an_inverted_fill_is_the_negative_and_stays_on_the_display() {
    let mut display = MockDisplay::<BinaryColor>::new();
    let vast = Rectangle::with_center(Point::zero(), Size::new_equal(1 << 30));
    DitherTarget::new(&mut display, MASK).inverted().fill_solid(&vast, Gray8::new(60)).unwrap();
    for point in display.bounding_box().points() {
        assert_eq!(display.get_pixel(point), Some((level(point, 60, 2) == 0).into()));
    }
}
