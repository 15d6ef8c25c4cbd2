//! The example that draws scattered shapes. `BLUETILE_PICTURES=DIR` saves its picture.

use bluetile::bluetile_core::Cells;
use bluetile::bluetile_core::scatter::{Scatter, ScatterTable};
use bluetile::files::{Channels, Image, Samples};

use super::device::Gpu;
use super::twin::Twin;
use crate::common::Scratch;

const SIZE: [u32; 2] = [896, 364];
const PIXELS_PER_CELL: f64 = 14.0;

#[test]
fn the_meadow_has_a_star_on_each_of_cores_points_and_none_on_its_path() {
    let Some(gpu) = Gpu::get() else { return };
    let flags = "sampler --method scatter --density-function --buffer words.bin";
    let twin = Twin::export(&Scratch::new(), flags);
    let source = format!(
        "{}{}fn bluetile_table_entry(at: u32) -> u32 {{ return words[at]; }}
        @fragment fn paint(@builtin(position) pixel: vec4f) -> @location(0) vec4u {{
            return vec4u(vec3u(meadow(pixel.xy / {PIXELS_PER_CELL:?}) * 255.0 + 0.5), 0u);
        }}",
        twin.wgsl,
        include_str!("../../host/examples/meadow.wgsl")
    );
    let pixels = gpu.draw(&source, &twin.words, std::slice::from_ref(&twin.atlas), SIZE);
    if let Some(folder) = std::env::var_os("BLUETILE_PICTURES") {
        let bytes = pixels.iter().flat_map(|pixel| [0, 1, 2].map(|i| pixel[i] as u8)).collect();
        let file = std::fs::File::create(std::path::Path::new(&folder).join("meadow.png")).unwrap();
        Image::new(SIZE, Channels::Rgb, Samples::Eight(bytes)).unwrap().write_png(file).unwrap();
    }

    let stars = Scatter::new(ScatterTable::BLUE, 7).layer(0..4096);
    let mut seen = [0; 2];
    for star in stars.ranked_points(Cells::new([0, 0], [64, 26]).unwrap()) {
        let [x, y] = star.point.to_f64();
        let density = ((y - 13.0 - 5.0 * (x / 9.0).sin()).abs() - 3.0) / 7.0;
        let [column, row] = [x, y].map(|along| (along * PIXELS_PER_CELL) as usize);
        let [red, _, blue, _] = pixels[row * SIZE[0] as usize + column];
        let is_kept = density > f64::from(star.rank) / 4096.0;
        assert_eq!(red > 200 && blue < 70, is_kept, "{star:?}");
        seen[usize::from(is_kept)] += 1;
    }
    assert!(seen[0] > 20 && seen[1] > 20, "{seen:?}");
}
