//! Seeding from a random generator: a `from_rng` beside every `new` that takes a seed.

use rand_core::Rng;

use crate::mask::{Mask, MaskTable};
use crate::scatter::{Scatter, ScatterTable};
use crate::sobol::{Sobol, SobolScreen};
use crate::tiling::{
    Colors, Column, CompactTiling, HaltonTiling, HashTiling, PermutationTiling, ProbabilityField,
    Scanline, SemiStochasticTiling, TileSet,
};
use crate::{
    Aa, AaTable, Art, ArtTable, Error, Halton, Jitter, Ldbn, LdbnTable, TilePoints,
    TilePointsTable, White,
};

/// Each line gives a type, and the arguments of its `new` before and after the seed.
macro_rules! from_rng {
    ($(
        impl[$($generics:tt)*] $type:ty:
        ($($before:ident: $before_type:ty),* ; $($after:ident: $after_type:ty),*) -> $result:ty;
    )*) => {$(
        impl<$($generics)*> $type {
            /// [`new`](Self::new) with the next 32-bit word of `rng` as the seed. To get the same
            /// result on another device, draw that word yourself and send it there.
            pub fn from_rng<G: Rng + ?Sized>(
                $($before: $before_type,)* rng: &mut G, $($after: $after_type),*
            ) -> $result {
                Self::new($($before,)* rng.next_u32(), $($after),*)
            }
        }
    )*};
}

from_rng! {
    impl['a] Ldbn<'a>: (table: LdbnTable<'a>;) -> Self;
    impl['a] Art<'a>: (table: ArtTable<'a>;) -> Self;
    impl['a] Aa<'a>: (table: AaTable<'a>;) -> Self;
    impl['a] TilePoints<'a>: (table: TilePointsTable<'a>;) -> Self;
    impl['a] Scatter<'a>: (table: ScatterTable<'a>;) -> Self;
    impl[] Halton: (;) -> Self;
    impl[] Jitter: (;) -> Self;
    impl[] White: (;) -> Self;
    impl[] Sobol: (;) -> Self;
    impl[] SobolScreen: (; samples_per_pixel: u32) -> Self;
    impl['a] Mask<'a>: (table: MaskTable<'a>;) -> Self;
    impl[] HashTiling: (colors: Colors;) -> Self;
    impl[] PermutationTiling: (colors: Colors;) -> Self;
    impl[] CompactTiling: (colors: Colors;) -> Self;
    impl[] HaltonTiling: (colors: Colors, size: [u32; 2];) -> Result<Self, Error>;
    impl['a] SemiStochasticTiling<'a>:
        (field: ProbabilityField<'a>, size: [u32; 2];) -> Result<Self, Error>;
    impl[S: TileSet, R: AsMut<[Column]>] Scanline<S, R>: (set: S, row: R;) -> Result<Self, Error>;
}
