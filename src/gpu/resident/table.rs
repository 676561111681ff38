//! An array of records on the device, which shaders read as a texel buffer or a storage buffer (see tables.glsl). A copy
//! stays on the CPU, and only the records that changed are uploaded.

use std::ops::Range;

use ash::vk::{self, BufferUsageFlags as Usage};
use bytemuck::Pod;

use super::Uploads;
use crate::{
    Error, Result,
    gpu::objects::{Buffer, Descriptor, DescriptorSet, Device, Kind, TexelBuffer},
    shaders::Texel,
};

#[derive(Default)]
pub struct Table<T> {
    records: Vec<T>,
    /// The runs of records that were edited since the last upload.
    changed: Vec<Range<usize>>,
    buffer: Option<TexelBuffer>,
    /// How many records there were at the last commit.
    committed: usize,
    /// Each of those that has been edited since, as it was.
    overwritten: Vec<(usize, T)>,
    /// Whether the buffer has been made since.
    has_new_buffer: bool,
}

impl<T: Pod> Table<T> {
    pub fn get(&self, index: usize) -> Option<&T> {
        self.records.get(index)
    }

    /// Marks a record as changed and returns it. Between two uploads, indices must be given in ascending order.
    pub fn edit(&mut self, index: usize) -> &mut T {
        if self.records.len() <= index {
            self.records.resize(index + 1, T::zeroed());
        }
        self.overwritten.extend((index < self.committed).then(|| (index, self.records[index])));
        match self.changed.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => self.changed.push(index..index + 1),
        }
        &mut self.records[index]
    }

    /// `is_storage` says whether shaders read it as a storage buffer, which can be larger than a texel buffer.
    pub fn upload(&mut self, uploads: &mut Uploads, name: &str, is_storage: bool) -> Result<()> {
        let (count, bytes) = (self.records.len(), size_of_val(self.records.as_slice()));
        let most = most_bytes(uploads.device, is_storage) / size_of::<T>();
        if count > most {
            return Err(Error::DeviceLimit(format!("the scene has {count} {name}; this device can address {most}")));
        }
        let table = match &mut self.buffer {
            Some(table) if table.buffer.size >= bytes => table,
            outgrown => {
                let larger = allocate(uploads.device, name, bytes, is_storage)?;
                self.changed.clear();
                self.changed.extend((count > 0).then_some(0..count));
                uploads.retired.add(outgrown.take());
                self.has_new_buffer = true;
                outgrown.insert(larger)
            }
        };
        self.changed.drain(..).try_for_each(|run| {
            let records: &[u8] = bytemuck::cast_slice(&self.records[run.clone()]);
            uploads.buffer(&table.buffer, run.start * size_of::<T>(), records.len(), |bytes| {
                bytes.copy_from_slice(records)
            })
        })
    }

    pub fn commit(&mut self) {
        (self.committed, self.has_new_buffer) = (self.records.len(), false);
        self.overwritten.clear();
    }

    /// Goes back to the records of the last commit. A new buffer never got them, so the next upload makes another.
    pub fn cancel(&mut self) {
        self.overwritten.drain(..).rev().for_each(|(index, record)| self.records[index] = record);
        self.records.truncate(self.committed);
        self.changed.clear();
        self.buffer.take_if(|_| self.has_new_buffer);
    }

    pub fn bind(&self, set: &DescriptorSet, binding: u32) {
        set.write(binding, Descriptor::Texels(*self.uploaded().view));
    }

    pub fn bind_as_storage(&self, set: &DescriptorSet, binding: u32) {
        let TexelBuffer { view, buffer, .. } = self.uploaded();
        let range = buffer.size.min(view.parent().limits.max_storage_buffer_range as usize);
        set.write(binding, Descriptor::Buffer(vk::DescriptorType::STORAGE_BUFFER, *buffer.raw, range));
    }

    fn uploaded(&self) -> &TexelBuffer {
        self.buffer.as_ref().expect("tables are uploaded before they are bound")
    }
}

/// The size of the largest table that the device's shaders can address.
fn most_bytes(device: &Device, is_storage: bool) -> usize {
    match is_storage {
        true => device.limits.max_storage_buffer_range as usize,
        false => (device.max_texels() as usize).saturating_mul(size_of::<Texel>()),
    }
}

/// A buffer of at least `bytes`, with room to grow into.
fn allocate(device: &Device, name: &str, bytes: usize, is_storage: bool) -> Result<TexelBuffer> {
    let texels = (bytes + bytes / 2).clamp(4096, most_bytes(device, is_storage)) / size_of::<Texel>();
    let usage = Usage::TRANSFER_DST | Usage::UNIFORM_TEXEL_BUFFER | Usage::STORAGE_BUFFER;
    let buffer = Buffer::new(device, name, Kind::Buffer, usage, texels * size_of::<Texel>())?;
    TexelBuffer::over(device, name, buffer, (vk::Format::R32G32B32A32_SFLOAT, size_of::<Texel>()))
}
