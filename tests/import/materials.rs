//! Materials, textures and image formats.

use image::{GrayImage, ImageBuffer, ImageFormat, LumaA, Rgb, RgbImage, RgbaImage};
use serde_json::{Value, json};
use tilelight::{
    files::{LoadOptions, LoadedScene},
    glam::{Vec2, Vec3, Vec4},
    scene::{AlphaMode, Filter, Texture, TextureFormat, Wrap},
};

use crate::fixture::*;

fn with_texel(texel: [u8; 4], material: Value) -> Gltf {
    let mut gltf = Gltf::textured(json!({"uri": data_uri(&png(texel))}));
    gltf.material(material);
    gltf
}

pub fn every_slot() -> Gltf {
    let transform = json!({"offset": [5, 6], "rotation": std::f64::consts::FRAC_PI_2, "scale": [2, 3], "texCoord": 1});
    let material = json!({
        "pbrMetallicRoughness": {
            "baseColorFactor": [0.25, 0.5, 0.75, 1], "metallicFactor": 0.5, "roughnessFactor": 0.25,
            "baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": transform}},
            "metallicRoughnessTexture": {"index": 0},
        },
        "normalTexture": {"index": 0, "scale": 2},
        "occlusionTexture": {"index": 0, "strength": 0.5},
        "emissiveTexture": {"index": 0},
        "emissiveFactor": [1, 0.5, 0],
        "alphaMode": "MASK",
        "doubleSided": true,
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 8}, "KHR_materials_unlit": {}},
    });
    let mut gltf = with_texel([1, 2, 3, 4], material);
    let sampler = json!({"magFilter": 9728, "minFilter": 9985, "wrapS": 33071, "wrapT": 33648});
    gltf.json["textures"][0]["sampler"] = gltf.push("samplers", sampler).into();
    gltf
}

