//! The samplers as shader functions, with core's exact integers.

use bluetile_core::{LdbnTable, PointTable};

use super::shader::Shader;
use super::table::{DATA, art_parts, table_words};
use super::{ShaderOptions, pieces};
use crate::Result;
use crate::files::TableFile;

/// Shader functions that look points up in `table`, and give the integers that core gives.
///
/// | Table | Functions, each with `seed` and `cell` first |
/// | --- | --- |
/// | LDBN | `bluetile_ldbn_offset` |
/// | ART | `bluetile_art_offset`, `bluetile_art_class_offset`, `bluetile_art_sample` |
/// | AA | `bluetile_aa_has_point`, `bluetile_aa_position` |
/// | tiles | `bluetile_tiles_offset` |
///
/// `docs/shaders.md` describes these and the rest. Names that the manual does not list may change between releases.
///
/// With [`ShaderOptions::external_table`] they read the [`table_words`] through
/// `bluetile_table_entry(index)`, which you define, for instance on a storage buffer.
///
/// ```
/// use bluetile::bluetile_core::LdbnTable;
/// use bluetile::export::{ShaderLanguage, sampler_shader};
///
/// let wgsl = sampler_shader(&LdbnTable::BLUE.into(), &ShaderLanguage::Wgsl.into())?;
/// assert!(wgsl.contains("fn bluetile_ldbn_offset(seed: u32, cell: vec2i) -> vec2u"));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the prefix is no name.
pub fn sampler_shader(table: &TableFile, options: &ShaderOptions) -> Result<String> {
    let name = table.kind().name();
    let mut heading =
        format!("Lookups in a table for {name}, written by `bluetile export sampler`.");
    if options.external_table {
        heading += "\nDefine bluetile_table_entry(index): that 32-bit word of the buffer.";
    }
    let mut shader = Shader::new(options, &heading)?;
    let (words, mut start) = (table_words(table), DATA);
    // Adds constants, then `bluetile_{name}_entry` for each of the table's next parts. Compilers
    // inline a table that is in the source wherever it is read, so each read gets only its part.
    let mut add = |constants: &[(&str, u32)], parts: &[(&str, u32)], piece| {
        shader.constants(constants);
        for &(name, length) in parts.iter().filter(|(_, length)| *length > 0) {
            if options.external_table {
                shader.portable(&format!(
                    "fn bluetile_{name}_entry(index: u32) -> u32 {{\n    \
                         return bluetile_table_entry({start}u + index);\n\
                     }}"
                ));
            } else {
                shader.table(name, &words[start as usize..][..length as usize]);
            }
            start += length;
        }
        shader.include(piece);
    };
    match table.point_table()? {
        PointTable::Art(table) => {
            let ([flat @ .., orders], split_bits) = (art_parts(table), table.subdivision().ilog2());
            add(&[("IDS", table.id_count())], &flat, &pieces::ART);
            if split_bits > 0 {
                add(&[("SPLIT_BITS", split_bits)], &[orders], &pieces::ART_SEQUENCE);
            }
        }
        PointTable::Aa(table) => {
            let ids = table.id_count();
            let parts = [("thresholds", ids), ("displacements", ids * ids)];
            add(&[("IDS", ids), ("MARGIN", table.margin())], &parts, &pieces::AA);
        }
        PointTable::TilePoints(table) => {
            let (colors, per_tile) = (table.colors().get(), table.points_per_tile());
            let shape = [("COLORS", colors), ("POINTS_PER_TILE", per_tile)];
            add(&shape, &[("points", colors.pow(4) * per_tile)], &pieces::TILE_POINTS);
        }
        PointTable::Ldbn(table) => {
            let (size, chunk) = (table.size(), table.chunk());
            let bytes = LdbnTable::entry_bytes(size, chunk)? as u32;
            let shape = [("SIZE", size), ("CHUNK", chunk), ("ENTRY_BITS", 8 * bytes)];
            add(&shape, &[("ranks", (size * size * bytes).div_ceil(4))], &pieces::LDBN);
        }
    }
    shader.finish()
}
