//! The exported shaders: WGSL drawn on an adapter, GLSL and HLSL compiled by glslang.

use super::headless::Gpu;
use super::pictures::{BANDS, Plane, gray_gravel, load, render, save, save_bands, with_texture};
use crate::common::Scratch;

/// Flags for `texture build`, and flags for tilings of that texture. They reach every piece.
fn cases() -> Vec<(&'static str, Vec<String>)> {
    let steered = format!("{BANDS} --extent 11x7 --seed 3");
    let eight = format!("{BANDS} w0.png w1.png w2.png w1.png w1.png --extent 20x20");
    let cases: [(_, &[&str]); 7] = [
        ("--colors 2", &["", "--method compact"]),
        (
            "--colors 3",
            &["--seed 9000000000", "--method halton", "--method permutation --seed 1", &steered],
        ),
        ("--colors 6", &["--method halton --seed 4 --extent 20x30", "--method compact"]),
        ("--colors 3 --set compact", &[""]),
        ("--colors 4 --set compact", &["--seed 2"]),
        ("--colors 3 --exclude 0,2", &[&steered]),
        ("--colors 8 --exclude 0,2 3,5", &[&eight]),
    ];
    cases
        .map(|(build, tilings)| (build, tilings.iter().map(|&flags| flags.into()).collect()))
        .into()
}

fn export(scratch: &Scratch, flags: &str) -> String {
    String::from_utf8(scratch.ok(&format!("export texture t {flags}"))).unwrap()
}

fn largest_difference(a: &Plane, b: &Plane) -> f64 {
    assert_eq!((a.width, a.height()), (b.width, b.height()));
    a.levels.iter().zip(&b.levels).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn wgsl_draws_what_render_writes() {
    let Some(gpu) = Gpu::get() else { return };
    for (build, tilings) in cases() {
        let scratch = with_texture(&format!("{build} --tile 12"));
        save_bands(&scratch);
        let atlas = Plane::of(&load(scratch.path("t/color.png")), 0);
        for flags in tilings {
            let shader = export(&scratch, &format!("--lang wgsl {flags}"));
            assert_eq!(shader.matches("textureSample").count(), 1);
            let color = "bluetile_texture(atlas, trilinear, (pixel - vec2f(170.0, 205.0)) / 12.0)";
            let written = render(&scratch, &format!("t --size 512x512 --offset -170,-205 {flags}"));
            let difference =
                largest_difference(&gpu.draw(&shader, color, &atlas, 512), &Plane::of(&written, 0));
            // The filter's weights are rounded.
            assert!(difference <= 1.0, "{build}, {flags}: off by {difference}");
        }
    }
}

#[test]
fn wgsl_is_exact_at_the_ends_of_the_plane() {
    let Some(gpu) = Gpu::get() else { return };
    let scratch = with_texture("--tile 8");
    let atlas = Plane::of(&load(scratch.path("t/color.png")), 0);
    let color = "textureSampleLevel(atlas, trilinear, far_atlas_point(
        vec2i(2147483616, -2147483648) + vec2i(pixel / 8.0), fract(pixel / 8.0)), 0.0)";
    for method in ["hash", "halton", "compact"] {
        let shader =
            export(&scratch, &format!("--lang wgsl --prefix far --method {method} --seed 1"));
        let window = "--size 256x256 --offset 17179868928,-17179869184";
        let written = render(&scratch, &format!("t {window} --method {method} --seed 1"));
        assert!(
            largest_difference(&gpu.draw(&shader, color, &atlas, 256), &Plane::of(&written, 0))
                <= 1.0
        );
    }
}

