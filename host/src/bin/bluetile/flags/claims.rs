//! Keeps a command from writing over a file that it reads, or two results to one file.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use bluetile::{Error, Result};

/// What makes a file the same under any name.
#[derive(PartialEq)]
enum Identity {
    #[cfg(unix)]
    Inode { device: u64, number: u64 },
    /// With no links in it.
    Path(PathBuf),
}

impl Identity {
    /// None for a pipe, a device or the like, where nothing can be lost.
    fn of(path: &Path) -> Option<Self> {
        match path.metadata() {
            Ok(about) if !about.is_file() => None,
            #[cfg(unix)]
            Ok(about) => {
                use std::os::unix::fs::MetadataExt;
                Some(Self::Inode { device: about.dev(), number: about.ino() })
            }
            #[cfg(not(unix))]
            Ok(_) => path.canonicalize().ok().map(Self::Path),
            Err(_) => {
                let path = std::path::absolute(path).ok()?;
                let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
                Some(Self::Path(resolved().unwrap_or(path)))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Read,
    Write,
}

struct Claim {
    file: Identity,
    name: String,
    purpose: Use,
}

/// Says that the command reads the file at `path`, or standard input for `-`.
pub(crate) fn claim_input(path: &Path) -> Result<()> {
    claim(path, "/dev/stdin", "standard input", Use::Read)
}

/// Says that the command writes the file at `path`, or standard output for `-`.
pub(crate) fn claim_output(path: &Path) -> Result<()> {
    claim(path, "/dev/stdout", "standard output", Use::Write)
}

/// The shell may have put a file behind a standard stream, which is then at `stream`.
fn claim(path: &Path, stream: &str, stream_name: &str, purpose: Use) -> Result<()> {
    static CLAIMS: Mutex<Vec<Claim>> = Mutex::new(Vec::new());
    let (path, name) = match path == Path::new("-") {
        true => (Path::new(stream), stream_name.to_owned()),
        false => (path, path.display().to_string()),
    };
    // An input that is not there gets an error of its own.
    let Some(file) = Identity::of(path).filter(|_| purpose == Use::Write || path.exists()) else {
        return Ok(());
    };
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    let destroys = |output: &str, input: &str| {
        format!("writing to {output} would destroy the input {input}; choose another file")
    };
    for earlier in claims.iter().filter(|earlier| earlier.file == file) {
        return Err(Error::Argument(match (earlier.purpose, purpose) {
            (Use::Read, Use::Read) => continue,
            (Use::Read, Use::Write) => destroys(&name, &earlier.name),
            (Use::Write, Use::Read) => destroys(&earlier.name, &name),
            (Use::Write, Use::Write) => {
                format!("two results would go to {name}; they need different files")
            }
        }));
    }
    claims.push(Claim { file, name, purpose });
    Ok(())
}
