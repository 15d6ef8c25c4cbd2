//! Whole programs around a twin. In a fragment shader, pixel (x, y) is query x of call y.

use std::collections::BTreeSet;

use super::twin::Twin;

/// The words in a row of the texture that stands for a buffer where there is none.
pub(super) const WORDS_PER_ROW: u32 = 1024;

/// The queries that a Godot material checks, all in one pixel.
const GODOT_QUERIES: usize = 30;

/// The end of every WGSL module. `device.rs` and the browser bind these.
pub(super) const WGSL_BINDINGS: &str = "
@group(0) @binding(0) var<storage> words: array<u32>;
@group(0) @binding(1) var atlas: texture_2d<f32>;
@group(0) @binding(2) var trilinear: sampler;
@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i & 2u) * 2.0 - 1.0, 0.0, 1.0);
}
";

/// A module without its [`WGSL_BINDINGS`].
pub(super) fn wgsl(twin: &Twin) -> String {
    let reader = reader(twin, "fn NAME(at: u32) -> u32 { return words[at]; }");
    format!(
        "diagnostic(off, derivative_uniformity);\n{}{reader}{}{}
        @fragment fn paint(@builtin(position) pixel: vec4f) -> @location(0) vec4u {{
            // Never true. Mesa compiles a shader twice if it is sure to write every pixel.
            if (pixel.x < 0.0) {{ discard; }}
            let q = query(u32(pixel.x));
            let which = u32(pixel.y);
            {}
        }}",
        twin.wgsl,
        include_str!("queries.wgsl"),
        twin.functions[0],
        choose_call(twin)
    )
}

/// A fragment shader without its `#version`.
pub(super) fn glsl(twin: &Twin) -> String {
    format!(
        "precision highp int;\nuniform highp sampler2D atlas;\n{}
        out uvec4 result;
        void main() {{ result = answer(query(uint(gl_FragCoord.x)), uint(gl_FragCoord.y)); }}",
        glsl_functions(twin)
    )
}

pub(super) fn hlsl(twin: &Twin) -> String {
    let reader = reader(twin, "Buffer<uint> words; uint NAME(uint at) { return words[at]; }");
    format!(
        "Texture2D atlas : register(t1); SamplerState trilinear : register(s2);\n{reader}{}{}
        uint4 main(float4 pixel : SV_Position) : SV_Target {{
            Query q = query(uint(pixel.x));
            uint which = uint(pixel.y);
            {}
        }}",
        twin.hlsl,
        glsl_to_hlsl(&glsl_helpers(twin)),
        glsl_to_hlsl(&wgsl_to_glsl(&choose_call(twin)))
    )
}

/// A spatial shader that is green where it finds core's values, and red otherwise.
pub(super) fn godot_spatial(twin: &Twin) -> String {
    let vector = |[a, b, c, d]: &[u32; 4]| format!("uvec4({a}u, {b}u, {c}u, {d}u)");
    let expected = twin.calls.iter().flat_map(|call| &call.expected[..GODOT_QUERIES]);
    let expected: Vec<_> = expected.map(vector).collect();
    format!(
        "shader_type spatial;\nrender_mode unshaded;\n{}{}
        const uvec4 EXPECTED[{count}] = {{{}}};
        void fragment() {{
            // Only the pixels in the middle are looked at.
            uint due = distance(FRAGCOORD.xy, VIEWPORT_SIZE / 2.0) < 1.0 ? {count}u : 0u;
            ALBEDO = vec3(0.0, float(due > 0u), 0.0);
            for (uint nth = 0u; nth < due; nth++) {{
                uvec4 found = answer(query(nth % {GODOT_QUERIES}u), nth / {GODOT_QUERIES}u);
                uvec4 apart = max(found, EXPECTED[nth]) - min(found, EXPECTED[nth]);
                if (any(greaterThan(apart, uvec4({}u)))) {{ ALBEDO = vec3(1.0, 0.0, 0.0); }}
            }}
        }}",
        clashing_uniforms(twin),
        glsl_functions(twin),
        expected.join(", "),
        twin.tolerance,
        count = expected.len()
    )
}

pub(super) fn godot_canvas(twin: &Twin) -> String {
    format!(
        "shader_type canvas_item;\n{}{}
        void fragment() {{ COLOR = vec4(answer(query(uint(UV.x)), uint(UV.y))); }}",
        clashing_uniforms(twin),
        glsl_functions(twin)
    )
}