pub fn specular_glossiness(texel: [u8; 4], extension: Value) -> Gltf {
    with_texel(texel, json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": extension}}))
}

pub fn with_image(bytes: &[u8]) -> Gltf {
    let mut gltf = Gltf::textured(json!({}));
    gltf.json["images"][0]["bufferView"] = gltf.view(bytes).into();
    gltf
}

pub fn base_texel(loaded: &LoadedScene) -> [u8; 4] {
    first_texel(loaded, material(loaded).base_color_texture)
}

pub fn jpeg() -> Vec<u8> {
    encode(RgbImage::from_pixel(16, 16, Rgb([90; 3])), ImageFormat::Jpeg)
}

pub fn webp() -> Vec<u8> {
    encode(RgbaImage::from_pixel(3, 3, [9, 8, 7, 6].into()), ImageFormat::WebP)
}

#[test]
fn factors_modes_and_samplers_are_read() {
    let loaded = every_slot().load();
    let material = material(&loaded);
    assert_eq!((material.base_color, material.emissive), (Vec4::new(0.25, 0.5, 0.75, 1.0), Vec3::new(8.0, 4.0, 0.0)));
    assert_eq!([material.metallic, material.roughness], [0.5, 0.25]);
    assert_eq!([material.normal_scale, material.occlusion_strength], [2.0, 0.5]);
    assert_eq!((material.alpha, material.double_sided, material.unlit), (AlphaMode::Mask(0.5), true, true));
    let sampler = material.normal_texture.unwrap().sampler;
    assert_eq!((sampler.magnify, sampler.minify), (Filter::Nearest, Filter::Linear));
    assert_eq!((sampler.mipmaps, sampler.wrap), (Some(Filter::Nearest), [Wrap::Clamp, Wrap::Mirror]));
}

#[test]
fn a_texture_transform_scales_then_turns_then_shifts() {
    let slot = material(&every_slot().load()).base_color_texture.unwrap();
    assert_eq!(slot.uv_set, 1);
    assert!(slot.transform.transform_point2(Vec2::ONE).abs_diff_eq(Vec2::new(8.0, 4.0), 1e-5));
}

#[test]
fn an_image_used_as_colour_and_as_data_becomes_two_textures() {
    let loaded = every_slot().load();
    let material = material(&loaded);
    assert_eq!(loaded.scene.count::<Texture>(), 2);
    let slots = [material.base_color_texture, material.emissive_texture, material.normal_texture];
    let formats = slots.map(|slot| loaded.scene.get(slot.unwrap().texture).unwrap().rgba().unwrap().0);
    assert_eq!(formats, [TextureFormat::Srgb8, TextureFormat::Srgb8, TextureFormat::Linear8]);
}

#[test]
fn any_two_sets_of_texture_coordinates_can_be_used() {
    let mut gltf = with_texel([0; 4], json!({"occlusionTexture": {"index": 0, "texCoord": 3}}));
    gltf.attribute("TEXCOORD_3", "VEC2", &[0.25; 6]);
    let loaded = gltf.load();
    let set = material(&loaded).occlusion_texture.unwrap().uv_set;
    assert_eq!(mesh(&loaded).uvs[set as usize], [Vec2::splat(0.25); 3]);
}

#[test]
fn image_formats_become_rgba_bytes() {
    let wide = ImageBuffer::from_pixel(1, 1, Rgb([65535_u16, 257 * 77, 200]));
    let cases = [
        (encode(wide, ImageFormat::Png), [255, 77, 1, 255]),
        (encode(GrayImage::from_pixel(1, 1, [40].into()), ImageFormat::Png), [40, 40, 40, 255]),
        (encode(ImageBuffer::from_pixel(1, 1, LumaA([40_u8, 50])), ImageFormat::Png), [40, 40, 40, 50]),
        (encode(GrayImage::from_pixel(20_000, 1, [3].into()), ImageFormat::Png), [3, 3, 3, 255]),
        (jpeg(), [90, 90, 90, 255]),
        (webp(), [9, 8, 7, 6]),
    ];
    for (bytes, texel) in cases {
        assert_eq!(base_texel(&with_image(&bytes).load()), texel);
    }
}

#[test]
fn a_missing_image_is_named_and_stood_in_for() {
    let mut gltf = every_slot();
    gltf.json["images"][0]["uri"] = "gone.png".into();
    gltf.attribute("TEXCOORD_1", "VEC2", &[0.0; 6]);
    let loaded = gltf.load();
    assert_one_warning(&loaded, "gone.png");
    assert_eq!(first_texel(&loaded, material(&loaded).normal_texture), [128, 128, 255, 255]);
    assert_eq!(first_texel(&loaded, material(&loaded).emissive_texture), [0, 0, 0, 255]);
}

#[test]
fn specular_glossiness_factors_become_a_dielectric_or_a_metal() {
    let plastic = json!({"diffuseFactor": [0.5, 0.25, 0, 1], "specularFactor": [0.04, 0.04, 0.04]});
    let loaded = specular_glossiness([0; 4], plastic).load();
    assert_near(material(&loaded).base_color.truncate(), [0.5, 0.25, 0.0]);
    assert_eq!((material(&loaded).metallic, material(&loaded).roughness), (0.0, 0.0));

    let gold = json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.75, 0.25], "glossinessFactor": 0.75});
    let loaded = specular_glossiness([0; 4], gold).load();
    assert_near(material(&loaded).base_color.truncate(), [1.0, 0.75, 0.25]);
    assert!(material(&loaded).metallic > 0.999 && material(&loaded).roughness == 0.25);
}

#[test]
fn a_specular_glossiness_texture_is_converted_texel_by_texel() {
    let gold = json!({"diffuseFactor": [0, 0, 0, 1], "specularGlossinessTexture": {"index": 0}});
    let loaded = specular_glossiness([255, 220, 150, 200], gold).load();
    assert_eq!(base_texel(&loaded), [255, 220, 150, 255]);
    assert_eq!(first_texel(&loaded, material(&loaded).metallic_roughness_texture)[1..3], [55, 255]);
}

#[test]
fn materials_that_convert_alike_share_their_textures() {
    let textured = json!({"diffuseTexture": {"index": 0}, "specularGlossinessTexture": {"index": 0}});
    let mut gltf = specular_glossiness([99; 4], textured);
    let add_copy = |gltf: &mut Gltf, glossiness: f32| {
        let (mut material, mut primitive) = (gltf.json["materials"][1].clone(), gltf.primitive().clone());
        material["extensions"]["KHR_materials_pbrSpecularGlossiness"]["glossinessFactor"] = glossiness.into();
        primitive["material"] = gltf.push("materials", material).into();
        gltf.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(primitive);
    };
    (1..33).for_each(|_| add_copy(&mut gltf, 1.0));
    assert_eq!(gltf.load().scene.count::<Texture>(), 2);
    add_copy(&mut gltf, 0.5);
    assert_eq!(gltf.load().scene.count::<Texture>(), 4);
}

