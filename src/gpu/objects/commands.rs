//! A frame as a flat list. All that can fail happens while the list is built, so the host's command buffer gets a
//! whole frame or nothing.

use std::{ffi::CStr, ops::Range, sync::Arc};

use ash::vk;

use super::{
    Context, ImageInfo,
    barrier::{self, Transition},
    loader::searching_lists_if,
    pipeline::{PUSH_RANGE, STREAM_COUNT},
    render_pass::RenderPassCommands,
};
use crate::{
    plan::Access,
    shaders::{Push, SET_FRAME},
};

#[derive(Clone)]
pub enum Command {
    Barrier(Access, Access),
    Transition(Transition),
    CopyBuffer(vk::Buffer, vk::Buffer, vk::BufferCopy),
    CopyToLevel {
        buffer: vk::Buffer,
        offset: u64,
        image: vk::Image,
        info: ImageInfo,
        level: u32,
    },
    /// Copies the first level of an image in `TRANSFER_SRC_OPTIMAL`.
    CopyToBuffer {
        image: vk::Image,
        aspect: vk::ImageAspectFlags,
        size: [u32; 2],
        buffer: vk::Buffer,
    },
    /// Fills a mipmap from the one above it.
    Halve {
        image: vk::Image,
        info: ImageInfo,
        level: u32,
    },
    BeginLabel(Arc<CStr>),
    EndLabel,
    Timestamp(u32),
    BeginCount(u32),
    EndCount(u32),
    /// A query of performance counters, whose pool the host has reset.
    BeginQuery(vk::QueryPool, u32),
    EndQuery(vk::QueryPool, u32),
    /// Starting the first subpass begins the render pass, with this render area.
    StartSubpass(Arc<RenderPassCommands>, u32, vk::Rect2D),
    EndRenderPass(Arc<RenderPassCommands>),
    Viewport(vk::Rect2D),
    Scissor(vk::Rect2D),
    Pipeline(vk::Pipeline),
    /// Binds the frame's set, with the view's uniform at this offset.
    View(vk::PipelineLayout, vk::DescriptorSet, u32),
    Set(vk::PipelineLayout, u32, vk::DescriptorSet),
    Push(vk::PipelineLayout, Push),
    Vertices([vk::Buffer; STREAM_COUNT], [u64; STREAM_COUNT]),
    Indices(vk::Buffer, u64, vk::IndexType),
    Draw {
        vertices: u32,
        instances: Range<u32>,
    },
    DrawIndexed {
        indices: u32,
        instances: Range<u32>,
    },
    /// The plan's pass of this number is the host's to draw, for one of the frame's views.
    Hook {
        pass: usize,
        view: usize,
    },
}

impl Command {
    pub fn is_draw(&self) -> bool {
        matches!(self, Self::Draw { .. } | Self::DrawIndexed { .. })
    }
}

/// Where commands go, and the query pools with how many of their queries are used.
pub struct Playback<'a> {
    pub device: &'a Context,
    pub buffer: vk::CommandBuffer,
    pub timestamps: (vk::QueryPool, u32),
    pub counts: (vk::QueryPool, u32),
}

fn level(mip_level: u32) -> vk::ImageSubresourceLayers {
    vk::ImageSubresourceLayers {
        aspect_mask: vk::ImageAspectFlags::COLOR,
        mip_level,
        base_array_layer: 0,
        layer_count: 1,
    }
}

fn corners(info: &ImageInfo, level: u32) -> [vk::Offset3D; 2] {
    let [x, y, z] = info.size_of(level).map(|side| side as i32);
    [vk::Offset3D::default(), vk::Offset3D { x, y, z }]
}

