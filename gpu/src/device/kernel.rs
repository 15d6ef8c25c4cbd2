//! Compiling kernels and dispatching them.

use super::{Binding, Buffer, Device, Result};

/// The most loop iterations that one invocation may make in one dispatch, all loops together.
///
/// Mesa's software driver leaves loops without a word after so many. It runs up to 16 invocations
/// in step, and an iteration of any counts against all, so leave a wide margin where they diverge.
pub const MAX_LOOP_STEPS: u32 = 65_535;

/// The most workgroups along one dimension of a dispatch.
const MAX_GROUPS: u32 = 65_535;

/// A compiled entry point, bound to its buffers, which it keeps alive.
#[derive(Clone, Debug)]
pub struct Kernel {
    device: Device,
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    buffers: wgpu::BindGroup,
}

impl Device {
    /// Compiles the function `entry` of the WGSL `source`.
    ///
    /// `bindings[i]` becomes `@group(0) @binding(i)`; the entry point need not use them all. The
    /// source can take a `thread: Thread`, whose `lane` is its place in the workgroup, and must get
    /// the workgroup's number from `group_index(thread)`, ignoring numbers past its work. To
    /// specialise a kernel, put `const` lines in front of its source.
    pub fn kernel(&self, source: &str, entry: &str, bindings: &[Binding<'_>]) -> Result<Kernel> {
        let source = [source, include_str!("prelude.wgsl")].concat();
        let slot = |(binding, &Binding { ty, .. })| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
            count: None,
        };
        let entries: Vec<_> = (0..).zip(bindings).map(slot).collect();
        let label = Some(entry);
        self.guard(|| {
            let source = wgpu::ShaderSource::Wgsl(source.into());
            let module =
                self.raw.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            let layout = wgpu::BindGroupLayoutDescriptor { label, entries: &entries };
            let layout = self.raw.create_bind_group_layout(&layout);
            let groups = self.raw.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&layout)],
                ..Default::default()
            });
            let pipeline = self.raw.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: Some(&groups),
                module: &module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                cache: None,
            });
            let buffers = self.bind(&layout, bindings);
            Kernel { device: self.clone(), pipeline, layout, buffers }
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

    /// Runs each kernel on its number of workgroups, in order, and waits for the last. Each sees
    /// what the earlier ones wrote. One submission costs far less than one for each.
    pub fn run(&self, dispatches: &[(&Kernel, u32)]) -> Result<()> {
        self.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for &(kernel, groups) in dispatches.iter().filter(|(_, groups)| *groups > 0) {
                let rows = groups.div_ceil(MAX_GROUPS);
                pass.set_pipeline(&kernel.pipeline);
                pass.set_bind_group(0, &kernel.buffers, &[]);
                pass.dispatch_workgroups(groups.div_ceil(rows), rows, 1);
            }
        })
    }
}

impl Kernel {
    /// The same code on other buffers of the same kinds, without compiling it again.
    pub fn rebind(&self, bindings: &[Binding<'_>]) -> Result<Self> {
        let buffers = self.device.guard(|| self.device.bind(&self.layout, bindings))?;
        Ok(Self { buffers, ..self.clone() })
    }

    /// Runs `groups` workgroups, and waits for them.
    pub fn run(&self, groups: u32) -> Result<()> {
        self.device.run(&[(self, groups)])
    }

    /// Dispatches again and again until the work is done, and says whether it is.
    ///
    /// An invocation that runs out of steps saves its state and adds one to `unfinished[0]`, an
    /// `atomic<u32>`. After each dispatch that leaves work, `go_on` gets that count and can stop.
    pub fn resume(
        &self,
        groups: u32,
        unfinished: &Buffer<u32>,
        mut go_on: impl FnMut(u32) -> bool,
    ) -> Result<bool> {
        loop {
            unfinished.write(0, &[0])?;
            self.run(groups)?;
            match unfinished.read_range(0..1)?[0] {
                0 => return Ok(true),
                left if !go_on(left) => return Ok(false),
                _ => {}
            }
        }
    }
}
