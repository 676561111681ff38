//! The few facts about a scene that a plan depends on. The plan is made again when one of them changes.

use crate::{
    Config, Scene,
    scene::{CustomBlend, CustomShader, Light, LightKind},
};

/// The palette's indices are bytes.
const PALETTE_SIZE: usize = 256;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct SceneTraits {
    pub has: Contents,
    pub custom_passes: Vec<(String, CustomShader, CustomBlend)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Contents {
    pub environment: bool,
    pub lights: bool,
    pub shadows: bool,
    pub sun_shadows: bool,
    /// Whether a point or spot light with no range casts a shadow.
    pub unbounded_lamp_shadows: bool,
    /// The sixteenths of the shadow atlas that its maps take if they do not grow, rounded up to a power of two.
    pub shadow_sixteenths: u32,
    /// Whether any material's glow strength is other than 1.
    pub varied_glow: bool,
    pub blended: bool,
    pub particles: bool,
    pub probe_slots: u32,
    pub wide_palette: bool,
}

impl Contents {
    fn of(scene: &Scene, config: &Config) -> Self {
        let casters = || scene.lights.iter().map(|(_, light)| light).filter(|light| light.casts_shadow);
        let is_unbounded_lamp = |light: &Light| light.kind != LightKind::Directional && light.range.is_infinite();
        Self {
            environment: scene.environment().is_some(),
            lights: scene.lights.len() > 0,
            shadows: config.shadows && casters().next().is_some(),
            sun_shadows: config.shadows && casters().any(|light| light.kind == LightKind::Directional),
            unbounded_lamp_shadows: config.shadows && casters().any(is_unbounded_lamp),
            shadow_sixteenths: if config.shadows { shadow_sixteenths(casters(), config.cascades) } else { 0 },
            varied_glow: config.glow && scene.materials.iter().any(|(_, material)| material.glow != 1.0),
            blended: scene.materials.iter().any(|(_, material)| material.is_blended()),
            particles: scene.particles.len() > 0,
            probe_slots: scene.probes.iter().last().map_or(0, |(probe, _)| probe.index() + 1),
            wide_palette: scene.instances.slots().len().max(scene.materials.slots().len()) > PALETTE_SIZE,
        }
    }

    /// Every possible mixture of the two. Scenes of any size are among them.
    fn between(least: Self, most: Self) -> Vec<Self> {
        let mut mixtures = vec![least];
        // The pattern names every field, so that a new one cannot be left out of warm-ups.
        macro_rules! mix {
            ($($field:ident),*) => {
                // The atlas's size is in no pipeline.
                let Self { $($field,)* shadow_sixteenths: _ } = Self { wide_palette: true, ..most };
                $(if $field != least.$field {
                    mixtures.extend(mixtures.clone().into_iter().map(|mixture| Self { $field, ..mixture }));
                })*
            };
        }
        mix!(
            environment,
            lights,
            shadows,
            sun_shadows,
            unbounded_lamp_shadows,
            varied_glow,
            blended,
            particles,
            probe_slots,
            wide_palette
        );
        mixtures.retain(|has| {
            (has.lights || !has.shadows) && (has.shadows || !(has.sun_shadows || has.unbounded_lamp_shadows))
        });
        mixtures
    }
}

/// A cascade or a spot light counts a quarter of the atlas, and each face of a point light a sixteenth.
fn shadow_sixteenths<'a>(casters: impl Iterator<Item = &'a Light>, cascades: u32) -> u32 {
    let sixteenths = |light: &Light| match light.kind {
        LightKind::Directional => 4 * cascades,
        LightKind::Spot { .. } => 4,
        LightKind::Point => 6,
    };
    // Any four lights fill the atlas.
    casters.take(4).map(sixteenths).sum::<u32>().next_power_of_two().min(16)
}

impl SceneTraits {
    pub fn of(scene: &Scene, config: &Config) -> Self {
        let passes = scene.custom_passes_for(config).map(|pass| (pass.name.clone(), pass.shader.clone(), pass.blend));
        Self { has: Contents::of(scene, config), custom_passes: passes.collect() }
    }

    /// Traits whose plans, together, have every step in every subpass that the plan of a scene between these two has.
    pub fn between(least: &Self, most: &Self) -> Vec<Self> {
        // A custom pass's render pass depends on whether the pass is alone, or the first, a middle one or the last.
        let passes = least.custom_passes.iter().chain(&most.custom_passes);
        let lists = passes.flat_map(|pass| [1, 3].map(|count| vec![pass.clone(); count]));
        let mixtures = Contents::between(least.has, most.has);
        let with_list = |list: Vec<_>| mixtures.iter().map(move |&has| Self { has, custom_passes: list.clone() });
        lists.chain(least.custom_passes.is_empty().then(Vec::new)).flat_map(with_list).collect()
    }

    /// These traits, with those set whose passes draw nothing in a scene that lacks them. See
    /// [`Setup::keeps_room`](super::Setup::keeps_room).
    pub fn with_room(&self, config: &Config) -> Self {
        Self {
            has: Contents { blended: true, particles: true, sun_shadows: config.shadows, ..self.has },
            ..self.clone()
        }
    }

    /// How many lights would cast a shadow if all were in view.
    pub fn shadowed_lights(scene: &Scene) -> u32 {
        scene.lights.iter().filter(|(_, light)| light.casts_shadow).count() as u32
    }

    /// Whether these are the traits of `scene`. Unlike [`of`](Self::of) it does not allocate, so it can run every frame.
    pub fn describe(&self, scene: &Scene, config: &Config) -> bool {
        let passes = scene.custom_passes_for(config).map(|pass| (&pass.name, &pass.shader, &pass.blend));
        self.has == Contents::of(scene, config) && passes.eq(self.custom_passes.iter().map(|(a, b, c)| (a, b, c)))
    }
}
