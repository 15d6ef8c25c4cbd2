//! The crate's one error type.

/// The result of anything that uses a device.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a device could not be opened, or could not do a job.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No adapter of the kind asked for is present.
    #[error("no GPU adapter was found (it needs a Vulkan, Metal or DirectX 12 driver)")]
    NoAdapter,
    /// A buffer would pass [`Limits::buffer_bytes`](super::Limits::buffer_bytes).
    #[error("the job needs a GPU buffer of {bytes} bytes, and this GPU allows {limit}")]
    TooLarge {
        /// The size needed.
        bytes: u64,
        /// The largest size allowed.
        limit: u64,
    },
    /// The device has no memory left.
    #[error("the GPU is out of memory")]
    OutOfMemory,
    /// The device was reset or removed, for the reason given.
    #[error("the GPU was lost ({0})")]
    Lost(String),
    /// The driver refused a call, or a kernel's result failed its check.
    #[error("the GPU failed: {0}")]
    Failed(String),
    /// The caller asked for a stop between two submissions. The device is fine.
    #[error("the GPU's work was stopped")]
    Stopped,
}

impl Error {
    pub(super) fn unreadable() -> Self {
        Self::Lost("a result could not be read back".into())
    }

    // Not `From`, which would make wgpu's version a part of the public interface.
    pub(super) fn from_wgpu(error: wgpu::Error) -> Self {
        match error {
            wgpu::Error::OutOfMemory { .. } => Self::OutOfMemory,
            other => Self::Failed(other.to_string()),
        }
    }
}
