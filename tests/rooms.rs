//! The rules of host's layout, which the compiler does not hold it to.

use std::fs;
use std::path::{Path, PathBuf};

const JOBS: [&str; 12] = [
    "analyze", "arrange", "bake", "dither", "export", "optimize", "pack", "sample", "stipple",
    "synth", "texture", "tiling",
];

/// The library's source files, each with its code: no comments, and no tests.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut sources) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("bin") {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|end| end == "rs") && !path.ends_with("tests.rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("\nmod tests {").next().unwrap().lines();
            let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            sources.push((path.strip_prefix(&root).unwrap().to_owned(), code.join("\n")));
        }
    }
    assert!(sources.len() > 100);
    sources
}

#[test]
fn the_library_names_no_flag() {
    for (path, code) in sources() {
        let is_flag = |word: &&str| {
            word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_lowercase))
        };
        let flags: Vec<_> = code.split([' ', '\n', '"', '`']).filter(is_flag).collect();
        assert!(flags.is_empty(), "{} names {flags:?}", path.display());
    }
}

#[test]
fn a_shared_room_uses_no_job() {
    for (path, code) in sources() {
        // Requests stand above the jobs, as the command does.
        let is_job = JOBS.iter().chain(&["request"]).any(|job| path.starts_with(job));
        let used: Vec<_> =
            JOBS.iter().filter(|job| code.contains(&format!("crate::{job}"))).collect();
        assert!(is_job || used.is_empty(), "{} uses {used:?}", path.display());
    }
}
