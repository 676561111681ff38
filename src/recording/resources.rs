//! A device's images, views, buffers and memory.

use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
};

use ash::vk::{self, ImageCreateFlags as Flags, ImageUsageFlags as Usage, StructureType};

use super::record::Record;
use crate::{
    Result,
    description::{Aspects, BufferDescription, ImageDescription, Memory, Subresources},
    error::ensure,
    format::FormatInfo,
};

/// Far past any device's limits, yet small enough that no sum of bytes overflows.
pub const MOST_SIDE: u32 = 1 << 17;
const MOST_TEXELS: u128 = 1 << 40;
const MOST_BUFFER_BYTES: u64 = 1 << 44;

/// The usages by which an image is read or written with no command that is recorded.
const UNSEEN_USAGES: [(u32, &str); 4] = [
    (Usage::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR.as_raw(), "it can set the shading rate"),
    (Usage::FRAGMENT_DENSITY_MAP_EXT.as_raw(), "it can be a fragment density map"),
    (Usage::HOST_TRANSFER_EXT.as_raw(), "the host can copy it"),
    (0xfc00, "video coding can use it"),
];

const EXPORTED: &str = "its memory is exported or imported";
const SHARES_WITH_BUFFER: &str = "it shares memory with a buffer";

pub struct Image {
    pub description: ImageDescription,
    /// Whether its contents are undefined, and no frame has said so yet.
    pub is_new: bool,
    is_named: bool,
    is_destroyed: bool,
    /// Its name if it has none, and the number that tells it from others of that name.
    likeness: (String, u32),
    memory: u64,
    /// The size and the `memoryTypeBits` of its requirements.
    needs: (u64, u32),
}

#[derive(Default)]
struct Allocation {
    is_lazy: bool,
    is_external: bool,
    is_mapped: bool,
    images: HashMap<usize, Range<u64>>,
    buffers: HashMap<usize, Range<u64>>,
}

/// Ids are never used twice, whereas handles are.
#[derive(Default)]
pub struct Resources {
    /// The id of the image numbered 0 here.
    first_id: u64,
    made: usize,
    is_capture: bool,
    /// A bit for each memory type that is lazily allocated.
    pub lazy_types: u32,
    pub images: HashMap<usize, Image>,
    pub buffers: HashMap<usize, BufferDescription>,
    image_ids: HashMap<u64, usize>,
    /// The id and the memory of each buffer.
    buffer_ids: HashMap<u64, (usize, u64)>,
    views: HashMap<u64, Subresources>,
    allocations: HashMap<u64, Allocation>,
    swapchains: HashMap<u64, Vec<u64>>,
    numbers_in_use: HashMap<String, BTreeSet<u32>>,
    /// The images and buffers that were destroyed. They are kept until the frame that may use them is handed out.
    pub destroyed: Vec<usize>,
    pub unknown_formats: BTreeSet<i32>,
}

impl Resources {
    pub fn new(device: Record, first_id: u64, is_capture: bool) -> Self {
        let is_lazy = |it: &Record| it.u32("property_flags") & vk::MemoryPropertyFlags::LAZILY_ALLOCATED.as_raw() != 0;
        let types = (0..32).zip(device.list("memory_types"));
        let lazy_types = types.filter(|(_, it)| is_lazy(it)).map(|(index, _)| 1 << index).sum();
        Self { first_id, is_capture, lazy_types, ..Self::default() }
    }

    /// Takes the record if it is about a resource.
    pub fn feed(&mut self, record: Record) -> Result<()> {
        let handle = record.handle();
        match record.call() {
            "vkCreateImage" => self.create_image(record)?,
            "vkDestroyImage" => self.destroy_image(handle),
            "vkCreateSwapchain" => self.create_swapchain(record)?,
            "vkDestroySwapchain" => {
                self.swapchains.remove(&handle).into_iter().flatten().for_each(|image| self.destroy_image(image));
            }
            "vkCreateImageView" => {
                let part = self.range(record.u64("image"), record.get("subresource_range"));
                self.views.remove(&handle);
                self.views.extend(part.map(|part| (handle, part)));
            }
            "vkDestroyImageView" => _ = self.views.remove(&handle),
            "vkCreateBuffer" => {
                let (id, bytes) = (self.next_id(), record.u64("size").min(MOST_BUFFER_BYTES));
                self.buffers.insert(id, BufferDescription { name: "buffer".into(), bytes });
                self.buffer_ids.insert(handle, (id, 0));
            }
            "vkDestroyBuffer" => {
                if let Some((id, memory)) = self.buffer_ids.remove(&handle) {
                    self.allocations.entry(memory).and_modify(|it| _ = it.buffers.remove(&id));
                    self.destroyed.push(id);
                }
            }
            "vkAllocateMemory" => self.allocate(record),
            "vkFreeMemory" => _ = self.allocations.remove(&handle),
            "vkMapMemory" => self.map(record.u64("memory")),
            "vkBindImageMemory" => _ = self.bind_image(record),
            "vkBindBufferMemory" => _ = self.bind_buffer(record),
            _ => {}
        }
        Ok(())
    }