#[test]
fn wgsl_shows_no_lines_when_minified() {
    let Some(gpu) = Gpu::get() else { return };
    let steered = format!("{BANDS} --extent 24x24");
    for (build, flags) in [("", ""), ("--exclude 0,2", steered.as_str())] {
        let scratch = Scratch::new();
        save(&scratch, "gravel.png", &gray_gravel(256, 3));
        save_bands(&scratch);
        scratch.ok(&format!("texture build gravel.png --tile 64 -o t {build}"));
        let atlas = Plane::of(&load(scratch.path("t/color.png")), 0);
        let shader = export(&scratch, &format!("--lang wgsl {flags}"));
        let whole = Plane::of(&render(&scratch, &format!("t --size 2064x2064 {flags}")), 0);
        for factor in [2, 4, 8] {
            // The shift has filters straddle the borders, and puts those within blocks of 2 × 2
            // pixels, where implicit gradients jump. The truth is the whole image, filtered alike.
            let (tile, small) = (64 / factor, whole.shrunk(factor));
            let truth = Plane::from_fn([256; 2], |x, y| small.crop([x, y], [2; 2]).mean());
            let uv = format!("(pixel + 0.51) / {tile}.0");
            let [ours, naive] = [
                format!("bluetile_texture(atlas, trilinear, {uv})"),
                format!("textureSample(atlas, trilinear, bluetile_atlas_uv({uv}))"),
            ]
            .map(|color| {
                let drawn = gpu.draw(&shader, &color, &atlas, 256);
                let on_border = (0..256 * 256)
                    .filter(|i| (i % 256 + 1) % tile == 0 || (i / 256 + 1) % tile == 0);
                let error = |i: usize| (drawn.levels[i] - truth.levels[i]).abs();
                on_border.clone().map(error).sum::<f64>() / on_border.count() as f64
            });
            let step =
                Plane::from_fn([255; 2], |x, y| (truth.at(x + 1, y) - truth.at(x, y)).abs()).mean();
            let figures = format!(
                "{build:?} at 1/{factor}: error {:.2} steps, {:.2} without gradients",
                ours / step,
                naive / step
            );
            println!("{figures}");
            assert!(ours < step / 3.0 && naive > 2.0 * ours, "{figures}");
        }
    }
}

#[test]
fn glsl_and_hlsl_compile() {
    let glsl = "uniform sampler2D atlas; in vec2 uv; out vec4 color;
        void main() { color = bluetile_texture(atlas, uv) + other_texture(atlas, uv); }";
    let hlsl = "Texture2D atlas : register(t0); SamplerState trilinear : register(s1);
        float4 main(float2 uv : TEXCOORD0) : SV_Target {
            return bluetile_texture(atlas, trilinear, uv) + other_texture(atlas, trilinear, uv);
        }";
    for (build, tilings) in cases() {
        let scratch = with_texture(&format!("{build} --tile 8"));
        save_bands(&scratch);
        for flags in tilings {
            // Two exports go into one program.
            let both = |language: &str| {
                let flags = format!("--lang {language} {flags}");
                export(&scratch, &flags) + &export(&scratch, &format!("{flags} --prefix other"))
            };
            scratch.compile_shaders(&(both("glsl") + glsl), &(both("hlsl") + hlsl));
        }
    }
}

#[test]
fn the_language_comes_from_the_flag_or_the_extension() {
    let scratch = with_texture("--colors 2 --tile 8");
    for (file, language) in [
        ("a.wgsl", "wgsl"),
        ("a.HLSL", "hlsl"),
        ("a.gdshaderinc", "glsl"),
        ("a.txt --lang GLSL", "glsl"),
    ] {
        scratch.ok(&format!("export texture t -o {file}"));
        let written = scratch.read(file.split(' ').next().unwrap());
        assert_eq!(written, export(&scratch, &format!("--lang {language}")).as_bytes());
    }
    scratch.refuses("export texture t", 2, "--lang");
    scratch.refuses("export texture t -o b.txt", 2, "--lang");
    scratch.refuses("export texture t -o b.glsl --prefix 2d", 2, "cannot begin a name");
}

#[test]
fn fine_weights_go_into_a_file_that_the_shader_reads() {
    let scratch = with_texture("--colors 2 --tile 8");
    (0..2).for_each(|color| save(&scratch, &format!("w{color}.png"), &gray_gravel(70, color)));
    let flags = "--weights w0.png w1.png --extent 150x150";
    scratch.refuses(&format!("export texture t -o t.wgsl {flags}"), 2, "give --buffer FILE");
    let shader = export(&scratch, &format!("--lang wgsl --buffer field.bin {flags}"));
    let words: Vec<_> = scratch
        .read("field.bin")
        .as_chunks()
        .0
        .iter()
        .map(|&word| u32::from_le_bytes(word))
        .collect();
    assert_eq!(words.len(), 70 * 70 * 2);

    let Some(gpu) = Gpu::get() else { return };
    // Only the first rows of the field are in view.
    let words = format!("{:?}", &words[..280]).replace(['[', ']'], "");
    let reader = format!(
        "const FIELD = array<u32, 280>({words});
        fn bluetile_field_entry(index: u32) -> u32 {{ return FIELD[index]; }}"
    );
    let atlas = Plane::of(&load(scratch.path("t/color.png")), 0);
    let drawn = gpu.draw(
        &(shader + &reader),
        "bluetile_texture(atlas, trilinear, pixel / 8.0)",
        &atlas,
        256,
    );
    let written = Plane::of(&render(&scratch, &format!("t --size 256x32 {flags}")), 0);
    assert!(largest_difference(&drawn.crop([0, 0], [256, 32]), &written) <= 1.0);
}
