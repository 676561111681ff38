//! A full G-buffer, two light sums, then a full-screen combine.

use super::{Lit, stages};
use crate::{
    passes::{HALF_FLOAT, Setup, Shading, combine},
    plan::Builder,
};

pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading) -> Lit {
    let (gbuffer, lit) = stages::fill_gbuffer(plan, setup, shading, HALF_FLOAT);
    let sums = stages::light_sums(plan, setup, shading, &gbuffer);
    plan.subpass(combine::pass(setup, &gbuffer, &sums, lit.color));
    lit
}
