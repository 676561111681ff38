//! The back end of render passes, and the only place that holds their handles.
//!
//! A [`RenderPass`] is a `VkRenderPass` ([`subpasses`]) or, under dynamic rendering ([`dynamic`]), no object at all.
//! The rest of the crate cannot tell which: it builds pipelines for an opaque [`SubpassTarget`], and begins, advances
//! and ends the render pass through the commands of a [`Framebuffer`].

mod dynamic;
mod subpasses;

use std::sync::Arc;

use ash::vk;

pub use self::subpasses::merge_feedback;
use super::{Context, Device, Owned};
use crate::{
    Result,
    gpu::contract::DynamicRendering,
    plan::{ColorWrite, MOST_COLORS, RenderPassInfo},
};

pub struct RenderPass {
    info: RenderPassInfo,
    /// `None` under dynamic rendering.
    object: Option<Owned<vk::RenderPass>>,
}

/// What a pipeline must know of the subpass that it draws in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SubpassTarget(Target);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Object { render_pass: vk::RenderPass, subpass: u32, colors: usize },
    Dynamic(dynamic::Target),
}

/// An image, with a view of all its aspects.
pub type AttachedImage = (vk::Image, vk::ImageView);

/// A render pass with its images.
pub struct Framebuffer {
    pub commands: Arc<RenderPassCommands>,
    _object: Option<Owned<vk::Framebuffer>>,
}

/// All that recording a render pass takes, worked out once. It owns no Vulkan object.
pub struct RenderPassCommands(Commands);

enum Commands {
    Object(subpasses::Commands),
    Dynamic(Box<dynamic::Commands>),
}

impl RenderPass {
    pub fn new(device: &Device, name: &str, info: &RenderPassInfo) -> Result<Self> {
        let object = info.dynamic.is_none().then(|| subpasses::create(device, name, info)).transpose()?;
        Ok(Self { info: info.clone(), object })
    }

    pub fn subpass(&self, subpass: u32) -> SubpassTarget {
        SubpassTarget(match &self.info.dynamic {
            Some(bound) => Target::Dynamic(dynamic::Target::new(&self.info, bound, subpass)),
            None => {
                let colors = self.info.subpasses[subpass as usize].colors.len();
                Target::Object { render_pass: self.handle(), subpass, colors }
            }
        })
    }

    /// `images` has one entry for each attachment. They and `self` must outlive the framebuffer's commands.
    pub fn framebuffer(
        &self,
        device: &Device,
        name: &str,
        images: &[AttachedImage],
        [width, height]: [u32; 2],
    ) -> Result<Framebuffer> {
        let area = vk::Extent2D { width, height };
        let (commands, object) = match &self.info.dynamic {
            Some(bound) => (Commands::Dynamic(dynamic::Commands::new(&self.info, bound, images).into()), None),
            None => {
                let object = subpasses::framebuffer(device, name, self.handle(), images, area)?;
                (Commands::Object(subpasses::Commands::new(&self.info, self.handle(), *object)), Some(object))
            }
        };
        Ok(Framebuffer { commands: Arc::new(RenderPassCommands(commands)), _object: object })
    }

    fn handle(&self) -> vk::RenderPass {
        self.object.as_deref().copied().unwrap_or_default()
    }
}

impl SubpassTarget {
    /// What a host builds a hook's pipelines for: a render pass and subpass, or what takes their place.
    pub fn for_host(&self) -> (vk::RenderPass, u32, Option<DynamicRendering<'_>>) {
        match &self.0 {
            Target::Object { render_pass, subpass, .. } => (*render_pass, *subpass, None),
            Target::Dynamic(target) => (vk::RenderPass::null(), 0, Some(target.describe_for_host())),
        }
    }

    /// Runs a host's `draw` with the output locations that [`for_host`](Self::for_host) gives.
    ///
    /// # Safety
    /// `buffer` is recording, in this subpass.
    pub unsafe fn with_host_locations(&self, device: &Context, buffer: vk::CommandBuffer, draw: impl FnOnce()) {
        match &self.0 {
            Target::Object { .. } => draw(),
            // SAFETY: as the caller promises.
            Target::Dynamic(target) => unsafe { target.with_host_locations(device, buffer, draw) },
        }
    }

    /// For each colour attachment in order: the location that the pass's shader gives it, and what is written to it.
    pub fn outputs(&self) -> impl Iterator<Item = (u32, ColorWrite)> {
        let count = match &self.0 {
            Target::Object { colors, .. } => *colors,
            Target::Dynamic(target) => target.color_count,
        };
        (0..count.min(MOST_COLORS)).map(|index| match &self.0 {
            Target::Object { .. } => (index as u32, ColorWrite::Shader),
            Target::Dynamic(target) => (target.mapping.locations[index], target.mapping.writes[index]),
        })
    }

    /// Calls `create` with `info`, completed for this subpass.
    pub fn complete<T>(
        &self,
        info: vk::GraphicsPipelineCreateInfo,
        create: impl FnOnce(&vk::GraphicsPipelineCreateInfo) -> T,
    ) -> T {
        match &self.0 {
            Target::Object { render_pass, subpass, .. } => create(&info.render_pass(*render_pass).subpass(*subpass)),
            Target::Dynamic(target) => target.describe().complete(info, create),
        }
    }
}

impl RenderPassCommands {
    /// Starts a subpass. Starting the first begins the render pass, which draws within `area`.
    ///
    /// # Safety
    /// `buffer` is recording, in the subpass before or, for the first, outside a render pass. What the framebuffer was
    /// made from lives until the buffer has run.
    pub unsafe fn start_subpass(&self, device: &Context, buffer: vk::CommandBuffer, subpass: u32, area: vk::Rect2D) {
        // SAFETY: as the caller promises.
        unsafe {
            match &self.0 {
                Commands::Object(commands) => commands.start_subpass(device, buffer, subpass, area),
                Commands::Dynamic(commands) => commands.start_subpass(device, buffer, subpass, area),
            }
        }
    }

    /// # Safety
    /// `buffer` is recording, in the last subpass.
    pub unsafe fn end(&self, device: &Context, buffer: vk::CommandBuffer) {
        // SAFETY: as the caller promises.
        unsafe {
            match &self.0 {
                Commands::Object(_) => device.raw.cmd_end_render_pass(buffer),
                Commands::Dynamic(commands) => commands.end(device, buffer),
            }
        }
    }
}
