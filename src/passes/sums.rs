//! The diffuse and specular sums of the pre-pass techniques.

use super::Setup;
use crate::{
    config::Specular,
    plan::{Builder, Extent, Image},
    shaders::*,
};

#[derive(Clone, Copy)]
pub struct Sums {
    pub diffuse: Image,
    /// `None` where the specular sum is kept in the diffuse sum's alpha.
    pub specular: Option<Image>,
    pub kind: SumKind,
}

impl Sums {
    pub fn new(plan: &mut Builder, setup: &Setup, extent: Extent) -> Self {
        let kind = match setup.config.specular {
            Specular::Rgb | Specular::RgbTwoPass => SumKind::Both,
            Specular::Mono => SumKind::Mono,
            Specular::Luminance => SumKind::Luminance,
            Specular::Length => SumKind::Length,
        };
        let mut image = |name| plan.encoded_image(name, setup.light_buffer(), extent);
        Self { diffuse: image("diffuse"), specular: (kind == SumKind::Both).then(|| image("specular")), kind }
    }

    pub fn images(&self) -> impl Iterator<Item = Image> + use<> {
        [self.diffuse].into_iter().chain(self.specular)
    }

    /// Adds to `options` what a shader needs to read the sums.
    pub fn reader(&self, options: Options) -> Options {
        let sum_targets = self.images().count() as u32;
        Options { sums: self.kind, sum_targets, source_encoding: self.diffuse.encoding, ..options }
    }
}