    fn next_id(&mut self) -> usize {
        self.made += 1;
        self.made
    }

    /// `None` if the size of the format is not known.
    fn add_image(&mut self, handle: u64, format: i32, shape: [u32; 6], usage: u32) -> Result<Option<&mut Image>> {
        let [width, height, depth, layers, levels, samples] = shape.map(|it| it.max(1));
        let texels: u128 = [width, height, depth, layers].map(u128::from).iter().product();
        let is_possible = width.max(height) <= MOST_SIDE && texels <= MOST_TEXELS && levels <= 32 && samples <= 64;
        ensure!(is_possible && layers <= MOST_SIDE, "an image is larger than any device allows");
        self.destroy_image(handle);
        let Ok(format) = FormatInfo::try_from(format) else {
            self.unknown_formats.insert(format);
            return Ok(None);
        };

        let multisampled = if samples > 1 { format!(" {samples}x") } else { String::new() };
        let likeness = format!("{:?} {width}x{height}{multisampled}", format.format);
        let in_use = self.numbers_in_use.entry(likeness.clone()).or_default();
        // The lowest free number, so that an image that is made anew in each frame keeps its name.
        let is_dense = in_use.last().is_none_or(|last| *last as usize == in_use.len());
        let number =
            (if is_dense { in_use.len() as u32 + 1 } else { 1 }..).find(|it| !in_use.contains(it)).unwrap_or(0);
        in_use.insert(number);
        let name = if number > 1 { format!("{likeness} #{number}") } else { likeness.clone() };

        let id = self.next_id();
        let description = ImageDescription {
            size: [width, height, depth],
            layers,
            levels,
            samples,
            usage,
            is_target: false,
            ..ImageDescription::new(self.first_id + id as u64, name, format, [width, height])
        };
        let (is_new, likeness) = (!self.is_capture, (likeness, number));
        self.image_ids.insert(handle, id);
        let image =
            Image { description, is_new, is_named: false, is_destroyed: false, likeness, memory: 0, needs: (0, 0) };
        Ok(Some(self.images.entry(id).or_insert(image)))
    }

    fn create_image(&mut self, record: Record) -> Result<()> {
        let ([width, height, depth], is_capture) = (record.extent("extent"), self.is_capture);
        let [layers, levels, samples] = ["array_layers", "mip_levels", "samples"].map(|key| record.u32(key));
        let (shape, usage) = ([width, height, depth, layers, levels, samples], record.u32("usage"));
        let Some(image) = self.add_image(record.handle(), record.i32("format"), shape, usage)? else { return Ok(()) };
        image.needs = (record.u64("size"), record.u32("memory_type_bits"));
        image.is_new &= record.i32("initial_layout") != vk::ImageLayout::PREINITIALIZED.as_raw();

        let it = &mut image.description;
        (it.flags, it.is_linear) = (record.u32("flags"), record.is("tiling"));
        let is_chained = |kind| record.chained(kind).is_some();
        let reason = if is_chained(StructureType::EXTERNAL_MEMORY_IMAGE_CREATE_INFO) {
            Some(EXPORTED)
        } else if is_chained(StructureType::IMAGE_SWAPCHAIN_CREATE_INFO_KHR) {
            Some("it shares the memory of a swapchain")
        } else if it.flags().intersects(Flags::SPARSE_BINDING | Flags::DISJOINT) {
            Some("its memory is bound in parts")
        } else {
            UNSEEN_USAGES.iter().find(|(bits, _)| usage & bits != 0).map(|(_, reason)| *reason)
        };
        it.unseen = reason.map(String::from);
        // A capture does not show the frames that drew it, but nothing else can have filled such an image.
        let is_attachable = it.usage().intersects(Usage::COLOR_ATTACHMENT | Usage::DEPTH_STENCIL_ATTACHMENT);
        it.is_target = is_capture && is_attachable && !it.usage().contains(Usage::TRANSFER_DST);
        Ok(())
    }

