//! The exported shaders: WGSL drawn on an adapter, GLSL and HLSL compiled by glslang.

use bluetile::files::Channels;

use super::headless::{draw, draw_rgb};
use super::pictures::{
    BANDS, Plane, gray_gravel, image, load, render, save, save_bands, with_texture,
};
use crate::common::Scratch;
use crate::export::device::Gpu;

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
            let difference = largest_difference(
                &draw(gpu, &shader, color, &atlas, 512),
                &Plane::of(&written, 0),
            );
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
            largest_difference(&draw(gpu, &shader, color, &atlas, 256), &Plane::of(&written, 0))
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
                let drawn = draw(gpu, &shader, &color, &atlas, 256);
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
fn glsl_without_derivatives_suits_a_vertex_shader() {
    let scratch = with_texture("--colors 2 --tile 8");
    let main = "uniform sampler2D atlas; in vec2 uv;
        void main() { gl_Position = sand_texture_grad(atlas, uv, vec2(0.0), vec2(0.0)); }";
    let export = export(&scratch, "--lang glsl --prefix sand");
    scratch
        .write("a.vert", format!("#version 300 es\n#define SAND_NO_DERIVATIVES\n{export}{main}"));
    scratch.tool("glslangValidator a.vert");
}

/// Bumps with waves of 19 to 31 pixels: their height from -1 to 1, and its slopes along x and y.
fn bumps(x: usize, y: usize) -> [f64; 3] {
    let waves = [[0.21, 0.05], [-0.09, 0.31], [0.17, -0.19]];
    waves.iter().fold([0.0; 3], |sum, [along_x, along_y]| {
        let (sin, cos) = f64::sin_cos(along_x * x as f64 + along_y * y as f64);
        [sum[0] + sin / 3.0, sum[1] + along_x * cos / 3.0, sum[2] + along_y * cos / 3.0]
    })
}

