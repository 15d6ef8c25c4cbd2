//! `bluetile mask`.

use std::io::Read;

use bluetile::bluetile_core::mask::{Mask, MaskTable};
use bluetile::files::Channels;

use super::measures::{SIDE, Thresholds};
use super::{bytes, image, read};
use crate::common::{Scratch, fixture};

#[test]
fn pictures_and_arrays_hold_the_thresholds_of_core() {
    let scratch = Scratch::new();
    for channels in [Channels::Gray, Channels::GrayAlpha, Channels::Rgb, Channels::Rgba] {
        let (count, mask) = (channels.count() as u32, Mask::new(MaskTable::SMALL, 9));
        let expected = image([2100, 70], channels, |x, y| {
            (0..count).map(|c| mask.channel(c).threshold([x as i32 - 50, y as i32 - 3])).collect()
        });
        let line = format!(
            "mask --size 2100x70 --offset -50,-3 --profile small --seed 9 --channels {count}"
        );
        assert_eq!(read(&scratch.ok(&line)), expected);

        scratch.ok(&format!("{line} -o a.npy --threads 1"));
        let array = scratch.read("a.npy");
        let shape = if count == 1 { "(70, 2100)".into() } else { format!("(70, 2100, {count})") };
        let (header, data) = array.split_at(array.len() - bytes(&expected).len());
        let header = String::from_utf8_lossy(header);
        assert!(header.contains("'|u1'") && header.contains(&shape), "{header}");
        assert_eq!(data, bytes(&expected));
    }
}

#[test]
fn seamless_masks_are_as_smooth_across_their_edges_as_within() {
    let scratch = Scratch::new();
    for (flags, size) in
        [("", [128, 128]), ("--profile small --seed 4", [64, 64]), ("--size 96x32", [96, 32])]
    {
        let texture = read(&scratch.ok(&format!("mask --seamless {flags}")));
        assert_eq!(texture.size(), size.map(|side| side as u32));
        let tile = bytes(&texture);
        let repeated = |i: usize| tile[i / SIDE % size[1] * size[0] + i % SIDE % size[0]];
        let errors = Thresholds((0..SIDE * SIDE).map(repeated).collect()).errors(2.0, 4);
        // A window that is cut from the endless mask has 0.018 there.
        let on_seam = errors.root_mean(|[x, y]| x % size[0] == 0 || y % size[1] == 0);
        assert!(on_seam < 0.0095, "{flags}: {on_seam}");
    }
}

#[test]
fn the_seamless_packing_has_flat_and_uncorrelated_channels() {
    let texture = bytes(&read(&Scratch::new().ok("mask --seamless --channels 4")));
    let channel = |c: usize| texture.iter().skip(c).step_by(4).map(|&t| f64::from(t) - 127.5);
    let dot = |a, b| channel(a).zip(channel(b)).map(|(a, b)| a * b).sum::<f64>();
    for a in 0..4 {
        assert_eq!((channel(a).sum::<f64>(), dot(a, a)), (0.0, 128.0 * 128.0 * 65535.0 / 12.0));
        assert!((0..a).all(|b| dot(a, b).abs() < 0.04 * dot(a, a)));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    let mut child = scratch.command("mask --size 1000x1000 --channels 3").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let run = child.wait_with_output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
}

#[test]
fn wrong_requests_for_masks_are_refused() {
    let scratch = Scratch::new();
    scratch.write("points.table", std::fs::read(fixture("tables/ldbn-v1.table")).unwrap());
    scratch.write("mask.table", std::fs::read(fixture("tables/mask-v1.table")).unwrap());
    for (line, cause) in [
        ("mask -o a.png", "--size"),
        ("mask --size 0x5 -o a.png", "no pixels"),
        ("mask --size 20000x20000 -o a.png", "over the limit"),
        ("mask --size 8x8 --offset 2147483641,0 -o a.png", "smaller --offset"),
        ("mask --size 8x8 --channels 5 -o a.png", "1 to 4"),
        ("mask --size 100x64 --seamless -o a.png", "128x64"),
        ("mask --size 8x8 -o a.jpg", ".png or .npy"),
        ("mask --size 8x8 --backend gpu -o a.png", "CPU only"),
        ("mask --size 8x8 --table points.table -o a.png", "not a mask"),
        ("mask --size 8x8 --table mask.table --format png -o mask.table", "mask.table"),
        ("sample --table mask.table", "holds no points"),
    ] {
        scratch.refuses(line, 2, cause);
    }
    scratch.ok("mask --size 8x8 --offset 2147483640,-2147483648");
}
