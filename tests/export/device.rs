//! Draws with a WGSL fragment shader, on whatever adapter there is.

use std::sync::OnceLock;

use wgpu::util::DeviceExt;

use super::programs::WGSL_BINDINGS;

/// The bytes of a pixel of the target, which holds four words.
const PIXEL_BYTES: u32 = 16;

/// One level of a texture.
#[derive(Clone)]
pub(crate) struct Rgba {
    pub(crate) width: u32,
    pub(crate) texels: Vec<[u8; 4]>,
}

impl Rgba {
    pub(crate) fn height(&self) -> u32 {
        self.texels.len() as u32 / self.width
    }
}

pub(crate) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Gpu {
    pub(crate) fn get() -> Option<&'static Self> {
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

    /// The pixels that the fragment shader in `source` returns as `vec4u`. It may read `words`, and
    /// `atlas` by the sampler `trilinear`, which repeats. The width is a multiple of 16.
    pub(crate) fn draw(
        &self,
        source: &str,
        words: &[u32],
        mipmaps: &[Rgba],
        [width, height]: [u32; 2],
    ) -> Vec<[u32; 4]> {
        let Self { device, queue } = self;
        let (layout, bindings) = self.bind(words, mipmaps);
        let pipeline = self.pipeline(source, &layout);
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let format = wgpu::TextureFormat::Rgba32Uint;
        let target = device.create_texture(&describe([width, height], 1, format, usage));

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
            size: (width * height * PIXEL_BYTES).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(width * PIXEL_BYTES),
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
        let bytes = buffer.get_mapped_range(..).unwrap();
        bytes.chunks(PIXEL_BYTES as usize).map(bytemuck::pod_read_unaligned).collect()
    }

    fn pipeline(&self, source: &str, bindings: &wgpu::BindGroupLayout) -> wgpu::RenderPipeline {
        let source = wgpu::ShaderSource::Wgsl(format!("{source}{WGSL_BINDINGS}").into());
        let module =
            &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(bindings)],
            ..Default::default()
        });
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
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
                targets: &[Some(wgpu::TextureFormat::Rgba32Uint.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }

    fn bind(&self, words: &[u32], mipmaps: &[Rgba]) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
        let Self { device, queue } = self;
        let words = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(if words.is_empty() { &[0] } else { words }),
            usage: wgpu::BufferUsages::STORAGE,
        });
        let texels: Vec<_> = mipmaps.iter().flat_map(|mipmap| mipmap.texels.concat()).collect();
        let description = describe(
            [mipmaps[0].width, mipmaps[0].height()],
            mipmaps.len() as u32,
            wgpu::TextureFormat::Rgba8Unorm,
            wgpu::TextureUsages::TEXTURE_BINDING,
        );
        let atlas = device
            .create_texture_with_data(queue, &description, Default::default(), &texels)
            .create_view(&Default::default());
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });

        let types = [
            wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Storage { read_only: true },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Float { filterable: true },
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let visibility = wgpu::ShaderStages::FRAGMENT;
        let entry =
            |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries = &(0..).zip(types).map(entry).collect::<Vec<_>>();
        let layout = device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let resources = [
            words.as_entire_binding(),
            wgpu::BindingResource::TextureView(&atlas),
            wgpu::BindingResource::Sampler(&sampler),
        ];
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries = &(0..).zip(resources).map(entry).collect::<Vec<_>>();
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries,
        });
        (layout, group)
    }
}

fn describe(
    [width, height]: [u32; 2],
    mip_level_count: u32,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}
