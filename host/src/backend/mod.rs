//! The choice between the CPU and a GPU.

#[cfg(feature = "gpu")]
mod device;
mod devices;

#[cfg(feature = "gpu")]
pub(crate) use device::Device;
pub use devices::{Devices, Gpu};

use crate::{Progress, Result};

/// Where a job that has a GPU kernel runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if the job is large enough to gain, and never a software one. If the GPU
    /// fails, the job finishes on the CPU.
    #[default]
    Auto,
    /// The CPU.
    Cpu,
    /// Any GPU adapter, and an error if there is none or it fails.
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
        Device::open(self, large, progress)
    }

    #[cfg(not(feature = "gpu"))]
    pub(crate) fn device(self, _large: bool, _: &dyn Progress) -> Result<Option<Device>> {
        if self == Self::Gpu {
            let message = "this build has no GPU back end; build with the `gpu` feature, or use \
                           `backend = cpu`";
            return Err(crate::Error::Device(message.into()));
        }
        Ok(None)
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
