//! The picture that a configuration's error is measured against.

use clap::Args;
use image::RgbImage;
use serde::Serialize;
use tilelight::{
    Config, Result,
    config::{AntiAliasing, Cutout, LightBuffer, OptionRole, Technique},
};

use crate::arguments::values;

#[derive(Args)]
pub struct ReferenceArgs {
    /// Samples a pixel in a supersampled reference.
    #[arg(long, value_name = "N", default_value_t = 36, value_parser = values::count)]
    reference_samples: u32,
}

/// Says which reference each of a set of configurations is held to.
pub struct ReferencePolicy {
    /// Holds the highest value of each quality option among the configurations.
    finest: Config,
    /// The samples a pixel in a reference, or `None` if a reference has its configuration's anti-aliasing.
    supersamples: Option<u32>,
}

#[derive(Serialize)]
pub struct ReferencePicture {
    pub config: Config,
    /// How many jittered pictures were averaged.
    pub accumulate: u32,
    #[serde(skip)]
    pub image: RgbImage,
}

impl ReferenceArgs {
    pub fn policy(&self, configs: &[Config], supersampled: bool) -> Result<ReferencePolicy> {
        let mut finest = configs.first().cloned().unwrap_or_default();
        for config in configs {
            for key in keys_with(OptionRole::Quality) {
                let number_in = |config: &Config| config.get(key).ok()?.parse::<f64>().ok();
                if number_in(config) > number_in(&finest) {
                    finest.set(key, &config.get(key)?)?;
                }
            }
            // Cutting out by coverage approximates a supersampled threshold, so the reference uses the threshold.
            if config.cutout != finest.cutout || supersampled && config.cutout == Cutout::Coverage {
                finest.cutout = Cutout::Threshold;
            }
        }
        Ok(ReferencePolicy { finest, supersamples: supersampled.then_some(self.reference_samples) })
    }
}

impl ReferencePolicy {
    /// The options of `config`'s reference: the same content and BRDF, lit forward in floats.
    pub fn reference_for(&self, config: &Config) -> Result<Config> {
        let mut reference = config.resolved()?;
        keys_with(OptionRole::Method).try_for_each(|key| reference.set(key, &Config::default().get(key)?))?;
        (reference.technique, reference.light_buffer) = (Technique::Forward, LightBuffer::Rgba16f);
        reference.aa = match reference.aa {
            _ if self.supersamples.is_some() => AntiAliasing::None,
            AntiAliasing::MsaaEdge | AntiAliasing::MsaaBilateral | AntiAliasing::MsaaRerender => AntiAliasing::Msaa,
            same => same,
        };
        keys_with(OptionRole::Quality).try_for_each(|key| reference.set(key, &self.finest.get(key)?))?;
        reference.cutout = self.finest.cutout;
        reference.resolved()
    }

    pub fn accumulate(&self) -> u32 {
        self.supersamples.unwrap_or(1)
    }

    /// Caps the reference's anisotropy at the device's limit. Configurations that ask for more are refused anyway.
    pub fn limit_anisotropy(&mut self, most: u32) {
        self.finest.anisotropy = self.finest.anisotropy.min(most);
    }
}

fn keys_with(role: OptionRole) -> impl Iterator<Item = &'static str> {
    Config::OPTIONS.iter().filter(move |option| option.role == role).map(|option| option.key)
}

impl ReferencePicture {
    pub fn describe(&self) -> String {
        let sampling = match self.accumulate {
            1 => "the same sampling".into(),
            count => format!("{count} samples a pixel"),
        };
        format!("forward {} in floats with {sampling}", self.config.brdf)
    }
}
