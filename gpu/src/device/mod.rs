//! The device layer that all kernels share: adapters, buffers and short dispatches.
//!
//! Two rules bind every kernel. A submission must be short, because real drivers reset a device that
//! is busy for about two seconds, so each is sized by a [`Pace`]. And an invocation must stay within
//! [`MAX_LOOP_STEPS`], because Mesa's software driver silently leaves loops after that. Longer work
//! keeps its state in a [`Buffer`] and goes on in the next dispatch.
//!
//! ```
//! # let Some(device) = bluetile_gpu::device::for_test("the device example") else { return Ok(()) };
//! const SQUARE: &str = "
//!     @group(0) @binding(0) var<storage, read_write> values: array<u32>;
//!     @compute @workgroup_size(64)
//!     fn main(thread: Thread) {
//!         let i = group_index(thread) * 64u + thread.lane;
//!         if i < arrayLength(&values) { values[i] *= values[i]; }
//!     }";
//! let values = device.upload(&[1u32, 2, 3])?;
//! device.kernel(SQUARE, "main", &[values.read_write()])?.run(1)?;
//! assert_eq!(values.read()?, [1, 4, 9]);
//! # Ok::<(), bluetile_gpu::device::Error>(())
//! ```

mod adapter;
mod batch;
mod buffer;
mod error;
mod kernel;
mod pace;
mod submission;
#[cfg(test)]
mod tests;
mod wait;

use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub use adapter::{Adapter, AdapterKind, Choice, adapters};
pub(crate) use batch::{Batch, running_totals};
pub(crate) use buffer::Span;
pub use buffer::{Binding, Buffer};
pub use error::{Error, Result};
pub use kernel::{Kernel, MAX_LOOP_STEPS};
pub use pace::Pace;
pub(crate) use submission::Command;
use submission::Starts;

/// The most workgroup memory to spend on a histogram. More would leave a GPU's units room for too few
/// workgroups at a time.
const HISTOGRAM_BYTES: u32 = 32 << 10;

/// An open GPU. Clones share it, and any thread may use it.
///
/// After [`Error::Lost`] every call fails. Other errors leave the device usable.
#[derive(Clone, Debug)]
pub struct Device {
    raw: wgpu::Device,
    queue: wgpu::Queue,
    adapter: Arc<Adapter>,
    limits: Limits,
    /// The driver's reason, once the device is lost.
    lost: Arc<OnceLock<String>>,
    starts: Arc<Starts>,
    turn: Arc<Mutex<Turn>>,
}

/// The right to call wgpu. One thread has it at a time, so that a submission's time is its own, and
/// the loss of the device is reported to the thread that meets it.
#[derive(Debug)]
struct Turn {
    /// The buffer through which all results come back. It only grows.
    staging: Option<wgpu::Buffer>,
    /// Whether a wait may be left by unwinding.
    may_unwind: bool,
}

/// What a [`Device`] allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The largest [`Buffer`]: 128 MiB or more.
    pub buffer_bytes: u64,
    /// The `var<workgroup>` memory of one workgroup: 16 KiB or more on nearly every device.
    pub workgroup_bytes: u32,
    /// The invocations in one workgroup: 256 or more on nearly every device.
    pub workgroup_size: u32,
}

impl Limits {
    /// Whether each workgroup can keep a histogram of so many `bins` for itself.
    pub(crate) fn holds_histogram(self, bins: usize) -> bool {
        bins <= self.workgroup_bytes.min(HISTOGRAM_BYTES) as usize / size_of::<u32>()
    }
}

impl Device {
    /// Opens the most capable adapter that `choice` allows.
    pub fn open(choice: Choice) -> Result<Self> {
        let mut failure = Error::NoAdapter;
        for (adapter, raw) in adapter::ranked() {
            if choice == Choice::Any || adapter.kind != AdapterKind::Software {
                match Self::request(adapter, &raw) {
                    Ok(device) => return Ok(device),
                    Err(error) => failure = error,
                }
            }
        }
        Err(failure)
    }

    fn request(adapter: Adapter, raw: &wgpu::Adapter) -> Result<Self> {
        let all = raw.limits();
        let descriptor =
            wgpu::DeviceDescriptor { required_limits: all.clone(), ..Default::default() };
        let (raw, queue) = pollster::block_on(raw.request_device(&descriptor))
            .map_err(|error| Error::Failed(format!("cannot open {adapter}: {error}")))?;
        let lost = wait::watch_for_loss(&raw);
        let starts = Arc::new(catch_errors(&raw, &lost, || Starts::new(&raw))?);
        let turn = Arc::new(Mutex::new(Turn { staging: None, may_unwind: cfg!(panic = "unwind") }));
        let limits = Limits {
            buffer_bytes: all.max_storage_buffer_binding_size.min(all.max_buffer_size),
            workgroup_bytes: all.max_compute_workgroup_storage_size,
            workgroup_size: all.max_compute_invocations_per_workgroup,
        };
        Ok(Self { raw, queue, adapter: Arc::new(adapter), limits, lost, starts, turn })
    }

    /// The adapter that this device runs on.
    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// What this device allows.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    fn take_turn(&self) -> MutexGuard<'_, Turn> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs wgpu calls other than a wait, and returns their errors.
    fn guard<T>(&self, _: &Turn, calls: impl FnOnce() -> T) -> Result<T> {
        catch_errors(&self.raw, &self.lost, calls)
    }
}

/// Runs calls on `device` and returns their errors, on which wgpu would otherwise panic.
fn catch_errors<T>(
    device: &wgpu::Device,
    lost: &OnceLock<String>,
    calls: impl FnOnce() -> T,
) -> Result<T> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    check_not_lost(lost)?;
    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let value = calls();
    // Scopes close innermost first, so a lack of memory is named before what it leads to.
    let errors: Vec<_> =
        scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    check_not_lost(lost)?;
    errors.into_iter().next().map_or(Ok(value), |error| Err(Error::from_wgpu(error)))
}

fn check_not_lost(lost: &OnceLock<String>) -> Result<()> {
    lost.get().map_or(Ok(()), |reason| Err(Error::Lost(reason.clone())))
}

/// The device for the test called `name`, or `None` after saying that the test is skipped.
///
/// # Panics
///
/// If there is no adapter and `BLUETILE_REQUIRE_GPU` is 1.
#[doc(hidden)]
pub fn for_test(name: &str) -> Option<Device> {
    static SHARED: OnceLock<Result<Device>> = OnceLock::new();
    match SHARED.get_or_init(|| Device::open(Choice::Any)) {
        Ok(device) => Some(device.clone()),
        Err(error) => {
            let required = std::env::var_os("BLUETILE_REQUIRE_GPU").is_some_and(|v| v == "1");
            assert!(!required, "BLUETILE_REQUIRE_GPU is set, but {error}");
            // Not `eprintln!`, which the test harness would hide.
            let _ = writeln!(std::io::stderr(), "skipped {name}: {error}");
            None
        }
    }
}
