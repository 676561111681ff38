//! The formats that a plan may give its attachments, and their layouts. Their sizes are in [`crate::format`].

use ash::vk::{self, Format};

use crate::{format::FormatInfo, shaders::TargetKind};

/// Each colour format, and how it holds a finished picture if it can be a target.
const COLORS: &[(Format, Option<TargetKind>)] = &[
    (Format::R8G8B8A8_SRGB, Some(TargetKind::Srgb)),
    (Format::B8G8R8A8_SRGB, Some(TargetKind::Srgb)),
    (Format::A8B8G8R8_SRGB_PACK32, Some(TargetKind::Srgb)),
    (Format::R8G8B8A8_UNORM, Some(TargetKind::Unorm)),
    (Format::B8G8R8A8_UNORM, Some(TargetKind::Unorm)),
    (Format::A8B8G8R8_UNORM_PACK32, Some(TargetKind::Unorm)),
    (Format::A2B10G10R10_UNORM_PACK32, Some(TargetKind::Unorm)),
    (Format::A2R10G10B10_UNORM_PACK32, Some(TargetKind::Unorm)),
    (Format::R5G6B5_UNORM_PACK16, Some(TargetKind::Unorm)),
    (Format::B5G6R5_UNORM_PACK16, Some(TargetKind::Unorm)),
    (Format::R16G16B16A16_UNORM, Some(TargetKind::Unorm)),
    (Format::B10G11R11_UFLOAT_PACK32, Some(TargetKind::Float)),
    (Format::R16G16B16A16_SFLOAT, Some(TargetKind::Float)),
    (Format::R32G32B32A32_SFLOAT, Some(TargetKind::Float)),
    (Format::R8_UNORM, None),
    (Format::R16_SFLOAT, None),
    (Format::R16G16_SFLOAT, None),
    (Format::R32_SFLOAT, None),
];

/// The most exact come first.
pub const DEPTHS: &[Format] = &[
    Format::D32_SFLOAT,
    Format::D32_SFLOAT_S8_UINT,
    Format::X8_D24_UNORM_PACK32,
    Format::D24_UNORM_S8_UINT,
    Format::D16_UNORM,
];

pub fn all() -> impl Iterator<Item = Format> {
    COLORS.iter().map(|(format, _)| *format).chain(DEPTHS.iter().copied())
}

/// For one of [`all`]. The host's target is the only other source of formats, and is refused unless it has a
/// [`target_kind`].
pub fn info(format: Format) -> FormatInfo {
    FormatInfo::of(format).expect("the format table has every format of a plan")
}

/// The bits of one sample, without stencil.
pub fn bits(format: Format) -> u32 {
    info(format).block_bits
}

/// How a format holds a finished picture, if it can be a target.
pub fn target_kind(format: Format) -> Option<TargetKind> {
    COLORS.iter().find(|(known, _)| *known == format)?.1
}

pub fn is_depth(format: Format) -> bool {
    DEPTHS.contains(&format)
}

pub fn has_stencil(format: Format) -> bool {
    is_depth(format) && info(format).has_stencil()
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
