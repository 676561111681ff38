//! One render pass of a frame description. Subpasses name attachments by their index in the render pass.

use serde::{Deserialize, Serialize};

use super::{Aspects, ImageDescription, Origin, Resource, Subresources};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RenderPassDescription {
    pub name: String,
    pub origin: Origin,
    pub api: RenderPassApi,
    pub area: RenderArea,
    /// How many times it runs in the frame.
    pub repeats: u32,
    pub attachments: Vec<AttachmentDescription>,
    /// Under dynamic rendering, each is a run of draws between two barriers or changes of the attachments' mapping.
    pub subpasses: Vec<SubpassDescription>,
    /// Under dynamic rendering, these are the barriers before, inside and after the render pass.
    pub dependencies: Vec<DependencyDescription>,
    /// `None` where the driver was not asked or did not say.
    pub merge_feedback: Option<MergeFeedback>,
}

/// How a render pass is given to Vulkan.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RenderPassApi {
    /// A `VkRenderPass`.
    #[default]
    Subpasses,
    /// `vkCmdBeginRendering`, where every attachment stays bound from start to end.
    Dynamic,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct RenderArea {
    pub offset: [u32; 2],
    pub size: [u32; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AttachmentDescription {
    /// One mip level, and the layers that are rendered.
    pub view: Subresources,
    /// The operations on its colour or depth.
    pub operations: Operations,
    /// `None` if the format has no stencil.
    pub stencil_operations: Option<Operations>,
    /// The aspects that `vkCmdClearAttachments` clears over the whole render area, in every layer, before anything
    /// else in the render pass uses the attachment.
    pub cleared_first: Option<Aspects>,
    /// The name of what needs the contents after the render pass, if that is known.
    pub stored_for: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Operations {
    pub load: LoadOp,
    pub store: StoreOp,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LoadOp {
    Load,
    Clear,
    DontCare,
    None,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoreOp {
    Store,
    DontCare,
    None,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SubpassDescription {
    /// The debug labels of what draws in it.
    pub labels: Vec<String>,
    pub colors: Vec<usize>,
    pub inputs: Vec<usize>,
    pub depth_stencil: Option<DepthStencilUse>,
    /// Of colour, and of depth.
    pub resolves: Vec<Resolve>,
    /// What its draws read from memory, such as textures.
    pub reads: Vec<Resource>,
    /// The images among `reads` that every shader here reads only at the fragment's own pixel.
    pub same_pixel_reads: Vec<Subresources>,
    /// Images that it may or may not read, such as those in an array of descriptors. They are not priced.
    pub possible_reads: Vec<Subresources>,
    /// What its shaders write to memory.
    pub writes: Vec<Resource>,
    /// Whether it has results that `writes` does not list, such as queries or stores through device addresses.
    pub has_side_effects: bool,
    /// `None` if the frame has not been recorded.
    pub draws: Option<u32>,
    /// Whether it calls `vkCmdClearAttachments`, which changes attachments without a draw.
    #[serde(default)]
    pub has_clears: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct DepthStencilUse {
    pub attachment: usize,
    pub writes_depth: bool,
    pub tests_stencil: bool,
    pub writes_stencil: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Resolve {
    pub from: usize,
    pub into: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct DependencyDescription {
    /// The earlier subpass, or `None` for what comes before the render pass.
    pub from: Option<u32>,
    /// The later subpass, or `None` for what follows the render pass.
    pub to: Option<u32>,
    pub source: Scope,
    pub destination: Scope,
    pub by_region: bool,
}

/// One side of a dependency, in the bits of `VkPipelineStageFlags2` and `VkAccessFlags2`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    pub stages: u64,
    pub access: u64,
}

/// The answer of `VK_EXT_subpass_merge_feedback`: the subpasses that were not merged with the one before, each with
/// the driver's reason.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MergeFeedback {
    pub unmerged: Vec<(usize, String)>,
}

impl RenderPassDescription {
    /// The samples that the render area covers in all rendered layers of an attachment, whose image is `image`.
    pub fn samples_in(&self, attachment: usize, image: &ImageDescription) -> u64 {
        let [width, height] = self.area.size.map(u64::from);
        width * height * self.attachments[attachment].view.layers.len() as u64 * u64::from(image.samples)
    }
}

impl SubpassDescription {
    /// The colour and depth attachments that it rasterizes into.
    pub fn drawn(&self) -> impl Iterator<Item = usize> {
        self.colors.iter().copied().chain(self.depth_stencil.map(|depth| depth.attachment))
    }

    /// Every attachment that it uses in any way.
    pub fn attachments(&self) -> impl Iterator<Item = usize> {
        let resolves = self.resolves.iter().flat_map(|resolve| [resolve.from, resolve.into]);
        self.drawn().chain(self.inputs.iter().copied()).chain(resolves)
    }

    /// Whether it changes the colour or the depth of an attachment.
    pub fn writes_to(&self, attachment: usize) -> bool {
        self.colors.contains(&attachment)
            || self.resolves.iter().any(|resolve| resolve.into == attachment)
            || self.depth_stencil.is_some_and(|depth| depth.attachment == attachment && depth.writes_depth)
    }

    /// The images that its draws read from memory.
    pub fn read_images(&self) -> impl Iterator<Item = &Subresources> {
        self.reads.iter().filter_map(Resource::image)
    }
}
