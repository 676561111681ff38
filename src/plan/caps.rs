//! What a device can do, as plain numbers, and whether a plan stays within it.

use std::collections::HashMap;

use ash::vk::{Format, ImageUsageFlags};

use super::{Plan, Role, SampledImage, Sampling, format};
use crate::{Result, config::rules::refuse, shaders::MATERIAL_TEXTURES};

/// Texel buffers and textures that the frame's set shows to every fragment shader.
const FRAME_IMAGES: usize = 7;
const MATERIAL_IMAGES: usize = MATERIAL_TEXTURES as usize;

#[derive(Debug, Clone)]
pub struct DeviceCaps {
    /// Of those that can be attachments.
    pub formats: HashMap<Format, FormatCaps>,
    pub max_size: [u32; 2],
    pub max_input_attachments: u32,
    pub max_sampled_images: u32,
    /// 1 unless the feature is enabled.
    pub max_anisotropy: u32,
    /// Whether shaders read the tables of instances and materials as storage buffers, since texel buffers are too small.
    pub tables_in_storage: bool,
    pub sample_shading: bool,
    pub standard_sample_locations: bool,
    /// The sign of tile memory.
    pub has_lazy_memory: bool,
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
            formats: format::all().map(|(format, _)| (format, anything)).collect(),
            max_size: [1 << 20; 2],
            max_input_attachments: u32::MAX,
            max_sampled_images: u32::MAX,
            max_anisotropy: u32::MAX,
            tables_in_storage: false,
            sample_shading: true,
            standard_sample_locations: true,
            has_lazy_memory: true,
        }
    }

    pub fn blends(&self, format: Format) -> bool {
        self.formats.get(&format).is_some_and(|caps| caps.blends)
    }

    /// The most exact depth format, with stencil only if it is needed or there is no other.
    pub fn depth_format(&self, needs_stencil: bool) -> Format {
        let suits = |&&(format, _, stencil): &&_| self.formats.contains_key(&format) && (stencil || !needs_stencil);
        format::DEPTHS.iter().find(suits).map_or(Format::D32_SFLOAT_S8_UINT, |(format, ..)| *format)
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
        Ok(())
    }

    fn check_samples(&self, samples: u32, offered: u32) -> Result<()> {
        // Shaders rebuild positions from the standard locations.
        let offered = if self.standard_sample_locations { offered } else { 1 };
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
