//! `bluetile mask` and `bluetile dither`.

use bluetile::{Progress, Result};
use clap::Subcommand;

use crate::flags::Global;

#[derive(Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, _: &Global, _: &dyn Progress) -> Result<()> {
        match self {}
    }
}
