//! Threshold masks, with their table in each place.

use bluetile::bluetile_core::mask::{Levels, Mask, MaskTable};
use bluetile::files::TableFile;

use crate::common::Scratch;
use crate::export::twin::{Query, Twin};

pub(crate) fn masks() -> Vec<Twin> {
    let scratch = Scratch::new();
    let twin = |flags: &str, table: MaskTable| {
        let mut twin = Twin::export(&scratch, &format!("sampler {flags}"));
        let mut texture = "";
        if flags.contains("--texture") {
            (twin, texture) = (twin.with_atlas(&scratch.read("table.png")), "atlas, ");
        }
        let calls = format!(
            "bluetile_mask_threshold({texture}q.seed, q.cell), \
             u32(bluetile_mask_threshold_f32({texture}bluetile_mask_channel(q.seed, 3u), q.cell) * 512.0), \
             bluetile_mask_dither({texture}q.seed, q.cell, q.index % 256u, 2u + q.index / 256u % 255u)"
        );
        twin.call(&calls, |q: Query| {
            let (mask, levels) = (Mask::new(table, q.seed), Levels::new(2 + q.index / 256 % 255));
            let level = mask.dither(q.cell, q.index as u8, levels.unwrap());
            let other = u32::from(mask.channel(3).threshold(q.cell));
            [mask.threshold(q.cell).into(), 2 * other + 1, level.into()]
        })
    };
    // A large table in the source is slow to compile, and is compiled again for each read.
    let threshold = |q: Query| [Mask::new(MaskTable::BLUE, q.seed).threshold(q.cell).into()];
    let mut twins = vec![
        Twin::export(&scratch, "sampler --method mask")
            .call("bluetile_mask_threshold(q.seed, q.cell)", threshold),
        twin("--method mask --texture table.png", MaskTable::BLUE),
        twin("--profile small --buffer words.bin", MaskTable::SMALL),
    ];
    // Odd sides, whose tables end within a word, and every other number of colours.
    for (colors, side, place) in
        [(1, 7, ""), (3, 5, "--buffer words.bin"), (3, 5, "--texture table.png")]
    {
        let thresholds = (0..u32::pow(colors, 4) * side * side).map(|i| (i * i % 257) as u8);
        let payload: Vec<_> =
            [colors as u8, 0, side as u8, 0].into_iter().chain(thresholds).collect();
        let table = MaskTable::from_payload(&payload).unwrap();
        scratch.write("a.table", TableFile::from(table).as_bytes());
        twins.push(twin(&format!("a.table {place}"), table));
    }
    twins
}
