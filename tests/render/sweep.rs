//! A seeded sweep in which every pair of option values meets. Each configuration renders without a validation
//! message, or is refused with a reason and a change that works; and its picture is that of the same frame lit forward.

use std::{collections::BTreeSet, sync::Arc};

use proptest::{
    prelude::RngExt,
    test_runner::{RngAlgorithm, TestRng},
};
use tilelight::{
    Config, Error,
    config::{
        AntiAliasing, Api, ColorBuffer, LightBuffer, OptionRole, Resolve, ShadowMaps, ShadowSizing, Specular, Technique,
    },
    glam::{UVec3, Vec3, Vec4, dvec3, vec3},
    headless::{Picture, PixelFormat},
    scene::{AlphaMode, Bounds, Environment, Material, Particle, Particles, Probe, Texture, builtin},
};

use crate::{common::Driver, scenes::*, support::*};

const SIZE: [u32; 2] = [45, 31];

/// Values for the options that are numbers.
const NUMBERS: [(&str, &[&str]); 16] = [
    ("light_scale", &["0.5", "1"]),
    ("samples", &["4", "2", "8"]),
    ("anisotropy", &["1", "4"]),
    ("shadow_atlas", &["256", "512"]),
    ("shadow_distance", &["auto", "50"]),
    ("cascades", &["1", "4"]),
    ("particle_scale", &["1", "0.5"]),
    ("vignette", &["0", "0.5"]),
    ("views", &["1", "2"]),
    ("eye_separation", &["0.064", "0.3"]),
    ("exposure", &["1", "0.7"]),
    ("lift", &["0", "0.01"]),
    ("gamma", &["1", "1.05"]),
    ("gain", &["1", "0.95"]),
    ("saturation", &["1", "0.9"]),
    // Only the commands read this; the scene has its own.
    ("environment", &[""]),
];

/// An option and one of its values, as indices.
type Choice = (usize, usize);

struct Pairs {
    axes: Vec<(&'static str, &'static [&'static str])>,
    unmet: BTreeSet<[Choice; 2]>,
    random: TestRng,
}

impl Pairs {
    /// The options in `fixed` keep their defaults. `show` cuts frames short, so it is often one of them.
    fn new(seed: u8, fixed: &[&str]) -> Self {
        let values = |key| NUMBERS.iter().find(|(name, _)| *name == key).expect("a new option needs values here").1;
        let axes: Vec<_> = (Config::OPTIONS.iter().filter(|option| !fixed.contains(&option.key)))
            .map(|option| (option.key, if option.choices.is_empty() { values(option.key) } else { option.choices }))
            .collect();
        let choices =
            || axes.iter().enumerate().flat_map(|(axis, (_, values))| (0..values.len()).map(move |at| (axis, at)));
        let unmet = choices().flat_map(|a| choices().filter(move |b| a.0 < b.0).map(move |b| [a, b])).collect();
        Self { axes, unmet, random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]) }
    }

    fn config(&self, row: &[usize]) -> Config {
        with(Config::default(), |config| {
            self.axes.iter().zip(row).for_each(|((key, values), &at)| config.set(key, values[at]).unwrap());
        })
    }

    fn refusal(&self, row: &[usize]) -> Option<String> {
        match self.config(row).resolved() {
            Err(Error::Refused(refusal)) => Some(refusal.reason),
            other => other.map(|_| None).unwrap(),
        }
    }

    fn gain(&self, row: &[usize], choice: Choice) -> usize {
        let others = row.iter().copied().enumerate();
        others.filter(|&other| self.unmet.contains(&[choice.min(other), choice.max(other)])).count()
    }
}

impl Iterator for Pairs {
    type Item = Config;

