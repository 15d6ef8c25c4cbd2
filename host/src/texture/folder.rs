//! Texture folders on disk: one PNG for each atlas, and a manifest.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempDir};

use super::Texture;
use super::manifest::{self, Manifest, atlas_file};
use crate::error::io_context;
use crate::files::png::{Pixels, Png};
use crate::files::{Image, Input};
use crate::job::{check_cancelled, parallel};
use crate::{Error, Progress, Result, Silent};

impl Texture {
    /// Reads a texture folder.
    ///
    /// # Errors
    ///
    /// If it is none, comes from a later release, or has a file that is missing or damaged.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(folder, &Silent)
    }

    /// The names of the files in its folder: the manifest, and an atlas for each map.
    pub fn file_names(&self) -> impl Iterator<Item = String> {
        std::iter::once(manifest::FILE.to_owned()).chain(self.maps().map(atlas_file))
    }

    /// [`read`](Self::read) that `progress` can cancel.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read), and if it is cancelled.
    pub fn read_with(folder: impl AsRef<Path>, progress: &dyn Progress) -> Result<Self> {
        let folder = folder.as_ref();
        let (manifest, layout) = Manifest::read(folder)?;
        let read = |map: String| {
            let path = folder.join(atlas_file(&map));
            let unfit = |cause: String| {
                Error::input(path.display(), cause + "; restore it, or build the texture again")
            };
            if !path.is_file() {
                return Err(unfit(format!("the atlas of the {map} map is missing")));
            }
            let atlas = Image::read_with(Input::open(&path)?, progress)?;
            let ([width, height], expected @ [columns, rows]) = (atlas.size(), layout.atlas_size());
            if atlas.size() != expected {
                let sizes =
                    format!("{width}x{height} pixels, where the manifest says {columns}x{rows}");
                return Err(unfit(format!("the atlas is {sizes}")));
            }
            Ok((map, atlas))
        };
        let atlases = parallel::map(manifest.maps, read).into_iter().collect::<Result<_>>()?;
        Ok(Self { layout, sources: manifest.sources, atlases })
    }
}

/// A texture folder that appears whole or not at all.
///
/// It is written beside its path and moved there by [`commit`](Self::commit). Create it before the
/// build, so that a wrong path fails at once. [`Texture`] has an example.
#[derive(Debug)]
pub struct FolderOutput {
    name: String,
    target: PathBuf,
    replace: bool,
}

