//! An export, calls of its functions, and what core gives for them.

use bluetile::files::{Image, Input, Samples};

use super::device::Rgba;
use super::programs::glsl_to_hlsl;
use crate::common::Scratch;

/// The number of times that each call is made.
pub(super) const QUERIES: usize = 1536;

/// The arguments of one call. `queries.wgsl` and `queries.glsl` make the same ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Query {
    pub(super) seed: u32,
    pub(super) cell: [i32; 2],
    pub(super) index: u32,
}

impl Query {
    /// In turn around the origin, across the edge of the plane, and anywhere on it.
    fn new(number: u32) -> Self {
        let scramble = |word: u32| {
            let word = word.wrapping_mul(0x9e37_79b1);
            let word = (word ^ word >> 15).wrapping_mul(0x85eb_ca77);
            word ^ word >> 13
        };
        let [x, y, seed, index] = [1, 2, 3, 4].map(|i| scramble(4 * number + i));
        let place =
            |c: u32| [(c % 300).wrapping_sub(150), 0x7fff_fff7 + c % 19, c][number as usize % 3];
        Self {
            seed: if number.is_multiple_of(2) { number / 2 % 5 } else { seed },
            cell: [x, y].map(|c| place(c).cast_signed()),
            index: index >> (number % 32),
        }
    }
}

/// An expression, and its value for each query.
#[derive(Clone)]
pub(super) struct Call {
    /// WGSL of the type `vec4u`.
    pub(super) expression: String,
    pub(super) expected: Vec<[u32; 4]>,
}

#[derive(Clone)]
pub(crate) struct Twin {
    /// The arguments of `bluetile export`.
    pub(super) flags: String,
    pub(super) wgsl: String,
    pub(super) glsl: String,
    pub(super) hlsl: String,
    /// Functions for the calls to use, in WGSL, and in GLSL that is HLSL but for its types.
    pub(super) functions: [&'static str; 2],
    /// The content of `--buffer words.bin`, or nothing.
    pub(super) words: Vec<u32>,
    /// The texture that calls know as `atlas`, with the sampler `trilinear`.
    pub(super) atlas: Rgba,
    pub(super) calls: Vec<Call>,
    /// How far a result may be from core's. Only floats and filtered texels need more than 0.
    pub(super) tolerance: u32,
}

impl Twin {
    pub(super) fn export(scratch: &Scratch, flags: &str) -> Self {
        let [wgsl, glsl, hlsl] = ["wgsl", "glsl", "hlsl"].map(|language| {
            String::from_utf8(scratch.ok(&format!("export {flags} --lang {language}"))).unwrap()
        });
        let bytes = if flags.contains("--buffer") { scratch.read("words.bin") } else { Vec::new() };
        let words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
        let atlas = Rgba { width: 1, texels: vec![[0; 4]] };
        let (flags, functions, calls) = (flags.into(), [""; 2], Vec::new());
        Self { flags, wgsl, glsl, hlsl, functions, words, atlas, calls, tolerance: 0 }
    }

    pub(super) fn with_atlas(self, png: &[u8]) -> Self {
        Self { atlas: read_png(png), ..self }
    }

    pub(super) fn within(self, tolerance: u32) -> Self {
        Self { tolerance, ..self }
    }

    pub(super) fn with_functions(self, wgsl: &'static str, glsl: &'static str) -> Self {
        Self { functions: [wgsl, glsl], ..self }
    }

    /// Puts functions that the export leaves to its user before it.
    pub(super) fn after(mut self, wgsl: &str, glsl: &str) -> Self {
        self.wgsl.insert_str(0, wgsl);
        self.glsl.insert_str(0, glsl);
        self.hlsl.insert_str(0, &glsl_to_hlsl(glsl));
        self
    }

    /// Adds a WGSL `expression` of the [`Query`] `q`, which gives `N` unsigned numbers.
    pub(super) fn call<const N: usize>(
        mut self,
        expression: &str,
        core: impl Fn(Query) -> [u32; N],
    ) -> Self {
        let padded = |values: [u32; N]| [0, 1, 2, 3].map(|i| values.get(i).copied().unwrap_or(0));
        self.calls.push(Call {
            expression: format!("vec4u({expression}{})", ", 0u".repeat(4 - N)),
            expected: (0..QUERIES as u32).map(|number| padded(core(Query::new(number)))).collect(),
        });
        self
    }

    /// The first of `results`, which hold all queries of one call after another, that is wrong.
    pub(super) fn check(&self, results: &[[u32; 4]]) -> Result<(), String> {
        assert_eq!(results.len(), self.calls.len() * QUERIES);
        for (call, results) in self.calls.iter().zip(results.chunks(QUERIES)) {
            for (number, (found, expected)) in (0..).zip(results.iter().zip(&call.expected)) {
                if (0..4).any(|i| found[i].abs_diff(expected[i]) > self.tolerance) {
                    let (call, query) = (&call.expression, Query::new(number));
                    return Err(format!("{call} is {found:?}, not {expected:?}, for {query:?}"));
                }
            }
        }
        Ok(())
    }
}

/// An 8-bit PNG, grey or RGB, as a GPU holds it.
pub(super) fn read_png(png: &[u8]) -> Rgba {
    let image = Image::read(Input::new("a picture", png)).unwrap();
    let Samples::Eight(samples) = image.samples() else { panic!("it has more than 8 bits") };
    let texel = |pixel: &[u8]| [pixel[0], pixel[1 % pixel.len()], pixel[2 % pixel.len()], 255];
    let texels = samples.chunks(image.channels().count()).map(texel).collect();
    Rgba { width: image.size()[0], texels }
}
