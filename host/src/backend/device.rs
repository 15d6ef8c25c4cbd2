//! An open GPU, and what becomes of a job when that fails.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bluetile_gpu::device::{self as gpu, Choice};

use super::Backend;
use crate::{Error, Progress, Result};

/// The GPU of one job.
#[derive(Debug)]
pub(crate) struct Device {
    gpu: gpu::Device,
    /// Whether the caller asked for a GPU, so that the CPU must not stand in.
    required: bool,
    abandoned: AtomicBool,
}

impl Device {
    pub(super) fn open(
        backend: Backend,
        large: bool,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        let required = backend == Backend::Gpu;
        let opened = match backend {
            Backend::Gpu => gpu::Device::open(Choice::Any),
            Backend::Auto if large && may_have_hardware() => gpu::Device::open(Choice::Hardware),
            Backend::Auto | Backend::Cpu => return Ok(None),
        };
        match opened {
            Ok(gpu) => {
                progress.note(&format!("running on {}", gpu.adapter()));
                Ok(Some(Self { gpu, required, abandoned: AtomicBool::new(false) }))
            }
            Err(gpu::Error::NoAdapter) if !required => Ok(None),
            Err(error) => fall_back(&error.to_string(), required, progress).map(|()| None),
        }
    }

    /// The result of `work` on the GPU, or `None` if the CPU has to do it.
    ///
    /// The first [`Error::Device`] ends the job if the GPU is required. Otherwise it becomes a note,
    /// and from then on all work is left to the CPU.
    pub(crate) fn attempt<T>(
        &self,
        progress: &dyn Progress,
        work: impl FnOnce(&gpu::Device) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.abandoned.load(Relaxed) {
            return Ok(None);
        }
        match work(&self.gpu) {
            Err(Error::Device(cause)) => {
                fall_back(&cause, self.required, progress)?;
                self.abandoned.store(true, Relaxed);
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// Says that the CPU takes over, or fails if it must not.
fn fall_back(cause: &str, required: bool, progress: &dyn Progress) -> Result<()> {
    if required {
        return Err(Error::Device(format!(
            "{cause}; `backend = cpu` does the same job without one"
        )));
    }
    progress.note(&format!("{cause}; finishing on the CPU"));
    Ok(())
}

/// On Linux a GPU has a device file. Without one, and unless the user names an interface or a driver,
/// loading the drivers would only cost time, and make Mesa print an error about displays.
fn may_have_hardware() -> bool {
    const DEVICES: [&str; 7] = ["dri", "dxg", "nvidia", "nvhost", "nvgpu", "mali", "kgsl"];
    const SETTINGS: [&str; 4] =
        ["WGPU_BACKEND", "VK_DRIVER_FILES", "VK_ADD_DRIVER_FILES", "VK_ICD_FILENAMES"];
    let is_gpu = |file: std::fs::DirEntry| {
        DEVICES
            .iter()
            .any(|start| file.file_name().as_encoded_bytes().starts_with(start.as_bytes()))
    };
    !cfg!(target_os = "linux")
        || SETTINGS.iter().any(|name| std::env::var_os(name).is_some())
        || std::fs::read_dir("/dev").map_or(true, |files| files.flatten().any(is_gpu))
}

#[doc(hidden)]
impl From<gpu::Error> for Error {
    fn from(error: gpu::Error) -> Self {
        match error {
            gpu::Error::Stopped => Self::Cancelled,
            error => Self::Device(error.to_string()),
        }
    }
}
