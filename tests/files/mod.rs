//! Reading and writing the files that users bring.

mod columns;
mod json;
mod outputs;
mod tables;

use crate::common::{Run, Scratch};

/// `points convert` on `content`.
fn convert(content: impl AsRef<[u8]>, flags: &str) -> Run {
    Run::of(Scratch::new().command(&format!("points convert - {flags}")), content.as_ref())
}

/// Checks that `content` converts to `expected`, and returns the notes.
#[track_caller]
fn reads(content: &str, flags: &str, expected: &str) -> String {
    let run = convert(content, flags);
    assert_eq!(String::from_utf8_lossy(&run.stdout), expected, "{content:?}: {}", run.stderr);
    run.stderr
}

#[track_caller]
fn is_refused(content: &str, flags: &str, cause: &str) {
    let run = convert(content, flags);
    assert!(run.status == 1 && run.stderr.contains(cause), "{content:?}: {}", run.stderr);
}