    fn create_swapchain(&mut self, record: Record) -> Result<()> {
        let [width, height, _] = record.extent("image_extent");
        let shape = [width, height, 1, record.u32("image_array_layers"), 1, 1];
        for handle in record.numbers("images") {
            if let Some(image) = self.add_image(handle, record.i32("image_format"), shape, record.u32("image_usage"))? {
                (image.description.name, image.description.memory) = ("swapchain".into(), Memory::Swapchain);
            }
        }
        self.swapchains.insert(record.handle(), record.numbers("images").collect());
        Ok(())
    }

    fn destroy_image(&mut self, handle: u64) {
        let Some(id) = self.image_ids.remove(&handle) else { return };
        let Some(Image { memory, likeness: (likeness, number), is_destroyed, .. }) = self.images.get_mut(&id) else {
            return;
        };
        *is_destroyed = true;
        self.allocations.entry(*memory).and_modify(|it| _ = it.images.remove(&id));
        if self.numbers_in_use.get_mut(likeness).is_some_and(|in_use| in_use.remove(number) && in_use.is_empty()) {
            self.numbers_in_use.remove(likeness);
        }
        self.destroyed.push(id);
    }

    /// Drops a destroyed image or buffer. Returns the id that frame descriptions know an image by.
    pub fn forget(&mut self, id: usize) -> Option<u64> {
        self.buffers.remove(&id);
        let gone = self.images.remove(&id)?.description;
        for alias in &gone.aliases {
            let alias = self.images.entry((alias - self.first_id) as usize);
            alias.and_modify(|it| it.description.aliases.retain(|it| *it != gone.id));
        }
        Some(gone.id)
    }

    fn allocate(&mut self, record: Record) {
        // The names of all of the structures that share memory with other APIs or processes begin so.
        let is_external = record.chain().any(|(kind, _)| {
            let name = format!("{kind:?}");
            name.starts_with("EXPORT_") || name.starts_with("IMPORT_")
        });
        let is_lazy = self.lazy_types.checked_shr(record.u32("memory_type_index")).is_some_and(|bits| bits & 1 != 0);
        self.allocations.insert(record.handle(), Allocation { is_lazy, is_external, ..Allocation::default() });
    }

    fn map(&mut self, memory: u64) {
        let Some(allocation) = self.allocations.get_mut(&memory).filter(|it| !it.is_mapped) else { return };
        allocation.is_mapped = true;
        Vec::from_iter(allocation.images.keys().copied()).into_iter().for_each(|id| self.note_mapped(id));
    }

    /// The host can make no sense of an image in any tiling but the linear one.
    fn note_mapped(&mut self, id: usize) {
        if self.images[&id].description.is_linear {
            self.hide(id, "its memory is mapped");
        }
    }

    fn bind_image(&mut self, record: Record) -> Option<()> {
        let (id, memory) = (*self.image_ids.get(&record.u64("image"))?, record.u64("memory"));
        let (image, allocation) = (self.images.get_mut(&id)?, self.allocations.get_mut(&memory)?);
        // Only the planes of a disjoint image are bound one by one.
        if image.memory != 0 {
            return None;
        }
        image.memory = memory;
        image.description.memory = match (allocation.is_lazy, image.needs.1 & self.lazy_types != 0) {
            (true, _) => Memory::Lazy,
            (false, true) => Memory::LazyDeclined,
            (false, false) => Memory::Ordinary,
        };
        let bytes = bytes_at(record, image.needs.0);
        let aliases = overlapping(&allocation.images, &bytes);
        let shares_with_buffer = !overlapping(&allocation.buffers, &bytes).is_empty();
        let (is_mapped, is_external) = (allocation.is_mapped, allocation.is_external);
        allocation.images.insert(id, bytes);

        for (one, other) in aliases.into_iter().flat_map(|alias| [(id, alias), (alias, id)]) {
            self.images.get_mut(&one)?.description.aliases.push(self.first_id + other as u64);
        }
        is_external.then(|| self.hide(id, EXPORTED));
        is_mapped.then(|| self.note_mapped(id));
        shares_with_buffer.then(|| self.hide(id, SHARES_WITH_BUFFER))
    }

    fn bind_buffer(&mut self, record: Record) -> Option<()> {
        let (id, memory) = self.buffer_ids.get_mut(&record.u64("buffer"))?;
        *memory = record.u64("memory");
        let (allocation, bytes) = (self.allocations.get_mut(memory)?, bytes_at(record, self.buffers.get(id)?.bytes));
        let images = overlapping(&allocation.images, &bytes);
        allocation.buffers.insert(*id, bytes);
        images.into_iter().for_each(|image| self.hide(image, SHARES_WITH_BUFFER));
        Some(())
    }

    /// Notes why an image may be read or written unseen.
    pub fn hide(&mut self, id: usize, reason: &str) {
        self.images.entry(id).and_modify(|it| _ = it.description.unseen.get_or_insert_with(|| reason.into()));
    }

