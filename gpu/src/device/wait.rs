//! Waiting for a device that may be lost meanwhile.
//!
//! wgpu's `Device::poll` panics then, and no error scope sees it. Catching that panic would still
//! print it. But wgpu reports the loss to a callback first, on the same thread, and from there this
//! module unwinds out of the call by `resume_unwind`, which prints nothing. A program that aborts on
//! a panic cannot unwind, so there the device is asked by empty submissions, whose errors are caught.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::{Device, Error, Result, Turn, check_not_lost};

/// The pause between two empty submissions.
const ASKING_INTERVAL: Duration = Duration::from_micros(250);

thread_local! {
    /// Whether this thread is inside `Device::poll`.
    static POLLING: Cell<bool> = const { Cell::new(false) };
}

/// Where wgpu says that a buffer is mapped.
type Answer = Receiver<Result<(), wgpu::BufferAsyncError>>;

/// The place in which the driver's reason appears once `device` is lost.
pub(super) fn watch_for_loss(device: &wgpu::Device) -> Arc<OnceLock<String>> {
    let lost = Arc::new(OnceLock::new());
    let reason = Arc::clone(&lost);
    device.set_device_lost_callback(move |kind, message| {
        let _ = reason.set(if message.is_empty() { format!("{kind:?}") } else { message });
        if POLLING.replace(false) {
            resume_unwind(Box::new(()));
        }
    });
    lost
}

impl Device {
    /// Waits until all that was submitted is done, and a mapping has had its `answer`.
    pub(super) fn wait(&self, turn: &Turn, answer: &Answer) -> Result<()> {
        if turn.may_unwind {
            POLLING.set(true);
            let poll = || self.raw.poll(wgpu::PollType::wait_indefinitely());
            let polled = catch_unwind(AssertUnwindSafe(poll));
            POLLING.set(false);
            check_not_lost(&self.lost)?;
            return match (polled, answer.try_recv()) {
                (Ok(Ok(_)), Ok(Ok(()))) => Ok(()),
                _ => Err(Error::unreadable()),
            };
        }
        loop {
            match answer.recv_timeout(ASKING_INTERVAL) {
                Ok(Ok(())) => return Ok(()),
                Err(RecvTimeoutError::Timeout) => self.guard(turn, || _ = self.queue.submit([]))?,
                _ => return check_not_lost(&self.lost).and(Err(Error::unreadable())),
            }
        }
    }
}
