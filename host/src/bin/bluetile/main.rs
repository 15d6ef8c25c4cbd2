//! The `bluetile` command. It parses, calls the library and prints.

mod analyze;
mod arrange;
mod bake;
mod completions;
mod convert;
mod devices;
mod dither;
mod export;
mod flags;
mod messages;
mod optimize;
mod sample;
mod signals;
mod stipple;
mod synth;
mod terminal;
mod texture;
mod tiling;

use std::io::ErrorKind;
use std::process::ExitCode;

use bluetile::{Error, Result};
use clap::{CommandFactory, Parser, Subcommand};

use crate::flags::Global;
use crate::terminal::{STOPPED, Terminal, report};

/// Blue-noise points and non-repeating tilings
#[derive(Parser)]
#[command(name = "bluetile", version, max_term_width = 100)]
#[command(
    after_help = "Exit status: 0 done, 1 failed, 2 wrong usage, 3 ended short of the target."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    global: Global,
}

#[derive(Subcommand)]
enum Command {
    /// Points at once, from a table or a formula
    Sample(sample::Command),
    #[command(flatten)]
    Optimize(optimize::Command),
    #[command(flatten)]
    Synth(synth::Command),
    #[command(flatten)]
    Stipple(stipple::Command),
    #[command(flatten)]
    Dither(dither::Command),
    #[command(flatten)]
    Analyze(analyze::Command),
    /// Rewrite a point set
    #[command(subcommand)]
    Points(Points),
    /// Optimise a lookup table
    #[command(subcommand)]
    Bake(bake::Command),
    #[command(flatten)]
    Export(export::Command),
    #[command(flatten)]
    Tiling(tiling::Command),
    #[command(flatten)]
    Texture(texture::Command),
    /// The GPU adapters and the CPU's vector level
    Devices(devices::Command),
    /// A script that completes commands and flags in your shell
    Completions(completions::Command),
}

impl Command {
    /// Whether the job has something to say or write when it is stopped.
    fn is_iterative(&self) -> bool {
        matches!(
            self,
            Self::Optimize(_)
                | Self::Synth(_)
                | Self::Stipple(_)
                | Self::Bake(_)
                | Self::Tiling(tiling::Command::Pack(_))
                | Self::Points(Points::Arrange(arrange::Command::Partition { .. }))
        )
    }
}

#[derive(Subcommand)]
enum Points {
    #[command(flatten)]
    Convert(convert::Command),
    #[command(flatten)]
    Arrange(arrange::Command),
}

fn run(Cli { command, global }: Cli) -> Result<()> {
    if let Some(threads) = global.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Error::Argument(format!("cannot start {threads} threads: {error}")))?;
    }
    let progress = &Terminal::new(global.quiet, command.is_iterative());
    match command {
        Command::Sample(command) => command.run(&global, progress),
        Command::Optimize(command) => command.run(&global, progress),
        Command::Analyze(command) => command.run(&global, progress),
        Command::Points(Points::Convert(command)) => command.run(&global, progress),
        Command::Points(Points::Arrange(command)) => command.run(&global, progress),
        Command::Tiling(command) => command.run(&global, progress),
        Command::Synth(command) => command.run(&global, progress),
        Command::Stipple(command) => command.run(&global, progress),
        Command::Dither(command) => command.run(&global, progress),
        Command::Export(command) => command.run(&global, progress),
        Command::Texture(command) => command.run(&global, progress),
        Command::Bake(command) => command.run(&global, progress),
        Command::Completions(command) => command.run(Cli::command()),
        Command::Devices(command) => command.run(&global, progress),
    }
}

fn main() -> ExitCode {
    messages::take_flags_from(Cli::command);
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wanted, as with `| head`.
        Err(Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            let (label, status) = match error {
                Error::Argument(_) | Error::Limit(_) => ("error", 2),
                Error::Unreached(_) | Error::Cancelled => ("stopped", STOPPED),
                _ => ("error", 1),
            };
            report(label, error);
            ExitCode::from(status)
        }
    }
}
