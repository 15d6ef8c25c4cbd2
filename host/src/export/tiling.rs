//! One tiling as a shader function, with core's exact colours.

use bluetile_core::tiling::{HaltonTiling, PermutationTiling};

use super::shader::Shader;
use super::{ShaderOptions, pieces};
use crate::core_seed;
use crate::tiling::{Method, TilingOptions};
use crate::{Error, Result};

/// The largest probability field that goes into a shader's source.
const MAX_FIELD_ENTRIES: usize = 8192;

/// The shader function `bluetile_corner_color(corner)`, which gives the colours of `tiling` over
/// the whole plane.
///
/// # Errors
///
/// If the method has no random access, its weights are too fine for the source, or the prefix
/// is no name.
pub fn tiling_shader(tiling: &TilingOptions<'_>, options: &ShaderOptions) -> Result<String> {
    let mut shader = Shader::new(options, "A corner tiling, written by `bluetile export tiling`.")?;
    add_corner_color(&mut shader, tiling)?;
    shader.finish()
}

/// Adds `bluetile_corner_color(corner)`, and all that it calls.
pub(super) fn add_corner_color(shader: &mut Shader<'_>, tiling: &TilingOptions<'_>) -> Result<()> {
    let seed = core_seed(tiling.seed);
    let (piece, name, colors, parameters) = match tiling.method {
        Method::Hash(colors) => (&pieces::HASH_COLOR, "hash", colors, format!("{seed}u")),
        Method::Compact(colors) => (&pieces::COMPACT_COLOR, "compact", colors, format!("{seed}u")),
        Method::Permutation(colors) => {
            let function = PermutationTiling::new(colors, seed);
            let table: Vec<u32> = function.entries().iter().map(|&entry| entry.into()).collect();
            shader.table("permutation", &table);
            (&pieces::PERMUTATION_COLOR, "permutation", colors, format!("{}u", table.len()))
        }
        Method::Halton(colors, size) => {
            let [columns, rows] = HaltonTiling::new(colors, size, seed)?.period();
            let parameters = format!("{seed}u, {}u, {rows}u", columns.ilog2());
            (&pieces::HALTON_COLOR, "halton", colors, parameters)
        }
        Method::SemiStochastic(weights) => {
            let (field, colors) = (weights.field(), weights.colors());
            let ([width, height], [columns, rows]) = (weights.size(), field.size());
            if !shader.options.external_table {
                if field.entries().len() > MAX_FIELD_ENTRIES {
                    return Err(Error::Limit(format!(
                        "weights of {columns}x{rows} are too fine for a shader's source; keep \
                         them in a buffer with `external_table`, or shrink the images to {0}x{0}",
                        (MAX_FIELD_ENTRIES / colors.get() as usize).isqrt()
                    )));
                }
                shader.table("field", field.entries());
            }
            let parameters =
                format!("{seed}u, vec2u({width}u, {height}u), vec2u({columns}u, {rows}u)");
            (&pieces::SEMI_STOCHASTIC_COLOR, "semi_stochastic", colors, parameters)
        }
        Method::Scanline(_) => {
            let message = "a scanline tiling, from any tile set, can only be laid row by row, so \
                           no shader can use it; use `method = hash` or `method = compact`";
            return Err(Error::Argument(message.into()));
        }
    };
    shader.include(piece);
    let corner = match tiling.origin.map(i32::cast_unsigned) {
        [0, 0] => "corner".into(),
        // Unsigned, since the least integer has no literal.
        [x, y] => format!("vec2i(vec2u(corner) + vec2u({x}u, {y}u))"),
    };
    shader.portable(&format!(
        "// The colour of a lattice point.\n\
         fn bluetile_corner_color(corner: vec2i) -> u32 {{\n    \
             return bluetile_{name}_color({}u, {parameters}, {corner});\n\
         }}",
        colors.get()
    ));
    Ok(())
}
