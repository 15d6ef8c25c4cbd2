//! Where a result goes: a file that appears whole or not at all, or standard output.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::Result;
use crate::error::io_context;

/// A destination whose errors name it.
///
/// A file is written beside its path and moved there by [`commit`](Self::commit). Dropping the
/// output before that leaves the path as it was. Create it before a long job, so that a wrong path
/// fails at once. Writes are not buffered.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("note.txt");
/// let mut output = bluetile::files::Output::create(&path)?;
/// output.write_all(b"whole")?;
/// assert!(!path.exists());
/// output.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Debug)]
pub struct Output {
    name: String,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    Stdout(io::Stdout),
    /// A pipe, a device or a file that the caller holds open, which must not be replaced.
    Direct(File),
    Staged {
        file: File,
        /// None while the file has no name, in which case even a killed process leaves nothing.
        staging: Option<TempPath>,
        target: PathBuf,
    },
}

impl Output {
    /// Standard output.
    pub fn stdout() -> Self {
        Self { name: "standard output".into(), sink: Sink::Stdout(io::stdout()) }
    }

    /// The file at `path`, or the one that it links to. A path that names an open stream, such as
    /// `/dev/stdout` or `/dev/fd/3`, adds to that stream.
    ///
    /// # Errors
    ///
    /// If it cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let sink = open(path.as_ref()).map_err(|error| io_context("write", &name, error))?;
        Ok(Self { name, sink })
    }

    /// Puts the finished file in place.
    ///
    /// # Errors
    ///
    /// If the last bytes cannot be written or the file cannot be moved.
    pub fn commit(mut self) -> Result<()> {
        self.flush()?;
        if let Sink::Staged { file, staging, target } = self.sink {
            let move_in = || {
                let staging = staging.map_or_else(|| unnamed::link_beside(&file, &target), Ok)?;
                drop(file);
                staging.persist(&target).map_err(|failed| failed.error)
            };
            move_in().map_err(|error| io_context("write", self.name, error))?;
        }
        Ok(())
    }

    fn with_sink<T>(&mut self, act: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        match &mut self.sink {
            Sink::Stdout(stdout) => act(stdout),
            Sink::Direct(file) | Sink::Staged { file, .. } => act(file),
        }
        .map_err(|error| io_context("write", &self.name, error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with_sink(|sink| sink.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with_sink(|sink| sink.flush())
    }
}

fn open(path: &Path) -> io::Result<Sink> {
    if let Some(descriptor) = links(path).find(|link| is_descriptor(link)) {
        return open_descriptor(&descriptor);
    }
    // Opening what is there, without truncating it, also refuses folders and read-only files.
    let permissions = match OpenOptions::new().write(true).open(path) {
        Ok(file) => match file.metadata()? {
            metadata if metadata.is_file() => Some(metadata.permissions()),
            _ => return Ok(Sink::Direct(file)),
        },
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = links(path).last().unwrap_or_default();
    let is_folder = target.to_string_lossy().ends_with(std::path::is_separator);
    let (Some(folder), Some(_), false) = (target.parent(), target.file_name(), is_folder) else {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the path names no file"));
    };
    // `make_in` gives the usual permissions, and errors that do not mention the staging name.
    let named = || staged_name().make_in(folder, |path| File::create_new(path));
    let (file, staging) = match unnamed::create_in(folder) {
        Some(file) => (file, None),
        None => named().map(|file| file.into_parts()).map(|(file, path)| (file, Some(path)))?,
    };
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    Ok(Sink::Staged { file, staging, target })
}

/// Whether `path` is in the folder in which the system lists this process's open files.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| Path::new(".").join(folder).canonicalize().ok());
    let is_folder = |list| folder.is_some() && Path::new(list).canonicalize().ok() == folder;
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_folder)
}

fn open_descriptor(path: &Path) -> io::Result<Sink> {
    // Opening it anew would give it a position of its own, so the standard streams are shared.
    match path.file_name().and_then(|number| number.to_str()) {
        Some("1") => return Ok(Sink::Stdout(io::stdout())),
        #[cfg(unix)]
        Some("2") => {
            let stream = std::os::fd::AsFd::as_fd(&io::stderr()).try_clone_to_owned()?;
            return Ok(Sink::Direct(stream.into()));
        }
        _ => {}
    }
    if path.symlink_metadata()?.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is open for reading only"));
    }
    OpenOptions::new().append(true).open(path).map(Sink::Direct)
}

fn staged_name() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".bluetile-");
    builder
}

/// Files that get a name only once they are whole.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, TempPath, io, staged_name};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// None if the file system has no such files, or they could not be named later.
    pub(super) fn create_in(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(Path::new(".").join(folder), flags, Mode::from(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub(super) fn link_beside(file: &File, target: &Path) -> io::Result<TempPath> {
        let link = |path: &Path| Ok(linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?);
        Ok(staged_name().make_in(target.parent().unwrap_or(target), link)?.into_temp_path())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, TempPath, io};

    pub(super) fn create_in(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link_beside(_: &File, _: &Path) -> io::Result<TempPath> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// `path`, and each path in its chain of symbolic links, even if nothing is at the end yet.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// More than any system follows.
    const MAX_LINKS: usize = 64;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS)
}
