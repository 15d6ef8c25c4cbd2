//! The exported C, and what `export` notes and refuses. `.ci/check-packages` builds the Rust.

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
fn a_table_that_webgl_would_refuse_gets_a_note() {
    let scratch = Scratch::new();
    // 2^16 entries of one byte are the 4,096 vectors that still fit.
    scratch.ok("bake ldbn --table-size 256 --chunk 16 --iterations 1 -o full.table");
    for language in ["wgsl", "glsl", "hlsl"] {
        for (flags, is_noted) in [
            ("sampler --profile pink-large", true),
            ("table --profile pink-large", true),
            ("sampler --profile pink-large --buffer words.bin", false),
            ("sampler full.table", false),
            ("table full.table", true),
        ] {
            let run = scratch.run(&format!("export {flags} --lang {language}"));
            let noted = run.stderr.contains("4096") && run.stderr.contains("--buffer");
            assert_eq!((run.status, noted), (0, is_noted), "{flags}: {}", run.stderr);
        }
    }
    assert_eq!(scratch.run("export table --profile pink-large --lang c").stderr, "");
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