    /// Starts from a pair that has not met, and greedily adds the values that meet most others. A refused row
    /// proves nothing of its other pairs, so no step may turn an accepted row into a refused one.
    fn next(&mut self) -> Option<Config> {
        let pair = *self.unmet.iter().nth(self.random.random_range(0..self.unmet.len().max(1)))?;
        let mut row = vec![0; self.axes.len()];
        pair.iter().for_each(|&(axis, at)| row[axis] = at);
        let mut free: Vec<_> = (0..row.len()).filter(|axis| pair.iter().all(|choice| choice.0 != *axis)).collect();
        let changed = |row: &[usize], (axis, at): Choice| with(row.to_vec(), |row| row[axis] = at);
        let choices = |axis: usize| (0..self.axes[axis].1.len()).map(move |at| (axis, at));

        if let Some(reason) = self.refusal(&row) {
            let neighbours =
                |row: Vec<usize>| free.iter().flat_map(|&axis| choices(axis)).map(move |to| changed(&row, to));
            // A second change is tried only after one that lifts this refusal.
            let lifting: Vec<_> =
                neighbours(row.clone()).filter(|row| self.refusal(row).as_ref() != Some(&reason)).collect();
            let mut near = lifting.iter().cloned().chain(lifting.iter().cloned().flat_map(neighbours));
            let Some(accepted) = near.find(|row| self.refusal(row).is_none()) else {
                self.unmet.remove(&pair);
                return Some(self.config(&row));
            };
            row = accepted;
        }
        while !free.is_empty() {
            let axis = free.swap_remove(self.random.random_range(0..free.len()));
            let accepted = choices(axis).filter(|&to| self.refusal(&changed(&row, to)).is_none());
            let ranked: Vec<_> = accepted.map(|to| (self.gain(&row, to), to.1)).collect();
            row[axis] = ranked.into_iter().max_by_key(|&(gain, _)| (gain, self.random.random::<u32>())).unwrap().1;
        }
        self.unmet.retain(|pair| pair.iter().any(|&(axis, at)| row[axis] != at));
        Some(self.config(&row))
    }
}

/// Blended, cut-out, textured, particle, probe, distance-field and shadowed content, under a sky.
pub fn everything() -> Stage {
    let mut stage = with(yard(), add_boards);
    let sky = (0..32).map(|index| vec3(0.05, 0.08, 0.15) * (1.0 + index as f32 / 16.0)).collect();
    stage.set_environment(Some(Arc::new(Environment::new(8, 4, sky).unwrap())));

    let mut glass = with(Material::default(), |glass| (glass.alpha, glass.base_color.w) = (AlphaMode::Blend, 0.4));
    glass.base_color_texture =
        Some(stage.put(Texture::new(1, 1, tilelight::scene::TextureFormat::Srgb8, vec![200; 4])).into());
    stage.quad(glass, at(dvec3(-0.5, 0.8, 2.2), 0.6));

    let smoke = (0..5).map(|index| Particle::new(dvec3(0.5, 0.3, 1.5) + spread(index), 0.4, Vec4::splat(0.4)));
    stage.put(Particles::from(smoke.collect::<Vec<_>>()));

    let place = dvec3(0.0, 2.2, 0.0);
    let probe = stage.put(Probe::new(place, Bounds::new(place - 1.0, place + 1.0)));
    let mirror = stage.object(builtin::cube(), Material::new(Vec3::ONE, 1.0, 0.2), at(place, 0.4));
    stage.update(mirror, |mirror| mirror.probe = Some(probe)).unwrap();

    let texel = |index: u32| (UVec3::new(index % 8, index / 8 % 8, index / 64).as_vec3() + 0.5) / 4.0 - 1.0;
    let ball = stage.put(Texture::distance_field([8; 3], (0..512).map(|index| (texel(index).length() - 0.7, Vec3::Y))));
    let marched = with(Material::default(), |material| material.distance_field = Some(ball));
    stage.object(builtin::cube(), marched, at(dvec3(2.0, 0.5, 2.5), 0.6));
    stage
}

fn describe(config: &Config) -> String {
    config.changes_from(&Config::default()).iter().map(|(key, value)| format!("{key}={value} ")).collect()
}

