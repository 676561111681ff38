//! Builds descriptions by hand, for the tests of what reads them.

use ash::vk::Format;

use super::*;
use crate::format::FormatInfo;

pub const SIZE: [u32; 2] = [100, 10];
pub const PIXELS: u64 = 1000;

pub fn image(format: Format, samples: u32) -> ImageDescription {
    ImageDescription {
        samples,
        ..ImageDescription::new(0, format!("{format:?}"), FormatInfo::of(format).unwrap(), SIZE)
    }
}

pub fn subpass(colors: &[usize], inputs: &[usize], depth: Option<usize>) -> SubpassDescription {
    let depth_stencil = depth.map(|attachment| DepthStencilUse {
        attachment,
        writes_depth: !inputs.contains(&attachment),
        ..Default::default()
    });
    SubpassDescription { colors: colors.into(), inputs: inputs.into(), depth_stencil, ..Default::default() }
}

/// One render pass that clears every image and stores only the last, with each subpass waiting for the one before.
pub fn frame(images: Vec<ImageDescription>, subpasses: Vec<SubpassDescription>) -> FrameDescription {
    let attachment = |(index, image): (usize, &ImageDescription)| {
        let store = if index + 1 == images.len() { StoreOp::Store } else { StoreOp::DontCare };
        let operations = Operations { load: LoadOp::Clear, store };
        let stencil_operations = image.format.has_stencil().then_some(operations);
        AttachmentDescription {
            view: Subresources::first_of(index),
            operations,
            stencil_operations,
            cleared_first: None,
            stored_for: None,
        }
    };
    let dependency = |to: u32| DependencyDescription {
        from: Some(to - 1),
        to: Some(to),
        source: Scope::default(),
        destination: Scope::default(),
        by_region: true,
    };
    let render_pass = RenderPassDescription {
        name: "main".into(),
        origin: Origin::default(),
        api: RenderPassApi::Subpasses,
        area: RenderArea { offset: [0; 2], size: SIZE },
        repeats: 1,
        attachments: images.iter().enumerate().map(attachment).collect(),
        dependencies: (1..subpasses.len() as u32).map(dependency).collect(),
        subpasses,
        merge_feedback: None,
    };
    FrameDescription::new(images, vec![Work::RenderPass(render_pass)])
}

/// A G-buffer of two colours and depth (attachments 0 to 2), which a second subpass lights into attachment 3.
pub fn deferred(color: Format, depth: Format, samples: u32) -> FrameDescription {
    let images = [color, color, depth, Format::R8G8B8A8_SRGB].map(|format| image(format, samples));
    frame(images.into(), vec![subpass(&[0, 1], &[], Some(2)), subpass(&[3], &[0, 1, 2], Some(2))])
}

/// The G-buffer has 64 bits of colour and the whole render pass 96.
pub fn small_deferred() -> FrameDescription {
    deferred(Format::R8G8B8A8_UNORM, Format::D32_SFLOAT, 1)
}

/// `frame` after a change to its first render pass.
pub fn changed(mut frame: FrameDescription, change: impl FnOnce(&mut RenderPassDescription)) -> FrameDescription {
    let Work::RenderPass(render_pass) = &mut frame.work[0] else { panic!("the frame starts with other work") };
    change(render_pass);
    frame
}
