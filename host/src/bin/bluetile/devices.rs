//! `bluetile devices`.

mod benchmark;

use std::io::Write;
use std::time::Duration;

use bluetile::backend::Devices;
use bluetile::files::Output;
use bluetile::{Backend, Error, Progress, Result};
use clap::Args;
use serde_json::Value;

use self::benchmark::Timing;
use crate::flags::{Global, parse_seconds};

#[derive(Args)]
pub(crate) struct Command {
    /// Time each GPU kernel beside its CPU twin, and check that they agree
    #[arg(long)]
    benchmark: bool,

    /// Enlarge each job of the benchmark until the slower side takes about this long
    #[arg(long, requires = "benchmark", default_value = "1", allow_hyphen_values = true, value_parser = parse_seconds)]
    seconds: Duration,

    /// Print one JSON object in place of the list
    #[arg(long)]
    json: bool,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        if self.benchmark && global.backend == Backend::Cpu {
            let message = "the benchmark runs on both back ends; leave out --backend cpu";
            return Err(Error::Argument(message.into()));
        }
        let timings = match self.benchmark {
            true => benchmark::run(self.seconds, global.seed, progress)?,
            false => Vec::new(),
        };
        let (devices, mut output) = (Devices::find(), Output::stdout());
        if self.json {
            let mut report: Value = serde_json::from_str(&devices.to_json()).unwrap_or_default();
            if self.benchmark {
                report["benchmark"] = timings.iter().map(Timing::to_json).collect();
            }
            writeln!(output, "{report}")?;
        } else {
            writeln!(output, "{}", crate::messages::with_flags(&devices.to_string()))?;
            if self.benchmark {
                write!(output, "\n{}", benchmark::table(&timings))?;
            }
        }
        output.commit()?;
        match timings.iter().find(|timing| !timing.agree) {
            Some(Timing { kernel, .. }) => Err(Error::Device(format!(
                "the GPU failed: its {kernel} kernel disagrees with the CPU; use --backend cpu"
            ))),
            None => Ok(()),
        }
    }
}
