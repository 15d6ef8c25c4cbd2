//! `bluetile completions`.

use std::io::Write;

use bluetile::Result;
use clap::Args;
use clap_complete::Shell;

use crate::flags::open_output;

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile completions bash > ~/.local/share/bash-completion/completions/bluetile
  bluetile completions fish > ~/.config/fish/completions/bluetile.fish")]
pub(crate) struct Command {
    /// The shell to write a script for
    #[arg(value_enum, ignore_case = true)]
    shell: Shell,
}

impl Command {
    pub(crate) fn run(self, mut command_line: clap::Command) -> Result<()> {
        // The generator would panic at a closed pipe.
        let (mut script, mut output) = (Vec::new(), open_output(None)?);
        clap_complete::generate(self.shell, &mut command_line, "bluetile", &mut script);
        output.write_all(&script)?;
        output.commit()
    }
}
