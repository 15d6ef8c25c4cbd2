//! The shader twins of core's functions, each in a file of its own, in portable WGSL.
//!
//! They take their parameters as arguments and bind nothing. One that needs a table calls
//! `bluetile_…_entry(index)`, which [`Shader::table`](super::shader::Shader::table) defines.

/// Some functions, and the pieces that they call.
#[derive(PartialEq)]
pub(super) struct Piece {
    pub(super) source: &'static str,
    pub(super) needs: &'static [Piece],
}

macro_rules! pieces {
    ($($name:ident: $file:literal, $needs:expr;)*) => {$(
        pub(super) const $name: Piece =
            Piece { source: include_str!(concat!("shaders/", $file, ".wgsl")), needs: &$needs };
    )*};
}

pieces! {
    HASH: "hash", [];
    PICK: "pick", [];
    WRAP: "wrap", [];
    REVERSE_BITS: "reverse_bits", [];

    HASH_COLOR: "hash_color", [HASH, PICK];
    PERMUTATION_COLOR: "permutation_color", [WRAP];
    COMPACT_COLOR: "compact_color", [HASH, PICK];
    HALTON_COLOR: "halton_color", [HASH, WRAP, REVERSE_BITS];
    SEMI_STOCHASTIC_COLOR: "semi_stochastic_color", [HASH, PICK];

    FRACTION: "fraction", [];
    PACKED_POINT: "packed_point", [FRACTION];
    LDBN: "ldbn", [HASH, REVERSE_BITS, FRACTION];
    ART: "art", [HASH, PACKED_POINT];
    ART_SEQUENCE: "art_sequence", [ART];
    AA: "aa", [HASH];
    TILE_POINTS: "tile_points", [HASH_COLOR, PACKED_POINT];
    SCATTER: "scatter", [HASH, FRACTION];
    SCATTER_DENSITY: "scatter_density", [];
    SCATTER_NEAREST: "scatter_nearest", [SCATTER];

    MASK_INDEX: "mask_index", [HASH_COLOR];
    MASK_BYTE: "mask_byte", [];
    MASK: "mask", [MASK_INDEX];

    SOBOL: "sobol", [HASH, REVERSE_BITS, FRACTION];
    SOBOL_SCREEN: "sobol_screen", [SOBOL];
    WARPS: "warps", [];

    SHELL_INDEX: "shell_index", [];
    ODD_POSITION: "odd_position", [SHELL_INDEX];
    EVEN_POSITION: "even_position", [];
    COMPACT_POSITION: "compact_position", [SHELL_INDEX];
    LISTED_POSITION: "listed_position", [];

    ATLAS: "atlas", [];
    PACKED_GRADIENT: "packed_gradient", [];
    PADDED_GRADIENT: "padded_gradient", [];
    TEXTURE: "texture", [];
    TRIPLANAR: "triplanar", [];
}
