//! Typed arrays in device memory.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::mpsc;

use bytemuck::Pod;
use wgpu::{BufferBindingType, BufferUsages};

use super::{Device, Error, Result};

/// An array of `T` on a device. The size of `T` must be a multiple of four bytes.
///
/// An empty buffer still holds one zeroed element, since WGSL has no empty arrays.
#[derive(Debug)]
pub struct Buffer<T> {
    device: Device,
    raw: wgpu::Buffer,
    len: usize,
    element: PhantomData<T>,
}

/// A buffer together with the way that a kernel declares it.
#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub(super) raw: &'a wgpu::Buffer,
    pub(super) ty: BufferBindingType,
}

impl Device {
    /// A buffer of `len` zeroed elements.
    pub fn zeroed<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        const { assert!(size_of::<T>() > 0 && size_of::<T>().is_multiple_of(4)) };
        let (bytes, limit) = (Buffer::<T>::bytes(len.max(1)), self.limits.buffer_bytes);
        if bytes > limit {
            return Err(Error::TooLarge { bytes, limit });
        }
        let copies = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let raw = self.allocate(bytes, BufferUsages::STORAGE | BufferUsages::UNIFORM | copies)?;
        Ok(Buffer { device: self.clone(), raw, len, element: PhantomData })
    }

    /// A buffer that holds a copy of `values`.
    pub fn upload<T: Pod>(&self, values: &[T]) -> Result<Buffer<T>> {
        let buffer = self.zeroed(values.len())?;
        buffer.write(0, values)?;
        Ok(buffer)
    }

    fn allocate(&self, size: u64, usage: BufferUsages) -> Result<wgpu::Buffer> {
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        self.guard(|| self.raw.create_buffer(&descriptor))
    }
}

impl<T: Pod> Buffer<T> {
    fn bytes(elements: usize) -> u64 {
        (elements as u64).saturating_mul(size_of::<T>() as u64)
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// As `var<uniform>`. Pad `T` to a multiple of 16 bytes.
    pub fn uniform(&self) -> Binding<'_> {
        Binding { raw: &self.raw, ty: BufferBindingType::Uniform }
    }

    /// As `var<storage, read>`.
    pub fn read_only(&self) -> Binding<'_> {
        Binding { raw: &self.raw, ty: BufferBindingType::Storage { read_only: true } }
    }

    /// As `var<storage, read_write>`.
    pub fn read_write(&self) -> Binding<'_> {
        Binding { raw: &self.raw, ty: BufferBindingType::Storage { read_only: false } }
    }

    /// Overwrites the elements from `start` on, in time for the next dispatch or read.
    pub fn write(&self, start: usize, values: &[T]) -> Result<()> {
        let (queue, bytes) = (&self.device.queue, bytemuck::cast_slice(values));
        self.device.guard(|| queue.write_buffer(&self.raw, Self::bytes(start), bytes))
    }

    /// Sets every byte to zero.
    pub fn clear(&self) -> Result<()> {
        self.device.submit(|encoder| encoder.clear_buffer(&self.raw, 0, None))
    }

    /// A copy of all elements.
    pub fn read(&self) -> Result<Vec<T>> {
        self.read_range(0..self.len)
    }

    /// A copy of some elements.
    pub fn read_range(&self, range: Range<usize>) -> Result<Vec<T>> {
        if range.is_empty() {
            return Ok(Vec::new());
        }
        let (device, start, bytes) =
            (&self.device, Self::bytes(range.start), Self::bytes(range.len()));
        let staging = device.allocate(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST)?;
        device.submit(|encoder| {
            encoder.copy_buffer_to_buffer(&self.raw, start, &staging, 0, bytes);
        })?;
        let (sender, mapped) = mpsc::channel();
        let notify = move |result| drop(sender.send(result));
        device.guard(|| staging.map_async(wgpu::MapMode::Read, .., notify))?;
        device.wait()?;
        // Another thread's poll may be the one that calls back, so this waits for the message.
        let view = match mapped.recv() {
            Ok(Ok(())) => staging.get_mapped_range(..).ok(),
            _ => None,
        };
        let view = view.ok_or_else(|| Error::Lost("a result could not be read back".into()))?;
        let mut values = vec![T::zeroed(); range.len()];
        bytemuck::cast_slice_mut(&mut values).copy_from_slice(&view);
        Ok(values)
    }
}