impl FolderOutput {
    /// A folder at `path`, where there is nothing yet, or an empty folder.
    ///
    /// # Errors
    ///
    /// If something else is there, or nothing can be written beside it.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Self::open(path.as_ref(), false)
    }

    /// As [`create`](Self::create), but a texture folder at `path` has its manifest and its atlases
    /// replaced. Any other files in it are kept.
    ///
    /// # Errors
    ///
    /// If what is there is not a texture folder, or nothing can be written beside it.
    pub fn replace(path: impl AsRef<Path>) -> Result<Self> {
        Self::open(path.as_ref(), true)
    }

    fn open(path: &Path, replace: bool) -> Result<Self> {
        let name = path.display().to_string();
        // A link to a folder stays a link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.components().collect());
        let is_current = std::env::current_dir().is_ok_and(|current| current == target);
        if path == Path::new("-") || target.file_name().is_none() || is_current {
            return Err(Error::Argument(format!(
                "a texture cannot go to {name}; name a folder for it"
            )));
        }
        files_to_replace(&target, &name, replace)?;
        // Only a trial, so that a process that is ended during the build leaves nothing behind.
        folder_beside(&target).map_err(|error| io_context("write", &name, error))?;
        Ok(Self { name, target, replace })
    }

    /// The files of an old texture that [`commit`](Self::commit) would replace or remove.
    pub fn replaced_files(&self) -> Vec<PathBuf> {
        let names = manifest::own_files(&self.target).unwrap_or_default();
        names.iter().map(|name| Path::new(&self.name).join(name)).collect()
    }

    /// Writes `texture` and puts the folder in place.
    ///
    /// # Errors
    ///
    /// If writing fails, or an atlas would take the name of a file that is to be kept.
    pub fn commit(self, texture: &Texture) -> Result<()> {
        self.commit_with(texture, &Silent)
    }

    /// [`commit`](Self::commit) that `progress` can cancel, which leaves the path as it was.
    ///
    /// # Errors
    ///
    /// As [`commit`](Self::commit), and if it is cancelled.
    pub fn commit_with(self, texture: &Texture, progress: &dyn Progress) -> Result<()> {
        let failed = |error| Error::from(io_context("write", &self.name, error));
        let staging = folder_beside(&self.target).map_err(failed)?;
        let staged = staging.path();
        let written = parallel::map(&texture.atlases, |(map, atlas)| {
            let mut file =
                io::BufWriter::new(fs::File::create(staged.join(atlas_file(map))).map_err(failed)?);
            let png = Png { size: atlas.size(), width_mm: None, progress };
            match png.write(&mut file, Pixels::Any(atlas.channels(), atlas.samples())) {
                Err(Error::Io(error)) => Err(failed(error)),
                other => other.and_then(|()| file.flush().map_err(failed)),
            }
        });
        written.into_iter().collect::<Result<()>>()?;
        check_cancelled(progress)?;
        fs::write(staged.join(manifest::FILE), Manifest::of(texture).to_text()).map_err(failed)?;

        // The path may have changed during the build.
        let Some(replaced) = files_to_replace(&self.target, &self.name, self.replace)? else {
            return fs::rename(staged, &self.target).map_err(failed);
        };
        let mut kept = entries(&self.target).map_err(failed)?;
        kept.retain(|name| {
            !replaced.iter().any(|file| name == file.as_str() && self.target.join(name).is_file())
        });
        if let Some(name) = kept.iter().find(|name| staged.join(name).exists()) {
            let cause =
                "it is not part of the old texture, and an atlas would overwrite it; move it away";
            return Err(Error::input(Path::new(&self.name).join(name).display(), cause));
        }
        swap(staged, &self.target, &replaced, &kept).map_err(failed)
    }
}

/// The files that a new texture replaces in the folder at `target`, if there is one.
fn files_to_replace(target: &Path, name: &str, replace: bool) -> Result<Option<Vec<String>>> {
    if fs::symlink_metadata(target).is_err() {
        return Ok(None);
    }
    let cause = match manifest::own_files(target) {
        _ if entries(target).is_ok_and(|names| names.is_empty()) => return Ok(Some(Vec::new())),
        Some(files) if replace => return Ok(Some(files)),
        Some(_) => "it already exists; give `force` to replace it, or choose another name",
        None => {
            "it already exists and is not a texture folder, so not even `force` replaces it; \
             choose another name"
        }
    };
    Err(Error::input(name, cause))
}

/// Puts `staged` in the place of `target`, and moves the `kept` entries over. Nothing is removed
/// but the `replaced` files, so that no failure can lose the user's own.
fn swap(
    staged: &Path,
    target: &Path,
    replaced: &[String],
    kept: &[std::ffi::OsString],
) -> io::Result<()> {
    fs::set_permissions(staged, fs::metadata(target)?.permissions())?;
    let old = folder_beside(target)?.keep();
    fs::remove_dir(&old)?;
    fs::rename(target, &old)?;
    if let Err(error) = fs::rename(staged, target) {
        return fs::rename(&old, target).and(Err(error));
    }
    let tidy = || {
        kept.iter().try_for_each(|name| fs::rename(old.join(name), target.join(name)))?;
        let files = replaced.iter().map(|name| old.join(name));
        files.filter(|file| file.is_file()).try_for_each(fs::remove_file)?;
        fs::remove_dir(&old)
    };
    tidy().map_err(|error| {
        io::Error::new(
            error.kind(),
            format!("{error}; some old files are left in {}", old.display()),
        )
    })
}

fn folder_beside(target: &Path) -> io::Result<TempDir> {
    let parent =
        target.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    // Asked first, since the error below would mention the staging name.
    fs::metadata(parent)?;
    Builder::new().prefix(".bluetile-").tempdir_in(parent)
}

fn entries(folder: &Path) -> io::Result<Vec<std::ffi::OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}
