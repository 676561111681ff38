//! A render pass as Vulkan is given it. Attachments are named by their index in the render pass.

use ash::vk;

use super::access::Access;
use crate::description::RenderPassApi;

/// The most colour attachments that a dynamic render pass is given, whatever the device allows.
pub const MOST_COLORS: usize = 8;

/// All that the back end needs to create or to begin a render pass.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct RenderPassInfo {
    pub attachments: Vec<AttachmentInfo>,
    pub subpasses: Vec<SubpassInfo>,
    /// Under dynamic rendering, each inner one is a barrier before its later subpass, and the outer ones sum up
    /// [`DynamicInfo::entry`] and [`DynamicInfo::exit`].
    pub dependencies: Vec<Dependency>,
    /// A bit for each view that every subpass draws with multiview, or 0 for one view.
    pub view_mask: u32,
    /// `None` for a `VkRenderPass`.
    pub dynamic: Option<DynamicInfo>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttachmentInfo {
    pub format: vk::Format,
    pub samples: u32,
    pub load: vk::AttachmentLoadOp,
    pub store: vk::AttachmentStoreOp,
    pub stencil_load: vk::AttachmentLoadOp,
    pub stencil_store: vk::AttachmentStoreOp,
    pub initial_layout: vk::ImageLayout,
    pub final_layout: vk::ImageLayout,
    /// Every other attachment is cleared to 0. In the log encoding, 1 is no light.
    pub clears_to_one: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct SubpassInfo {
    pub colors: Vec<AttachmentReference>,
    pub inputs: Vec<AttachmentReference>,
    pub depth: Option<AttachmentReference>,
    /// Takes the mean of the first colour attachment, which is then the only one.
    pub resolve: Option<AttachmentReference>,
    /// Takes the first sample of `depth`.
    pub depth_resolve: Option<AttachmentReference>,
    pub preserved: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttachmentReference {
    pub attachment: u32,
    pub layout: vk::ImageLayout,
}

/// `None` stands for the work outside the render pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dependency {
    pub from: Option<u32>,
    pub to: Option<u32>,
    pub source: Access,
    pub destination: Access,
}

/// What dynamic rendering needs in place of a `VkRenderPass`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct DynamicInfo {
    /// Every colour attachment that any subpass draws into or reads. All stay bound from start to end.
    pub colors: Vec<AttachmentReference>,
    pub depth: Option<AttachmentReference>,
    /// The barriers before the render pass.
    pub entry: Vec<AttachmentBarrier>,
    /// The barriers after it.
    pub exit: Vec<AttachmentBarrier>,
    /// One for each subpass.
    pub mappings: Vec<Mapping>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttachmentBarrier {
    pub attachment: u32,
    pub from: (vk::ImageLayout, Access),
    pub to: (vk::ImageLayout, Access),
}

/// How one subpass's shaders see the bound attachments. The arrays follow [`DynamicInfo::colors`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mapping {
    /// The location that the subpass's shaders give each attachment. Those that they do not write come last.
    pub locations: [u32; MOST_COLORS],
    pub writes: [ColorWrite; MOST_COLORS],
    /// `None` until a subpass has inputs.
    pub inputs: Option<InputIndices>,
}

/// The `input_attachment_index` of each attachment, or `VK_ATTACHMENT_UNUSED`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct InputIndices {
    pub colors: [u32; MOST_COLORS],
    pub depth: u32,
}

/// What a subpass's draws write to one colour attachment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ColorWrite {
    Nothing,
    /// The output of the pass's own shader.
    Shader,
    /// Draws that write depth write the value that the attachment was cleared to, which changes nothing.
    ClearValue {
        one: bool,
    },
    /// Draws that write depth write a copy of it.
    Depth,
}

impl RenderPassInfo {
    pub fn api(&self) -> RenderPassApi {
        if self.dynamic.is_some() { RenderPassApi::Dynamic } else { RenderPassApi::Subpasses }
    }

    /// How many layers of its attachments it draws.
    pub fn views(&self) -> u32 {
        self.view_mask.count_ones().max(1)
    }

    /// Between subpasses, each pixel of each view depends only on itself.
    pub fn inner_dependency_flags(&self) -> vk::DependencyFlags {
        let by_view = if self.view_mask == 0 { Default::default() } else { vk::DependencyFlags::VIEW_LOCAL };
        vk::DependencyFlags::BY_REGION | by_view
    }

    /// Adds a dependency, or widens the one that has the same ends.
    pub(super) fn depend(&mut self, from: Option<u32>, to: Option<u32>, source: Access, destination: Access) {
        let source = source.as_source();
        match self.dependencies.iter_mut().find(|known| (known.from, known.to) == (from, to)) {
            Some(known) => (known.source, known.destination) = (known.source | source, known.destination | destination),
            None => self.dependencies.push(Dependency { from, to, source, destination }),
        }
    }
}

impl AttachmentInfo {
    /// It serves depth and stencil too, which are only ever cleared to 0.
    pub fn clear_value(&self) -> vk::ClearValue {
        vk::ClearValue { color: vk::ClearColorValue { float32: [f32::from(self.clears_to_one); 4] } }
    }
}

impl SubpassInfo {
    /// Each attachment that it resolves, and where to.
    pub fn resolves(&self) -> impl Iterator<Item = (AttachmentReference, AttachmentReference)> {
        self.colors.first().copied().zip(self.resolve).into_iter().chain(self.depth.zip(self.depth_resolve))
    }

    pub fn references(&self) -> impl Iterator<Item = &AttachmentReference> {
        self.colors.iter().chain(&self.inputs).chain(&self.depth).chain(&self.resolve).chain(&self.depth_resolve)
    }
}

impl Dependency {
    /// Between subpasses, each pixel depends only on itself.
    pub fn is_by_region(&self) -> bool {
        self.from.is_some() && self.to.is_some()
    }
}

impl Mapping {
    /// What Vulkan starts a dynamic render pass with.
    pub const INITIAL: Self =
        Self { locations: [0, 1, 2, 3, 4, 5, 6, 7], writes: [ColorWrite::Nothing; MOST_COLORS], inputs: None };
}
