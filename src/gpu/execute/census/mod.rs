//! The census of a frame that counts traffic. Timed frames run none of this.
//!
//! While the frame is recorded, each draw's primitives are culled on the CPU and extra draws mark the texels that are
//! read, into masks that [`touches`] lays out. After each render pass, [`pixels`] copies its attachments.
//! When the frame has finished, [`Census::finish`] turns masks and pixels into the counts that the ledger prices.

mod pixels;
mod touches;

use std::collections::HashMap;

use ash::vk::CullModeFlags;

use self::{pixels::Copies, touches::Touches};
pub use self::{pixels::Copyable, touches::Table};
use crate::{
    Result,
    description::counts::{DrawCounts, FrameCounts, PrimitiveCounts},
    gpu::objects::{Command, Context, Device},
    plan::{Image, Plan},
};

pub struct Census {
    counts: FrameCounts,
    /// The images of the plan that is counted.
    images: Vec<Image>,
    /// The render pass being recorded.
    render_pass: usize,
    /// Whether the lights have been charged to this run of it.
    has_read_lights: bool,
    /// The place in `counts.meshes` of each of the scene's meshes that has been drawn.
    meshes: HashMap<u32, usize>,
    touches: Touches,
    copies: Copies,
}

/// The counts of a finished frame.
pub struct Counted {
    pub counts: FrameCounts,
    images: Vec<Image>,
}

impl Counted {
    /// Whether the counts hold for `plan`, which may store other attachments than the plan that was counted.
    pub fn fits(&self, plan: &Plan) -> bool {
        plan.render_passes.len() == self.counts.render_passes.len()
            && plan.attachments.iter().map(|attachment| &attachment.image).eq(&self.images)
    }
}

impl Census {
    pub fn new(device: &Context, plan: &Plan, can_mark: bool) -> Self {
        let render_passes = vec![Default::default(); plan.render_passes.len()];
        let mut census = Self {
            counts: FrameCounts { render_passes, has_touches: can_mark, ..Default::default() },
            images: plan.attachments.iter().map(|attachment| attachment.image).collect(),
            render_pass: 0,
            has_read_lights: false,
            meshes: HashMap::new(),
            touches: Touches::new(device),
            copies: Copies::default(),
        };
        if !can_mark {
            census.leave_out("textures, as the fragmentStoresAndAtomics feature is not enabled");
        }
        census
    }

    /// No cache is taken to outlast a run of a render pass, so each has masks of its own.
    pub fn start_render_pass(&mut self, index: usize) {
        (self.render_pass, self.has_read_lights) = (index, false);
        self.touches.start_run(index);
    }

    pub fn render_pass(&self) -> usize {
        self.render_pass
    }

    /// Notes something whose traffic is missing from the counts.
    pub fn leave_out(&mut self, what: &str) {
        if !self.counts.uncounted.iter().any(|known| known == what) {
            self.counts.uncounted.push(what.into());
        }
    }

    pub fn read_lights(&mut self, bytes: usize) {
        if !std::mem::replace(&mut self.has_read_lights, true) {
            self.counts.render_passes[self.render_pass].light_bytes += bytes as u64;
        }
    }

    /// Adds a draw of the scene's mesh at `index`.
    pub fn add_draw(&mut self, index: u32, name: &str, draw: DrawCounts) {
        let names = &mut self.counts.meshes;
        let mesh = *self.meshes.entry(index).or_insert_with(|| {
            names.push(if name.is_empty() { format!("mesh {index}") } else { format!("{name} (mesh {index})") });
            names.len() - 1
        });
        self.counts.render_passes[self.render_pass].draws.push(DrawCounts { mesh: Some(mesh), ..draw });
    }

    /// Adds triangles that a vertex shader makes from their numbers. Those that are culled at all are closed shapes,
    /// of which half face away.
    pub fn add_generated(&mut self, vertices: u64, cull: CullModeFlags) {
        let visible = if cull == CullModeFlags::NONE { vertices } else { vertices / 2 };
        let shaded = PrimitiveCounts {
            primitives: vertices / 3,
            visible_primitives: visible / 3,
            vertices,
            visible_vertices: visible,
            visible_vertices_in_fours: visible,
        };
        self.counts.render_passes[self.render_pass].draws.push(DrawCounts { shaded, ..Default::default() });
    }

    /// Adds what the samples that passed one query would move on a GPU without tiles.
    pub fn add_immediate_mode(&mut self, render_pass: usize, [read, written]: [u64; 2]) {
        let sums = self.counts.render_passes[render_pass].immediate_mode_bytes.get_or_insert_default();
        *sums = [sums[0] + read, sums[1] + written];
    }

    /// Copies an attachment of the render pass that has just ended.
    pub fn copy(&mut self, device: &Device, attachment: Copyable, commands: &mut Vec<Command>) -> Result<()> {
        self.copies.add(device, self.render_pass, attachment, commands)
    }

    /// The words that shaders find in `touch_words` when the frame starts: their number, and what writes them.
    pub fn touch_words(&self) -> (usize, impl Fn(&mut [u32])) {
        (self.touches.word_count(), |words| self.touches.write_tables(words))
    }

    /// The frame has finished, and left these `touch_words`.
    pub fn finish(mut self, touch_words: &[u32], uploaded_bytes: u64) -> Counted {
        self.counts.uploaded_bytes = uploaded_bytes;
        self.touches.read(touch_words, &mut self.counts);
        self.copies.estimate(&mut self.counts);
        Counted { counts: self.counts, images: self.images }
    }
}
