//! Runs the library's work on threads of its own, while the caller's thread is free of the GIL. That
//! thread wakes now and then to notice Ctrl-C, to log notes and to report progress, so Python code
//! only ever runs on it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use bluetile::Progress;
use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{exception, refusal, with_keywords};
use crate::keywords::Keywords;

const WAKING_INTERVAL: Duration = Duration::from_millis(50);

/// As the command allows.
const MAX_THREADS: usize = 1024;

/// A job starts on a pool's thread here, and on the main thread in the command.
const STACK_BYTES: usize = 8 << 20;

/// Pools that no job is using. Calls from several Python threads each have their own, so that none
/// waits for another. It is only locked under the GIL, and so never across a `fork`.
static IDLE_POOLS: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    /// A forked process has the pool's memory, but not its threads.
    process: u32,
    /// As asked for; 0 stands for one to a core.
    threads: usize,
    pool: ThreadPool,
}

impl Pool {
    fn take(threads: usize) -> PyResult<Self> {
        let (process, mut idle) = (std::process::id(), lock(&IDLE_POOLS));
        idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
        if let Some(place) = idle.iter().position(|pool| pool.threads == threads) {
            return Ok(idle.swap_remove(place));
        }
        idle.pop();
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        let failed = |error| PyRuntimeError::new_err(format!("cannot start threads: {error}"));
        Ok(Self { process, threads, pool: pool.map_err(failed)? })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How far a stage has come: the steps that are done, all steps, and what a step is.
type Stage = (u64, Option<u64>, String);

/// What the working threads leave for the caller's.
#[derive(Default)]
struct Mailbox {
    stage: Mutex<Option<Stage>>,
    notes: Mutex<Vec<String>>,
    is_cancelled: AtomicBool,
}

impl Progress for Mailbox {
    fn start(&self, unit: &str, total: Option<u64>) {
        *lock(&self.stage) = Some((0, total, unit.into()));
    }

    fn advance(&self, steps: u64) {
        lock(&self.stage).iter_mut().for_each(|stage| stage.0 += steps);
    }

    fn note(&self, message: &str) {
        lock(&self.notes).push(with_keywords(message));
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

type Work<'a> = Box<dyn FnOnce(&dyn Progress) + Send + 'a>;

/// One call from Python.
pub(crate) struct Job<'py> {
    pub(crate) py: Python<'py>,
    threads: usize,
    callback: Option<Bound<'py, PyAny>>,
}

impl<'py> Job<'py> {
    /// Reads `threads` and `progress`, which must be the last of the arguments.
    pub(crate) fn new(keywords: &Keywords<'py>) -> PyResult<Self> {
        let (threads, callback) = (keywords.get("threads")?, keywords.take("progress")?);
        if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
            return Err(refusal(&format!("`threads` must be from 1 to {MAX_THREADS}")));
        }
        if callback.as_ref().is_some_and(|callback| !callback.is_callable()) {
            return Err(PyTypeError::new_err(
                "`progress` must be a function of (done, total, unit)",
            ));
        }
        keywords.finish()?;
        Ok(Self { py: keywords.py(), threads: threads.unwrap_or(0), callback })
    }

    /// For a call that has no such arguments.
    pub(crate) fn plain(py: Python<'py>) -> Self {
        Self { py, threads: 0, callback: None }
    }

    /// The result of `work`. If Ctrl-C or the callback raises meanwhile, it is cancelled, and that
    /// exception is the result.
    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce(&dyn Progress) -> bluetile::Result<T> + Send,
    ) -> PyResult<T> {
        let mut result = None;
        self.attend(Box::new(|progress| result = Some(work(progress))))?;
        result.unwrap_or(Err(bluetile::Error::Cancelled)).map_err(exception)
    }

    fn attend(&self, work: Work<'_>) -> PyResult<()> {
        let (pool, mailbox) = (Pool::take(self.threads)?, Mailbox::default());
        let (running, ended) = mpsc::channel::<()>();
        let ended = Mutex::new(ended);
        let mut reported = None;
        let outcome = pool.pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                let _running = running;
                work(&mailbox);
            });
            loop {
                let waited = self.py.detach(|| lock(&ended).recv_timeout(WAKING_INTERVAL));
                if let Err(raised) = self.deliver(&mailbox, &mut reported) {
                    mailbox.is_cancelled.store(true, Relaxed);
                    self.py.detach(|| _ = lock(&ended).recv());
                    return Err(raised);
                }
                if waited == Err(mpsc::RecvTimeoutError::Disconnected) {
                    return Ok(());
                }
            }
        });
        lock(&IDLE_POOLS).push(pool);
        outcome
    }

    fn deliver(&self, mailbox: &Mailbox, reported: &mut Option<Stage>) -> PyResult<()> {
        self.py.check_signals()?;
        let notes = std::mem::take(&mut *lock(&mailbox.notes));
        for note in notes {
            let logger = self.py.import("logging")?.call_method1("getLogger", ("bluetile",))?;
            logger.call_method1("warning", ("%s", note))?;
        }
        let stage = lock(&mailbox.stage).clone();
        if let (Some(callback), Some(now), true) = (&self.callback, &stage, stage != *reported) {
            callback.call1(now)?;
        }
        *reported = stage;
        Ok(())
    }
}
