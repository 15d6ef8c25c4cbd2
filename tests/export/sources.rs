//! The exported C, GLSL and HLSL, through their compilers. `.ci/check-packages` builds the Rust.

use crate::common::Scratch;

#[cfg(unix)]
#[test]
fn the_c_array_holds_the_tables_file() {
    let scratch = Scratch::new();
    scratch.ok("bake ldbn --table-size 16 --iterations 1 -o a.table");
    scratch.ok("export table a.table --prefix trees -o trees.h");
    let main = "int main(void) { return !fwrite(trees_table, sizeof trees_table, 1, stdout); }";
    scratch.write("main.c", format!("#include <stdio.h>\n#include \"trees.h\"\n{main}\n"));
    if scratch.tool("cc -std=c99 -Wall -Wpedantic -Werror main.c -o main").is_some() {
        let run = std::process::Command::new(scratch.path("main")).output().unwrap();
        assert_eq!(run.stdout, scratch.read("a.table"));
    }
}

#[test]
fn glsl_and_hlsl_compile() {
    let scratch = Scratch::new();
    for (method, call) in [
        ("ldbn", "bluetile_ldbn_offset(1u, CELL(-2, 3))"),
        ("art", "bluetile_art_sample(1u, CELL(-2, 3), 9u)"),
        ("aa", "bluetile_aa_position(1u, CELL(-2, 3), 0u)"),
        ("tiles", "bluetile_tiles_offset(1u, CELL(-2, 3), 5u)"),
    ] {
        // The table and the functions, exported apart, make a whole.
        let source = |language: &str, cell: &str, main: &str| {
            let flags = format!("--method {method} --lang {language}");
            let parts = ["table", "sampler --buffer words.bin"].map(|job| {
                String::from_utf8(scratch.ok(&format!("export {job} {flags}"))).unwrap()
            });
            parts.concat() + &main.replace("CALL", &call.replace("CELL", cell))
        };
        scratch.compile_shaders(
            &source("glsl", "ivec2", "out vec2 color; void main() { color = vec2(CALL); }"),
            &source("hlsl", "int2", "float2 main() : SV_Target { return float2(CALL); }"),
        );
    }
}

#[test]
fn wrong_usage_is_refused() {
    let scratch = Scratch::new();
    scratch.write("bad.table", "BLUETILE");
    scratch.refuses("export table bad.table -o a.rs", 1, "bad.table: the table is truncated");
    for (flags, cause) in [
        ("table", "give --lang"),
        ("table -o a.txt", "give --lang"),
        ("table --prefix 9lives -o a.c", "cannot begin a name"),
        ("table --method art --profile pink -o a.rs", "no built-in profile"),
        ("sampler --buffer a.wgsl -o a.wgsl", "different files"),
        ("tiling --colors 3 --buffer a.bin -o a.wgsl", "only --weights"),
        ("tiling --colors 3 --method scanline -o a.wgsl", "scanline"),
    ] {
        scratch.refuses(&format!("export {flags}"), 2, cause);
    }
}
