//! Buffers, plain and with a view for shaders.

use ash::vk;

use super::{
    Device, Kind, Owned, failed,
    memory::{Memory, MemoryUser, Wanted},
};
use crate::Result;

pub struct Buffer {
    pub raw: Owned<vk::Buffer>,
    pub size: usize,
    memory: Memory,
}

impl Buffer {
    /// A buffer with `TRANSFER_DST` usage is filled by copies. Any other is mapped, and filled by the CPU.
    pub fn new(device: &Device, name: &str, kind: Kind, usage: vk::BufferUsageFlags, size: usize) -> Result<Self> {
        Self::create(device, name, kind, usage, size, !usage.contains(vk::BufferUsageFlags::TRANSFER_DST))
    }

    /// A mapped buffer that is filled by copies, for the CPU to read.
    pub fn readback(device: &Device, name: &str, size: usize) -> Result<Self> {
        Self::create(device, name, Kind::Staging, vk::BufferUsageFlags::TRANSFER_DST, size, true)
    }

    fn create(
        device: &Device,
        name: &str,
        kind: Kind,
        usage: vk::BufferUsageFlags,
        size: usize,
        mapped: bool,
    ) -> Result<Self> {
        let size = size.max(16);
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        // SAFETY: the size is not 0, and the memory meets the buffer's requirements.
        unsafe {
            let raw = Owned::new(device, name, device.raw.create_buffer(&info, None))?;
            let requirements = device.raw.get_buffer_memory_requirements(*raw);
            let object = MemoryUser::Buffer(*raw);
            let memory = Memory::new(device, Wanted { name, kind, requirements, object, mapped })?;
            device.raw.bind_buffer_memory(*raw, memory.block.memory, memory.block.offset).map_err(failed(name))?;
            Ok(Self { raw, size, memory })
        }
    }

    /// The bytes of a mapped buffer, which no frame in flight may be using.
    pub fn bytes(&mut self) -> &mut [u8] {
        let start = self.memory.block.mapped.expect("only mapped buffers are written by the CPU");
        // SAFETY: the mapping covers the buffer, lives as long, and is reached only through this.
        unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), self.size) }
    }
}

pub struct TexelBuffer {
    pub view: Owned<vk::BufferView>,
    pub format: vk::Format,
    pub buffer: Buffer,
}

impl TexelBuffer {
    /// A mapped buffer with room for `texels` of `format`, and more to grow into as far as the device can address.
    pub fn new(device: &Device, name: &str, (format, texel_bytes): (vk::Format, usize), texels: usize) -> Result<Self> {
        let size = (texels + texels / 2).clamp(256, device.max_texels() as usize) * texel_bytes;
        let buffer = Buffer::new(device, name, Kind::Buffer, vk::BufferUsageFlags::UNIFORM_TEXEL_BUFFER, size)?;
        Self::over(device, name, buffer, (format, texel_bytes))
    }

    /// A view of as much of `buffer` as the device can address. The buffer holds a whole number of texels.
    pub fn over(
        device: &Device,
        name: &str,
        buffer: Buffer,
        (format, texel_bytes): (vk::Format, usize),
    ) -> Result<Self> {
        let range = (buffer.size as u64).min(u64::from(device.max_texels()) * texel_bytes as u64);
        let info = vk::BufferViewCreateInfo::default().buffer(*buffer.raw).format(format).range(range);
        // SAFETY: every device has texel buffers of the formats used, and the range is within its limit.
        let view = Owned::new(device, name, unsafe { device.raw.create_buffer_view(&info, None) })?;
        Ok(Self { view, format, buffer })
    }
}
