//! The samplers as shader functions, with core's exact integers.

use bluetile_core::{AnyTable, LdbnTable, PointTable, TableKind};

use super::mask::add_mask_functions;
use super::shader::Shader;
use super::table::{DATA, art_parts, table_words};
use super::{ShaderOptions, pieces};
use crate::files::TableFile;
use crate::{Error, Result};

/// Shader functions that look points or thresholds up in `table`, and give the integers that core gives.
///
/// | Table | Functions, each with `seed` and a cell or a pixel first |
/// | --- | --- |
/// | LDBN | `bluetile_ldbn_offset` |
/// | ART | `bluetile_art_offset`, `bluetile_art_class_offset`, `bluetile_art_sample` |
/// | AA | `bluetile_aa_has_point`, `bluetile_aa_position` |
/// | tiles | `bluetile_tiles_offset` |
/// | scatter | `bluetile_scatter_point`, `bluetile_scatter_nearest` |
/// | mask | `bluetile_mask_threshold`, `bluetile_mask_dither` |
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
/// If the prefix is no name, or a density function is asked of a table that is no scatter.
pub fn sampler_shader(table: &TableFile, options: &ShaderOptions) -> Result<String> {
    let name = table.kind().name();
    let mut heading =
        format!("Lookups in a table for {name}, written by `bluetile export sampler`.");
    if options.density_function {
        if table.kind() != TableKind::Scatter {
            return Err(Error::Argument(format!(
                "`density_function` is for scatter, not for {name}"
            )));
        }
        heading += "\nDefine bluetile_scatter_density(cell, offset, density): from 0 to 65535, at that point.";
    }
    let mut shader = Shader::with_table(options, &heading)?;
    let (words, mut start) = (table_words(table), DATA as usize);
    // Adds constants, the table's next parts by name and length, and a piece that reads them.
    let mut add = |constants: &[(&str, u32)], parts: &[(&str, u32)], piece| {
        shader.constants(constants);
        for &(name, length) in parts.iter().filter(|(_, length)| *length > 0) {
            shader.table_part(name, start, &words[start..][..length as usize]);
            start += length as usize;
        }
        shader.include(piece);
    };
    match table.table() {
        AnyTable::Points(PointTable::Art(table)) => {
            let ([flat @ .., orders], split_bits) = (art_parts(table), table.subdivision().ilog2());
            add(&[("IDS", table.id_count())], &flat, &pieces::ART);
            if split_bits > 0 {
                add(&[("SPLIT_BITS", split_bits)], &[orders], &pieces::ART_SEQUENCE);
            }
        }
        AnyTable::Points(PointTable::Aa(table)) => {
            let ids = table.id_count();
            let parts = [("thresholds", ids), ("displacements", ids * ids)];
            add(&[("IDS", ids), ("MARGIN", table.margin())], &parts, &pieces::AA);
        }
        AnyTable::Points(PointTable::TilePoints(table)) => {
            let (colors, per_tile) = (table.colors().get(), table.points_per_tile());
            let shape = [("COLORS", colors), ("POINTS_PER_TILE", per_tile)];
            add(&shape, &[("points", colors.pow(4) * per_tile)], &pieces::TILE_POINTS);
        }
        AnyTable::Points(PointTable::Ldbn(table)) => {
            let (size, chunk) = (table.size(), table.chunk());
            let bytes = LdbnTable::entry_bytes(size, chunk)? as u32;
            let shape = [("SIZE", size), ("CHUNK", chunk), ("ENTRY_BITS", 8 * bytes)];
            add(&shape, &[("ranks", (size * size * bytes).div_ceil(4))], &pieces::LDBN);
        }
        AnyTable::Points(PointTable::Scatter(_)) => {
            let cells = (words.len() as u32 - DATA) * 4 / 3;
            add(&[], &[("ranks", cells / 4), ("places", cells / 2)], &pieces::SCATTER);
            if !options.density_function {
                shader.include(&pieces::SCATTER_DENSITY);
            }
            shader.include(&pieces::SCATTER_NEAREST);
        }
        AnyTable::Mask(table) => {
            let shape = [("COLORS", table.colors()), ("SIDE", table.side())];
            let length = table.thresholds().len().div_ceil(4) as u32;
            add(&shape, &[("thresholds", length)], &pieces::MASK_BYTE);
            add_mask_functions(&mut shader);
        }
    }
    shader.finish()
}
