//! The options that choose how a frame is rendered.
//!
//! Each option is declared once, below: its help, type and default, and after `=>` its role and range. Flags, TOML
//! keys, JSON, reference pictures, the search of `advise`, the viewer's panel and the C API all follow from that
//! declaration, through [`Config::OPTIONS`], [`Config::set`] and [`Config::get`].

mod choices;
mod info;
pub(crate) mod rules;
mod value;

use std::{collections::BTreeMap, path::PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser::SerializeMap};

pub use self::{
    choices::*,
    info::{OptionInfo, OptionRole},
    value::{Exposure, ShadowDistance},
};
use self::{
    info::{CONTENT, METHOD, QUALITY, SAMPLING},
    value::{Scalar, Value, nearest, normalized},
};
use crate::{Error, Result};

macro_rules! options {
    ($($group:literal { $(#[doc = $help:literal] $key:ident: $kind:ty = $default:expr => $info:expr,)* })*) => {
        /// Every rendering option. Start from [`Config::default`] and set fields.
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub struct Config {
            $($(#[doc = $help] pub $key: $kind,)*)*
        }

        impl Default for Config {
            fn default() -> Self {
                Self { $($($key: $default,)*)* }
            }
        }

        impl Config {
            /// Every option, in the order of the fields.
            pub const OPTIONS: &'static [OptionInfo] = &[$($(
                OptionInfo {
                    key: stringify!($key),
                    help: $help.trim_ascii(),
                    choices: <$kind>::CHOICES,
                    group: $group,
                    ..$info
                },
            )*)*];

            fn parse_field(&mut self, option: &OptionInfo, text: &str) -> Result<(), String> {
                $($(if option.key == stringify!($key) { self.$key = Value::parse(text)?; })*)*
                Ok(())
            }

            fn scalars(&self) -> impl Iterator<Item = (&'static str, Scalar)> + use<> {
                [$($((stringify!($key), self.$key.to_scalar()),)*)*].into_iter()
            }

            /// The options that hold a number which they do not accept.
            fn out_of_range(&self) -> impl Iterator<Item = &'static OptionInfo> + use<> {
                let fits = [$($(self.$key.all_numbers(|number| $info.accepts(number)),)*)*];
                Self::OPTIONS.iter().zip(fits).filter_map(|(option, fits)| (!fits).then_some(option))
            }
        }
    };
}

options! {
    "Lighting" {
        /// The lighting architecture.
        technique: Technique = Technique::Deferred => METHOD.searched_in_round(1).always_shown(),
        /// How lights find the pixels that they reach.
        lights: LightMethod = LightMethod::Clustered => METHOD.searched_in_round(3),
        /// Subpasses with transient attachments, or a render pass each.
        passes: Passes = Passes::Merged => METHOD.searched_in_round(3),
        /// Render pass objects, or dynamic rendering with local read.
        api: Api = Api::Auto => METHOD,
        /// The G-buffer's layout.
        gbuffer: GBuffer = GBuffer::Compact => METHOD.searched_in_round(3),
        /// How the G-buffer holds normals.
        normals: Normals = Normals::Auto => METHOD,
        /// The format that light is summed in.
        light_buffer: LightBuffer = LightBuffer::Auto => METHOD.searched_in_round(3),
        /// How the pre-pass techniques keep the specular sum.
        specular: Specular = Specular::Rgb => METHOD.searched_in_round(3),
        /// The reflectance model.
        brdf: Brdf = Brdf::Auto => CONTENT,
        /// The resolution that `inferred` is lit at, as a share of the frame's (0.1 to 1).
        light_scale: f32 = 0.5 => METHOD.between(0.1, 1.0),
    }
    "Anti-aliasing" {
        /// The anti-aliasing method.
        aa: AntiAliasing = AntiAliasing::None => SAMPLING.searched_in_round(2).always_shown(),
        /// Samples a pixel for the MSAA methods and `ssaa`: 2, 4 or 8.
        samples: u32 = 4 => SAMPLING.one_of(&[2, 4, 8]).searched_in_round(3),
        /// How `msaa-edge` separates edge pixels from the rest.
        edge_method: EdgeMethod = EdgeMethod::Branch => METHOD.searched_in_round(3),
        /// How a multisampled picture becomes pixels.
        resolve: Resolve = Resolve::Shader => METHOD,
        /// The sample count of the subpass that averages a multisampled picture in a shader.
        output_samples: OutputSamples = OutputSamples::Auto => METHOD,
        /// The format of the lit picture before tone mapping.
        color_buffer: ColorBuffer = ColorBuffer::Auto => METHOD.searched_in_round(3),
        /// Anisotropic filtering, from 1 to the device's limit.
        anisotropy: u32 = 1 => QUALITY.between(1.0, f32::INFINITY).offering(&[1, 2, 4, 8, 16]),
    }
    "Effects" {
        /// Whether lights cast shadows.
        shadows: bool = false => CONTENT,
        /// The side of the shadow atlas in texels: a power of two from 256 to 16384.
        shadow_atlas: u32 = 2048 => QUALITY.one_of(&[256, 512, 1024, 2048, 4096, 8192, 16384]),
        /// All shadow maps in one atlas, or one map reused for light after light.
        shadow_maps: ShadowMaps = ShadowMaps::Atlas => METHOD,
        /// How far from the camera a directional light's shadows reach: `auto`, or a distance in the scene's units.
        shadow_distance: ShadowDistance = ShadowDistance::Auto => CONTENT.positive(),
        /// Cascades in a directional light's shadow (1 to 4).
        cascades: u32 = 4 => QUALITY.between(1.0, 4.0).offering(&[1, 2, 3, 4]),
        /// How a pixel finds its cascade.
        cascade_method: CascadeMethod = CascadeMethod::Shader => METHOD,
        /// Whether shadow maps and probes that nothing has changed are kept from the frame before.
        keep_maps: bool = true => METHOD,
        /// How diffuse ambient light is represented.
        ambient: Ambient = Ambient::Auto => CONTENT,
        /// An .hdr or .exr panorama that the commands load as the scene's environment.
        environment: Option<PathBuf> = None => CONTENT,
        /// How masked materials are cut out.
        cutout: Cutout = Cutout::Threshold => CONTENT,
        /// The resolution that particles are drawn at, as a share of the frame's (0.1 to 1).
        particle_scale: f32 = 1.0 => QUALITY.between(0.1, 1.0),
        /// Screen-space occlusion of ambient light.
        ssao: bool = false => CONTENT,
        /// A glow around bright surfaces.
        glow: bool = false => CONTENT,
        /// Blur along the motion of the camera and objects.
        motion_blur: bool = false => CONTENT,
        /// How much the picture darkens away from its centre: 0 is off, and 1 is the cos⁴ law of a simple lens.
        vignette: f32 = 0.0 => CONTENT.between(0.0, 1.0),
    }
    "Views" {
        /// 2 draws both eyes in each render pass, into two layers of the target.
        views: u32 = 1 => CONTENT.one_of(&[1, 2]),
        /// How far apart two views are, in the scene's units, unless the scene has a camera for each eye.
        eye_separation: f32 = 0.064 => CONTENT.positive(),
    }
    "Traffic" {
        /// Decides the `auto` of the next four options. It turns no effect on or off.
        preset: Preset = Preset::None => METHOD.searched_in_round(3),
        /// The format in which the picture is kept for post effects.
        post_buffer: PostBuffer = PostBuffer::Auto => METHOD.searched_in_round(3),
        /// The size of the effects' guides and of ambient occlusion, beside the picture's.
        guide_size: GuideSize = GuideSize::Auto => METHOD.searched_in_round(3),
        /// The format of shadow maps.
        shadow_depth: ShadowDepth = ShadowDepth::Auto => METHOD.searched_in_round(3),
        /// Whether the shadow maps grow to fill the atlas, or the atlas shrinks to fit the maps.
        shadow_sizing: ShadowSizing = ShadowSizing::Auto => METHOD.searched_in_round(3),
        /// Whose memory system `traffic` is priced for.
        gpu_model: GpuModel = GpuModel::Auto => METHOD,
        /// Prices uncompressed textures as if they were shipped in this format.
        price_textures: PriceTextures = PriceTextures::AsShipped => METHOD,
    }
    "Colour" {
        /// The curve from radiance to display values.
        tonemap: Tonemap = Tonemap::Neutral => CONTENT,
        /// `auto`, or a linear factor applied before any buffer.
        exposure: Exposure = Exposure::Auto => CONTENT.positive(),
        /// Colour correction: the value that black becomes. One number, or R,G,B.
        lift: [f32; 3] = [0.0; 3] => CONTENT.between(-1.0, 1.0),
        /// Colour correction: above 1 brightens the mid-tones. One number, or R,G,B.
        gamma: [f32; 3] = [1.0; 3] => CONTENT.between(0.1, 10.0),
        /// Colour correction: the value that white becomes. One number, or R,G,B.
        gain: [f32; 3] = [1.0; 3] => CONTENT.between(0.0, 10.0),
        /// Colour correction: 0 is grey, 1 unchanged.
        saturation: f32 = 1.0 => CONTENT.between(0.0, 10.0),
    }
    "Inspection" {
        /// Writes an intermediate in place of the finished picture.
        show: Show = Show::Final => CONTENT.always_shown(),
        /// Stores every attachment, so that RenderDoc can show it.
        keep_attachments: bool = false => METHOD,
        /// Stores depth, for the host to read after the frame.
        keep_depth: bool = false => METHOD,
        /// Stores the G-buffer's normals, for the host to read after the frame.
        keep_normals: bool = false => METHOD,
        /// Kept depth and normals hold only each pixel's first sample, at the target's size.
        resolve_kept: bool = false => METHOD,
    }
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
            .and_then(|()| match changed.out_of_range().any(|other| other.key == option.key) {
                true => Err(Self::expected_numbers(option)),
                false => Ok(()),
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
        let Some(option) = self.out_of_range().next() else { return Ok(()) };
        let (name, value) = (normalized(option.key), self.get(option.key)?);
        Err(Error::InvalidOption(format!("{name} cannot be {value}: {}", Self::expected_numbers(option))))
    }

    fn expected_numbers(option: &OptionInfo) -> String {
        let takes_auto = Self::default().parse_field(option, "auto").is_ok();
        format!("expected {}{}", if takes_auto { "`auto` or " } else { "" }, option.accepted_numbers())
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
    fn every_numeric_option_declares_a_range_and_keeps_to_it() {
        for option in Config::OPTIONS.iter().filter(|option| option.choices.is_empty()) {
            let set = |number: f32| Config::default().set(option.key, &number.to_string());
            let Some([lowest, highest]) = option.range else {
                assert!(Config::default().set(option.key, "a-path").is_ok(), "{} has no range", option.key);
                continue;
            };
            assert!(set(lowest).is_ok() && set(lowest - 1.0).is_err(), "{}", option.key);
            assert!(set(2.0 * highest + 1.0).is_err(), "{}", option.key);
            assert!(option.steps.iter().all(|&step| set(step as f32).is_ok()), "{}", option.key);
        }
        let message = |key, value| Config::default().set(key, value).unwrap_err().to_string();
        assert!(message("exposure", "0").ends_with("expected `auto` or a number above 0"));
        assert!(message("anisotropy", "0").ends_with("expected 1 or more"));
        assert!(message("gain", "1,11,1").ends_with("expected 0 to 10"));
        assert!(Config { light_scale: f32::NAN, ..Config::default() }.check_ranges().is_err());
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