    pub fn drawn_into(&mut self, id: usize) {
        self.images.entry(id).and_modify(|image| image.description.is_target = true);
    }

    /// A view lends its name to an image that has none.
    pub fn name(&mut self, kind: vk::ObjectType, handle: u64, name: &str) {
        let id = match kind {
            vk::ObjectType::IMAGE => self.image_ids.get(&handle).copied(),
            vk::ObjectType::IMAGE_VIEW => self.views.get(&handle).map(|view| view.image),
            vk::ObjectType::BUFFER => self.buffer_ids.get(&handle).map(|(id, _)| *id),
            _ => None,
        };
        let Some(id) = id else { return };
        self.buffers.entry(id).and_modify(|buffer| buffer.name = name.into());
        let image = self.images.get_mut(&id).filter(|it| it.description.memory != Memory::Swapchain);
        if let Some(image) = image.filter(|image| kind == vk::ObjectType::IMAGE || !image.is_named) {
            (image.description.name, image.is_named) = (name.into(), true);
        }
    }

    pub fn view(&self, handle: u64) -> Option<Subresources> {
        let is_alive = |view: &&Subresources| self.images.get(&view.image).is_some_and(|it| !it.is_destroyed);
        self.views.get(&handle).filter(is_alive).cloned()
    }

    pub fn describe(&self, part: &Subresources) -> &ImageDescription {
        &self.images[&part.image].description
    }

    /// Some bytes of a buffer, by its handle. `size` may be `VK_WHOLE_SIZE`.
    pub fn bytes(&self, buffer: u64, offset: u64, size: u64) -> Option<(usize, Range<u64>)> {
        let id = self.buffer_ids.get(&buffer)?.0;
        let end = self.buffers.get(&id)?.bytes;
        Some((id, offset.min(end)..offset.saturating_add(size).min(end)))
    }

    pub fn swapchain_image(&self, swapchain: u64, index: u64) -> Option<u64> {
        self.swapchains.get(&swapchain)?.get(index as usize).copied()
    }

    pub fn whole(&self, image: u64) -> Option<Subresources> {
        self.part(image, 0, [0, !0], [0, !0])
    }

    /// A `VkImageSubresourceRange` of an image, by its handle.
    pub fn range(&self, image: u64, range: Record) -> Option<Subresources> {
        let levels = [range.u32("base_mip_level"), range.u32("level_count")];
        self.part(image, range.u32("aspect_mask"), levels, [range.u32("base_array_layer"), range.u32("layer_count")])
    }

    /// As [`Self::range`] for a `VkImageSubresourceLayers`.
    pub fn level(&self, image: u64, level: Record) -> Option<Subresources> {
        let layers = [level.u32("base_array_layer"), level.u32("layer_count")];
        self.part(image, level.u32("aspect_mask"), [level.u32("mip_level"), 1], layers)
    }

    /// The layers of a view of a 3D image are its slices, which all lie in the image's one layer.
    fn part(&self, image: u64, aspects: u32, levels: [u32; 2], layers: [u32; 2]) -> Option<Subresources> {
        let id = *self.image_ids.get(&image)?;
        let it = &self.images[&id].description;
        let clamp =
            |[first, count]: [u32; 2], all: u32| first.min(all - 1)..first.saturating_add(count.max(1)).min(all);
        let aspects = aspects_of(&it.format, aspects);
        Some(Subresources { image: id, levels: clamp(levels, it.levels), layers: clamp(layers, it.layers), aspects })
    }
}

/// What a `VkImageAspectFlags` means for a format.
pub fn aspects_of(format: &FormatInfo, mask: u32) -> Aspects {
    use vk::ImageAspectFlags as Mask;
    match Mask::from_raw(mask) {
        _ if format.aspects != Mask::DEPTH | Mask::STENCIL => Aspects::All,
        Mask::DEPTH => Aspects::Depth,
        Mask::STENCIL => Aspects::Stencil,
        _ => Aspects::All,
    }
}

fn bytes_at(binding: Record, size: u64) -> Range<u64> {
    binding.u64("memory_offset")..binding.u64("memory_offset").saturating_add(size)
}

fn overlapping(bound: &HashMap<usize, Range<u64>>, bytes: &Range<u64>) -> Vec<usize> {
    let overlaps = |other: &Range<u64>| other.start < bytes.end && bytes.start < other.end;
    let mut ids: Vec<_> = bound.iter().filter(|(_, other)| overlaps(other)).map(|(id, _)| *id).collect();
    ids.sort_unstable();
    ids
}
