//! The plan of a frame and its ledger.

use serde::Serialize;

/// The render passes of a frame, and the bytes that they move.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanReport {
    /// In the order that they run.
    pub render_passes: Vec<RenderPassReport>,
    /// The sum over them.
    pub bandwidth: Bandwidth,
}

/// A model of uncompressed memory traffic, in bytes a frame.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Bandwidth {
    /// Load operations over the render area.
    pub attachment_load_bytes: u64,
    /// Store and resolve operations over the render area.
    pub attachment_store_bytes: u64,
    /// Render targets read as textures, each whole, once for each render pass that reads it.
    pub sampled_target_bytes: u64,
}

impl Bandwidth {
    /// All that a tiler which merges the subpasses must move.
    pub fn total(&self) -> u64 {
        self.attachment_load_bytes + self.attachment_store_bytes + self.sampled_target_bytes
    }
}

/// One `VkRenderPass`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RenderPassReport {
    /// Unique in the frame, and its label in a debugger.
    pub name: String,
    /// The render area.
    pub size: [u32; 2],
    /// How often it runs in a frame: 1, except where a shadow map is reused for light after light.
    pub repeats: u32,
    /// In order.
    pub subpasses: Vec<SubpassReport>,
    /// In the order of the framebuffer.
    pub attachments: Vec<AttachmentReport>,
    /// Between subpasses, and with what is outside.
    pub dependencies: Vec<DependencyReport>,
    /// The colour that a tile holds for each pixel, all samples included. A resolve attachment takes no room.
    pub color_bits_per_pixel: u32,
    /// The same for one sample.
    pub color_bits_per_sample: u32,
    /// Whether the vendors' published rules let the subpasses merge. This is a model.
    pub tilers: Vec<TilerVerdict>,
    /// What `VK_EXT_subpass_merge_feedback` says, where the device has it.
    pub driver_verdict: Option<String>,
    /// Its share of the frame's, repeats included.
    pub bandwidth: Bandwidth,
}

/// One subpass. Attachments are given by name.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SubpassReport {
    /// That of its first pass.
    pub name: String,
    /// The passes that draw in it, as measurements name them.
    pub passes: Vec<String>,
    /// Written.
    pub colors: Vec<String>,
    /// Read as input attachments.
    pub inputs: Vec<String>,
    /// Read as textures, from memory.
    pub sampled: Vec<String>,
    /// Resolved into.
    pub resolves: Vec<String>,
    /// Tested against.
    pub depth: Option<String>,
    /// Whether depth is written too.
    pub writes_depth: bool,
}

/// One attachment in one render pass.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AttachmentReport {
    /// The same in every render pass, and the image's debug name. The host's image is `target`.
    pub name: String,
    /// Vulkan's name, without its prefix.
    pub format: String,
    /// Samples a pixel.
    pub samples: u32,
    /// `load`, `clear` or `dont_care`.
    pub load: &'static str,
    /// `store` or `dont_care`.
    pub store: &'static str,
    /// As `load`, for a stencil aspect.
    pub stencil_load: Option<&'static str>,
    /// As `store`, for a stencil aspect.
    pub stencil_store: Option<&'static str>,
    /// Whether it needs no memory on a tiler.
    pub transient: bool,
    /// Of one sample, without stencil.
    pub bits: u32,
    /// Moved by the load operations, in one run of the render pass.
    pub load_bytes: u64,
    /// Moved by the store operations, in one run of the render pass.
    pub store_bytes: u64,
    /// The pass that makes it leave the tile, or `host`, `next frame` or `debugger`.
    pub stored_for: Option<String>,
    /// The flag that would keep it on the tile, if one would.
    pub keep_on_tile: Option<&'static str>,
}

/// One `VkSubpassDependency`. Masks are Vulkan's names, joined by ` | `.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DependencyReport {
    /// The earlier subpass; `None` for what came before the render pass.
    pub from: Option<u32>,
    /// The later subpass; `None` for what follows the render pass.
    pub to: Option<u32>,
    /// What is waited for.
    pub src_stages: String,
    /// The writes made available.
    pub src_access: String,
    /// What waits.
    pub dst_stages: String,
    /// The accesses that they are made visible to.
    pub dst_access: String,
    /// Whether each pixel depends only on itself.
    pub by_region: bool,
}

/// One GPU family's published rules, applied to a render pass.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TilerVerdict {
    /// Whose rules.
    pub family: &'static str,
    /// The colour bits a pixel that it holds without shrinking its tiles or spilling, where that is published.
    pub budget_bits: Option<u32>,
    /// Whether all samples of a pixel fit that budget. If only one does, tiles shrink.
    pub within_budget: Option<bool>,
    /// Whether no rule is broken, with the budget held against one sample. A driver may still decline to merge.
    pub eligible: bool,
    /// The rule that is broken.
    pub reason: Option<String>,
}
