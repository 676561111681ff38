//! The mapped buffers that one frame in flight is written into, and the descriptor set that shows them.

use ash::vk::{self, BufferUsageFlags as Usage, DescriptorType as Type, Format};

use super::programs::Programs;
use crate::{
    Result,
    frame::FrameData,
    gpu::{
        objects::{Buffer, Descriptor, DescriptorSet, Device, Kind, TexelBuffer},
        resident::{Resident, Surroundings},
    },
    shaders::*,
};

pub struct Streams {
    pub set: DescriptorSet,
    /// The frame's, then each view's.
    uniforms: Option<Buffer>,
    instances: Option<Buffer>,
    records: Option<TexelBuffer>,
    offsets: Option<TexelBuffer>,
    lists: Option<TexelBuffer>,
    counters: Buffer,
}

/// What recording needs of them.
#[derive(Clone, Copy)]
pub struct Streamed {
    pub set: vk::DescriptorSet,
    pub instances: vk::Buffer,
    pub bytes: usize,
    /// The part of `bytes` that is lights, their shadow maps' matrices and sprites.
    pub record_bytes: usize,
    /// The bytes of the clusters' offsets and of their lists, each with the bytes of one element.
    pub light_lists: [(usize, usize); 2],
}

/// No device aligns uniform buffers more coarsely.
const UNIFORM_ALIGNMENT: usize = 256;

pub fn view_offset(view: usize) -> usize {
    size_of::<Frame>().next_multiple_of(UNIFORM_ALIGNMENT)
        + view * size_of::<View>().next_multiple_of(UNIFORM_ALIGNMENT)
}

/// For views_apart.glsl: a copy of the eyes' array in which every eye but this one is skipped.
pub fn lone_eye_offset(frame: &FrameData, eye: usize) -> usize {
    view_offset(frame.views.len() + eye * frame.eyes().len())
}

fn with_room<'a>(
    device: &Device,
    buffer: &'a mut Option<Buffer>,
    name: &str,
    usage: Usage,
    bytes: usize,
) -> Result<&'a mut Buffer> {
    Ok(match buffer.take().filter(|buffer| buffer.size >= bytes) {
        Some(kept) => buffer.insert(kept),
        None => buffer.insert(Buffer::new(device, name, Kind::Buffer, usage, (2 * bytes).max(4096))?),
    })
}

/// A number of bytes, and what fills them.
type Contents<'a> = (usize, &'a dyn Fn(&mut [u8]));

fn texels(
    device: &Device,
    buffer: &mut Option<TexelBuffer>,
    name: &str,
    format: (Format, usize),
    (bytes, write): Contents,
) -> Result<Descriptor> {
    let texels = match buffer.take().filter(|it| it.buffer.size >= bytes && it.format == format.0) {
        Some(kept) => buffer.insert(kept),
        None => buffer.insert(TexelBuffer::new(device, name, format, bytes / format.1)?),
    };
    write(&mut texels.buffer.bytes()[..bytes]);
    Ok(Descriptor::Texels(*texels.view))
}

/// The lighting counters, and after them the words of touches.glsl.
fn counter_buffer(device: &Device, touch_words: usize) -> Result<Buffer> {
    let bytes = size_of::<Counters>() + touch_words * size_of::<u32>();
    Buffer::new(device, "lighting counters", Kind::Buffer, Usage::STORAGE_BUFFER, bytes)
}

impl Streams {
    pub fn new(device: &Device, programs: &mut Programs) -> Result<Self> {
        let counters = counter_buffer(device, 0)?;
        let set = programs.frame_sets.allocate("frame set")?;
        set.write(BINDING_COUNTERS, Descriptor::Buffer(Type::STORAGE_BUFFER, *counters.raw, counters.size));
        Ok(Self { set, uniforms: None, instances: None, records: None, offsets: None, lists: None, counters })
    }

