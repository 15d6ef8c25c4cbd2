//! What this machine can compute on.

use std::fmt;

use crate::error::counted;

/// The CPU and the GPU adapters of this machine. It prints as one line for each.
///
/// ```
/// let devices = bluetile::backend::Devices::find();
/// assert!(devices.threads >= 1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Devices {
    /// The threads that CPU jobs use.
    pub threads: usize,
    /// The vector instructions that CPU jobs use, such as "AVX2", or "none".
    pub vector_level: &'static str,
    /// The adapters, in the order in which they are tried. Empty without the `gpu` feature.
    pub gpus: Vec<Gpu>,
}

/// A GPU as one driver presents it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gpu {
    /// The product's name.
    pub name: String,
    /// "discrete", "integrated", "other", or "software" for a driver that computes on the CPU.
    pub kind: &'static str,
    /// The graphics interface: "vulkan", "metal" or "dx12".
    pub api: &'static str,
    /// The driver's name and version, where it gives them.
    pub driver: String,
}

impl Devices {
    /// Asks the processor and the drivers.
    pub fn find() -> Self {
        #[cfg(feature = "gpu")]
        let gpus = bluetile_gpu::device::adapters()
            .into_iter()
            .map(|a| Gpu { name: a.name, kind: a.kind.name(), api: a.api, driver: a.driver })
            .collect();
        #[cfg(not(feature = "gpu"))]
        let gpus = Vec::new();
        Self { threads: rayon::current_num_threads(), vector_level: vector_level(), gpus }
    }

    /// The same facts as one JSON object.
    pub fn to_json(&self) -> String {
        let gpu = |Gpu { name, kind, api, driver }: &Gpu| serde_json::json!({ "name": name, "kind": kind, "api": api, "driver": driver });
        let cpu = serde_json::json!({ "threads": self.threads, "vector_level": self.vector_level });
        let gpus: Vec<_> = self.gpus.iter().map(gpu).collect();
        serde_json::json!({ "cpu": cpu, "gpus": gpus }).to_string()
    }
}

fn vector_level() -> &'static str {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        let level = fearless_simd::Level::new();
        let levels = [
            (level.as_avx512().is_some(), "AVX-512"),
            (level.as_avx2().is_some(), "AVX2"),
            (level.as_sse4_2().is_some(), "SSE4.2"),
            (level.as_sse2().is_some(), "SSE2"),
        ];
        levels.into_iter().find_map(|(present, name)| present.then_some(name)).unwrap_or("none")
    }
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    match (cfg!(target_feature = "neon"), cfg!(target_feature = "simd128")) {
        (true, _) => "NEON",
        (_, true) => "SIMD128",
        _ => "none",
    }
}

impl fmt::Display for Devices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cpu: {}, vector level {}", counted(self.threads, "thread"), self.vector_level)?;
        for Gpu { name, kind, api, driver } in &self.gpus {
            write!(f, "\ngpu: {name} [{kind}, {api}] {driver}")?;
            if *kind == "software" {
                f.write_str("; used only with `backend = gpu`")?;
            }
        }
        match (self.gpus.is_empty(), cfg!(feature = "gpu")) {
            (false, _) => Ok(()),
            (true, true) => f.write_str("\ngpu: none found"),
            (true, false) => f.write_str("\ngpu: none, as this build has no GPU back end"),
        }
    }
}