/// On a sphere, seen from two opposite sides, a normal map must bend the normals as its own height
/// map, drawn by `bluetile_triplanar`, would bend the surface. To keep the pictures, name a folder
/// in `BLUETILE_PICTURES`.
#[test]
fn triplanar_normals_follow_the_heights_on_a_sphere() {
    const SIDE: usize = 512;
    // The sphere's radius on the screen and in the texture, and the bumps' amplitude, in pixels.
    const RADIUS: f64 = 250.0;
    const TEXELS: f64 = 96.0;
    const AMPLITUDE: f64 = 3.0;
    let Some(gpu) = Gpu::get() else { return };
    let scratch = Scratch::new();
    let heights = image([256; 2], Channels::Gray, 8, |x, y, _| 128.0 + 127.0 * bumps(x, y)[0]);
    let normals = image([256; 2], Channels::Rgb, 8, |x, y, channel| {
        // Green points up, and y down.
        let [_, right, down] = bumps(x, y).map(|slope| AMPLITUDE * slope);
        128.0 + 127.5 * [-right, down, 1.0][channel] / right.hypot(down).hypot(1.0)
    });
    save(&scratch, "heights.png", &heights);
    save(&scratch, "normals.png", &normals);
    scratch.ok("texture build heights.png --map normal=normals.png --colors 2 --tile 64 -o t");
    let heights = Plane::of(&load(scratch.path("t/color.png")), 0);
    let normals = [0, 1, 2].map(|channel| Plane::of(&load(scratch.path("t/normal.png")), channel));
    let flat = Plane::from_fn([4; 2], |_, _| 128.0);

    for facing in [1.0, -1.0] {
        // The view's axes in the world. It looks at the place where three projections meet.
        let shader = export(&scratch, "--lang wgsl")
            + &format!(
                "const TOWARDS = normalize(vec3f({facing:?}));
                const RIGHT = normalize(cross(vec3f(0.0, 1.0, 0.0), TOWARDS));
                const VIEW = mat3x3f(RIGHT, cross(TOWARDS, RIGHT), TOWARDS);
                fn sphere(pixel: vec2f) -> vec3f {{
                    let disk = (pixel - {SIDE}.0 / 2.0) / vec2f({RADIUS:?}, -{RADIUS:?});
                    return VIEW * vec3f(disk, sqrt(max(1.0 - dot(disk, disk), 0.0)));
                }}"
            );
        let surface =
            format!("atlas, trilinear, sphere(pixel) * {TEXELS:?} / 64.0, sphere(pixel), 32.0");
        let height = format!("bluetile_triplanar({surface})");
        let [height, ..] = draw_rgb(gpu, &shader, &height, [&heights; 3], SIDE as u32);
        let bend = |atlas, strength: &str| {
            let normal = format!("bluetile_triplanar_normal({surface}, vec2f({strength}))");
            let in_view = format!("vec4f({normal} * VIEW * 0.5 + 0.5, 1.0)");
            draw_rgb(gpu, &shader, &in_view, atlas, SIDE as u32)
        };

        let sphere = |x: usize, y: usize| {
            let [u, v] = [x, y].map(|c| (c as f64 + 0.5 - SIDE as f64 / 2.0) / RADIUS);
            [u, -v, (1.0 - u * u - v * v).sqrt()]
        };
        let displaced = |x, y| {
            let radius = TEXELS + AMPLITUDE * (height.at(x, y) - 128.0) / 127.0;
            sphere(x, y).map(|c| c * radius)
        };
        let true_normal = |x: usize, y: usize| {
            let step = |from: [f64; 3], to: [f64; 3]| [0, 1, 2].map(|i| to[i] - from[i]);
            let right = step(displaced(x - 2, y), displaced(x + 2, y));
            let up = step(displaced(x, y + 2), displaced(x, y - 2));
            [[1, 2], [2, 0], [0, 1]].map(|[i, j]| right[i] * up[j] - right[j] * up[i])
        };
        // The angle in degrees that three quarters of the sphere stay within. Cuts and blends add
        // slopes to the heights that no normal map knows of.
        let error = |drawn: &[Plane; 3], truth: &dyn Fn(usize, usize) -> [f64; 3]| {
            let pixels = (0..SIDE * SIDE).step_by(7).map(|i| (i % SIDE, i / SIDE));
            let angle = |(x, y)| {
                let (found, truth) =
                    ([0, 1, 2].map(|i| drawn[i].at(x, y) / 127.5 - 1.0), truth(x, y));
                let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| a[i] * b[i]).sum::<f64>();
                let lengths = (dot(found, found) * dot(truth, truth)).sqrt();
                (dot(found, truth) / lengths).min(1.0).acos().to_degrees()
            };
            let mut angles: Vec<_> =
                pixels.filter(|&(x, y)| sphere(x, y)[2] > 0.5).map(angle).collect();
            angles.sort_by(f64::total_cmp);
            angles[angles.len() * 3 / 4]
        };

        let bent = bend(normals.each_ref(), "1.0, 1.0");
        let right = error(&bent, &true_normal);
        let green_down = error(&bend(normals.each_ref(), "1.0, -1.0"), &true_normal);
        let unbent = error(&bend([&flat; 3], "1.0, 1.0"), &sphere);
        let figures =
            format!("{right:.1}°, {green_down:.1}° with green down, {unbent:.2}° if flat");
        println!("{figures}");
        if let Some(folder) = std::env::var_os("BLUETILE_PICTURES") {
            let picture =
                image([2 * SIDE as u32, SIDE as u32], Channels::Rgb, 8, |x, y, channel| {
                    let plane = if x < SIDE { &height } else { &bent[channel] };
                    if sphere(x % SIDE, y)[2] > 0.0 { plane.at(x % SIDE, y) } else { 255.0 }
                });
            let path = std::path::Path::new(&folder).join(format!("triplanar{facing:+}.png"));
            picture.write_png(std::fs::File::create(path).unwrap()).unwrap();
        }
        // Level 128 itself leans by 0.3°.
        assert!(right < 5.0 && green_down > 20.0 && unbent < 0.4, "{figures}");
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
    scratch.refuses(&format!("export texture t -o t.wgsl {flags}"), 2, "--buffer");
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
    let drawn = draw(
        gpu,
        &(shader + &reader),
        "bluetile_texture(atlas, trilinear, pixel / 8.0)",
        &atlas,
        256,
    );
    let written = Plane::of(&render(&scratch, &format!("t --size 256x32 {flags}")), 0);
    assert!(largest_difference(&drawn.crop([0, 0], [256, 32]), &written) <= 1.0);
}
