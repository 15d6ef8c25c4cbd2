//! Draws with an exported WGSL shader, on whatever adapter there is.

use std::sync::OnceLock;

use wgpu::util::DeviceExt;

use super::pictures::Plane;

pub(super) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Gpu {
    pub(super) fn get() -> Option<&'static Self> {
        static SHARED: OnceLock<Option<Gpu>> = OnceLock::new();
        let open = || {
            let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
            descriptor.flags = wgpu::InstanceFlags::empty();
            let instance = wgpu::Instance::new(descriptor);
            let adapter = pollster::block_on(instance.request_adapter(&Default::default())).ok()?;
            let (device, queue) =
                pollster::block_on(adapter.request_device(&Default::default())).ok()?;
            Some(Self { device, queue })
        };
        let gpu = SHARED.get_or_init(open).as_ref();
        if gpu.is_none() {
            crate::common::skip("there is no GPU adapter");
        }
        gpu
    }

    /// A square of `side` pixels, each the value of `color`: a WGSL expression of `pixel`, `atlas`
    /// and `trilinear`. The atlas has ordinary mipmaps, and repeats. `side` is a multiple of 256.
    pub(super) fn draw(&self, shader: &str, color: &str, atlas: &Plane, side: u32) -> Plane {
        let Self { device, queue } = self;
        let source = format!(
            "{shader}
            @group(0) @binding(0) var atlas: texture_2d<f32>;
            @group(0) @binding(1) var trilinear: sampler;
            @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {{
                return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i & 2u) * 2.0 - 1.0, 0.0, 1.0);
            }}
            @fragment fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {{
                let pixel = position.xy;
                return {color};
            }}"
        );
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module =
            &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let format = wgpu::TextureFormat::R8Unorm;
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });

        let describe = |width, height, mip_level_count, usage| wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        let halve = |level: &Plane| (level.width.min(level.height()) > 1).then(|| level.shrunk(2));
        let mipmaps: Vec<_> = std::iter::successors(Some(atlas.clone()), halve).collect();
        let texels: Vec<_> = mipmaps
            .iter()
            .flat_map(|mipmap| &mipmap.levels)
            .map(|level| level.round() as u8)
            .collect();
        let usage = wgpu::TextureUsages::TEXTURE_BINDING;
        let description =
            describe(atlas.width as u32, atlas.height() as u32, mipmaps.len() as u32, usage);
        let atlas =
            device.create_texture_with_data(queue, &description, Default::default(), &texels);
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        let atlas = atlas.create_view(&Default::default());
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[
                wgpu::BindGroupEntry {
                    binding: 0,
                    resource: wgpu::BindingResource::TextureView(&atlas),
                },
                wgpu::BindGroupEntry {
                    binding: 1,
                    resource: wgpu::BindingResource::Sampler(&sampler),
                },
            ],
        });

        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let target = device.create_texture(&describe(side, side, 1, usage));
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (side * side).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(side),
            rows_per_image: None,
        };
        encoder.copy_texture_to_buffer(
            target.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            target.size(),
        );
        queue.submit([encoder.finish()]);

        let (done, wait) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| done.send(result).unwrap());
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        wait.recv().unwrap().unwrap();
        let levels =
            buffer.get_mapped_range(..).unwrap().iter().map(|&level| level.into()).collect();
        Plane { width: side as usize, levels }
    }
}