impl Playback<'_> {
    /// # Safety
    /// The buffer is recording outside a render pass. The commands are valid in order, and all that they name lives
    /// until they have run.
    pub unsafe fn play(&self, commands: &[Command], hook: &mut dyn FnMut(usize, usize)) {
        // SAFETY: as the caller promises.
        unsafe {
            for (pool, used) in [self.timestamps, self.counts].into_iter().filter(|(_, used)| *used > 0) {
                self.device.raw.cmd_reset_query_pool(self.buffer, pool, 0, used);
            }
            commands.iter().for_each(|command| self.record(command, hook));
        }
    }

    unsafe fn record(&self, command: &Command, hook: &mut dyn FnMut(usize, usize)) {
        use vk::ImageLayout as Layout;
        const GRAPHICS: vk::PipelineBindPoint = vk::PipelineBindPoint::GRAPHICS;
        let (device, debug, buffer) = (&self.device.raw, self.device.debug.as_ref(), self.buffer);
        let is_guarded = self.device.guards_loader;
        // SAFETY: as the caller of `play` promises.
        unsafe {
            match *command {
                Command::Barrier(source, destination) => {
                    barrier::memory(device, buffer, source, destination, Default::default())
                }
                Command::Transition(ref it) => barrier::images(device, buffer, it.from.1, it.to.1, &[it.barrier()]),
                Command::CopyBuffer(from, to, region) => device.cmd_copy_buffer(buffer, from, to, &[region]),
                Command::CopyToLevel { buffer: from, offset, image, info, level: index } => {
                    let [width, height, depth] = info.size_of(index);
                    let region = vk::BufferImageCopy::default().buffer_offset(offset).image_subresource(level(index));
                    let region = region.image_extent(vk::Extent3D { width, height, depth });
                    device.cmd_copy_buffer_to_image(buffer, from, image, Layout::TRANSFER_DST_OPTIMAL, &[region]);
                }
                Command::CopyToBuffer { image, aspect, size: [width, height], buffer: to } => {
                    let region = vk::BufferImageCopy::default().image_subresource(level(0).aspect_mask(aspect));
                    let region = region.image_extent(vk::Extent3D { width, height, depth: 1 });
                    device.cmd_copy_image_to_buffer(buffer, image, Layout::TRANSFER_SRC_OPTIMAL, to, &[region]);
                }
                Command::Halve { image, info, level: index } => {
                    let region = vk::ImageBlit {
                        src_subresource: level(index - 1),
                        src_offsets: corners(&info, index - 1),
                        dst_subresource: level(index),
                        dst_offsets: corners(&info, index),
                    };
                    let (from, to) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
                    device.cmd_blit_image(buffer, image, from, image, to, &[region], vk::Filter::LINEAR);
                }
                Command::BeginLabel(ref name) => {
                    let label = vk::DebugUtilsLabelEXT::default().label_name(name);
                    debug.inspect(|debug| {
                        searching_lists_if(is_guarded, || debug.cmd_begin_debug_utils_label(buffer, &label))
                    });
                }
                Command::EndLabel => {
                    _ = debug
                        .inspect(|debug| searching_lists_if(is_guarded, || debug.cmd_end_debug_utils_label(buffer)))
                }
                Command::Timestamp(query) => {
                    device.cmd_write_timestamp(
                        buffer,
                        vk::PipelineStageFlags::BOTTOM_OF_PIPE,
                        self.timestamps.0,
                        query,
                    );
                }
                Command::BeginCount(query) => {
                    device.cmd_begin_query(buffer, self.counts.0, query, vk::QueryControlFlags::PRECISE)
                }
                Command::BeginQuery(pool, query) => device.cmd_begin_query(buffer, pool, query, Default::default()),
                Command::EndQuery(pool, query) => device.cmd_end_query(buffer, pool, query),
                Command::EndCount(query) => device.cmd_end_query(buffer, self.counts.0, query),
                Command::StartSubpass(ref commands, subpass, area) => {
                    commands.start_subpass(self.device, buffer, subpass, area)
                }
                Command::EndRenderPass(ref commands) => commands.end(self.device, buffer),
                Command::Viewport(vk::Rect2D { offset, extent }) => {
                    let (x, y, width, height) =
                        (offset.x as f32, offset.y as f32, extent.width as f32, extent.height as f32);
                    device.cmd_set_viewport(
                        buffer,
                        0,
                        &[vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }],
                    );
                }
                Command::Scissor(area) => device.cmd_set_scissor(buffer, 0, &[area]),
                Command::Pipeline(pipeline) => device.cmd_bind_pipeline(buffer, GRAPHICS, pipeline),
                Command::View(layout, set, offset) => {
                    device.cmd_bind_descriptor_sets(buffer, GRAPHICS, layout, SET_FRAME, &[set], &[offset])
                }
                Command::Set(layout, index, set) => {
                    device.cmd_bind_descriptor_sets(buffer, GRAPHICS, layout, index, &[set], &[])
                }
                Command::Push(layout, ref push) => {
                    device.cmd_push_constants(buffer, layout, PUSH_RANGE.stage_flags, 0, bytemuck::bytes_of(push));
                }
                Command::Vertices(ref buffers, ref offsets) => {
                    device.cmd_bind_vertex_buffers(buffer, 0, buffers, offsets)
                }
                Command::Indices(indices, offset, kind) => device.cmd_bind_index_buffer(buffer, indices, offset, kind),
                Command::Draw { vertices, ref instances } => {
                    device.cmd_draw(buffer, vertices, instances.len() as u32, 0, instances.start)
                }
                Command::DrawIndexed { indices, ref instances } => {
                    device.cmd_draw_indexed(buffer, indices, instances.len() as u32, 0, 0, instances.start);
                }
                Command::Hook { pass, view } => hook(pass, view),
            }
        }
    }
}
