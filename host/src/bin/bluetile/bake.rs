//! `bluetile bake`.

use std::io::Write;
use std::path::PathBuf;

use bluetile::bake::{self, LdbnOptions};
use bluetile::{Error, Progress, Result};
use clap::{Args, Subcommand};

use crate::flags::{Global, open_output, refuse_terminal};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// A table for low-discrepancy blue noise; the defaults give the built-in `blue`
    Ldbn(Ldbn),
}

#[derive(Args)]
pub(crate) struct Ldbn {
    /// The table file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Cells along each side of the table, a power of two
    #[arg(long, value_name = "T", default_value_t = LdbnOptions::default().size)]
    table_size: u32,

    /// Cells whose offsets are permuted among themselves, a power of two
    #[arg(long, value_name = "M", default_value_t = LdbnOptions::default().chunk)]
    chunk: u32,

    /// How long to anneal
    #[arg(long, value_name = "N", default_value_t = LdbnOptions::default().sweeps)]
    sweeps: u32,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("bake")?;
        let Self::Ldbn(flags) = self;
        refuse_terminal(flags.output.as_deref(), "a table")?;
        let mut output = open_output(flags.output.as_deref())?;
        let mut options = LdbnOptions::default();
        (options.size, options.chunk) = (flags.table_size, flags.chunk);
        (options.sweeps, options.seed) = (flags.sweeps, global.seed);
        let table = bake::ldbn(&options, progress)?;
        output.write_all(table.as_bytes())?;
        output.commit()?;
        if progress.is_cancelled() {
            let radius = table.ldbn()?.conflict_radius();
            return Err(Error::Unreached(format!(
                "interrupted; wrote the table so far, with points at least {radius:.3} cells apart"
            )));
        }
        Ok(())
    }
}
