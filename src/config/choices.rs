//! The options that take one of a few named values. The first value of each is its default.

use std::fmt;

use super::value::{Scalar, Value, expected_one_of, normalized};

macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident {
        $(#[$first_doc:meta])* $first:ident = $first_text:literal,
        $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[$first_doc])* #[default] $first,
            $($(#[$variant_doc])* $variant,)*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(Self::CHOICES[*self as usize])
            }
        }

        impl Value for $name {
            const CHOICES: &'static [&'static str] = &[$first_text, $($text),*];

            fn parse(text: &str) -> Result<Self, String> {
                match normalized(text).as_str() {
                    $first_text => Ok(Self::$first),
                    $($text => Ok(Self::$variant),)*
                    _ => Err(expected_one_of(text, Self::CHOICES)),
                }
            }

            fn to_scalar(&self) -> Scalar {
                Scalar::Text(self.to_string())
            }
        }
    )*};
}

choices! {
    /// The lighting architecture.
    Technique {
        /// A G-buffer, then lighting that reads it.
        Deferred = "deferred",
        /// A depth pre-pass, then each mesh loops over its clusters' lights.
        Forward = "forward",
        /// Each mesh is drawn again, additively, for each light that touches it.
        ForwardMultipass = "forward-multipass",
        /// Normal and specular power, two light sums, then the geometry again with its materials.
        Prepass = "prepass",
        /// Like `Prepass`, but the G-buffer has only normals: lights use one fixed specular power.
        PrepassThin = "prepass-thin",
        /// A full G-buffer, two light sums, then a full-screen combine.
        Hybrid = "hybrid",
        /// Like `Prepass`, but lit at a lower resolution and read through an edge-aware filter.
        Inferred = "inferred",
    }

    /// How lights find the pixels that they reach.
    LightMethod {
        /// One draw that loops over per-cluster lists built on the CPU.
        Clustered = "clustered",
        /// A full-screen triangle for each light.
        Fullscreen = "fullscreen",
        /// The depth-tested back faces of a sphere or cone for each light.
        Volumes = "volumes",
        /// Like `Volumes`, after the front faces have marked the pixels in front of the light.
        Stencil = "stencil",
    }

    /// Whether passes share render passes.
    Passes {
        /// Subpasses of as few render passes as the technique allows.
        Merged = "merged",
        /// A render pass each, with every intermediate stored in memory.
        Split = "split",
    }

    /// How render passes are given to Vulkan.
    Api {
        /// `Dynamic` where nothing else keeps the G-buffer on the tile and no hook is set; else `Subpasses`.
        Auto = "auto",
        /// Render pass objects with subpasses.
        Subpasses = "subpasses",
        /// Dynamic rendering with local read, and by-region barriers in place of subpasses.
        Dynamic = "dynamic",
    }

    /// A set of savings that are chosen together. It decides only the options that are left at `auto`.
    Preset {
        /// Only the savings that cannot be seen.
        None = "none",
        /// The fewest bytes for nearly the same picture.
        Lean = "lean",
    }

    /// The format in which the picture is kept for post effects.
    PostBuffer {
        /// `R11g11b10` for an 8 or 10-bit target, unless half floats were asked for as the light or colour buffer.
        Auto = "auto",
        /// Half floats.
        Rgba16f = "rgba16f",
        /// Packed floats, rounded with a dither.
        R11g11b10 = "r11g11b10",
    }

    /// The size of the images that guide the effects, and of ambient occlusion.
    GuideSize {
        /// `Half` under the lean preset, unless small particles need each pixel's depth; else `Full`.
        Auto = "auto",
        /// The picture's size.
        Full = "full",
        /// Half the picture's width and height. Occlusion is upsampled by depth.
        Half = "half",
    }

    /// The format of shadow maps.
    ShadowDepth {
        /// `D16` under the lean preset if every point and spot light that casts a shadow has a range; else `D32`.
        Auto = "auto",
        /// Floats, or the most exact depth format that the device has.
        D32 = "d32",
        /// 16 bits. What is nearer to a lamp than 1/512 of its reach casts no shadow.
        D16 = "d16",
    }

    /// How the shadow atlas and its maps are sized.
    ShadowSizing {
        /// `Fit` under the lean preset, unless the atlas has been given another side than its default; else `Fill`.
        Auto = "auto",
        /// The atlas has the side that it is given, and the maps grow to fill it.
        Fill = "fill",
        /// A cascade or spot light has 3/8 of that side, a point light's face half as much, and the atlas holds no more.
        Fit = "fit",
    }

    /// The family of GPUs whose memory system traffic is priced for.
    GpuModel {
        /// The device's own family, or `Mali` on a software driver and without a device.
        Auto = "auto",
        /// Arm's tilers.
        Mali = "mali",
        /// Qualcomm's tilers.
        Adreno = "adreno",
        /// Imagination's tilers.
        PowerVr = "powervr",
        /// Apple's tilers, through a driver that merges no subpasses.
        Apple = "apple",
        /// A GPU without tiles.
        Immediate = "immediate",
    }

    /// The block format that uncompressed textures are priced as. It changes no picture.
    PriceTextures {
        /// Each texture's own format.
        AsShipped = "as-shipped",
        /// 4 bits a texel.
        Bc1 = "bc1",
        /// 8 bits a texel.
        Bc7 = "bc7",
        /// 4 bits a texel, or 8 with alpha.
        Etc2 = "etc2",
        /// 8 bits a texel.
        Astc4x4 = "astc4x4",
        /// 5.12 bits a texel.
        Astc5x5 = "astc5x5",
        /// 3.56 bits a texel.
        Astc6x6 = "astc6x6",
        /// 2 bits a texel.
        Astc8x8 = "astc8x8",
        /// 1.28 bits a texel.
        Astc10x10 = "astc10x10",
        /// 0.89 bits a texel.
        Astc12x12 = "astc12x12",
    }

    /// The G-buffer's layout.
    GBuffer {
        /// Colour and metallic in sRGB8; normal and roughness in 32 bits.
        Compact = "compact",
        /// Four RGBA16F targets: accumulation, colour, normal and view vector.
        Fat = "fat",
        /// Colour, normal and two indices in RGBA8; the rest comes from the material table.
        Palette = "palette",
    }

    /// How the G-buffer holds normals.
    Normals {
        /// The layout's own: `Oct12` for compact, `Xyz16f` for fat, `Xyz8` for palette.
        Auto = "auto",
        /// Octahedral, 10 bits an axis, in RGB10A2.
        Oct10 = "oct10",
        /// Octahedral, 12 bits an axis, in three bytes of RGBA8.
        Oct12 = "oct12",
        /// Octahedral, 16 bits an axis, in RGBA16 UNORM.
        Oct16 = "oct16",
        /// Three bytes of RGBA8.
        Xyz8 = "xyz8",
        /// Three half floats of RGBA16F.
        Xyz16f = "xyz16f",
        /// Lambert's azimuthal projection, 10 bits an axis, in RGB10A2.
        Spheremap = "spheremap",
    }

    /// The format that light is summed in.
    LightBuffer {
        /// `R11g11b10` where a deferred pixel is lit in one draw for an 8 or 10-bit target, else `Rgba16f`.
        Auto = "auto",
        /// Half floats.
        Rgba16f = "rgba16f",
        /// Packed floats with no alpha.
        R11g11b10 = "r11g11b10",
        /// Bytes that hold 0 to 2.
        Rgba8 = "rgba8",
        /// sRGB bytes that hold 0 to 2 and are blended linearly.
        Srgb8 = "srgb8",
        /// Bytes that hold exp2(-x) and are blended by multiplying.
        Log8 = "log8",
    }

    /// How the pre-pass techniques keep the specular sum.
    Specular {
        /// The sum is in a second target.
        Rgb = "rgb",
        /// The sum is in a second target, filled by a second pass.
        RgbTwoPass = "rgb-two-pass",
        /// Its luminance is in alpha, and is read back as white.
        Mono = "mono",
        /// Its luminance is in alpha, and takes the diffuse sum's colour at that luminance.
        Luminance = "luminance",
        /// Its length as a vector is in alpha, and scales the normalized diffuse sum.
        Length = "length",
    }

    /// The reflectance model.
    Brdf {
        /// `BlinnPhong` for the techniques that keep separate light sums, else `Ggx`.
        Auto = "auto",
        /// glTF's metallic-roughness model.
        Ggx = "ggx",
        /// Normalized Blinn-Phong, which factors into a diffuse and a specular sum.
        BlinnPhong = "blinn-phong",
    }

    /// The anti-aliasing method.
    AntiAliasing {
        /// One sample a pixel.
        None = "none",
        /// A multisampled G-buffer with every sample lit.
        Msaa = "msaa",
        /// A multisampled G-buffer with only edge pixels lit more than once.
        MsaaEdge = "msaa-edge",
        /// One sample is lit, and the others take light from neighbours with a similar depth and normal.
        MsaaBilateral = "msaa-bilateral",
        /// Lit without MSAA, then drawn again multisampled through a depth-weighted filter.
        MsaaRerender = "msaa-rerender",
        /// The whole frame at a higher resolution.
        Ssaa = "ssaa",
        /// A blur on edges found from depth, normal and object index.
        EdgeBlur = "edge-blur",
        /// A Poisson disc turned by noise, on the same edges.
        EdgeNoise = "edge-noise",
        /// A jittered projection, blended with its history on edges.
        Temporal = "temporal",
    }

    /// How `msaa-edge` separates edge pixels from the rest.
    EdgeMethod {
        /// One shader that lights each distinct surface of a pixel.
        Branch = "branch",
        /// A stencil mask, a pixel-rate draw and a sample-rate draw.
        Stencil = "stencil",
    }

    /// How a multisampled picture becomes pixels.
    Resolve {
        /// Each sample is read, decoded and tone-mapped before the mean is taken.
        Shader = "shader",
        /// The hardware averages the stored values, which are decoded and tone-mapped afterwards.
        Hardware = "hardware",
    }

    /// The sample count of the subpass that averages a multisampled picture in a shader.
    OutputSamples {
        /// `All` on a tiler that needs it to stay on the tile, and under dynamic rendering; else `One`.
        Auto = "auto",
        /// The G-buffer's sample count, with a resolve attachment. Mali merges only subpasses of one sample count.
        All = "all",
        /// One sample, drawn straight into the target. This spares a GPU without tiles one multisampled image.
        One = "one",
    }

    /// The format of the lit picture before tone mapping.
    ColorBuffer {
        /// The light buffer where the technique lights straight into it, else `Rgba16f`.
        Auto = "auto",
        /// Half floats.
        Rgba16f = "rgba16f",
        /// RGBA8 with a shared multiplier in alpha.
        Rgbm = "rgbm",
        /// RGBA8 with two bytes of chromaticity and two of log luminance (NAO32).
        Logluv = "logluv",
    }

    /// How a pixel finds its cascade of a directional light's shadow.
    CascadeMethod {
        /// The lighting shader selects it.
        Shader = "shader",
        /// Cascades are applied one at a time through stencil masks.
        Stencil = "stencil",
    }

    /// Where shadow maps are kept.
    ShadowMaps {
        /// All in one atlas, drawn before the main render pass.
        Atlas = "atlas",
        /// In one map that is drawn and applied for light after light. Needs split passes.
        Reuse = "reuse",
    }

    /// How diffuse ambient light is represented.
    Ambient {
        /// `Sh` of the scene's environment, or of a neutral studio if it has no environment and no lights.
        /// Otherwise `None`.
        Auto = "auto",
        /// No ambient light.
        None = "none",
        /// Three bands of spherical harmonics.
        Sh = "sh",
        /// Six colours, one for each axis direction.
        Cube = "cube",
    }

    /// How masked materials are cut out.
    Cutout {
        /// Alpha is compared with the material's cutoff.
        Threshold = "threshold",
        /// Alpha is compared with an ordered dither.
        Dither = "dither",
        /// Alpha sets the share of samples covered. Needs MSAA.
        Coverage = "coverage",
    }

    /// The curve from radiance to display values. Float targets get none.
    Tonemap {
        /// Khronos PBR Neutral.
        Neutral = "neutral",
        /// Narkowicz's fit of the ACES filmic curve.
        Aces = "aces",
        /// Values are clamped.
        None = "none",
    }

    /// What is written to the target.
    Show {
        /// The finished picture.
        Final = "final",
        /// View-space normals, as n / 2 + 1/2.
        Normals = "normals",
        /// Distance along the view axis: as it is in a float target, else from white (near) to black.
        Depth = "depth",
        /// Base colour.
        Albedo = "albedo",
        /// The diffuse sum where the technique keeps one, else the diffuse term.
        Diffuse = "diffuse",
        /// The specular sum where the technique keeps one, else the specular term.
        Specular = "specular",
        /// Lights in the pixel's cluster: the count in a float target, else a heat map.
        LightCount = "light-count",
        /// Fragments that passed the depth test: the count in a float target, else a heat map.
        Overdraw = "overdraw",
        /// White where the anti-aliasing method finds an edge.
        Edges = "edges",
    }
}

