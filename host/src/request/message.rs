//! Puts a front end's own words for settings into the library's messages.
//!
//! The library names a setting in backticks, as `` `window` `` or `` `backend = cpu` ``.

/// `message` with `word(name, value)` in place of each setting for which that gives some.
pub fn with_settings(message: &str, word: &dyn Fn(&str, Option<&str>) -> Option<String>) -> String {
    let word = |setting: &str| match setting.split_once(" = ") {
        Some((name, value)) => word(name, Some(value)),
        None => word(setting, None),
    };
    let (mut said, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        said += before;
        let setting =
            after.split_once('`').and_then(|(setting, later)| Some((word(setting)?, later)));
        let (text, later) = setting.unwrap_or_else(|| ("`".into(), after));
        said += &text;
        rest = later;
    }
    said + rest
}
