//! What the plan knows of each format that it may use.

use ash::vk::{self, Format};

use crate::shaders::TargetKind;

/// Each colour format's bits, and how it holds a finished picture if it can be a target.
const COLORS: &[(Format, u32, Option<TargetKind>)] = &[
    (Format::R8G8B8A8_SRGB, 32, Some(TargetKind::Srgb)),
    (Format::B8G8R8A8_SRGB, 32, Some(TargetKind::Srgb)),
    (Format::A8B8G8R8_SRGB_PACK32, 32, Some(TargetKind::Srgb)),
    (Format::R8G8B8A8_UNORM, 32, Some(TargetKind::Unorm)),
    (Format::B8G8R8A8_UNORM, 32, Some(TargetKind::Unorm)),
    (Format::A8B8G8R8_UNORM_PACK32, 32, Some(TargetKind::Unorm)),
    (Format::A2B10G10R10_UNORM_PACK32, 32, Some(TargetKind::Unorm)),
    (Format::A2R10G10B10_UNORM_PACK32, 32, Some(TargetKind::Unorm)),
    (Format::R5G6B5_UNORM_PACK16, 16, Some(TargetKind::Unorm)),
    (Format::B5G6R5_UNORM_PACK16, 16, Some(TargetKind::Unorm)),
    (Format::R16G16B16A16_UNORM, 64, Some(TargetKind::Unorm)),
    (Format::B10G11R11_UFLOAT_PACK32, 32, Some(TargetKind::Float)),
    (Format::R16G16B16A16_SFLOAT, 64, Some(TargetKind::Float)),
    (Format::R32G32B32A32_SFLOAT, 128, Some(TargetKind::Float)),
    (Format::R8_UNORM, 8, None),
    (Format::R16_SFLOAT, 16, None),
    (Format::R16G16_SFLOAT, 32, None),
];

/// Each depth format's bits, and whether it has stencil. The most exact come first.
pub const DEPTHS: &[(Format, u32, bool)] = &[
    (Format::D32_SFLOAT, 32, false),
    (Format::D32_SFLOAT_S8_UINT, 32, true),
    (Format::X8_D24_UNORM_PACK32, 32, false),
    (Format::D24_UNORM_S8_UINT, 24, true),
    (Format::D16_UNORM, 16, false),
];

pub const STENCIL_BITS: u32 = 8;

/// Every format with its bits, stencil aside.
pub fn all() -> impl Iterator<Item = (Format, u32)> {
    COLORS.iter().map(|&(format, bits, _)| (format, bits)).chain(DEPTHS.iter().map(|&(format, bits, _)| (format, bits)))
}

pub fn bits(format: Format) -> u32 {
    all().find(|(known, _)| *known == format).map_or(0, |(_, bits)| bits)
}

/// How a format holds a finished picture, if it can be a target.
pub fn target_kind(format: Format) -> Option<TargetKind> {
    COLORS.iter().find(|(known, ..)| *known == format)?.2
}

pub fn is_depth(format: Format) -> bool {
    DEPTHS.iter().any(|(known, ..)| *known == format)
}

pub fn has_stencil(format: Format) -> bool {
    DEPTHS.iter().any(|&(known, _, stencil)| known == format && stencil)
}

/// The aspect that shaders read.
pub fn read_aspect(format: Format) -> vk::ImageAspectFlags {
    if is_depth(format) { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR }
}

pub fn all_aspects(format: Format) -> vk::ImageAspectFlags {
    read_aspect(format) | if has_stencil(format) { vk::ImageAspectFlags::STENCIL } else { Default::default() }
}

pub fn sampled_layout(format: Format) -> vk::ImageLayout {
    if is_depth(format) {
        vk::ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL
    } else {
        vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL
    }
}

/// The layout of an attachment whose colour or depth a subpass only reads. Stencil stays writable.
pub fn input_layout(format: Format) -> vk::ImageLayout {
    if has_stencil(format) {
        vk::ImageLayout::DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL
    } else {
        sampled_layout(format)
    }
}

pub fn output_layout(format: Format) -> vk::ImageLayout {
    if is_depth(format) {
        vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL
    } else {
        vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL
    }
}
