//! Prices the lights that a render pass reads, whole, and the cache lines of their lists that it touches.

use super::Part;
use crate::{
    description::counts::{RenderPassCounts, TouchedSource},
    report::{Basis, Bytes, TrafficKind},
};

const LINE_BYTES: u32 = 64;

pub fn part(render_pass: &RenderPassCounts, has_touches: bool) -> Part {
    let lists = render_pass.touched.iter().filter_map(|touched| {
        let TouchedSource::LightLists { element_bytes, .. } = touched.source else { return None };
        let (_, elements) = touched.levels.as_ref()?[0].marked_blocks([LINE_BYTES / element_bytes, 1]);
        Some(elements * u64::from(element_bytes))
    });
    let basis = if has_touches { Basis::Counted } else { Basis::Modelled };
    Part::new(TrafficKind::Lights, basis, Bytes::new(render_pass.light_bytes + lists.sum::<u64>(), 0))
}
