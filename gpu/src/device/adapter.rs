//! Finding and ranking the machine's adapters.

use std::fmt;

/// A GPU as one driver presents it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adapter {
    /// The product's name.
    pub name: String,
    /// What sort of device it is.
    pub kind: AdapterKind,
    /// The graphics interface: "vulkan", "metal" or "dx12".
    pub api: &'static str,
    /// The driver's name and version, where it gives them.
    pub driver: String,
}

/// The sorts of adapter, most capable first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum AdapterKind {
    /// A GPU with its own memory.
    Discrete,
    /// A GPU that shares the CPU's memory.
    Integrated,
    /// A virtual machine's GPU, or one that does not say.
    Other,
    /// A driver that computes on the CPU.
    Software,
}

/// Which adapters [`Device::open`](super::Device::open) may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// Any but a software one.
    Hardware,
    /// Any.
    Any,
}

/// The adapters that can run compute kernels, most capable first.
pub fn adapters() -> Vec<Adapter> {
    ranked().into_iter().map(|(adapter, _)| adapter).collect()
}

pub(super) fn ranked() -> Vec<(Adapter, wgpu::Adapter)> {
    // wgpu panics on a platform for which it has no back end.
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return Vec::new();
    }
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // Debug builds would otherwise look for validation layers. wgpu's own checks stay on.
    descriptor.flags = wgpu::InstanceFlags::empty();
    let descriptor = descriptor.with_env();
    let backends = descriptor.backends;
    let all = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    let computes = |raw: &wgpu::Adapter| {
        raw.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    };
    let mut found: Vec<_> =
        all.into_iter().filter(computes).map(|raw| (describe(raw.get_info()), raw)).collect();
    found.sort_by_key(|(adapter, _)| adapter.kind);
    found
}

fn describe(info: wgpu::AdapterInfo) -> Adapter {
    let kind = match info.device_type {
        wgpu::DeviceType::DiscreteGpu => AdapterKind::Discrete,
        wgpu::DeviceType::IntegratedGpu => AdapterKind::Integrated,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => AdapterKind::Other,
        wgpu::DeviceType::Cpu => AdapterKind::Software,
    };
    let driver = format!("{} {}", info.driver, info.driver_info).trim().to_owned();
    Adapter { name: info.name, kind, api: info.backend.to_str(), driver }
}

impl AdapterKind {
    /// The kind as one lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Discrete => "discrete",
            Self::Integrated => "integrated",
            Self::Other => "other",
            Self::Software => "software",
        }
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}, {}]", self.name, self.kind.name(), self.api)
    }
}
