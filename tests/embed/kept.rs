//! Resolved depth and kept normals.

use ash::vk::{self, Format, ImageAspectFlags as Aspect, SurfaceTransformFlagsKHR as Transform};
use tilelight::{
    Error,
    embed::ImageState,
    glam::{DAffine3, Vec3},
    scene::Instance,
};

use crate::{
    common::Driver,
    support::{Host, Pixels, SIZE, scenes::*},
    views::{retarget, with_crossed_eyes},
};

const PIXELS: u64 = (SIZE[0] * SIZE[1]) as u64;

/// One layer of a kept image, which is then put back as it was.
fn read(host: &Host, image: vk::Image, format: Format, state: ImageState, layer: u32) -> Vec<u8> {
    let (aspects, read) = match format {
        Format::D24_UNORM_S8_UINT | Format::D32_SFLOAT_S8_UINT => (Aspect::DEPTH | Aspect::STENCIL, Aspect::DEPTH),
        Format::D32_SFLOAT => (Aspect::DEPTH, Aspect::DEPTH),
        _ => (Aspect::COLOR, Aspect::COLOR),
    };
    let source = ImageState::TRANSFER_SOURCE;
    host.submit(|commands| host.transition(commands, image, aspects, state, source));
    let bytes = host.read_layer(image, read, source.layout, SIZE, layer);
    host.submit(|commands| host.transition(commands, image, aspects, source, state));
    bytes
}

fn assert_depth_is_resolved(host: &Host, cases: &[&str]) {
    let (mut guest, scene) = (host.guest(""), with_crossed_eyes(two_cards()));
    retarget(&mut guest, SIZE, 2, Transform::IDENTITY).unwrap();
    for options in cases {
        guest.configure(&format!("keep-depth=on resolve-kept=on {options}"));
        // The second frame must wait for the host's use of the first.
        for layer in [0, guest.config().views - 1] {
            guest.frame(&scene);
            let depth = guest.depth().unwrap();
            assert_eq!((depth.size, depth.samples), (SIZE, 1), "{options}");
            let pixels = Pixels::decode(depth.format, SIZE, &read(host, depth.image, depth.format, depth.state, layer));
            host.assert_silent(options);
            let seen =
                if layer == 0 { [(TOP_LEFT, 3.0), (BOTTOM_RIGHT, 5.0)] } else { [(TOP_RIGHT, 3.0), (TOP_LEFT, FAR)] };
            // A card's edge runs through the last of these pixels, whose first sample is beside it. A mean would not do.
            for (place, distance) in seen.into_iter().chain([(BOTTOM_LEFT, FAR), ([-0.91, 0.5], FAR)]) {
                pixels.assert_within(1e-5, place, Vec3::splat(((FAR - distance) / (FAR - NEAR)) as f32), options);
            }
        }
    }
}

#[test]
fn resolved_depth_has_each_pixels_first_sample() {
    assert_depth_is_resolved(
        &Host::new(Driver::Lavapipe),
        &["aa=msaa-edge output-samples=all", "aa=msaa technique=forward views=2"],
    );
    let cases = [
        "",
        "aa=msaa-edge views=2",
        "aa=msaa-edge output-samples=all",
        "aa=msaa-edge edge-method=stencil",
        "aa=msaa lights=stencil api=dynamic",
        "aa=msaa passes=split",
        "aa=ssaa views=2 vignette=0.5",
        "aa=msaa-edge views=2 api=dynamic",
    ];
    assert_depth_is_resolved(&Host::new(Driver::SwiftShader), &cases);
}

#[test]
fn a_shader_resolves_depth_where_the_extension_is_not_enabled() {
    let mut host = Host::new(Driver::SwiftShader);
    host.lent.extensions.retain(|name| name.as_c_str() != ash::khr::depth_stencil_resolve::NAME);
    host.lent.local_read = false;
    assert_depth_is_resolved(&host, &["aa=msaa-edge output-samples=all", "aa=msaa views=2 passes=split"]);
}

#[test]
fn resolving_stores_one_sample_of_each_and_leaves_one_render_pass() {
    let host = Host::new(Driver::SwiftShader);
    for (options, bytes) in [
        ("keep-depth=on", 4 + 16),
        ("keep-depth=on resolve-kept=on", 4 + 4),
        ("keep-depth=on resolve-kept=on api=dynamic", 4 + 4),
        ("keep-depth=on keep-normals=on resolve-kept=on", 4 + 4 + 4),
    ] {
        let mut guest = host.guest(&format!("aa=msaa-edge {options}"));
        guest.frame(&two_cards());
        let plan = guest.plan().unwrap();
        assert_eq!((plan.render_passes.len(), plan.bandwidth.total()), (1, bytes * PIXELS), "{options}");
    }
}

/// Decodes the upper half of the octahedron from two times 12 bits.
fn from_oct12([x, y, low, _]: [u8; 4]) -> Vec3 {
    let [x, y] =
        [(x, low >> 4), (y, low & 15)].map(|(high, low)| (16.0 * f32::from(high) + f32::from(low)) / 2047.0 - 1.0);
    Vec3::new(x, y, 1.0 - x.abs() - y.abs()).normalize()
}

fn from_xyz8([x, y, z, _]: [u8; 4]) -> Vec3 {
    Vec3::from([x, y, z].map(|byte| f32::from(byte) / 127.5 - 1.0))
}

#[test]
fn kept_normals_are_the_surfaces_in_view_space() {
    let (host, mut scene) = (Host::new(Driver::SwiftShader), with_crossed_eyes(two_cards()));
    let tilt = DAffine3::from_rotation_y(0.5) * DAffine3::from_rotation_x(0.3);
    let (card, _) = scene.iter::<Instance>().next().unwrap();
    scene.update(card, |card| card.world_from_object *= tilt).unwrap();
    let mut guest = host.guest("");
    retarget(&mut guest, SIZE, 2, Transform::IDENTITY).unwrap();
    guest.frame(&scene);
    assert!(guest.normals().is_none());
    for options in [
        "",
        "technique=prepass normals=xyz8 views=2",
        "aa=edge-blur api=dynamic",
        "aa=msaa-edge resolve-kept=on keep-depth=on views=2",
        "aa=msaa-edge resolve-kept=on api=dynamic views=2",
        "aa=ssaa resolve-kept=on normals=xyz8",
    ] {
        guest.configure(&format!("keep-normals=on {options}"));
        for layer in [0, guest.config().views - 1] {
            guest.frame(&scene);
            let normals = guest.normals().unwrap();
            let bytes = read(&host, normals.image, normals.format, normals.state, layer);
            host.assert_silent(options);
            let (packing, decode): (_, fn(_) -> _) =
                if options.contains("xyz8") { (2, from_xyz8) } else { (0, from_oct12) };
            assert_eq!((normals.packing, normals.size, normals.samples), (packing, SIZE, 1), "{options}");
            // The middle of the top left quarter, or for the second eye of the top right one.
            let found = decode(bytes.as_chunks().0[(8 * SIZE[0] + 8 + 16 * layer) as usize]);
            assert!(found.distance(tilt.matrix3.z_axis.as_vec3()) < 0.01, "{options}: {found}");
        }
    }
}

#[test]
fn normals_cannot_be_kept_where_none_are_stored() {
    let host = Host::new(Driver::Mock);
    let Some(Error::Refused(refusal)) = host.try_guest("technique=forward keep-normals=on").err() else { panic!() };
    assert_eq!(refusal.nearest, [("technique", "deferred".to_owned())]);
}
