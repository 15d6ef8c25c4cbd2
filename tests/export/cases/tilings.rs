//! The colour functions.

use bluetile::bluetile_core::tiling::*;
use bluetile::files::{Channels, Image, Samples};
use bluetile::tiling::Weights;
use bluetile::{DensityMap, Silent, Tone};

use crate::common::Scratch;
use crate::export::twin::Twin;

pub(crate) fn tilings() -> Vec<Twin> {
    let (scratch, mut twins) = (Scratch::new(), Vec::new());
    let mut add = |flags: &str, function: &dyn ColorFunction| {
        let export = Twin::export(&scratch, &format!("tiling --seed 9 {flags}"));
        twins.push(
            export.call("bluetile_corner_color(q.cell)", |q| [function.color(q.cell).into()]),
        );
    };
    for count in [2, 7, 64] {
        let (colors, flags) = (Colors::new(count).unwrap(), format!("--colors {count} --method"));
        add(&format!("{flags} hash"), &HashTiling::new(colors, 9));
        add(&format!("{flags} permutation"), &PermutationTiling::new(colors, 9));
        add(&format!("{flags} compact"), &CompactTiling::new(colors, 9));
        let halton = HaltonTiling::new(colors, [50_000, 70_000], 9).unwrap();
        add(&format!("{flags} halton --size 50000x70000"), &halton);
    }

    let maps = [("a.png", 7), ("b.png", 50), ("c.png", 111)].map(|(name, step)| {
        let levels = (0..48u8).map(|i| i.wrapping_mul(step) | 1).collect();
        let image = Image::new([8, 6], Channels::Gray, Samples::Eight(levels)).unwrap();
        image.write_png(std::fs::File::create(scratch.path(name)).unwrap()).unwrap();
        DensityMap::from_image(&image, Tone::Brightness).flipped()
    });
    let weights = Weights::new(&maps, [120, 90], &Silent).unwrap();
    for buffer in ["", "--buffer words.bin"] {
        add(&format!("--size 120x90 {buffer} --weights a.png b.png c.png"), &weights.tiling(9));
    }

    let moved = Twin::export(&scratch, "tiling --colors 5 --size 4x4 --origin -2147483648,7");
    twins.push(moved.call("bluetile_corner_color(q.cell)", |q| {
        let corner = [q.cell[0].wrapping_add(i32::MIN), q.cell[1].wrapping_add(7)];
        [HashTiling::new(Colors::new(5).unwrap(), 0).color(corner).into()]
    }));
    twins
}
