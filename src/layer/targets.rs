//! What is remembered of render targets, and the sites of the render passes that draw into them.
//!
//! A site is a number that the same render pass gets in every frame and every run of a program. It hashes the
//! attachments and their operations, and counts the equal render passes that were recorded before it in the frame.
//! Handles differ from run to run, so an image is known by how many attachable images were made before it.

use std::sync::Arc;

use crate::{
    hash::{Map, hash_of},
    vk::*,
};

/// Colour, depth and stencil, and input.
const ATTACHMENT_USAGES: u32 = 0xb0;

/// A program that never ends a frame must not grow the count of its render passes for ever.
const MOST_COUNTED: usize = 1 << 16;

#[derive(Default)]
pub struct Targets {
    images_made: u64,
    pub images: Map<Handle, Image>,
    pub views: Map<Handle, Image>,
    pub swapchains: Map<Handle, Swapchain>,
    pub render_passes: Map<Handle, Arc<RenderPass>>,
    /// The views and the count of layers.
    pub framebuffers: Map<Handle, (Vec<Handle>, u32)>,
    recorded_in_frame: Map<u64, u64>,
}

/// An image that can be attached, or a view of one.
#[derive(Clone, Copy, Default, Hash)]
pub struct Image {
    /// It is 0 for every image of a swapchain, as they take turns.
    ordinal: u64,
    level_and_layer: [u32; 2],
    pub format: u32,
    pub samples: u32,
}

pub struct Swapchain {
    pub images: Vec<Handle>,
    pub extent: Extent2D,
}

pub struct RenderPass {
    pub attachments: Vec<Attachment>,
    pub has_depth_stencil: Vec<bool>,
    pub view_mask: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Attachment {
    pub view: Handle,
    pub image: Image,
    pub operations: [u32; 2],
    /// Before and after the render pass.
    pub layouts: [u32; 2],
}

/// A render pass that is being recorded. Its attachments are numbered as in the frame description.
pub struct Instance {
    pub site: u64,
    pub attachments: Vec<Attachment>,
    pub area: Rect2D,
    pub layers: u32,
    pub is_resuming: bool,
    pub is_suspending: bool,
}

impl Targets {
    pub fn image_made(&mut self, handle: Handle, info: &ImageCreateInfo) {
        if info.usage & ATTACHMENT_USAGES != 0 {
            self.images_made += 1;
            self.images.insert(handle, Image { ordinal: self.images_made, samples: info.samples, ..Image::default() });
        }
    }

    pub fn view_made(&mut self, handle: Handle, info: &ImageViewCreateInfo) {
        if let Some(&image) = self.images.get(&info.image) {
            let level_and_layer = [info.subresource_range.base_mip_level, info.subresource_range.base_array_layer];
            self.views.insert(handle, Image { level_and_layer, format: info.format, ..image });
        }
    }

    pub fn swapchain_made(&mut self, handle: Handle, info: &SwapchainCreateInfoKHR, images: Vec<Handle>) {
        self.images.extend(images.iter().map(|image| (*image, Image { samples: 1, ..Image::default() })));
        self.swapchains.insert(handle, Swapchain { images, extent: info.image_extent });
    }

    pub fn swapchain_gone(&mut self, handle: Handle) {
        self.swapchains.remove(&handle).iter().flat_map(|it| &it.images).for_each(|it| _ = self.images.remove(it));
    }

    pub fn has_depth_stencil(&self, render_pass: Handle, subpass: u32) -> bool {
        self.render_passes.get(&render_pass).and_then(|it| it.has_depth_stencil.get(subpass as usize)) == Some(&true)
    }

    pub fn frame_ended(&mut self) {
        self.recorded_in_frame.clear();
    }

    /// Fills in the images and the site.
    pub fn identify(&mut self, mut instance: Instance) -> Instance {
        let mut signature = 0;
        for attachment in &mut instance.attachments {
            attachment.image = self.views.get(&attachment.view).copied().unwrap_or_default();
            signature = hash_of((signature, attachment.image, attachment.operations));
        }
        if self.recorded_in_frame.len() >= MOST_COUNTED {
            self.frame_ended();
        }
        let count = self.recorded_in_frame.entry(signature).or_default();
        *count += u64::from(!instance.is_resuming);
        // Readers of JSON may hold no more than 53 bits.
        Instance { site: hash_of((signature, *count)) >> 11, ..instance }
    }
}
