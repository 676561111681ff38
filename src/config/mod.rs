//! The options that choose how a frame is rendered.
//!
//! Each option is declared once, below. Flags, TOML keys, JSON, the viewer's panel and the C API all go through
//! [`Config::OPTIONS`], [`Config::set`] and [`Config::get`].

mod choices;
pub(crate) mod rules;
mod value;

use std::{collections::BTreeMap, path::PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser::SerializeMap};

use self::value::{Scalar, Value, nearest, normalized};
pub use self::{choices::*, value::Exposure};
use crate::{Error, Result};

/// Describes one option, for building command lines and panels.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The field's name. The flag is the same with hyphens.
    pub key: &'static str,
    /// One sentence on what it does.
    pub help: &'static str,
    /// Every value that it takes; empty for numbers and paths.
    pub choices: &'static [&'static str],
}

macro_rules! options {
    ($(#[doc = $help:literal] $key:ident: $kind:ty = $default:expr,)*) => {
        /// Every rendering option. Start from [`Config::default`] and set fields.
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub struct Config {
            $(#[doc = $help] pub $key: $kind,)*
        }

        impl Default for Config {
            fn default() -> Self {
                Self { $($key: $default,)* }
            }
        }

        impl Config {
            /// Every option, in the order of the fields.
            pub const OPTIONS: &'static [OptionInfo] = &[
                $(OptionInfo { key: stringify!($key), help: $help.trim_ascii(), choices: <$kind>::CHOICES },)*
            ];

            fn parse_field(&mut self, option: &OptionInfo, text: &str) -> Result<(), String> {
                $(if option.key == stringify!($key) { self.$key = Value::parse(text)?; })*
                Ok(())
            }

            fn scalars(&self) -> impl Iterator<Item = (&'static str, Scalar)> + use<> {
                [$((stringify!($key), self.$key.to_scalar()),)*].into_iter()
            }
        }
    };
}

options! {
    /// The lighting architecture.
    technique: Technique = Technique::Deferred,
    /// How lights find the pixels that they reach.
    lights: LightMethod = LightMethod::Clustered,
    /// Subpasses with transient attachments, or a render pass each.
    passes: Passes = Passes::Merged,
    /// The G-buffer's layout.
    gbuffer: GBuffer = GBuffer::Compact,
    /// How the G-buffer holds normals.
    normals: Normals = Normals::Auto,
    /// The format that light is summed in.
    light_buffer: LightBuffer = LightBuffer::Auto,
    /// How the pre-pass techniques keep the specular sum.
    specular: Specular = Specular::Rgb,
    /// The reflectance model.
    brdf: Brdf = Brdf::Auto,
    /// The resolution that `inferred` is lit at, as a share of the frame's (0.1 to 1).
    light_scale: f32 = 0.5,
    /// The anti-aliasing method.
    aa: AntiAliasing = AntiAliasing::None,
    /// Samples a pixel for the MSAA methods and `ssaa`: 2, 4 or 8.
    samples: u32 = 4,
    /// How `msaa-edge` separates edge pixels from the rest.
    edge_method: EdgeMethod = EdgeMethod::Branch,
    /// How a multisampled picture becomes pixels.
    resolve: Resolve = Resolve::Shader,
    /// The sample count of the subpass that averages a multisampled picture in a shader.
    output_samples: OutputSamples = OutputSamples::Auto,
    /// The format of the lit picture before tone mapping.
    color_buffer: ColorBuffer = ColorBuffer::Auto,
    /// Anisotropic filtering, from 1 to the device's limit.
    anisotropy: u32 = 1,
    /// Whether lights cast shadows.
    shadows: bool = false,
    /// The side of the shadow atlas in texels: a power of two from 256 to 16384.
    shadow_atlas: u32 = 2048,
    /// All shadow maps in one atlas, or one map reused for light after light.
    shadow_maps: ShadowMaps = ShadowMaps::Atlas,
    /// Cascades in a directional light's shadow (1 to 4).
    cascades: u32 = 4,
    /// How a pixel finds its cascade.
    cascade_method: CascadeMethod = CascadeMethod::Shader,
    /// How diffuse ambient light is represented.
    ambient: Ambient = Ambient::Auto,
    /// An .hdr or .exr panorama that the commands load as the scene's environment.
    environment: Option<PathBuf> = None,
    /// How masked materials are cut out.
    cutout: Cutout = Cutout::Threshold,
    /// The resolution that particles are drawn at, as a share of the frame's (0.1 to 1).
    particle_scale: f32 = 1.0,
    /// Screen-space occlusion of ambient light.
    ssao: bool = false,
    /// A glow around bright surfaces.
    glow: bool = false,
    /// Blur along the motion of the camera and objects.
    motion_blur: bool = false,
    /// The curve from radiance to display values.
    tonemap: Tonemap = Tonemap::Neutral,
    /// `auto`, or a linear factor applied before any buffer.
    exposure: Exposure = Exposure::Auto,
    /// Colour correction: the value that black becomes. One number, or R,G,B.
    lift: [f32; 3] = [0.0; 3],
    /// Colour correction: above 1 brightens the mid-tones. One number, or R,G,B.
    gamma: [f32; 3] = [1.0; 3],
    /// Colour correction: the value that white becomes. One number, or R,G,B.
    gain: [f32; 3] = [1.0; 3],
    /// Colour correction: 0 is grey, 1 unchanged.
    saturation: f32 = 1.0,
    /// Writes an intermediate in place of the finished picture.
    show: Show = Show::Final,
    /// Stores every attachment, so that RenderDoc can show it.
    keep_attachments: bool = false,
    /// Stores depth, for the host to read after the frame.
    keep_depth: bool = false,
}

impl Config {
    /// Sets one option from text. Case is ignored, and hyphens and underscores are the same.
    ///
    /// # Errors
    /// [`Error::InvalidOption`], naming the nearest valid key or value. The configuration is then unchanged.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let option = Self::option(key)?;
        let mut changed = self.clone();
        changed
            .parse_field(option, value.trim())
            .and_then(|()| {
                changed
                    .out_of_range()
                    .filter(|(key, _)| *key == option.key)
                    .map_or(Ok(()), |(_, range)| Err(range.into()))
            })
            .map_err(|hint| Error::InvalidOption(format!("{} cannot be {value:?}: {hint}", normalized(option.key))))?;
        *self = changed;
        Ok(())
    }

    /// One option's value, as text that [`set`](Self::set) reads back.
    pub fn get(&self, key: &str) -> Result<String> {
        let option = Self::option(key)?;
        Ok(self.scalars().filter(|(key, _)| *key == option.key).map(|(_, value)| value.to_string()).collect())
    }

    /// The options whose values differ from those of `base`, with this configuration's values.
    pub fn changes_from(&self, base: &Self) -> Vec<(&'static str, String)> {
        let pairs = self.scalars().zip(base.scalars());
        pairs.filter(|(ours, theirs)| ours != theirs).map(|((key, value), _)| (key, value.to_string())).collect()
    }

    fn option(key: &str) -> Result<&'static OptionInfo> {
        let field = normalized(key).replace('-', "_");
        Self::OPTIONS.iter().find(|option| option.key == field).ok_or_else(|| {
            let nearest = nearest(key, Self::OPTIONS.iter().map(|option| option.key));
            Error::InvalidOption(format!("there is no option {key:?}: did you mean `{}`?", normalized(nearest)))
        })
    }

    /// Fails if a number was set, through its field, to a value that [`set`](Self::set) would not take.
    pub(crate) fn check_ranges(&self) -> Result<()> {
        let Some((key, range)) = self.out_of_range() else { return Ok(()) };
        Err(Error::InvalidOption(format!("{} cannot be {}: {range}", normalized(key), self.get(key)?)))
    }

    fn out_of_range(&self) -> Option<(&'static str, &'static str)> {
        let is_scale = |scale: f32| (0.1..=1.0).contains(&scale);
        let within = |values: [f32; 3], low: f32, high: f32| values.iter().all(|value| (low..=high).contains(value));
        let atlas_fits = self.shadow_atlas.is_power_of_two() && (256..=16384).contains(&self.shadow_atlas);
        [
            ("light_scale", is_scale(self.light_scale), "expected 0.1 to 1"),
            ("samples", [2, 4, 8].contains(&self.samples), "expected 2, 4 or 8"),
            ("anisotropy", self.anisotropy >= 1, "expected 1 or more"),
            ("shadow_atlas", atlas_fits, "expected a power of two from 256 to 16384"),
            ("cascades", (1..=4).contains(&self.cascades), "expected 1 to 4"),
            ("particle_scale", is_scale(self.particle_scale), "expected 0.1 to 1"),
            ("exposure", (1e-30..=1e30).contains(&self.exposure.factor()), "expected `auto` or a number above 0"),
            ("lift", within(self.lift, -1.0, 1.0), "expected -1 to 1"),
            ("gamma", within(self.gamma, 0.1, 10.0), "expected 0.1 to 10"),
            ("gain", within(self.gain, 0.0, 10.0), "expected 0 to 10"),
            ("saturation", (0.0..=10.0).contains(&self.saturation), "expected 0 to 10"),
        ]
        .into_iter()
        .find_map(|(key, fits, range)| (!fits).then_some((key, range)))
    }

    pub(crate) fn corrects_color(&self) -> bool {
        (self.lift, self.gamma, self.gain, self.saturation) != ([0.0; 3], [1.0; 3], [1.0; 3], 1.0)
    }
}

impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(Self::OPTIONS.len()))?;
        self.scalars().try_for_each(|(key, value)| map.serialize_entry(key, &value))?;
        map.end()
    }
}

/// Missing keys keep their defaults, so that a file outlives the addition of options.
impl<'de> Deserialize<'de> for Config {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut config = Self::default();
        for (key, value) in BTreeMap::<String, Scalar>::deserialize(deserializer)? {
            config.set(&key, &value.to_string()).map_err(de::Error::custom)?;
        }
        Ok(config)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_reads_back_in_any_case() {
        for option in Config::OPTIONS {
            for choice in option.choices {
                let mut config = Config::default();
                config.set(&option.key.to_uppercase().replace('_', "-"), &choice.to_uppercase()).unwrap();
                assert_eq!(config.get(option.key).unwrap(), *choice);
            }
        }
    }

    #[test]
    fn a_slip_names_the_nearest_key_or_value() {
        let mut config = Config::default();
        assert!(config.set("tecnique", "forward").unwrap_err().to_string().contains("`technique`"));
        assert!(config.set("aa", "msaa-egde").unwrap_err().to_string().contains("`msaa-edge`"));
        assert!(config.set("samples", "3").unwrap_err().to_string().contains("2, 4 or 8"));
        assert!(config.set("exposure", "nan").is_err());
        assert_eq!(config, Config::default());
    }

    #[test]
    fn json_round_trips() {
        let mut config = Config::default();
        for (key, value) in [("exposure", "0.1"), ("gain", "1,0.9,0.8"), ("glow", "on"), ("environment", "Sky.hdr")] {
            config.set(key, value).unwrap();
        }
        let json = serde_json::to_string(&config).unwrap();
        assert!(json.contains(r#""exposure":0.1,"#), "{json}");
        assert_eq!(serde_json::from_str::<Config>(&json).unwrap(), config);
    }
}
