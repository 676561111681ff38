//! Materials and their textures.

use super::{Int, objects};

objects! {
    struct Material {
        name: Option<String>,
        pbr_metallic_roughness: MetallicRoughness,
        normal_texture: Option<Box<TextureInfo>>,
        occlusion_texture: Option<Box<TextureInfo>>,
        emissive_texture: Option<Box<TextureInfo>>,
        emissive_factor: [f32; 3],
        alpha_mode: Option<String>,
        alpha_cutoff: Option<f32>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }

    struct MetallicRoughness {
        base_color_factor: Option<[f32; 4]>,
        base_color_texture: Option<Box<TextureInfo>>,
        metallic_factor: Option<f32>,
        roughness_factor: Option<f32>,
        metallic_roughness_texture: Option<Box<TextureInfo>>,
    }

    struct MaterialExtensions {
        #[serde(rename = "KHR_materials_unlit")]
        unlit: Option<Unlit>,
        #[serde(rename = "KHR_materials_emissive_strength")]
        emission: Emission,
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        specular_glossiness: Option<Box<SpecularGlossiness>>,
        #[serde(rename = "KHR_materials_transmission")]
        transmission: Option<Box<Transmission>>,
        #[serde(rename = "KHR_materials_volume")]
        volume: Option<Box<Volume>>,
    }

    struct Transmission {
        transmission_factor: f32,
        transmission_texture: Option<Box<TextureInfo>>,
    }

    struct Volume {
        thickness_factor: f32,
        thickness_texture: Option<Box<TextureInfo>>,
        attenuation_distance: Option<f32>,
        attenuation_color: Option<[f32; 3]>,
    }

    struct Unlit {}

    struct Emission {
        emissive_strength: Option<f32>,
    }

    struct SpecularGlossiness {
        diffuse_factor: Option<[f32; 4]>,
        diffuse_texture: Option<Box<TextureInfo>>,
        specular_factor: Option<[f32; 3]>,
        glossiness_factor: Option<f32>,
        specular_glossiness_texture: Option<Box<TextureInfo>>,
    }

    struct TextureInfo {
        index: Int,
        tex_coord: Int,
        scale: Option<f32>,
        strength: Option<f32>,
        extensions: TextureInfoExtensions,
    }

    struct TextureInfoExtensions {
        #[serde(rename = "KHR_texture_transform")]
        transform: TextureTransform,
    }

    struct TextureTransform {
        offset: [f32; 2],
        rotation: f32,
        scale: Option<[f32; 2]>,
        tex_coord: Option<Int>,
    }

    struct Texture {
        sampler: Option<Int>,
        source: Option<Int>,
        extensions: TextureExtensions,
    }

    struct TextureExtensions {
        #[serde(rename = "KHR_texture_basisu")]
        basis: TextureSource,
        #[serde(rename = "MSFT_texture_dds")]
        dds: TextureSource,
        #[serde(rename = "EXT_texture_webp")]
        webp: TextureSource,
    }

    struct TextureSource {
        source: Option<Int>,
    }

    struct Sampler {
        mag_filter: Int,
        min_filter: Int,
        wrap_s: Int,
        wrap_t: Int,
    }

    struct Image {
        name: Option<String>,
        uri: Option<String>,
        buffer_view: Option<Int>,
    }
}
