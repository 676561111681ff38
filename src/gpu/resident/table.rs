//! An array of records in a texel buffer, with a copy on the CPU, of which only changed runs are uploaded.

use std::ops::Range;

use ash::vk;
use bytemuck::Pod;

use super::Uploads;
use crate::{Error, Result, gpu::objects::TexelBuffer, shaders::Texel};

#[derive(Default)]
pub struct Table<T> {
    records: Vec<T>,
    changed: Vec<Range<usize>>,
    buffer: Option<TexelBuffer>,
}

impl<T: Pod> Table<T> {
    pub fn get(&self, index: usize) -> Option<&T> {
        self.records.get(index)
    }

    /// Indices must ascend between uploads.
    pub fn edit(&mut self, index: usize) -> &mut T {
        if self.records.len() <= index {
            self.records.resize(index + 1, T::zeroed());
        }
        match self.changed.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => self.changed.push(index..index + 1),
        }
        &mut self.records[index]
    }

    pub fn upload(&mut self, uploads: &mut Uploads, name: &str) -> Result<()> {
        let (count, bytes) = (self.records.len(), size_of_val(self.records.as_slice()));
        let most = uploads.device.max_texels() as usize * size_of::<Texel>() / size_of::<T>();
        if count > most {
            return Err(Error::DeviceLimit(format!("the scene has {count} {name}; this device can address {most}")));
        }
        let table = match &mut self.buffer {
            Some(table) if table.buffer.size >= bytes => table,
            outgrown => {
                let format = (vk::Format::R32G32B32A32_SFLOAT, size_of::<Texel>());
                let larger = TexelBuffer::new(
                    uploads.device,
                    name,
                    vk::BufferUsageFlags::TRANSFER_DST,
                    format,
                    bytes / format.1,
                )?;
                self.changed.clear();
                self.changed.extend((count > 0).then_some(0..count));
                uploads.retired.add(outgrown.take());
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

    pub fn view(&self) -> vk::BufferView {
        *self.buffer.as_ref().expect("tables are uploaded before they are bound").view
    }
}
