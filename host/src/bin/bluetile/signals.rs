//! Ctrl-C and SIGTERM. The first asks the job to stop, and the second ends the process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// How often the watch looks for a signal, and how long a job then has to stop by itself.
const LOOK: Duration = Duration::from_millis(50);
const GRACE: Duration = Duration::from_millis(700);

#[derive(Clone, Default)]
pub(crate) struct Signals {
    received: Arc<AtomicBool>,
    /// Whether the job has something to write before it ends.
    has_result: Arc<AtomicBool>,
}

impl Signals {
    /// Catches the signals from now on. A job that cannot look for one, as while it waits for
    /// input, is ended by `give_up`, unless it has a result to lose.
    pub(crate) fn catch(give_up: impl FnOnce() + Send + 'static) -> Self {
        let signals = Self::default();
        let watched = signals.clone();
        let watch = move || {
            while !watched.received() {
                thread::sleep(LOOK);
            }
            thread::sleep(GRACE);
            if !watched.has_result.load(Relaxed) {
                give_up();
            }
        };
        // Without a watch or a handler, the signal ends the process, which is safe too.
        if thread::Builder::new().spawn(watch).is_ok() {
            for signal in [SIGINT, SIGTERM] {
                let flag = || Arc::clone(&signals.received);
                let _ = signal_hook::flag::register_conditional_default(signal, flag())
                    .and_then(|_| signal_hook::flag::register(signal, flag()));
            }
        }
        signals
    }

    pub(crate) fn received(&self) -> bool {
        self.received.load(Relaxed)
    }

    /// From now on the job is waited for.
    pub(crate) fn wait_for_result(&self) {
        self.has_result.store(true, Relaxed);
    }
}
