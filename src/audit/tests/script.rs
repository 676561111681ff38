//! A short way to write frames. Every frame has the same cast of images, of 1000 pixels each.

use ash::vk::{Format, ImageUsageFlags as Usage};

pub use crate::{
    audit::{Audit, Auditor, Recorded, Severity},
    description::{
        LoadOp::{Clear, DontCare as Fresh, Load},
        StoreOp::{DontCare as Drop, Store},
        *,
    },
};

pub const SCREEN: usize = 0;
pub const A: usize = 1;
pub const B: usize = 2;
pub const DEPTH: usize = 3;
pub const SAMPLES: usize = 4;
pub const DEPTH_STENCIL: usize = 5;
/// It has two levels and two layers.
pub const ARRAY: usize = 6;
/// The bytes of one of the plain images.
pub const PICTURE: u64 = 4 * examples::PIXELS;

pub fn frame(work: impl IntoIterator<Item = Work>) -> FrameDescription {
    let color = Format::R8G8B8A8_UNORM;
    let cast = [
        ("screen", color, 1),
        ("a", color, 1),
        ("b", color, 1),
        ("depth", Format::D32_SFLOAT, 1),
        ("samples", color, 4),
        ("depth and stencil", Format::D24_UNORM_S8_UINT, 1),
        ("array", color, 1),
    ];
    let image = |(id, (name, format, samples)): (u64, (&str, Format, u32))| {
        let usage =
            Usage::COLOR_ATTACHMENT | if name == "depth" { Usage::TRANSIENT_ATTACHMENT } else { Usage::SAMPLED };
        ImageDescription { id, name: name.into(), usage: usage.as_raw(), ..examples::image(format, samples) }
    };
    let mut images: Vec<_> = (0..).zip(cast).map(image).collect();
    images[SCREEN].memory = Memory::Swapchain;
    (images[ARRAY].levels, images[ARRAY].layers) = (2, 2);
    FrameDescription::new(images, work.into_iter().collect())
}

pub fn pass(name: &str, attachments: &[(usize, LoadOp, StoreOp)]) -> Work {
    let is_depth = |at: &usize| [DEPTH, DEPTH_STENCIL].contains(&attachments[*at].0);
    let (depth, colors): (Vec<_>, Vec<_>) = (0..attachments.len()).partition(is_depth);
    let attachment = |&(image, load, store): &(usize, LoadOp, StoreOp)| AttachmentDescription {
        view: Subresources::first_of(image),
        operations: Operations { load, store },
        stencil_operations: (image == DEPTH_STENCIL).then_some(Operations { load, store }),
        cleared_first: None,
        stored_for: None,
    };
    Work::RenderPass(RenderPassDescription {
        name: name.into(),
        origin: Origin::default(),
        api: RenderPassApi::Subpasses,
        area: RenderArea { offset: [0; 2], size: examples::SIZE },
        repeats: 1,
        attachments: attachments.iter().map(attachment).collect(),
        subpasses: vec![examples::subpass(&colors, &[], depth.first().copied())],
        dependencies: Vec::new(),
        merge_feedback: None,
    })
}

/// Clears an image, draws and stores it.
pub fn draw(name: &str, image: usize) -> Work {
    pass(name, &[(image, Clear, Store)])
}

impl Work {
    pub fn with(mut self, change: impl FnOnce(&mut RenderPassDescription)) -> Self {
        let Self::RenderPass(render_pass) = &mut self else { panic!("not a render pass") };
        change(render_pass);
        self
    }

    pub fn sampling(self, image: usize) -> Self {
        self.with(|it| it.subpasses[0].reads.push(whole(image)))
    }

    pub fn fetching(self, image: usize) -> Self {
        self.sampling(image).with(|it| it.subpasses[0].same_pixel_reads.push(Subresources::first_of(image)))
    }

    pub fn in_columns(self, start: u32, width: u32) -> Self {
        self.with(|it| it.area = RenderArea { offset: [start, 0], size: [width, examples::SIZE[1]] })
    }
}

pub fn whole(image: usize) -> Resource {
    Resource::Image(Subresources::first_of(image))
}

pub fn transfer(kind: TransferKind, from: Option<usize>, into: usize, extent: Option<[u32; 3]>) -> Work {
    let region = |image| Region { resource: whole(image), extent };
    Work::Transfer(Transfer { kind, from: from.map(region), into: Some(region(into)), ..Default::default() })
}

pub fn discard(image: usize, cause: DiscardCause) -> Work {
    Work::Discard(Discard { part: Subresources::first_of(image), cause })
}

pub fn present() -> Work {
    Work::Present(Subresources::first_of(SCREEN))
}

pub fn audit(frames: impl IntoIterator<Item = FrameDescription>) -> Audit {
    let mut auditor = Auditor::default();
    frames.into_iter().for_each(|frame| auditor.add(frame).unwrap());
    auditor.finish(&Recorded::default(), Default::default()).unwrap()
}

/// Three frames alike, each ending with a present.
pub fn steady(work: impl IntoIterator<Item = Work>) -> Audit {
    steady_with(work, |_| {})
}

pub fn steady_with(work: impl IntoIterator<Item = Work>, change: impl FnOnce(&mut FrameDescription)) -> Audit {
    let mut frame = frame(work.into_iter().chain([present()]));
    change(&mut frame);
    audit(vec![frame; 3])
}

/// Checks the findings, each as `severity rule pass/attachment bytes`. The vendors' notes are left out.
#[track_caller]
pub fn assert_finds(audit: &Audit, wanted: &[&str]) {
    let ours = audit.findings.iter().filter(|it| !["compression-off", "over-budget", "not-merged"].contains(&it.rule));
    let line = |it: &crate::audit::Finding| {
        let attachment = it.attachment.as_deref().unwrap_or_default();
        format!("{} {} {}/{attachment} {}", it.severity.name(), it.rule, it.render_pass, it.saves_bytes)
    };
    assert_eq!(ours.map(line).collect::<Vec<_>>(), wanted, "{:#?}", audit.findings);
}