/// Takes `config`, or else the nearest that its refusal names.
fn adopt(rig: &mut Rig, config: &Config) -> Result<Config, String> {
    let refusal = match rig.offscreen.set_config(config) {
        Ok(()) => return Ok(config.clone()),
        Err(Error::Refused(refusal)) if refusal.reason.len() > 10 && !refusal.nearest.is_empty() => refusal,
        Err(other) => return Err(format!("{}: {other}", describe(config))),
    };
    let nearest =
        with(config.clone(), |config| refusal.nearest.iter().for_each(|(key, value)| config.set(key, value).unwrap()));
    let adopted = rig.offscreen.set_config(&nearest);
    adopted.map(|()| nearest).map_err(|error| format!("{}: {refusal}; but then: {error}", describe(config)))
}

/// Two frames, since the second reads what the first left.
fn run(rig: &mut Rig, stage: &Stage, config: &Config) -> Result<Picture, String> {
    rig.try_picture(stage)
        .and_then(|_| rig.try_picture(stage))
        .map_err(|failure| format!("{}: {failure}", describe(config)))
}

/// The mock driver compiles no shader, so it can afford every pair. Every pair of the options but
/// `show` also meets in a finished picture.
#[test]
fn every_pair_of_options_is_valid_or_refused_on_the_mock_driver() {
    let stage = everything();
    let mut results = Vec::new();
    for (seed, format, fixed) in [(1, PixelFormat::Srgb8, &["show"][..]), (2, PixelFormat::Radiance, &[])] {
        let mut rig = Rig::on(Driver::Mock, SIZE, format);
        let rows: Vec<_> = Pairs::new(seed, fixed).collect();
        assert!(rows.iter().any(|config| config.resolved().is_err()) && rows.len() > 63);
        for config in &rows {
            results.push(adopt(&mut rig, config).and_then(|config| run(&mut rig, &stage, &config)).map(drop));
        }
    }
    assert_all(results);
}

#[test]
fn the_nearest_configuration_of_any_refusal_is_accepted() {
    // The mock driver has the least limits that Vulkan allows.
    for driver in [Driver::Lavapipe, Driver::Mock] {
        let (mut pairs, mut rig) = (Pairs::new(3, &[]), Rig::on(driver, SIZE, PixelFormat::Radiance));
        assert_all((0..500).map(|_| {
            let row: Vec<_> = pairs.axes.iter().map(|(_, values)| pairs.random.random_range(0..values.len())).collect();
            adopt(&mut rig, &pairs.config(&row)).map(drop)
        }));
    }
}

/// The same frame, lit forward in floats. It shares no G-buffer, light volume or light buffer with `config`.
fn lit_forward(config: &Config) -> Config {
    let config = config.resolved().unwrap();
    with(Config::default(), |forward| {
        // The place of the resolve decides whether samples are averaged before the tone curve or after it.
        for option in Config::OPTIONS.iter().filter(|it| it.role != OptionRole::Method || it.key == "resolve") {
            forward.set(option.key, &config.get(option.key).unwrap()).unwrap();
        }
        (forward.technique, forward.light_buffer) = (Technique::Forward, LightBuffer::Rgba16f);
        // A reused map serves every light, while a small atlas has room for the sun alone.
        if config.shadows && config.shadow_maps == ShadowMaps::Reuse {
            forward.shadow_atlas = 1024;
        }
        if forward.aa == AntiAliasing::MsaaBilateral {
            forward.aa = AntiAliasing::Msaa;
        }
    })
}

