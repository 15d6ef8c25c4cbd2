//! `bluetile dither` and the files that it writes.

use bluetile::bluetile_core::mask::{BitOrder, Levels, Mask, MaskTable, PackedFormat};
use bluetile::files::Channels;

use super::{bytes, image, read, save};
use crate::common::Scratch;

/// The width fills no whole byte.
const SIZE: [u32; 2] = [61, 9];

fn grey(x: u32, y: u32) -> u8 {
    (4 * x + y) as u8
}

fn with_pictures() -> Scratch {
    let scratch = Scratch::new();
    save(&scratch, "grey.png", &image(SIZE, Channels::Gray, |x, y| vec![grey(x, y)]));
    save(
        &scratch,
        "color.png",
        &image(SIZE, Channels::Rgb, |x, y| vec![grey(x, y), 90, !grey(x, y)]),
    );
    scratch
}

#[test]
fn packed_bytes_are_those_that_firmware_makes() {
    let (scratch, mask) = (with_pictures(), Mask::new(MaskTable::SMALL, 3));
    for (count, bits, order, flags) in [
        (2, 1, BitOrder::MsbFirst, ""),
        (2, 1, BitOrder::LsbFirst, "--bit-order lsb"),
        (3, 2, BitOrder::MsbFirst, ""),
        (4, 4, BitOrder::LsbFirst, "--bits 4 --bit-order lsb"),
        (17, 8, BitOrder::MsbFirst, ""),
    ] {
        let format = PackedFormat::new(Levels::new(count).unwrap(), bits, order).unwrap();
        let row = |y: u32| {
            let (values, mut row) =
                (Vec::from_iter((0..61).map(|x| grey(x, y))), vec![0; format.bytes(61)]);
            mask.dither_row_packed([-5, 40 + y as i32], &values, format, &mut row).unwrap();
            row
        };
        let place = "--profile small --seed 3 --offset -5,40";
        scratch.ok(&format!("dither grey.png --levels {count} {place} {flags} -o a.bin"));
        assert_eq!(
            scratch.read("a.bin"),
            (0..9).flat_map(row).collect::<Vec<_>>(),
            "{count} {flags}"
        );
    }
}

#[test]
fn every_format_holds_the_same_pixels() {
    let scratch = with_pictures();
    let picture = |flags: &str| bytes(&read(&scratch.ok(&format!("dither {flags}"))));
    let black_on_white = scratch.ok("dither grey.png --palette ffffff,000000 --format bin");
    assert_eq!(
        scratch.ok("dither grey.png --format pbm"),
        [b"P4\n61 9\n", &black_on_white[..]].concat()
    );
    let bit = |i: usize| black_on_white[i / 61 * 8 + i % 61 / 8] >> (7 - i % 61 % 8) & 1;
    assert_eq!(picture("grey.png"), (0..61 * 9).map(|i| 255 - 255 * bit(i)).collect::<Vec<_>>());

    for flags in [
        "grey.png --levels 4",
        "color.png --levels 4 --gray",
        "color.png --palette 000000,ffffff,ff0000",
    ] {
        assert_eq!(picture(&format!("{flags} --bits 2")), picture(flags));
    }
    let indexed = picture("grey.png --levels 3 --bits 4");
    assert!(indexed.into_iter().step_by(3).eq(picture("grey.png --levels 3")));

    let rgb = "color.png --levels 32,64,32";
    let word = |pixel: &[u8]| {
        u16::from(pixel[0] >> 3) << 11 | u16::from(pixel[1] >> 2) << 5 | u16::from(pixel[2] >> 3)
    };
    let words: Vec<u16> = picture(rgb).chunks(3).map(word).collect();
    let packed = |order| scratch.ok(&format!("dither {rgb} --format bin --bit-order {order}"));
    assert!(packed("msb").into_iter().eq(words.iter().flat_map(|word| word.to_be_bytes())));
    assert!(packed("lsb").into_iter().eq(words.iter().flat_map(|word| word.to_le_bytes())));
}

#[test]
fn source_code_compiles_to_the_packed_bytes() {
    let scratch = with_pictures();
    for name in ["logo.h", "logo.rs"] {
        scratch.ok(&format!("dither grey.png --levels 4 --prefix logo -o {name}"));
    }
    let expected =
        [&[61, 9, 16], &scratch.ok("dither grey.png --levels 4 --format bin")[..]].concat();
    scratch.write(
        "main.c",
        "#include <stdio.h>\n#include \"logo.h\"\nint main(void) {\n\
         putchar(LOGO_WIDTH), putchar(LOGO_HEIGHT), putchar(LOGO_STRIDE);\n\
         return !fwrite(logo_pixels, sizeof logo_pixels, 1, stdout);\n}\n",
    );
    scratch.write(
        "main.rs",
        "mod logo; use logo::*; use std::io::Write; fn main() {\n\
         let shape = [LOGO_WIDTH as u8, LOGO_HEIGHT as u8, LOGO_STRIDE as u8];\n\
         std::io::stdout().write_all(&[&shape[..], &LOGO_PIXELS[..]].concat()).unwrap() }\n",
    );
    for compiler in ["cc -std=c99 -Wall -Wextra -Werror main.c", "rustc -D warnings main.rs"] {
        if scratch.tool(&format!("{compiler} -o show")).is_some() {
            let run = std::process::Command::new(scratch.path("show")).output().unwrap();
            assert_eq!(run.stdout, expected, "{compiler}");
        }
    }
}

#[test]
fn the_command_says_what_it_made_of_a_colour_image() {
    let scratch = with_pictures();
    save(&scratch, "clear.png", &image(SIZE, Channels::GrayAlpha, |_, _| vec![0, 0]));
    let run = scratch.run("dither color.png --levels 2");
    assert!(run.stderr.contains("each channel gets 2 levels"), "{}", run.stderr);
    assert_eq!(read(&run.stdout).channels(), Channels::Rgb);
    assert!(scratch.run("dither color.png --levels 4 -o a.bin").stderr.contains("as 4 greys"));
    assert_eq!(read(&scratch.ok("dither color.png")).channels(), Channels::Gray);
    let run = scratch.run("dither clear.png");
    assert!(run.stderr.contains("laid on white") && bytes(&read(&run.stdout)) == [255; 61 * 9]);
}

#[test]
fn wrong_requests_to_dither_are_refused() {
    let scratch = with_pictures();
    for (flags, cause) in [
        ("--levels 1", "2 to 256 levels"),
        ("--levels 4,300,4", "2 to 256 levels"),
        ("--levels 4,4", "one number or three"),
        ("--levels 4,4,4 --gray", "not three"),
        ("--levels 4 --palette 000000,ffffff", "cannot be used with"),
        ("--palette 000000,#000000", "two different"),
        ("--palette 000000,fff", "\"fff\" is no colour"),
        ("--palette 000000,+fffff", "is no colour"),
        ("--levels 4 -o a.pbm", "only black and white"),
        ("--levels 5 --bits 2 -o a.bin", "at least 4"),
        ("--bits 3 -o a.bin", "not 3"),
        ("--bits 16 -o a.png", "leave out --bits"),
        ("--bit-order lsb -o a.png", "leave out --bit-order"),
        ("--prefix logo -o a.bin", "--prefix is for"),
        ("--prefix 2go -o a.c", "cannot begin a name"),
        ("--offset 0,2147483647", "smaller --offset"),
        ("-o a.jpg", "names no format"),
        ("-o grey.png", "grey.png"),
    ] {
        scratch.refuses(&format!("dither grey.png {flags}"), 2, cause);
    }
    scratch.refuses("dither none.png -o a.png", 1, "none.png");
}