/// A particle shader, with the calls that need no derivatives.
pub(super) fn godot_particles(twin: &Twin) -> String {
    let needs_derivatives =
        |call: &&str| call.contains("bluetile_texture(") || call.contains("bluetile_triplanar");
    let calls = twin.calls.iter().map(|call| call.expression.as_str());
    let add = |call| format!("CUSTOM += vec4({call});\n");
    let calls: String = calls.filter(|call| !needs_derivatives(call)).map(add).collect();
    let define = "#define BLUETILE_NO_DERIVATIVES\n";
    format!(
        "shader_type particles;\n{}{}{}{}{}
        void process() {{ Query q = query(INDEX); {} }}",
        if twin.flags.starts_with("texture") { define } else { "" },
        clashing_uniforms(twin),
        glsl_reader(twin),
        twin.glsl,
        glsl_helpers(twin),
        without_sampler(&wgsl_to_glsl(&calls))
    )
}

/// A uniform for each name that the export's WGSL gives to a parameter or a variable.
fn clashing_uniforms(twin: &Twin) -> String {
    let code = twin.wgsl.lines().filter(|line| !line.trim_start().starts_with("//"));
    let declared = code.flat_map(|line| line.split([' ', '('])).filter_map(|w| w.strip_suffix(':'));
    let is_variable = |name: &&str| name.starts_with(|c: char| c.is_ascii_lowercase());
    let mut names: BTreeSet<_> = declared.filter(is_variable).collect();
    // These are keywords, or belong to the program around the export.
    names.retain(|name| !["at", "atlas", "default"].contains(name));
    let floats: String = names.iter().map(|name| format!("uniform float {name};\n")).collect();
    floats + "uniform sampler2D atlas : filter_linear, repeat_enable;\n"
}

/// The export, and `answer(q, which)`.
fn glsl_functions(twin: &Twin) -> String {
    let calls = without_sampler(&wgsl_to_glsl(&choose_call(twin)));
    let (reader, export, helpers) = (glsl_reader(twin), &twin.glsl, glsl_helpers(twin));
    format!("{reader}{export}{helpers}uvec4 answer(Query q, uint which) {{\n{calls}\n}}\n")
}

fn glsl_helpers(twin: &Twin) -> String {
    format!("{}{}\n", include_str!("queries.glsl"), twin.functions[1])
}

fn glsl_reader(twin: &Twin) -> String {
    let texel = format!("ivec2(uvec2(at % {WORDS_PER_ROW}u, at / {WORDS_PER_ROW}u))");
    let function =
        format!("uint NAME(uint at) {{ return texelFetch(buffer_words, {texel}, 0).x; }}");
    reader(twin, &format!("uniform highp usampler2D buffer_words;\n{function}"))
}

/// The function that an export with `--buffer` leaves to its user, from its text with `NAME`.
fn reader(twin: &Twin, function: &str) -> String {
    let name = if twin.flags.contains("--weights") { "field" } else { "table" };
    let function = function.replace("NAME", &format!("bluetile_{name}_entry")) + "\n";
    if twin.words.is_empty() { String::new() } else { function }
}

/// Statements that return the call with the number `which`.
fn choose_call(twin: &Twin) -> String {
    let branch =
        |i: usize| format!("if (which == {i}u) {{ return {}; }}\n", twin.calls[i].expression);
    (1..twin.calls.len()).map(branch).collect::<String>()
        + &format!("return {};", twin.calls[0].expression)
}

fn without_sampler(code: &str) -> String {
    code.replace(", trilinear", "")
}

fn wgsl_to_glsl(code: &str) -> String {
    let wgsl = "u32 i32 f32 vec2u vec3u vec4u vec2i vec2f vec3f";
    rename(code, wgsl, "uint int float uvec2 uvec3 uvec4 ivec2 vec2 vec3")
}

pub(super) fn glsl_to_hlsl(code: &str) -> String {
    rename(code, "uvec2 uvec3 uvec4 ivec2 vec2 vec3", "uint2 uint3 uint4 int2 float2 float3")
}

/// Replaces each of the words in `from` by the one at its place in `to`.
fn rename(code: &str, from: &str, to: &str) -> String {
    let ends_word = |c: char| !c.is_alphanumeric() && c != '_';
    let parts = code.split_inclusive(ends_word).flat_map(|part| {
        let (word, end) = part.split_at(part.trim_end_matches(ends_word).len());
        let pair = from.split(' ').zip(to.split(' ')).find(|(from, _)| *from == word);
        [pair.map_or(word, |(_, to)| to), end]
    });
    parts.collect()
}
