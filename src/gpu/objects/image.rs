//! Images, views and samplers.

use ash::vk;

use super::{
    Device, Kind, Owned, failed,
    memory::{Memory, MemoryUser, Wanted},
};
use crate::{Result, format::level_size, plan::format};

#[derive(Clone, Copy, PartialEq)]
pub struct ImageInfo {
    pub format: vk::Format,
    pub size: [u32; 3],
    pub is_3d: bool,
    pub levels: u32,
    /// With more than one, its views are arrays.
    pub layers: u32,
    pub samples: u32,
    pub usage: vk::ImageUsageFlags,
    /// Where views take their red, green, blue and alpha from.
    pub swizzle: [vk::ComponentSwizzle; 4],
}

impl ImageInfo {
    pub fn flat(format: vk::Format, [width, height]: [u32; 2], usage: vk::ImageUsageFlags) -> Self {
        Self {
            format,
            size: [width, height, 1],
            is_3d: false,
            levels: 1,
            layers: 1,
            samples: 1,
            usage,
            swizzle: Default::default(),
        }
    }

    pub fn size_of(&self, level: u32) -> [u32; 3] {
        level_size(self.size, level)
    }
}

/// An image with its memory.
pub struct DeviceImage {
    /// A view of the aspect that shaders read.
    pub view: Owned<vk::ImageView>,
    pub raw: Owned<vk::Image>,
    pub info: ImageInfo,
    _memory: Memory,
}

impl DeviceImage {
    /// `info` is within what the device has said that it can do.
    pub fn new(device: &Device, name: &str, kind: Kind, info: ImageInfo) -> Result<Self> {
        let [width, height, depth] = info.size;
        let create = vk::ImageCreateInfo::default()
            .image_type(if info.is_3d { vk::ImageType::TYPE_3D } else { vk::ImageType::TYPE_2D })
            .format(info.format)
            .extent(vk::Extent3D { width, height, depth })
            .mip_levels(info.levels)
            .array_layers(info.layers)
            .samples(vk::SampleCountFlags::from_raw(info.samples))
            .usage(info.usage);
        // SAFETY: plans and textures are held against the device's limits, and the memory meets the requirements.
        let (raw, memory) = unsafe {
            let raw = Owned::new(device, name, device.raw.create_image(&create, None))?;
            let requirements = device.raw.get_image_memory_requirements(*raw);
            let object = MemoryUser::Image(*raw);
            let memory = Memory::new(device, Wanted { name, kind, requirements, object, mapped: false })?;
            device.raw.bind_image_memory(*raw, memory.block.memory, memory.block.offset).map_err(failed(name))?;
            (raw, memory)
        };
        Ok(Self {
            view: view(device, name, *raw, &info, format::read_aspect(info.format))?,
            raw,
            info,
            _memory: memory,
        })
    }
}

/// `image` is alive, and as `info` says.
pub fn view(
    device: &Device,
    name: &str,
    image: vk::Image,
    info: &ImageInfo,
    aspects: vk::ImageAspectFlags,
) -> Result<Owned<vk::ImageView>> {
    let [r, g, b, a] = info.swizzle;
    let create = vk::ImageViewCreateInfo::default()
        .components(vk::ComponentMapping { r, g, b, a })
        .image(image)
        .view_type(match (info.is_3d, info.layers) {
            (true, _) => vk::ImageViewType::TYPE_3D,
            (false, 1) => vk::ImageViewType::TYPE_2D,
            (false, _) => vk::ImageViewType::TYPE_2D_ARRAY,
        })
        .format(info.format)
        .subresource_range(
            vk::ImageSubresourceRange::default().aspect_mask(aspects).level_count(info.levels).layer_count(info.layers),
        );
    // SAFETY: the image is one of ours, or a target that the host has vouched for.
    Owned::new(device, name, unsafe { device.raw.create_image_view(&create, None) })
}

pub fn sampler(device: &Device, name: &str, info: &vk::SamplerCreateInfo) -> Result<Owned<vk::Sampler>> {
    // SAFETY: anisotropy, the one thing in it that a device may lack, has been held against the device's.
    Owned::new(device, name, unsafe { device.raw.create_sampler(info, None) })
}
