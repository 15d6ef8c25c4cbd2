//! Progress bars and notes on standard error, and Ctrl-C.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use bluetile::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

/// A job shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// The [`Progress`] of every command.
pub(crate) struct Terminal {
    bar: ProgressBar,
    quiet: bool,
    created: Instant,
    shown: Once,
    listening: Once,
    interrupted: Arc<AtomicBool>,
}

impl Terminal {
    pub(crate) fn new(quiet: bool) -> Self {
        Self {
            bar: ProgressBar::hidden(),
            quiet,
            created: Instant::now(),
            shown: Once::new(),
            listening: Once::new(),
            interrupted: Arc::default(),
        }
    }

    /// Makes the first Ctrl-C ask the job to stop, and the second end the process. Until a job
    /// that can stop has begun, as while waiting for input, Ctrl-C keeps its usual effect.
    fn listen(&self) {
        self.listening.call_once(|| {
            for signal in [SIGINT, SIGTERM] {
                // If a handler cannot be set, the signal ends the process, which is safe too.
                let flag = || Arc::clone(&self.interrupted);
                let _ = signal_hook::flag::register_conditional_default(signal, flag())
                    .and_then(|_| signal_hook::flag::register(signal, flag()));
            }
        });
    }
}

impl Progress for Terminal {
    fn start(&self, unit: &str, total: Option<u64>) {
        self.listen();
        let template = match total {
            Some(_) => "{wide_bar} {human_pos}/{human_len} {msg}, {rate}/s, {eta} left",
            None => "{spinner} {human_pos} {msg}, {rate}/s, {elapsed}",
        };
        let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            let _ = write!(out, "{}", HumanCount(state.per_sec() as u64));
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style.with_key("rate", rate));
        }
        self.bar.reset();
        self.bar.set_length(total.unwrap_or(u64::MAX));
        self.bar.set_message(unit.to_owned());
    }

    fn advance(&self, steps: u64) {
        if !self.quiet && !self.shown.is_completed() && self.created.elapsed() > PATIENCE {
            // This target draws only if standard error is a terminal.
            self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(steps);
    }

    fn note(&self, message: &str) {
        if !self.quiet {
            self.bar.suspend(|| report("note", message));
        }
    }

    fn is_cancelled(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Prints a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn report(label: &str, message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}
