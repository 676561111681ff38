//! Prices all of a frame's traffic for one family of GPUs.
//!
//! Attachments, targets and transfers follow from the description alone. The other kinds need the [`FrameCounts`] of
//! a real frame: [`textures`] and [`lights`] price what was touched, [`geometry`] the primitives that were drawn, and
//! [`images`] applies the estimates of framebuffer compression.

mod geometry;
mod images;
mod lights;
mod textures;

use crate::{
    config::{Config, GpuModel, OutputSamples, PriceTextures, Resolve},
    description::{FrameDescription, Work, counts::FrameCounts},
    drivers::{DriverFacts, Subpasses},
    report::{Basis, Bytes, KindTraffic, Traffic, TrafficDetails, TrafficKind},
};

/// What a frame is priced for, and what is known of it besides its description.
#[derive(Clone, Copy, Default)]
pub struct Pricing<'a> {
    pub model: GpuModel,
    pub textures: PriceTextures,
    /// The driver of the device at hand, if there is one.
    pub driver: Option<&'a DriverFacts>,
    /// Whether the program would keep one sample count through its subpasses on a driver that needs it to.
    pub adapts_sample_count: bool,
    /// The images that this driver says it does not compress.
    pub uncompressed_images: &'a [usize],
    pub counts: Option<&'a FrameCounts>,
}

impl<'a> Pricing<'a> {
    /// For a frame that has not been counted.
    pub fn of(config: &Config, driver: Option<&'a DriverFacts>) -> Self {
        let adapts_sample_count = config.aa.lights_samples()
            && (config.resolve, config.output_samples) == (Resolve::Shader, OutputSamples::Auto);
        Self {
            model: config.gpu_model,
            textures: config.price_textures,
            driver,
            adapts_sample_count,
            ..Default::default()
        }
    }

    /// A software driver stands in for a phone.
    pub fn model(&self) -> GpuModel {
        match self.model {
            GpuModel::Auto => self.driver.and_then(|driver| driver.model).unwrap_or(GpuModel::Mali),
            chosen => chosen,
        }
    }

    /// The device's driver, if it is of the family that the frame is priced for.
    fn own_driver(&self) -> Option<DriverFacts> {
        self.driver.copied().filter(|driver| driver.model == Some(self.model()))
    }

    /// The driver whose merging of subpasses is priced.
    fn merging_driver(&self) -> DriverFacts {
        let typical = DriverFacts::typical_of(self.model());
        self.own_driver().unwrap_or(DriverFacts { merges_across_sample_counts: self.adapts_sample_count, ..typical })
    }
}

pub struct WholeFrame {
    pub frame: Traffic,
    pub render_passes: Vec<Traffic>,
    pub details: TrafficDetails,
}

/// One kind's bytes in one place, plain and with framebuffer compression.
#[derive(Clone, Copy)]
struct Part {
    plain: KindTraffic,
    compressed: Bytes,
}

impl Part {
    fn new(kind: TrafficKind, basis: Basis, bytes: Bytes) -> Self {
        Self { plain: KindTraffic { kind, bytes, basis }, compressed: bytes }
    }
}

pub fn price(frame: &FrameDescription, pricing: &Pricing) -> WholeFrame {
    let (mut details, mut all_parts, mut render_passes) = (TrafficDetails::default(), Vec::new(), Vec::new());
    for (index, render_pass) in frame.render_passes().enumerate() {
        let images = images::RenderPassImages::new(Subpasses::all(frame, render_pass), index, pricing);
        let mut parts = vec![images.attachments(), images.targets()];
        if let Some(counts) = pricing.counts {
            let counted = &counts.render_passes[index];
            parts.extend(counts.has_touches.then(|| textures::part(counts, counted, pricing.textures)));
            parts.extend(geometry::parts(&counted.draws, pricing.model()));
            parts.push(lights::part(counted, counts.has_touches));
            details.compression.extend(images.compression());
        }
        render_passes.push(sum(&parts, pricing));
        all_parts.extend(parts);
    }
    all_parts.push(transfers(frame, pricing));
    if let Some(counts) = pricing.counts {
        details.textures = textures::list(counts, pricing.model(), pricing.textures);
        details.meshes = geometry::list(counts, pricing.model());
        details.savings.extend(textures::saving(&details.textures, pricing.model()));
        details.savings.extend(geometry::saving(&details.meshes));
        details.compression.sort_by_key(|it| std::cmp::Reverse(it.write_bytes));
        details.uncounted = counts.uncounted.clone();
    }
    WholeFrame { frame: sum(&all_parts, pricing), render_passes, details }
}

/// An upload is read from its staging buffer and written to its place.
fn transfers(frame: &FrameDescription, pricing: &Pricing) -> Part {
    let uploaded = pricing.counts.map_or(0, |counts| counts.uploaded_bytes);
    let described = frame.work.iter().filter_map(|work| {
        let Work::Transfer(transfer) = work else { return None };
        let [read, written] = [&transfer.from, &transfer.into].map(|it| it.as_ref().map_or(0, |it| frame.bytes_in(it)));
        Some(Bytes::new(read, written))
    });
    let basis = if pricing.counts.is_some() { Basis::Counted } else { Basis::Modelled };
    Part::new(TrafficKind::Transfers, basis, described.chain([Bytes::new(uploaded, uploaded)]).sum())
}

fn sum(parts: &[Part], pricing: &Pricing) -> Traffic {
    let of_kind = |&kind: &TrafficKind| {
        let parts = || parts.iter().map(|part| part.plain).filter(move |part| part.kind == kind);
        // One modelled part makes the sum a model, unless it is empty.
        let basis = parts().max_by_key(|part| (part.bytes.total() > 0, part.basis))?.basis;
        Some(KindTraffic { kind, bytes: parts().map(|part| part.bytes).sum(), basis })
    };
    let Bytes { read_bytes, write_bytes } = parts.iter().map(|part| part.plain.bytes).sum();
    Traffic {
        gpu_model: pricing.model(),
        read_bytes,
        write_bytes,
        kinds: TrafficKind::ALL.iter().filter_map(of_kind).collect(),
        compressed: pricing.counts.map(|_| parts.iter().map(|part| part.compressed).sum()),
        measured: None,
    }
}