    /// The last frame to use them has finished.
    pub fn write(&mut self, device: &Device, frame: &FrameData) -> Result<Streamed> {
        // The eyes are an array, so the binding of any view is as long as all of them.
        let (eyes, view_range) = (frame.eyes().len(), frame.eyes().len() * size_of::<View>());
        let lone_eyes = if eyes > 1 && device.caps.mixes_up_views { eyes } else { 0 };
        let uniform_bytes = view_offset(frame.views.len() + lone_eyes * eyes + eyes - 1);
        let uniforms = with_room(device, &mut self.uniforms, "uniforms", Usage::UNIFORM_BUFFER, uniform_bytes)?;
        uniforms.bytes()[..size_of::<Frame>()].copy_from_slice(bytemuck::bytes_of(&frame.uniform));
        let mut write = |offset: usize, element: usize, view: &View| {
            uniforms.bytes()[offset + element * size_of::<View>()..][..size_of::<View>()]
                .copy_from_slice(bytemuck::bytes_of(view));
        };
        for (index, view) in frame.views.iter().enumerate().skip(eyes) {
            write(view_offset(index), 0, &view.uniform);
        }
        for (index, eye) in frame.eyes().iter().enumerate() {
            write(view_offset(0), index, &eye.uniform);
            for lone in 0..lone_eyes {
                write(lone_eye_offset(frame, lone), index, &View { is_skipped: (lone != index).into(), ..eye.uniform });
            }
        }
        self.set.write(BINDING_FRAME, Descriptor::Buffer(Type::UNIFORM_BUFFER, *uniforms.raw, size_of::<Frame>()));
        self.set.write(BINDING_VIEW, Descriptor::Buffer(Type::UNIFORM_BUFFER_DYNAMIC, *uniforms.raw, view_range));

        let listed: &[u8] = bytemuck::cast_slice(&frame.objects.listed);
        let instances = with_room(device, &mut self.instances, "drawn instances", Usage::VERTEX_BUFFER, listed.len())?;
        instances.bytes()[..listed.len()].copy_from_slice(listed);

        let lists = &frame.clusters.lists;
        let pairs = if lists.is_wide { (Format::R32G32_UINT, 8) } else { (Format::R16G16_UINT, 4) };
        let (word, float) = ((Format::R32_UINT, 4), (Format::R32G32B32A32_SFLOAT, 16));
        let records: &[u8] = bytemuck::cast_slice(&frame.records);
        let records: Contents = (records.len(), &|bytes| bytes.copy_from_slice(records));
        let offsets: Contents = (lists.offset_bytes(), &|bytes| lists.write_offsets(bytes));
        let words: Contents = (lists.word_bytes(), &|bytes| lists.write_words(bytes));
        let (record_bytes, light_lists) = (records.0, [(offsets.0, word.1), (words.0, pairs.1)]);
        let mut bytes = uniform_bytes + listed.len();
        for (binding, buffer, name, format, contents) in [
            (BINDING_RECORDS, &mut self.records, "lights", float, records),
            (BINDING_CLUSTER_OFFSETS, &mut self.offsets, "cluster offsets", word, offsets),
            (BINDING_CLUSTER_LIGHTS, &mut self.lists, "cluster lights", pairs, words),
        ] {
            self.set.write(binding, texels(device, buffer, name, format, contents)?);
            bytes += contents.0;
        }
        Ok(Streamed { set: self.set.raw, instances: *instances.raw, bytes, record_bytes, light_lists })
    }

    pub fn bind_scene(&self, resident: &Resident, surroundings: &Surroundings, programs: &Programs) {
        let ([panorama, reflectance], layout) = (surroundings.views(), vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        resident.instances.table.bind(&self.set, BINDING_INSTANCES);
        resident.instances.table.bind_as_storage(&self.set, BINDING_INSTANCE_STORAGE);
        resident.materials.table.bind(&self.set, BINDING_MATERIALS);
        self.set.write(BINDING_ENVIRONMENT, Descriptor::Texture(panorama, *programs.samplers.panorama, layout));
        self.set.write(BINDING_REFLECTANCE, Descriptor::Texture(reflectance, *programs.samplers.linear, layout));
    }

    /// Zeroes the counters, and returns that many zeroed words of touches.glsl. The masks of a frame that counts
    /// traffic are large, so they are not kept for the next.
    pub fn reset_counters(&mut self, device: &Device, touch_words: usize) -> Result<&mut [u32]> {
        if self.counters().1.len() != touch_words {
            self.counters = counter_buffer(device, touch_words)?;
            let descriptor = Descriptor::Buffer(Type::STORAGE_BUFFER, *self.counters.raw, self.counters.size);
            self.set.write(BINDING_COUNTERS, descriptor);
        }
        self.counters.bytes().fill(0);
        Ok(self.counters().1)
    }

    /// What a finished frame counted, and the texels that it marked.
    pub fn counters(&mut self) -> (Counters, &mut [u32]) {
        let (counters, touch_words) = self.counters.bytes().split_at_mut(size_of::<Counters>());
        (bytemuck::pod_read_unaligned(counters), bytemuck::cast_slice_mut(touch_words))
    }
}
