//! What a device can do, as plain numbers, and whether a plan stays within it.

use std::collections::HashMap;

use ash::vk::{Format, ImageUsageFlags};

use super::{MOST_COLORS, Plan, Role, SampledImage, Sampling, format};
use crate::{Result, config::rules::refuse, drivers::DriverFacts, shaders::MATERIAL_TEXTURES};

/// Texel buffers and textures that the frame's set shows to every fragment shader.
const FRAME_IMAGES: usize = 7;
const MATERIAL_IMAGES: usize = MATERIAL_TEXTURES as usize;

#[derive(Debug, Clone)]
pub struct DeviceCaps {
    /// The formats that can be attachments.
    pub formats: HashMap<Format, FormatCaps>,
    pub max_size: [u32; 2],
    pub max_input_attachments: u32,
    pub max_sampled_images: u32,
    /// 1 unless the feature is enabled.
    pub max_anisotropy: u32,
    /// Whether shaders read the table of instances as a storage buffer, since texel buffers are too small.
    pub instances_in_storage: bool,
    pub multiview: bool,
    /// Whether the driver has the faults of lavapipe 22.3 in multiview, which 26.1 has not. It queues the clipped
    /// triangles of all views of a draw as one view's (`vbuf_start_prim` in draw_pipe_vbuf.c), so each view needs a
    /// draw of its own. And it never completes the second view's occlusion query.
    pub mixes_up_views: bool,
    /// Whether a render pass object can resolve depth.
    pub depth_resolve: bool,
    pub sample_shading: bool,
    pub standard_sample_locations: bool,
    pub max_color_attachments: u32,
    /// `None` unless the host has enabled dynamic rendering with local read.
    pub local_read: Option<LocalReadCaps>,
    /// `None` for a plan made without a device.
    pub driver: Option<DriverFacts>,
}

/// What local read can read besides single-sampled colour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LocalReadCaps {
    pub depth: bool,
    pub multisampled: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct FormatCaps {
    pub blends: bool,
    pub is_sampled: bool,
    pub filters_linearly: bool,
    /// Each count that it can have, as a bit.
    pub sample_counts: u32,
}

impl DeviceCaps {
    pub fn unlimited() -> Self {
        let anything = FormatCaps { blends: true, is_sampled: true, filters_linearly: true, sample_counts: 0xF };
        Self {
            formats: format::all().map(|format| (format, anything)).collect(),
            max_size: [1 << 20; 2],
            max_input_attachments: u32::MAX,
            max_sampled_images: u32::MAX,
            max_anisotropy: u32::MAX,
            instances_in_storage: false,
            multiview: true,
            mixes_up_views: false,
            depth_resolve: true,
            sample_shading: true,
            standard_sample_locations: true,
            max_color_attachments: u32::MAX,
            local_read: Some(LocalReadCaps { depth: true, multisampled: true }),
            driver: None,
        }
    }

    pub fn blends(&self, format: Format) -> bool {
        self.formats.get(&format).is_some_and(|caps| caps.blends)
    }

    /// The most exact depth format, with stencil only if it is needed or there is no other.
    pub fn depth_format(&self, needs_stencil: bool) -> Format {
        let suits = |it: &Format| self.formats.contains_key(it) && (format::has_stencil(*it) || !needs_stencil);
        format::DEPTHS.iter().copied().find(suits).unwrap_or(Format::D32_SFLOAT_S8_UINT)
    }

    /// The most colour attachments that one dynamic render pass can bind.
    pub fn max_dynamic_colors(&self) -> usize {
        MOST_COLORS.min(self.max_color_attachments as usize)
    }

    /// Refuses a plan that the device cannot run.
    pub fn check(&self, plan: &Plan) -> Result<()> {
        for attachment in &plan.attachments {
            let (name, image) = (attachment.name, attachment.image);
            let ([width, height], [max_width, max_height]) = (image.extent.size, self.max_size);
            if width > max_width || height > max_height {
                let reason =
                    format!("`{name}` would be {width}×{height}; this device draws at most {max_width}×{max_height}");
                return refuse(reason, None);
            }
            let blended = plan.passes().any(|pass| pass.blends() && pass.colors.contains(&image));
            let sampled = attachment.usage.contains(ImageUsageFlags::SAMPLED);
            let suits = |caps: &&FormatCaps| {
                (caps.blends || !blended || attachment.role == Role::Target) && (caps.is_sampled || !sampled)
            };
            let Some(caps) = self.formats.get(&image.format).filter(suits) else {
                return refuse(format!("this device cannot use {:?} as `{name}` needs", image.format), None);
            };
            let is_filtered = |it: &SampledImage| it.image == Some(image) && it.sampling == Sampling::Linear;
            if let Some(pass) =
                plan.passes().find(|pass| !caps.filters_linearly && pass.sampled.iter().any(is_filtered))
            {
                let reason =
                    format!("`{}` filters `{name}`, and this device cannot filter {:?}", pass.name, image.format);
                return refuse(reason, pass.avoided_by.and_then(|flag| flag.trim_start_matches('-').split_once(' ')));
            }
            self.check_samples(image.extent.samples, caps.sample_counts)?;
        }
        for pass in plan.passes() {
            let (name, inputs, most) = (&pass.name, pass.inputs.len(), self.max_input_attachments);
            if inputs > most as usize {
                let reason = format!("`{name}` reads {inputs} input attachments; this device allows {most}");
                return refuse(reason, Some(("specular", "luminance")));
            }
            let images = FRAME_IMAGES + pass.sampled.len() + if pass.draws_meshes() { MATERIAL_IMAGES } else { 0 };
            let most = self.max_sampled_images;
            if images > most as usize {
                return refuse(format!("`{name}` binds {images} textures; this device allows {most}"), None);
            }
        }
        self.check_local_read(plan)
    }

    fn check_local_read(&self, plan: &Plan) -> Result<()> {
        let nearest = Some(("api", "subpasses"));
        for render_pass in &plan.render_passes {
            let Some(dynamic) = &render_pass.info.dynamic else { continue };
            let Some(local_read) = self.local_read else {
                return refuse("dynamic rendering with local read is not enabled on this device", nearest);
            };
            let (name, colors, most) = (&render_pass.name, dynamic.colors.len(), self.max_dynamic_colors());
            if colors > most {
                return refuse(
                    format!("`{name}` binds {colors} colour attachments; this device allows {most}"),
                    nearest,
                );
            }
            let mut inputs = render_pass.passes().flat_map(|pass| &pass.inputs);
            if !local_read.multisampled && inputs.clone().any(|input| input.extent.is_multisampled()) {
                return refuse("this device's local read cannot read multisampled attachments", nearest);
            }
            if !local_read.depth && inputs.any(|input| format::is_depth(input.format)) {
                let reason = "this device's local read cannot read depth, and a colour cannot hold each sample's";
                return refuse(reason, nearest);
            }
        }
        Ok(())
    }

    fn check_samples(&self, samples: u32, offered: u32) -> Result<()> {
        if offered & samples != 0 {
            return Ok(());
        }
        let counts: Vec<_> = [1, 2, 4, 8].into_iter().filter(|count| offered & count != 0).collect();
        let names: Vec<_> = counts.iter().map(|count| format!("{count}×")).collect();
        let nearest = counts.iter().filter(|&&count| count > 1).min_by_key(|count| count.abs_diff(samples));
        let (key, value) = nearest.map_or(("aa", "ssaa".into()), |count| ("samples", count.to_string()));
        refuse(format!("this device has no {samples}× MSAA: it has {}", names.join(", ")), Some((key, &value)))
    }
}
