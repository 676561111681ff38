//! What a frame is planned from, and the questions about it that several passes ask.

use ash::vk::Format;

use super::SceneTraits;
use crate::{
    config::*,
    plan::{DeviceCaps, Extent, Hook},
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    pub format: Format,
    pub size: [u32; 2],
    /// How often the picture is turned clockwise by a right angle, for pre-rotation.
    pub quarter_turns: u32,
}

impl Target {
    pub fn srgb(size: [u32; 2]) -> Self {
        Self { format: Format::R8G8B8A8_SRGB, size, quarter_turns: 0 }
    }
}

/// Everything that a plan depends on.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub config: &'a Config,
    pub scene: &'a SceneTraits,
    pub caps: &'a DeviceCaps,
    pub target: Target,
    pub hooks: &'a [Hook],
}

impl Setup<'_> {
    /// The size and sample count of the lit picture.
    pub fn extent(&self) -> Extent {
        let ([width, height], samples) = (self.target.size, self.config.samples);
        match self.config.aa {
            AntiAliasing::Ssaa => {
                let down = if samples > 2 { 2 } else { 1 };
                Extent {
                    size: [width.saturating_mul(samples / down), height.saturating_mul(down)],
                    ..self.output_extent()
                }
            }
            aa if aa.lights_samples() => self.output_extent().with_samples(samples),
            _ => self.output_extent(),
        }
    }

    pub fn output_extent(&self) -> Extent {
        Extent { views: self.config.views, ..Extent::new(self.target.size) }
    }

    /// The picture's height as a person sees it, which is the target's width after a quarter turn.
    pub fn upright_height(&self) -> u32 {
        self.target.size[1 - self.target.quarter_turns as usize % 2]
    }

    pub fn halves_guides(&self) -> bool {
        self.config.guide_size == GuideSize::Half
    }

    /// Whether surfaces glow with different strengths, so that the glow needs a guide to them. A host's surfaces may.
    pub fn varies_glow(&self) -> bool {
        self.scene.has.varied_glow || self.config.glow && self.has_hook(Hook::Guides)
    }

    pub fn has_hook(&self, hook: Hook) -> bool {
        self.hooks.contains(&hook)
    }

    /// Whether passes are planned for what the scene lacks. Vulkan ties a pipeline to the whole of its render pass, so
    /// a pass that came and went with the scene would have the host build its hooks' pipelines again.
    pub fn keeps_room(&self) -> bool {
        !self.hooks.is_empty()
    }

    /// Whether the background and what is blended belong in the picture.
    pub fn shows_everything(&self) -> bool {
        matches!(self.config.show, Show::Final | Show::Edges)
    }

    /// Whether anything is blended over the lit picture.
    pub fn blends_over(&self) -> bool {
        let has = self.scene.has;
        self.shows_everything() && (has.blended || has.particles || !self.scene.custom_passes.is_empty())
    }

    pub fn reuses_shadow_map(&self) -> bool {
        self.scene.has.shadows && self.config.shadow_maps == ShadowMaps::Reuse
    }

    /// Whether the stencil chooses the shadow cascade of each pixel.
    pub fn masks_cascades(&self) -> bool {
        self.scene.has.sun_shadows && self.config.cascade_method == CascadeMethod::Stencil
    }

    /// Whether the stencil separates edge pixels from the rest.
    pub fn masks_edges(&self) -> bool {
        self.config.aa == AntiAliasing::MsaaEdge && self.config.edge_method == EdgeMethod::Stencil
    }

    /// Whether the G-buffer pass applies the directional lights. It cannot if a hook draws into the G-buffer,
    /// because the hook's surfaces would miss those lights.
    pub fn seeds_suns(&self) -> bool {
        self.config.gbuffer == GBuffer::Fat && !self.has_hook(Hook::GBuffer)
    }
}
