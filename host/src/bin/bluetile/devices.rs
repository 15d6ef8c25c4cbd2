//! `bluetile devices`.

use std::io::Write;

use bluetile::backend::Devices;
use bluetile::files::Output;
use bluetile::{Progress, Result};
use clap::Args;

use crate::flags::Global;

#[derive(Args)]
pub(crate) struct Command {
    /// Print one JSON object in place of the list
    #[arg(long)]
    json: bool,
}

impl Command {
    pub(crate) fn run(self, _: &Global, _: &dyn Progress) -> Result<()> {
        let (devices, mut output) = (Devices::find(), Output::stdout());
        writeln!(output, "{}", if self.json { devices.to_json() } else { devices.to_string() })?;
        output.commit()
    }
}
