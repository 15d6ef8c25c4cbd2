//! The choice between the CPU and a GPU.

mod devices;

#[cfg(feature = "gpu")]
pub(crate) use bluetile_gpu::device::Device;
pub use devices::{Devices, Gpu};

use crate::{Error, Progress, Result};

/// Where a job that has a GPU kernel runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if the job is large enough to gain, and never a software one.
    #[default]
    Auto,
    /// The CPU.
    Cpu,
    /// Any GPU adapter, and an error if there is none.
    Gpu,
}

/// Without the `gpu` feature there is never a device.
#[cfg(not(feature = "gpu"))]
#[derive(Clone, Debug)]
pub(crate) enum Device {}

impl Backend {
    /// The device to run a job on, named in a note, or `None` for the CPU.
    ///
    /// `large` says whether a hardware GPU would win back the few tenths of a second that it takes
    /// to open one and compile for it. If not, `Auto` loads no driver.
    #[cfg(feature = "gpu")]
    pub(crate) fn device(self, large: bool, progress: &dyn Progress) -> Result<Option<Device>> {
        use bluetile_gpu::device::Choice;
        let device = match self {
            Self::Gpu => Some(Device::open(Choice::Any)?),
            Self::Auto if large && may_have_hardware() => Device::open(Choice::Hardware).ok(),
            Self::Auto | Self::Cpu => None,
        };
        Ok(device.inspect(|device| progress.note(&format!("running on {}", device.adapter()))))
    }

    #[cfg(not(feature = "gpu"))]
    pub(crate) fn device(self, _large: bool, _: &dyn Progress) -> Result<Option<Device>> {
        if self == Self::Gpu {
            let message = "this build has no GPU back end; build with the `gpu` feature, or use \
                           --backend cpu";
            return Err(Error::Device(message.into()));
        }
        Ok(None)
    }
}

/// On Linux a GPU has a device file. Without one, loading the drivers would only cost time, and make
/// Mesa print an error about displays.
#[cfg(feature = "gpu")]
fn may_have_hardware() -> bool {
    const DEVICES: [&str; 7] = ["dri", "dxg", "nvidia", "nvhost", "nvgpu", "mali", "kgsl"];
    let is_gpu = |file: std::fs::DirEntry| {
        DEVICES
            .iter()
            .any(|start| file.file_name().as_encoded_bytes().starts_with(start.as_bytes()))
    };
    !cfg!(target_os = "linux")
        || std::fs::read_dir("/dev").map_or(true, |files| files.flatten().any(is_gpu))
}

#[cfg(feature = "gpu")]
#[doc(hidden)]
impl From<bluetile_gpu::device::Error> for Error {
    fn from(error: bluetile_gpu::device::Error) -> Self {
        Self::Device(format!("{error}; --backend cpu does the same job without one"))
    }
}

/// Whether the test called `name` can use [`Backend::Gpu`]. If not, this says that the test is
/// skipped, or panics if `BLUETILE_REQUIRE_GPU` is 1.
#[doc(hidden)]
pub fn gpu_for_test(name: &str) -> bool {
    #[cfg(feature = "gpu")]
    return bluetile_gpu::device::for_test(name).is_some();
    #[cfg(not(feature = "gpu"))]
    {
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "skipped {name}: built without the `gpu` feature");
        false
    }
}
