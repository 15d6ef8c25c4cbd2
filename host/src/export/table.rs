//! A table file as source code.

use bluetile_core::{ArtTable, TableNames};

use super::ShaderOptions;
use super::shader::{Shader, check_prefix, comma_rows};
use crate::Result;
use crate::files::TableFile;

/// The word of a table file at which its data starts, after the header and the shape.
pub(super) const DATA: u32 = 5;

/// Rust source that defines the table as the constant `{PREFIX}_TABLE`. The compiler checks the
/// table, so it costs nothing at start-up, and the source needs only `bluetile_core`.
///
/// ```
/// let table = bluetile::bluetile_core::LdbnTable::TEMPLATE.into();
/// assert!(bluetile::export::table_rust(&table, "trees")?.contains("pub const TREES_TABLE"));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the prefix is no name.
pub fn table_rust(table: &TableFile, prefix: &str) -> Result<String> {
    check_prefix(prefix)?;
    let kind = table.kind().names().rust_type;
    let (name, length) = (format!("{}_TABLE", prefix.to_uppercase()), table.as_bytes().len());
    Ok(format!(
        "/// {}\n\
         #[allow(long_running_const_eval)]\n\
         pub const {name}: bluetile_core::{kind}<'static> =\n    \
             match bluetile_core::{kind}::from_bytes(&{name}_FILE) {{\n        \
                 Ok(table) => table,\n        \
                 Err(_) => panic!(\"the table is damaged, or needs a newer bluetile-core\"),\n    \
             }};\n\n\
         #[rustfmt::skip]\n\
         static {name}_FILE: [u8; {length}] = [{}];\n",
        heading(table),
        byte_rows(table)
    ))
}

/// C source that defines the bytes of the table's file as the array `{prefix}_table`.
///
/// # Errors
///
/// If the prefix is no name.
pub fn table_c(table: &TableFile, prefix: &str) -> Result<String> {
    check_prefix(prefix)?;
    let TableNames { c_function, c_object, .. } = table.kind().names();
    let length = table.as_bytes().len();
    Ok(format!(
        "/* {} Include it in one file, and call\n \
         * {c_function}(&{c_object}, {prefix}_table, sizeof {prefix}_table, seed). */\n\
         #include <stdint.h>\n\n\
         const uint8_t {prefix}_table[{length}] = {{{}}};\n",
        heading(table),
        byte_rows(table)
    ))
}

/// Shader source that defines `bluetile_table_entry(index)`: the part that
/// [`sampler_shader`](super::sampler_shader) leaves out for an external table.
///
/// # Errors
///
/// If the prefix is no name.
pub fn table_shader(table: &TableFile, options: &ShaderOptions) -> Result<String> {
    let mut shader = Shader::new(options, &heading(table))?;
    shader.table("table", &table_words(table));
    shader.finish()
}

/// The table as shaders read it: the start of its file, as little-endian words. Upload them to a
/// buffer for an [external table](ShaderOptions::external_table).
pub fn table_words(table: &TableFile) -> Vec<u32> {
    let length = match table.art() {
        Ok(art) => 4 * art_parts(art).iter().fold(DATA, |end, (_, words)| end + words) as usize,
        _ => table.as_bytes().len() - 4,
    };
    little_endian_words(&table.as_bytes()[..length])
}

/// The last word is filled up with zeros.
pub(super) fn little_endian_words(bytes: &[u8]) -> Vec<u32> {
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
    bytes.chunks(4).map(word).collect()
}

/// The name and the words of each part that shaders read. A post-optimised table's moves follow.
pub(super) fn art_parts(table: ArtTable<'_>) -> [(&'static str, u32); 4] {
    let (ids, split) = (table.id_count(), u32::from(table.subdivision() > 1));
    let points = table.class_count() * ids * ids;
    [
        ("blocks", 32),
        ("children", split * ids),
        ("points", points),
        ("orders", split * 2 * ids * ids),
    ]
}

fn heading(table: &TableFile) -> String {
    format!("A table for {}, written by `bluetile export table`.", table.kind().name())
}

fn byte_rows(table: &TableFile) -> String {
    comma_rows(table.as_bytes().iter().map(|byte| format!("{byte:#04x}")))
}