#[test]
fn vertex_colours_tint_the_diffuse_colour_and_not_the_specular() {
    let red_becomes = |extension: Value| {
        let mut gltf = specular_glossiness([255; 4], extension);
        gltf.attribute("COLOR_0", "VEC3", [[1.0, 0.0, 0.0]; 3].as_flattened());
        mesh(&gltf.load()).colors[0].truncate()
    };
    let mut mirror = json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [0.6, 0.6, 0.6]});
    assert_near(red_becomes(mirror.clone()), [1.0; 3]);
    mirror["specularGlossinessTexture"] = json!({"index": 0});
    assert_near(red_becomes(mirror), [1.0; 3]);
    assert_near(red_becomes(json!({"specularFactor": [0.04, 0.04, 0.04]})), [1.0, 0.0, 0.0]);
}

#[test]
fn transmission_and_volume_become_tinted_glass() {
    let extensions = json!({
        "KHR_materials_transmission": {"transmissionFactor": 0.5, "transmissionTexture": {"index": 0}},
        "KHR_materials_volume": {
            "thicknessFactor": 4, "thicknessTexture": {"index": 0},
            "attenuationDistance": 2, "attenuationColor": [1, 0.5, 0.1],
        },
    });
    let mut gltf = with_texel([9; 4], json!({"doubleSided": true, "extensions": extensions}));
    gltf.json["extensionsUsed"] = json!(["KHR_materials_transmission", "KHR_materials_volume"]);
    let loaded = gltf.load();
    let glass = material(&loaded);
    assert_eq!((glass.transmission, glass.double_sided, loaded.warnings.len()), (0.5, false, 0));
    // The volume is two attenuation distances thick.
    assert_near((-glass.absorption).exp(), [1.0, 0.25, 0.01]);
    assert_eq!(
        [glass.transmission_texture, glass.thickness_texture].map(|slot| first_texel(&loaded, slot)),
        [[9; 4]; 2]
    );

    let mut crowded = every_slot();
    crowded.attribute("TEXCOORD_1", "VEC2", &[0.0; 6]);
    crowded.json["materials"][1]["extensions"] = extensions;
    let mut loaded = crowded.load();
    assert_one_warning(&loaded, "its thickness texture is ignored");
    let mut seven = material(&loaded).clone();
    seven.thickness_texture = seven.transmission_texture;
    assert!(loaded.scene.add(seven).unwrap_err().to_string().contains("has 7 textures"));
}

#[test]
fn a_variant_chooses_among_a_primitives_materials() {
    let mut gltf = Gltf::triangle();
    gltf.material(json!({"name": "plain"}));
    let mappings = json!([{"material": gltf.push("materials", json!({"name": "sandy"})), "variants": [1]}]);
    gltf.primitive()["extensions"]["KHR_materials_variants"]["mappings"] = mappings;
    gltf.json["extensions"]["KHR_materials_variants"]["variants"] = json!([{"name": "Street"}, {"name": "Beach"}]);
    let load = |variant: Option<&str>| {
        let mut options = LoadOptions::default();
        options.variant = variant.map(str::to_owned);
        load_bytes(&gltf.glb(), &options).map(|loaded| material(&loaded).name.clone())
    };
    let chosen = [None, Some("Street"), Some("beach"), Some("1")].map(|variant| load(variant).unwrap());
    assert_eq!(chosen, ["plain", "plain", "sandy", "sandy"]);
    assert_refused(load(Some("Night")), r#"no variant "Night"; it has 0 "Street", 1 "Beach""#);
}

#[test]
fn required_extensions_are_refused_unless_they_only_refine_a_material() {
    let mut gltf = Gltf::triangle();
    gltf.json["extensionsUsed"] = json!(["KHR_materials_sheen", "KHR_materials_clearcoat", "KHR_mesh_quantization"]);
    gltf.json["extensionsRequired"] = gltf.json["extensionsUsed"].clone();
    assert_one_warning(&gltf.load(), "KHR_materials_clearcoat, KHR_materials_sheen");
    gltf.push("extensionsRequired", "EXT_texture_avif".into());
    gltf.assert_refused("EXT_texture_avif");
}
