//! When each GPU family gives up framebuffer compression for an image.
//!
//! Linear tiling, storage usage and a mutable format turn off both Arm's AFBC and Adreno's UBWC, and are taken to do so
//! for the other families too. Where generations differ, the older one's rule is used.

use ash::vk::{Format, ImageCreateFlags, ImageUsageFlags};

use crate::{config::GpuModel, description::ImageDescription};

/// The choice of the program's that turns compression off for `image`, as a clause.
pub fn off_by_choice(model: GpuModel, image: &ImageDescription) -> Option<&'static str> {
    let reasons = [
        (image.is_linear, "its tiling is not OPTIMAL"),
        (image.usage().contains(ImageUsageFlags::STORAGE), "it has STORAGE usage"),
        (image.flags().contains(ImageCreateFlags::MUTABLE_FORMAT), "it was created with MUTABLE_FORMAT"),
        (model == GpuModel::Mali && image.flags().contains(ImageCreateFlags::ALIAS), "it was created with ALIAS"),
    ];
    reasons.into_iter().find(|(holds, _)| *holds).map(|(_, reason)| reason)
}

/// Why `image` is not compressed, by the program's choice or by the family's limits, as a clause.
pub fn off(model: GpuModel, image: &ImageDescription) -> Option<&'static str> {
    let (format, is_mali) = (image.format, model == GpuModel::Mali);
    let is_float_depth = [Format::D32_SFLOAT, Format::D32_SFLOAT_S8_UINT].contains(&format.format);
    let limits = [
        (is_mali && image.samples > 1, "older Mali GPUs compress no multisampled image"),
        (is_mali && format.block_bits > 32, "older Mali GPUs compress no format over 32 bits"),
        (is_mali && is_float_depth, "AFBC has no layout for 32-bit depth"),
        (format.format == Format::E5B9G9R9_UFLOAT_PACK32, "shared exponents are not compressed"),
    ];
    off_by_choice(model, image).or(limits.into_iter().find(|(holds, _)| *holds).map(|(_, reason)| reason))
}
