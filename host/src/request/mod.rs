//! What the command and the Python module share: from a user's settings, which both know by the same
//! names, to the arguments of a job. Here are the defaults that depend on other settings, and the
//! refusals of settings that do not go together. It is no part of the stable interface.

mod amount;
mod arrange;
mod atlas;
mod dither;
mod dots;
mod message;
mod output;
mod sampler;
mod space;
mod target;
mod tiling;

pub use self::amount::AmountRequest;
pub use self::arrange::{note_unmeasured_z, with_former_classes};
pub use self::atlas::{AtlasSetName, AtlasSetRequest, TextureTilingName, TextureTilingRequest};
pub use self::dither::{BitOrderName, find_mask, tones_for_color};
pub use self::dots::DotsRequest;
pub use self::message::with_settings;
pub use self::output::{check_optimized, check_synthesized};
pub use self::sampler::{SamplerName, SamplerRequest, find_table, note_scattered};
pub use self::space::{
    DarkParts, PointReader, SpaceRequest, note_stretching, place_in, reading_window, synth_domain,
};
pub use self::target::{TargetRequest, named_spectrum};
pub use self::tiling::{TilingName, TilingRequest};
use crate::{Backend, Error, Result};

/// The number of points when nothing says otherwise.
pub const DEFAULT_COUNT: u64 = 1024;

/// Refuses the GPU for a `job` that has no kernel.
pub fn require_cpu(backend: Backend, job: &str) -> Result<()> {
    if backend == Backend::Gpu {
        return refuse(&format!("{job} runs on the CPU only; leave out `backend = gpu`"));
    }
    Ok(())
}

fn refuse<T>(message: &str) -> Result<T> {
    Err(Error::Argument(message.into()))
}
