//! Puts the command's flags into the library's messages.
//!
//! The library names a setting in backticks, as `` `window` `` or `` `backend = cpu` ``.

use std::sync::OnceLock;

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
    let flag = |setting: &str| {
        let (name, value) =
            setting.split_once(" = ").map_or((setting, None), |(n, v)| (n, Some(v)));
        let long = name.replace('_', "-");
        let flag = match OTHER_NAMES.iter().find(|(own, _)| *own == name) {
            Some((_, flag)) => (*flag).to_owned(),
            None => has_flag(&command, &long).then(|| format!("--{long}"))?,
        };
        Some(value.map_or_else(|| flag.clone(), |value| format!("{flag} {value}")))
    };
    let (mut said, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        said += before;
        let setting =
            after.split_once('`').and_then(|(setting, later)| Some((flag(setting)?, later)));
        let (text, later) = setting.unwrap_or_else(|| ("`".into(), after));
        said += &text;
        rest = later;
    }
    said + rest
}
