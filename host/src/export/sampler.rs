//! The samplers as shader functions, with core's exact integers.

use bluetile_core::{LdbnTable, TableKind};

use super::shader::Shader;
use super::table::table_words;
use super::{ShaderOptions, pieces};
use crate::Result;
use crate::files::TableFile;

/// The word of a table file at which its data starts, after the header and the shape.
const DATA: u32 = 5;

/// Shader functions that look points up in `table`, and give the integers that core gives.
///
/// | Table | Functions, each with `seed` and `cell` first |
/// | --- | --- |
/// | LDBN | `bluetile_ldbn_offset` |
/// | ART | `bluetile_art_offset`, `bluetile_art_class_offset`, `bluetile_art_sample` |
/// | AA | `bluetile_aa_has_point`, `bluetile_aa_position` |
/// | tiles | `bluetile_tiles_offset` |
///
/// They read the [`table_words`] through `bluetile_table_entry(index)`. With
/// [`ShaderOptions::external_table`] you define that, for instance on a storage buffer.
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
    if !options.external_table {
        shader.table("table", &table_words(table));
    }
    let mut add = |constants: &[(&str, u32)], piece| {
        let line =
            |(name, value): &(&str, u32)| format!("const BLUETILE_{name}: u32 = {value}u;\n");
        shader.portable(&constants.iter().map(line).collect::<String>());
        shader.include(piece);
    };
    match table.kind() {
        TableKind::Art => {
            let table = table.art()?;
            let (ids, split_bits) = (table.id_count(), table.subdivision().ilog2());
            let children = DATA + 32;
            let points = children + if split_bits > 0 { ids } else { 0 };
            add(&[("IDS", ids), ("BLOCKS", DATA), ("POINTS", points)], &pieces::ART);
            if split_bits > 0 {
                let parts = [("CHILDREN", children), ("ORDERS", points + ids * ids)];
                add(&[("SPLIT_BITS", split_bits), parts[0], parts[1]], &pieces::ART_SEQUENCE);
            }
        }
        TableKind::Aa => {
            let table = table.aa()?;
            let (ids, margin) = (table.id_count(), table.margin());
            let parts = [("THRESHOLDS", DATA), ("DISPLACEMENTS", DATA + ids)];
            add(&[("IDS", ids), ("MARGIN", margin), parts[0], parts[1]], &pieces::AA);
        }
        TableKind::TilePoints => {
            let table = table.tile_points()?;
            let shape =
                [("COLORS", table.colors().get()), ("POINTS_PER_TILE", table.points_per_tile())];
            add(&[shape[0], shape[1], ("POINTS", DATA)], &pieces::TILE_POINTS);
        }
        _ => {
            let table = table.ldbn()?;
            let (size, chunk) = (table.size(), table.chunk());
            let bits = 8 * LdbnTable::entry_bytes(size, chunk)? as u32;
            add(
                &[("SIZE", size), ("CHUNK", chunk), ("ENTRY_BITS", bits), ("RANKS", DATA)],
                &pieces::LDBN,
            );
        }
    }
    shader.include(&pieces::FRACTION);
    Ok(shader.finish())
}