impl Technique {
    /// Whether light is kept as a diffuse and a specular sum, without surface colour.
    pub(crate) fn keeps_sums(self) -> bool {
        matches!(self, Self::Prepass | Self::PrepassThin | Self::Hybrid | Self::Inferred)
    }

    pub(crate) fn is_forward(self) -> bool {
        matches!(self, Self::Forward | Self::ForwardMultipass)
    }

    pub(crate) fn has_full_gbuffer(self) -> bool {
        matches!(self, Self::Deferred | Self::Hybrid)
    }
}

impl Specular {
    pub(crate) fn is_in_alpha(self) -> bool {
        matches!(self, Self::Mono | Self::Luminance | Self::Length)
    }
}

impl AntiAliasing {
    /// Whether the lit picture itself is multisampled.
    pub(crate) fn lights_samples(self) -> bool {
        matches!(self, Self::Msaa | Self::MsaaEdge)
    }

    pub(crate) fn is_multisampled(self) -> bool {
        self.lights_samples() || matches!(self, Self::MsaaBilateral | Self::MsaaRerender)
    }
}

impl Show {
    /// Whether the values are light, and so carry the exposure.
    pub(crate) fn is_radiance(self) -> bool {
        matches!(self, Self::Final | Self::Diffuse | Self::Specular)
    }
}
