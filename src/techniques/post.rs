//! The post effects, in the order in which they apply.

use crate::{
    config::Passes,
    passes::{
        self, Setup, Shading,
        guides::Guide,
        post::{PostEffect, PostInputs},
    },
    plan::{Builder, Image},
};

const EFFECTS: &[PostEffect] = &[
    // Each effect takes the picture that the one above it left.
    passes::motion_blur::EFFECT,
    passes::glow::EFFECT,
    passes::vignette::EFFECT,
];

fn enabled(setup: &Setup) -> impl Iterator<Item = &'static PostEffect> {
    EFFECTS.iter().filter(|effect| (effect.is_on)(setup.config))
}

/// Whether an effect follows anti-aliasing, which must then leave radiance and not a tone-mapped picture.
pub(super) fn follows(setup: &Setup) -> bool {
    enabled(setup).next().is_some()
}

pub(super) fn guides(setup: &Setup) -> Vec<Guide> {
    let is_needed = |guide: &Guide| *guide != Guide::GlowStrength || setup.varies_glow();
    enabled(setup).flat_map(|effect| effect.guides).copied().filter(is_needed).collect()
}

/// Returns the picture after the last effect, which is `target` if that effect has tone-mapped it.
pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading, color: Image, target: Image) -> Image {
    let count = enabled(setup).count();
    (1..).zip(enabled(setup)).fold(color, |color, (number, effect)| {
        let target = (number == count && setup.config.passes == Passes::Merged).then_some(target);
        (effect.add)(plan, setup, PostInputs { color, guides: shading.guides, target })
    })
}

#[cfg(test)]
mod tests {
    use crate::{
        Config, Error,
        passes::{HALF_FLOAT, SceneTraits, Setup, Target},
        plan::DeviceCaps,
        techniques::plan,
    };

    #[test]
    fn an_effect_that_asks_for_a_filter_which_the_device_lacks_is_refused() {
        let (mut caps, scene) = (DeviceCaps::unlimited(), SceneTraits::default());
        caps.formats.get_mut(&HALF_FLOAT.0).unwrap().filters_linearly = false;
        let plan_with = |config| {
            plan(&Setup { config: &config, scene: &scene, caps: &caps, target: Target::srgb([64; 2]), hooks: &[] })
        };

        assert!(
            plan_with(Config { motion_blur: true, ..Config::default() }).is_ok(),
            "motion blur only fetches texels"
        );
        let Err(Error::Refused(refusal)) = plan_with(Config { glow: true, ..Config::default() }) else {
            panic!("glow was planned without its filter");
        };
        assert!(refusal.reason.contains("cannot filter R16G16B16A16_SFLOAT"), "{}", refusal.reason);
        assert_eq!(refusal.nearest, [("glow", "off".to_owned())]);
    }
}
