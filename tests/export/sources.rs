//! The exported C, and what `export` notes and refuses. `.ci/check-packages` builds the Rust.

use bluetile::bluetile_core::mask::MaskTable;
use bluetile::files::TableFile;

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
fn a_masks_table_names_its_own_type_and_function() {
    let scratch = Scratch::new();
    let file = TableFile::from(MaskTable::SMALL);
    for (language, call) in [
        ("rust", "match bluetile_core::mask::MaskTable::from_bytes(&BLUETILE_TABLE_FILE)"),
        ("c", "bluetile_mask_init(&mask, bluetile_table, sizeof bluetile_table, seed)"),
    ] {
        let flags = format!("export table --method mask --profile small --lang {language}");
        let source = String::from_utf8(scratch.ok(&flags)).unwrap();
        assert!(source.contains(call), "{source}");
        let bytes =
            source.split("0x").skip(1).map(|hex| u8::from_str_radix(&hex[..2], 16).unwrap());
        assert_eq!(bytes.collect::<Vec<_>>(), file.as_bytes());
    }
}

#[test]
fn a_table_that_webgl_would_refuse_gets_a_note() {
    let scratch = Scratch::new();
    // 2^16 entries of one byte are 4,096 vectors, the fewest that Chromium refuses.
    scratch.ok("bake ldbn --table-size 256 --chunk 16 --iterations 1 -o full.table");
    for language in ["wgsl", "glsl", "hlsl"] {
        for (flags, is_noted) in [
            ("sampler --profile pink-large", true),
            ("table --profile pink-large", true),
            ("sampler --profile pink-large --buffer words.bin", false),
            ("sampler full.table", true),
            ("sampler --method art", false),
            ("sampler --profile adaptive", false),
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
        ("table --method mask --profile pink -o a.rs", "no built-in profile"),
        ("table --method aa --profile small -o a.rs", "only a mask"),
        ("table --method sobol -o a.rs", "no table file"),
        ("sampler --method sobol --profile blue -o a.wgsl", "no profile"),
        ("sampler --method sobol --texture a.png -o a.wgsl", "only a mask"),
        ("sampler --texture a.png -o a.wgsl", "only a mask"),
        ("sampler --method mask --texture a.jpg -o a.wgsl", "must end in .png"),
        ("sampler --method mask --texture a.png --buffer a.bin -o a.wgsl", "--buffer"),
        ("sampler --buffer a.wgsl -o a.wgsl", "different files"),
        ("tiling --colors 3 --buffer a.bin -o a.wgsl", "only --weights"),
        ("tiling --colors 3 --method scanline -o a.wgsl", "scanline"),
    ] {
        scratch.refuses(&format!("export {flags}"), 2, cause);
    }
}
