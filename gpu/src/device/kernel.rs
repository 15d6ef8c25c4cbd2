//! Compiling kernels and binding buffers to them.

use super::submission::Command;
use super::{Binding, Device, Result};

/// The most loop iterations that one invocation may make in one dispatch, all loops together.
///
/// Mesa's software driver leaves loops without a word after so many. It runs up to 16 invocations
/// in step, and an iteration of any counts against all, so leave a wide margin where they diverge.
pub const MAX_LOOP_STEPS: u32 = 65_535;

/// A compiled entry point, bound to its buffers, which it keeps alive.
#[derive(Clone, Debug)]
pub struct Kernel {
    device: Device,
    pub(super) pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    pub(super) buffers: wgpu::BindGroup,
}

impl Device {
    /// Compiles the function `entry` of the WGSL `source`.
    ///
    /// `bindings[i]` becomes `@group(0) @binding(i)`; the entry point need not use them all. The
    /// source can take a `thread: Thread`, whose `lane` is its place in the workgroup, and must get
    /// the workgroup's number from `group_index(thread)`. Workgroup memory starts with any content.
    /// To specialise a kernel, put `const` lines in front of its source.
    pub fn kernel(&self, source: &str, entry: &str, bindings: &[Binding<'_>]) -> Result<Kernel> {
        self.kernels(source, [entry], bindings).map(|[kernel]| kernel)
    }

    /// [`kernel`](Self::kernel) for several entry points of one source, which is read only once.
    pub(crate) fn kernels<const N: usize>(
        &self,
        source: &str,
        entries: [&str; N],
        bindings: &[Binding<'_>],
    ) -> Result<[Kernel; N]> {
        let source = [source, include_str!("prelude.wgsl")].concat();
        let slot = |(binding, &Binding { ty, .. })| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
            count: None,
        };
        let slots: Vec<_> = (0..).zip(bindings).map(slot).collect();
        let label = entries.first().copied();
        self.guard(&self.take_turn(), || {
            let source = wgpu::ShaderSource::Wgsl(source.into());
            let module =
                self.raw.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            let layout = wgpu::BindGroupLayoutDescriptor { label, entries: &slots };
            let layout = self.raw.create_bind_group_layout(&layout);
            let groups = self.raw.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&layout), Some(&self.starts.layout)],
                ..Default::default()
            });
            let buffers = self.bind(&layout, bindings);
            entries.map(|entry| Kernel {
                device: self.clone(),
                pipeline: self.raw.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label: Some(entry),
                    layout: Some(&groups),
                    module: &module,
                    entry_point: Some(entry),
                    // Most drivers would have one invocation clear it while the others wait.
                    compilation_options: wgpu::PipelineCompilationOptions {
                        zero_initialize_workgroup_memory: false,
                        ..Default::default()
                    },
                    cache: None,
                }),
                layout: layout.clone(),
                buffers: buffers.clone(),
            })
        })
    }

    fn bind(&self, layout: &wgpu::BindGroupLayout, bindings: &[Binding<'_>]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(bindings)
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.raw.as_entire_binding(),
            })
            .collect();
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
        self.raw.create_bind_group(&descriptor)
    }
}

impl Kernel {
    /// The same code on other buffers of the same kinds, without compiling it again.
    pub fn rebind(&self, bindings: &[Binding<'_>]) -> Result<Self> {
        let device = &self.device;
        let buffers = device.guard(&device.take_turn(), || device.bind(&self.layout, bindings))?;
        Ok(Self { buffers, ..self.clone() })
    }

    /// Runs `groups` workgroups in one submission, and waits for them. This is for work that is
    /// known to be small, as in a test.
    pub fn run(&self, groups: u32) -> Result<()> {
        self.device.submit(&[Command::Run(self, 0..groups)], &[]).map(drop)
    }
}
