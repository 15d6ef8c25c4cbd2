//! One trip to the device: some commands, the copies of their results, and one wait.

use std::ops::Range;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use wgpu::BufferUsages;

use super::{Device, Error, Kernel, Result, Span};

/// The most bytes that one submission moves to or from the host, or touches for the first time.
pub(super) const TRANSFER_BYTES: u64 = 16 << 20;

/// The smallest staging buffer, which spares small reads the steps by which it grows.
const LEAST_STAGING_BYTES: u64 = 64 << 10;

/// The most workgroups in one dispatch that every device allows.
const MAX_GROUPS: u32 = 65_535;

/// The distance between two slots of [`Starts`]: the coarsest alignment that a device may ask for.
const SLOT_BYTES: u32 = 256;
const SLOTS: u32 = 256;

/// One thing for a device to do.
pub(crate) enum Command<'a> {
    /// Runs the workgroups with these numbers.
    Run(&'a Kernel, Range<u32>),
    /// Sets every byte to zero.
    Clear(Span<'a>),
}

/// Where `group_index` finds the number of a dispatch's first workgroup. Slot 0 always holds 0, and
/// each dispatch of a submission that starts later takes one of the others.
#[derive(Debug)]
pub(super) struct Starts {
    slots: wgpu::Buffer,
    pub(super) layout: wgpu::BindGroupLayout,
    group: wgpu::BindGroup,
}

impl Starts {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        let slots = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (SLOTS * SLOT_BYTES).into(),
            usage: BufferUsages::UNIFORM | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let size = wgpu::BufferSize::new(size_of::<[u32; 4]>() as u64);
        let ty = wgpu::BufferBindingType::Uniform;
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty: wgpu::BindingType::Buffer {
                    ty,
                    has_dynamic_offset: true,
                    min_binding_size: size,
                },
                count: None,
            }],
        });
        let resource =
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &slots, offset: 0, size });
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &[wgpu::BindGroupEntry { binding: 0, resource }],
        });
        Self { slots, layout, group }
    }
}

impl Device {
    /// Runs `commands` in order, each seeing what the earlier ones wrote. Returns the words that
    /// `reads` then hold, one after another, and the time that the commands took.
    pub(crate) fn submit(
        &self,
        commands: &[Command<'_>],
        reads: &[Span<'_>],
    ) -> Result<(Vec<u32>, Duration)> {
        let mut words = Vec::new();
        if reads.iter().map(Span::len).sum::<u64>() <= TRANSFER_BYTES {
            let time = self.round_trip(commands, reads, &mut words)?;
            return Ok((words, time));
        }
        let time = self.round_trip(commands, &[], &mut words)?;
        for piece in reads.iter().flat_map(Span::pieces) {
            self.round_trip(&[], &[piece], &mut words)?;
        }
        Ok((words, time))
    }

    fn round_trip(
        &self,
        commands: &[Command<'_>],
        reads: &[Span<'_>],
        words: &mut Vec<u32>,
    ) -> Result<Duration> {
        // The buffer is mapped even for no words, since that tells when the device is done.
        let bytes = reads.iter().map(Span::len).sum::<u64>();
        let mapped = ..bytes.max(wgpu::COPY_BUFFER_ALIGNMENT);
        let mut turn = self.take_turn();
        // It goes back only after a success, as a failure may leave it mapped.
        let staging = match turn.staging.take().filter(|staging| staging.size() >= bytes) {
            Some(staging) => staging,
            None => self.guard(&turn, || {
                self.raw.create_buffer(&wgpu::BufferDescriptor {
                    label: None,
                    size: bytes.next_power_of_two().max(LEAST_STAGING_BYTES),
                    usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
                    mapped_at_creation: false,
                })
            })?,
        };
        let encoded = self.guard(&turn, || self.encode(commands, reads, &staging))?;
        let (sender, answer) = mpsc::channel();
        let started = Instant::now();
        self.guard(&turn, || {
            self.queue.submit([encoded]);
            staging.map_async(wgpu::MapMode::Read, mapped, move |result| drop(sender.send(result)));
        })?;
        self.wait(&turn, &answer)?;
        let time = started.elapsed();
        let view = staging.get_mapped_range(mapped).map_err(|_| Error::unreadable())?;
        let start = words.len();
        words.resize(start + bytes as usize / size_of::<u32>(), 0);
        bytemuck::cast_slice_mut(&mut words[start..]).copy_from_slice(&view[..bytes as usize]);
        drop(view);
        self.guard(&turn, || staging.unmap())?;
        turn.staging = Some(staging);
        Ok(time)
    }

    fn encode(
        &self,
        commands: &[Command<'_>],
        reads: &[Span<'_>],
        staging: &wgpu::Buffer,
    ) -> wgpu::CommandBuffer {
        let mut encoder = self.raw.create_command_encoder(&Default::default());
        let mut slots_taken = 0;
        let mut slot_for = |start: u32| {
            if start == 0 {
                return 0;
            }
            slots_taken += 1;
            let offset = slots_taken * SLOT_BYTES;
            self.queue.write_buffer(&self.starts.slots, offset.into(), &start.to_le_bytes());
            offset
        };
        for stretch in
            commands.chunk_by(|a, b| matches!([a, b], [Command::Run(..), Command::Run(..)]))
        {
            if let [Command::Clear(span)] = stretch {
                encoder.clear_buffer(span.raw, span.bytes.start, Some(span.len()));
                continue;
            }
            let mut pass = encoder.begin_compute_pass(&Default::default());
            // What is bound stays so for the whole pass, and binding it again takes time.
            let (mut bound_buffers, mut bound_slot) = (None, None);
            for command in stretch {
                let Command::Run(kernel, groups) = command else { continue };
                pass.set_pipeline(&kernel.pipeline);
                if bound_buffers.replace(&kernel.buffers) != Some(&kernel.buffers) {
                    pass.set_bind_group(0, &kernel.buffers, &[]);
                }
                for start in groups.clone().step_by(MAX_GROUPS as usize) {
                    let slot = slot_for(start);
                    if bound_slot.replace(slot) != Some(slot) {
                        pass.set_bind_group(1, &self.starts.group, &[slot]);
                    }
                    pass.dispatch_workgroups(MAX_GROUPS.min(groups.end - start), 1, 1);
                }
            }
        }
        let mut end = 0;
        for span in reads.iter().filter(|span| span.len() > 0) {
            encoder.copy_buffer_to_buffer(span.raw, span.bytes.start, staging, end, span.len());
            end += span.len();
        }
        encoder.finish()
    }
}
