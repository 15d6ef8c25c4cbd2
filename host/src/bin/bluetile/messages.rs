//! Puts the command's flags into the library's messages.

use std::sync::OnceLock;

use bluetile::request::with_settings;

/// What the library calls by another name than the command does.
const OTHER_NAMES: [(&str, &str); 6] = [
    ("external_table", "--buffer"),
    ("image_range", "--spectrum-range"),
    ("ReadOptions::format", "--input-format"),
    ("Correlation::levelled", "--even"),
    ("PointSet::on_sphere", "--sphere"),
    ("arrange::rank", "`points rank`"),
];

/// The whole command line. Only a message that has a setting in it needs that built.
static COMMAND: OnceLock<fn() -> clap::Command> = OnceLock::new();

pub(crate) fn take_flags_from(command: fn() -> clap::Command) {
    COMMAND.get_or_init(|| command);
}

fn has_flag(command: &clap::Command, long: &str) -> bool {
    command.get_arguments().any(|flag| flag.get_long() == Some(long))
        || command.get_subcommands().any(|command| has_flag(command, long))
}

/// `message` with a flag in place of each setting.
pub(crate) fn with_flags(message: &str) -> String {
    let Some(command) = COMMAND.get().filter(|_| message.contains('`')).map(|build| build()) else {
        return message.to_owned();
    };
    with_settings(message, &|name, value| {
        let long = name.replace('_', "-");
        let flag = match OTHER_NAMES.iter().find(|(own, _)| *own == name) {
            Some((_, flag)) => (*flag).to_owned(),
            None => has_flag(&command, &long).then(|| format!("--{long}"))?,
        };
        Some(value.map_or_else(|| flag.clone(), |value| format!("{flag} {value}")))
    })
}