/// The summed error of the pixels, as a share of the picture's sum. Exact options stay within 2%, and each option that
/// approximates by design adds its own share. A picture that is upside down has 50% or more.
fn allowed_error(config: &Config) -> f64 {
    let config = config.resolved().unwrap();
    let approximations = [
        // They clip highlights, and band.
        (matches!(config.light_buffer, LightBuffer::Rgba8 | LightBuffer::Srgb8 | LightBuffer::Log8), 0.04),
        // Highlights take the colour of the diffuse light, or lose all colour.
        (matches!(config.specular, Specular::Mono | Specular::Luminance | Specular::Length), 0.02),
        (config.specular == Specular::Mono, 0.05),
        // Lights use one specular power for all surfaces, which is corrected exactly only under a single light.
        (config.technique == Technique::PrepassThin, 0.02),
        // Both light some pixels with a neighbour's light, and at this size a third of the pixels are on an edge.
        (config.technique == Technique::Inferred && config.light_scale < 1.0, 0.04),
        (config.aa == AntiAliasing::MsaaBilateral, 0.04),
        // The edges of its shadows are at the smaller size too.
        (config.technique == Technique::Inferred && config.light_scale < 1.0 && config.shadows, 0.01),
        // Samples whose surfaces are alike are lit once, and at this size a ball's neighbouring samples differ a lot.
        (config.aa == AntiAliasing::MsaaEdge, 0.02),
        // The hardware averages encoded samples, which is not the mean of their colours, and rounds the multiplier.
        (
            config.resolve == Resolve::Hardware
                && matches!(config.color_buffer, ColorBuffer::Rgbm | ColorBuffer::Logluv),
            0.04,
        ),
        // The light has the whole atlas for its map, where the reference gives it a part.
        (config.shadow_maps == ShadowMaps::Reuse, 0.02),
        // The maps have other texels than the reference's.
        (config.shadow_sizing == ShadowSizing::Fit, 0.02),
    ];
    0.02 + approximations.iter().filter(|(applies, _)| *applies).map(|(_, share)| share).sum::<f64>()
}

fn check_row(rig: &mut Rig, stage: &Stage, name: &str, row: &Config, apis: &[Api]) -> Vec<Result<(), String>> {
    let mut reference: Option<(Config, Image)> = None;
    let mut check = |api| {
        let config = adopt(rig, &with(row.clone(), |config| config.api = api))?;
        let ours = Image::from(run(rig, stage, &config)?);
        // The device may have refused an option under this API only.
        let forward = lit_forward(&config);
        if reference.as_ref().is_none_or(|(drawn, _)| *drawn != forward) {
            let adopted = adopt(rig, &forward)?;
            reference = Some((forward, run(rig, stage, &adopted)?.into()));
        }
        let (_, reference) = reference.as_ref().unwrap();
        println!("{name} {api} is {}", describe(&config));
        check_close(&format!("{name} {api}"), &ours, reference, &Mask::all(ours.size), allowed_error(&config))
            .map_err(|failure| format!("{}: {failure}", describe(&config)))
    };
    apis.iter().map(|&api| check(api)).collect()
}

fn assert_rows_match_forward(driver: Driver, seed: u8, usual_rows: usize, apis: &[Api]) {
    let count = std::env::var("TILELIGHT_SWEEP_ROWS").map_or(usual_rows, |count| count.parse().unwrap());
    let (stage, mut rig) = (everything(), Rig::on(driver, SIZE, PixelFormat::Srgb8));
    // The two options that only price a frame have many values, and would add half as many rows again.
    let fixed = ["show", "api", "gpu_model", "price_textures"];
    let rows = Pairs::new(seed, &fixed).filter(|config| config.resolved().is_ok()).take(count);
    assert_all(
        rows.enumerate()
            .flat_map(|(index, row)| check_row(&mut rig, &stage, &format!("sweep {driver:?} {index}"), &row, apis)),
    );
}

#[test]
fn every_row_matches_forward_shading_under_both_apis_on_swiftshader() {
    assert_rows_match_forward(Driver::SwiftShader, 5, usize::MAX, &[Api::Subpasses, Api::Dynamic]);
}

/// Lavapipe takes three times as long to compile a row's shaders. The first rows meet the most pairs.
#[test]
fn the_first_rows_match_forward_shading_on_lavapipe() {
    assert_rows_match_forward(Driver::Lavapipe, 4, 6, &[Api::Subpasses]);
}
