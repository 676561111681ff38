//! The plan of a frame and its ledger.

use serde::Serialize;

use super::{
    bandwidth::Bandwidth,
    traffic::{Traffic, TrafficDetails},
    verdicts::{DriverReport, TilerVerdict},
};

/// The render passes of a frame, and the bytes that they move.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanReport {
    /// In the order that they run.
    pub render_passes: Vec<RenderPassReport>,
    /// What a tiler must move if it merges the subpasses of every render pass.
    pub bandwidth: Bandwidth,
    /// What the device's own driver does with the frame. `None` for a plan made without a device.
    pub on_this_driver: Option<DriverReport>,
    /// All of the frame's memory traffic that is known. Most kinds need a frame that has counted them.
    pub traffic: Traffic,
    /// Where that traffic comes from, and what would lessen it.
    pub traffic_details: TrafficDetails,
}

/// One `VkRenderPass`, or one instance of dynamic rendering.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RenderPassReport {
    /// Unique in the frame, and its label in a debugger.
    pub name: String,
    /// The render area.
    pub size: [u32; 2],
    /// How many layers it draws at once: 2 for both views of a stereo frame.
    pub layers: u32,
    /// How often it runs in a frame: 1, except where a shadow map is reused for light after light.
    pub repeats: u32,
    /// `subpasses` or `dynamic`.
    pub api: &'static str,
    /// In order. Under dynamic rendering, these are the runs of draws that subpasses would have been.
    pub subpasses: Vec<SubpassReport>,
    /// In the order of the framebuffer.
    pub attachments: Vec<AttachmentReport>,
    /// The dependencies between subpasses, and those on work outside the render pass.
    pub dependencies: Vec<DependencyReport>,
    /// The colour that a tile holds for each pixel, all samples included. A resolve attachment takes no room.
    pub color_bits_per_pixel: u32,
    /// The colour that a tile holds for one sample.
    pub color_bits_per_sample: u32,
    /// Whether the vendors' published rules let the subpasses merge. This is a model.
    pub tilers: Vec<TilerVerdict>,
    /// What `VK_EXT_subpass_merge_feedback` says, where the device has it.
    pub driver_verdict: Option<String>,
    /// Its share of the frame's bytes, repeats included.
    pub bandwidth: Bandwidth,
    /// What the device's own driver does with it. `None` for a plan made without a device.
    pub on_this_driver: Option<DriverReport>,
    /// Its share of the frame's traffic, repeats included. Transfers belong to no render pass.
    pub traffic: Traffic,
}

/// One subpass. Attachments are given by name.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SubpassReport {
    /// The name of its first pass.
    pub name: String,
    /// The passes that draw in it, as measurements name them.
    pub passes: Vec<String>,
    /// The colour attachments that it writes.
    pub colors: Vec<String>,
    /// The attachments that it reads from the tile.
    pub inputs: Vec<String>,
    /// The render targets that it reads as textures, from memory.
    pub sampled: Vec<String>,
    /// The attachments that it resolves into.
    pub resolves: Vec<String>,
    /// The attachment that it tests depth and stencil against.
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
    /// The size of one sample, without stencil.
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

/// One `VkSubpassDependency`, or a barrier under dynamic rendering. Masks are Vulkan's names, joined by ` | `.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DependencyReport {
    /// The earlier subpass; `None` for what came before the render pass.
    pub from: Option<u32>,
    /// The later subpass; `None` for what follows the render pass.
    pub to: Option<u32>,
    /// The stages that are waited for.
    pub src_stages: String,
    /// The writes made available.
    pub src_access: String,
    /// The stages that wait.
    pub dst_stages: String,
    /// The accesses that they are made visible to.
    pub dst_access: String,
    /// Whether each pixel depends only on itself.
    pub by_region: bool,
}
