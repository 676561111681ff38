//! Compressed textures in a host: its own views, and the formats that it has or has not enabled.

use ash::vk::{self, Format};
use tilelight::{embed::Measure, glam::Vec3, scene::*};

use crate::{
    common::Driver,
    support::{Guest, Host, scenes::*},
};

/// Counts a frame, and returns the format that each texture is priced as.
fn priced_formats(guest: &mut Guest, scene: &tilelight::Scene) -> Vec<String> {
    guest.try_frame(scene, |frame| frame.measure = Measure::Traffic, &mut |_| {}).unwrap();
    guest.finish().unwrap();
    guest.traffic().unwrap().unwrap().traffic_details.textures.into_iter().map(|texture| texture.format).collect()
}

#[test]
fn a_hosts_normal_map_may_have_two_channels() {
    let host = Host::new(Driver::Lavapipe);
    // Both normals are (0.6, 0, 0.8), and the sun shines along -Z.
    let bc5 = |x: u8, y: u8| [[x, x, 0, 0, 0, 0, 0, 0], [y, y, 0, 0, 0, 0, 0, 0]].concat();
    let unsigned = host.texture(Format::BC5_UNORM_BLOCK, [4; 2], &bc5(204, 128));
    let signed = host.texture(Format::BC5_SNORM_BLOCK, [4; 2], &bc5(76, 0));
    // SAFETY: the images are ready to be sampled, and outlive the guest.
    let textures =
        unsafe { [Texture::from_host(unsigned.view), Texture::from_host_image(signed.view, signed.format, [4; 2], 1)] };
    let mut scene = stage();
    for (texture, place) in textures.into_iter().zip([TOP_LEFT, BOTTOM_RIGHT]) {
        let mut material = matte(GREEN);
        material.normal_texture = Some(scene.add(texture).unwrap().into());
        add_card(&mut scene, material, place, 3.0);
    }
    let mut guest = host.guest("");
    assert_eq!(priced_formats(&mut guest, &scene), ["BC5_SNORM_BLOCK"], "only a described view can be priced");
    let pixels = guest.pixels();
    pixels.assert_at(TOP_LEFT, 0.8 * lit(GREEN), "BC5_UNORM");
    pixels.assert_at(BOTTOM_RIGHT, 0.8 * lit(GREEN), "BC5_SNORM");
}

#[test]
fn a_hosts_description_of_its_view_is_checked() {
    for (format, size, levels, cause) in [
        (Format::UNDEFINED, [4; 2], 1, "UNDEFINED"),
        (Format::D32_SFLOAT, [4; 2], 1, "not a colour format"),
        (Format::BC5_UNORM_BLOCK, [4, 0], 1, "no texels"),
        (Format::BC5_UNORM_BLOCK, [4; 2], 4, "4 mip levels"),
    ] {
        // SAFETY: the texture is refused, so the view is never used.
        let texture = unsafe { Texture::from_host_image(vk::Handle::from_raw(1), format, size, levels) };
        let error = stage().add(texture).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[cfg(feature = "files")]
mod from_files {
    use super::*;
    use crate::{
        common,
        support::disguise::{self, DISGUISE},
        texture_files::*,
    };

    fn card(texture: Texture) -> tilelight::Scene {
        let mut scene = stage();
        let mut material = textured(scene.add(texture).unwrap());
        material.unlit = true;
        add_card(&mut scene, material, TOP_LEFT, 3.0);
        scene
    }

    fn host_with(driver: Driver, [bc, etc2, astc]: [bool; 3]) -> Host {
        let mut host = Host::new(driver);
        let features = host.lent.features.texture_compression_bc(bc).texture_compression_etc2(etc2);
        host.lent.features = features.texture_compression_astc_ldr(astc);
        host
    }

    #[test]
    fn basis_is_transcoded_to_the_best_format_that_the_host_has_enabled() {
        let levels = chain([8; 2], |_| solid_uastc([255, 134, 0, 255]));
        let scene = card(texture(&ktx2(Format::UNDEFINED, [8; 2], &levels), Use::Color));
        for (families, format) in [
            ([true, true, true], "ASTC_4X4_SRGB_BLOCK"),
            ([true, true, false], "BC7_SRGB_BLOCK"),
            ([false, true, false], "ETC2_R8G8B8A8_SRGB_BLOCK"),
            // It is decoded, and priced as the best that it could have been.
            ([false; 3], "ASTC_4X4_SRGB_BLOCK"),
        ] {
            let host = host_with(Driver::SwiftShader, families);
            let mut guest = host.guest("");
            assert_eq!(priced_formats(&mut guest, &scene), [format]);
            guest.pixels().assert_at(TOP_LEFT, Vec3::new(1.0, 0.238, 0.0), &format!("{families:?}"));
        }
    }

    #[test]
    fn bc6h_keeps_its_range_where_it_is_decoded() {
        // In mode 11 an endpoint is 10 bits a channel, which unquantize to the half float (64 × value + 32) × 31/64.
        let [four, one, half] = [561_u128, 495, 462];
        let block = (0b00011 | four << 5 | one << 15 | half << 25).to_le_bytes();
        let scene = card(texture(&dds(DdsFormat::Dxgi(95), [4; 2], &[block.into()]), Use::Color));
        for has_bc in [true, false] {
            let pixels = host_with(Driver::Lavapipe, [has_bc, false, false]).guest("exposure=0.2").picture(&scene);
            pixels.assert_at(TOP_LEFT, 0.2 * Vec3::new(4.0, 1.0, 0.5), &format!("with BC: {has_bc}"));
        }
    }

    #[test]
    fn a_texture_too_large_for_the_device_starts_at_a_smaller_level() {
        const SIZE: [u32; 2] = [256, 4];
        DISGUISE.with_borrow_mut(|disguise| disguise.limits = Some(|limits| limits.max_image_dimension2_d = 128));
        let options = common::options(Driver::Lavapipe);
        // SAFETY: the function behaves as the loader's.
        let gpu = unsafe { tilelight::headless::Gpu::open_through(disguise::get_instance_proc_addr, &options) };
        let host = Host::on(gpu.unwrap());
        let levels = chain(SIZE, |level| solid_bc1(corner_color(level.min(1))));
        // With no smaller level of its own, the first is decoded and reduced.
        for (levels, color) in [(&levels[..], Vec3::Y), (&levels[..1], Vec3::X)] {
            let mut guest = host.guest("");
            let scene = card(texture(&dds(DdsFormat::FourCc(b"DXT1"), SIZE, levels), Use::Color));
            guest.picture(&scene).assert_at(TOP_LEFT, color, "the largest level that fits");
            assert!(guest.take_warnings().iter().any(|warning| warning.contains("reduced to 128×")));
        }
    }
}
