//! Progress bars and notes on standard error, and Ctrl-C.

use std::io::{self, Write};
use std::sync::Once;
use std::time::{Duration, Instant};

use bluetile::{Error, Progress};
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use crate::messages::with_flags;
use crate::signals::Signals;

/// The exit status of a job that ended short of its target.
pub(crate) const STOPPED: u8 = 3;

/// A job shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// The [`Progress`] of every command.
pub(crate) struct Terminal {
    bar: ProgressBar,
    quiet: bool,
    created: Instant,
    shown: Once,
    signals: Signals,
    /// Whether the job writes its best result so far when it is stopped.
    is_iterative: bool,
}

impl Terminal {
    pub(crate) fn new(quiet: bool, is_iterative: bool) -> Self {
        let bar = ProgressBar::hidden();
        let shown = bar.clone();
        let signals = Signals::catch(move || {
            shown.finish_and_clear();
            report("stopped", Error::Cancelled);
            std::process::exit(STOPPED.into());
        });
        Self { bar, quiet, created: Instant::now(), shown: Once::new(), signals, is_iterative }
    }
}

impl Progress for Terminal {
    fn start(&self, unit: &str, total: Option<u64>) {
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
        if self.is_iterative {
            self.signals.wait_for_result();
        }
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
        let received = self.signals.received();
        if received && self.is_iterative {
            self.signals.wait_for_result();
        }
        received
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Prints a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn report(label: &str, message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{label}: {}", with_flags(&message.to_string()));
}
