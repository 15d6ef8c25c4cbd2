//! Typed arrays in device memory.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use wgpu::{BufferBindingType, BufferUsages};

use super::submission::{Command, TRANSFER_BYTES};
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

/// Some consecutive bytes of a buffer, to be cleared or read.
#[derive(Clone, Debug)]
pub(crate) struct Span<'a> {
    pub(super) raw: &'a wgpu::Buffer,
    pub(super) bytes: Range<u64>,
}

impl Span<'_> {
    /// The number of bytes.
    pub(super) fn len(&self) -> u64 {
        self.bytes.end.saturating_sub(self.bytes.start)
    }

    /// The same bytes in pieces that each fit into a submission.
    pub(super) fn pieces(&self) -> impl Iterator<Item = Self> {
        let piece = |start: u64| start..self.bytes.end.min(start + TRANSFER_BYTES);
        let starts = self.bytes.clone().step_by(TRANSFER_BYTES as usize);
        starts.map(move |start| Self { raw: self.raw, bytes: piece(start) })
    }
}

impl Device {
    /// A buffer of `len` zeroed elements.
    pub fn zeroed<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        let buffer = self.allocate(len)?;
        // wgpu would clear all of it in the first submission that uses it.
        if buffer.whole().len() > TRANSFER_BYTES {
            for piece in buffer.whole().pieces() {
                self.submit(&[Command::Clear(piece)], &[])?;
            }
        }
        Ok(buffer)
    }

    /// A buffer that holds a copy of `values`.
    pub fn upload<T: Pod>(&self, values: &[T]) -> Result<Buffer<T>> {
        let buffer = self.allocate(values.len())?;
        buffer.write(0, values)?;
        Ok(buffer)
    }

    fn allocate<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        const { assert!(size_of::<T>() > 0 && size_of::<T>().is_multiple_of(4)) };
        let (size, limit) = (Buffer::<T>::bytes(len.max(1)), self.limits.buffer_bytes);
        if size > limit {
            return Err(Error::TooLarge { bytes: size, limit });
        }
        let copies = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let usage = BufferUsages::STORAGE | BufferUsages::UNIFORM | copies;
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let raw = self.guard(&self.take_turn(), || self.raw.create_buffer(&descriptor))?;
        Ok(Buffer { device: self.clone(), raw, len, element: PhantomData })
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

    /// The elements in `range`.
    pub(crate) fn span(&self, range: Range<usize>) -> Span<'_> {
        Span { raw: &self.raw, bytes: Self::bytes(range.start)..Self::bytes(range.end) }
    }

    /// All elements.
    pub(crate) fn whole(&self) -> Span<'_> {
        self.span(0..self.len)
    }

    /// Overwrites the elements from `start` on, ahead of every command of the next submission.
    pub fn write(&self, start: usize, values: &[T]) -> Result<()> {
        let (device, bytes): (_, &[u8]) = (&self.device, bytemuck::cast_slice(values));
        for (index, piece) in (0..).zip(bytes.chunks(TRANSFER_BYTES as usize)) {
            let offset = Self::bytes(start) + index * TRANSFER_BYTES;
            let copy = || device.queue.write_buffer(&self.raw, offset, piece);
            device.guard(&device.take_turn(), copy)?;
            if piece.len() as u64 == TRANSFER_BYTES {
                device.submit(&[], &[])?;
            }
        }
        Ok(())
    }

    /// A copy of all elements.
    pub fn read(&self) -> Result<Vec<T>> {
        self.read_range(0..self.len)
    }

    /// A copy of some elements.
    pub fn read_range(&self, range: Range<usize>) -> Result<Vec<T>> {
        let mut values = vec![T::zeroed(); range.len()];
        let (words, _) = self.device.submit(&[], &[self.span(range)])?;
        bytemuck::cast_slice_mut::<T, u8>(&mut values)
            .copy_from_slice(bytemuck::cast_slice(&words));
        Ok(values)
    }
}
