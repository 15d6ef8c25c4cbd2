//! `bluetile bake`.

use std::io::Write;
use std::path::PathBuf;

use bluetile::bake::{self, LdbnOptions};
use bluetile::files::TableFile;
use bluetile::{Error, Progress, Result};
use clap::{Args, Subcommand};

use crate::convert::PointInput;
use crate::flags::{Global, WindowFlags, open_output, refuse_terminal};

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

    /// Instead of annealing, come near to these points, one in each cell of a square grid
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table_size", "sweeps"])]
    reference: Option<PathBuf>,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    input: PointInput,
}

impl Ldbn {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        if let Some(path) = &self.reference {
            let reference = self.input.read(path, self.window.get(), progress)?;
            return bake::ldbn_from_reference(&reference, self.chunk);
        }
        if self.window.get().is_some() {
            let message = "--window and --size are for --reference; the table's is --table-size";
            return Err(Error::Argument(message.into()));
        }
        let mut options = LdbnOptions::default();
        (options.size, options.chunk) = (self.table_size, self.chunk);
        (options.sweeps, options.seed) = (self.sweeps, seed);
        bake::ldbn(&options, progress)
    }
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("bake")?;
        let Self::Ldbn(flags) = self;
        refuse_terminal(flags.output.as_deref(), "a table")?;
        let mut output = open_output(flags.output.as_deref())?;
        let table = flags.bake(global.seed, progress)?;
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
