//! What a host is told of inputs that a frame cannot use, and that the rest of the frame is drawn all the same.

use ash::vk::{self, BufferUsageFlags as Usage, Format};
use tilelight::{
    Error, Result,
    embed::{HostMesh, HostStream},
    glam::{DVec3, Vec3},
    scene::*,
};

use crate::{
    common::Driver,
    support::{Host, scenes::*},
};

/// One triangle in `buffer`, which has 256 bytes.
fn triangle(buffer: vk::Buffer, positions: Format, colors: Format) -> Result<Mesh> {
    let ([positions, colors], bounds) = (
        [positions, colors].map(|format| HostStream::new(buffer, 0, 16, format)),
        Bounds::new(-DVec3::ONE, DVec3::ONE),
    );
    let mut mesh = HostMesh::new(positions, buffer, vk::IndexType::UINT16, 3, bounds);
    mesh.colors = Some(colors);
    // SAFETY: the buffer holds all that the indices reach.
    unsafe { Mesh::from_host(&mesh) }
}

#[test]
fn a_format_that_no_device_reads_as_floats_is_refused_at_once() {
    let (buffer, good) = (vk::Handle::from_raw(1), Format::R32G32B32_SFLOAT);
    assert!(triangle(buffer, good, good).is_ok());
    for bad in [Format::R32G32B32_UINT, Format::R64_SFLOAT, Format::BC1_RGB_UNORM_BLOCK, Format::from_raw(123_456)] {
        for made in [triangle(buffer, bad, good), triangle(buffer, good, bad)] {
            assert!(
                matches!(&made, Err(Error::InvalidInput(cause)) if cause.contains(&format!("{bad:?}"))),
                "{made:?}"
            );
        }
    }
}

#[test]
fn a_mesh_that_this_device_cannot_fetch_is_left_out_with_a_warning() {
    let host = Host::new(Driver::SwiftShader);
    let buffer = host.buffer(&[0; 256], Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER);
    let (mut scene, mut guest) = (two_cards(), host.guest("shadows=on shadow-atlas=256"));
    let mut mesh = triangle(buffer.raw, Format::R32G32B32_SFLOAT, Format::R4G4_UNORM_PACK8).unwrap();
    mesh.name = "odd".into();
    let (mesh, material) = (scene.add(mesh).unwrap(), scene.add(matte(BLUE)).unwrap());
    scene.add(Instance::new(mesh, material, placement(BOTTOM_LEFT, 3.0))).unwrap();
    for expected in [&["mesh \"odd\" is not drawn: this device cannot fetch vertices in R4G4_UNORM_PACK8"][..], &[]] {
        assert_two_cards(&guest.picture(&scene), "beside a mesh that is left out");
        assert_eq!(guest.take_warnings(), expected);
    }
}

#[test]
fn a_light_that_has_shrunk_to_nothing_lights_nothing() {
    let (host, mut scene) = (Host::new(Driver::SwiftShader), two_cards());
    let lamp = |distance, range| Light::point(placement(TOP_LEFT, distance).translation, Vec3::splat(99.0), range);
    for light in [lamp(3.0, 0.0), lamp(2.0, 0.0), lamp(2.0, 9.0).with_cone(Vec3::NEG_Z, 0.0, 0.0)] {
        scene.add(light).unwrap();
    }
    for options in ["shadows=on shadow-atlas=1024", "lights=stencil"] {
        assert_two_cards(&host.guest(options).picture(&scene), options);
    }
}

#[test]
fn an_environment_that_was_only_named_is_warned_of_once() {
    let (host, mut scene) = (Host::new(Driver::Mock), stage());
    let mut guest = host.guest("");
    let mut warnings = |scene: &tilelight::Scene, options| {
        guest.configure(options);
        guest.frame(scene);
        guest.take_warnings()
    };
    assert_eq!(warnings(&scene, ""), [""; 0]);
    let told = warnings(&scene, "environment=sky.hdr");
    assert!(told.len() == 1 && told[0].contains("sky.hdr") && told[0].contains("tl_environment_load"), "{told:?}");
    assert_eq!(warnings(&scene, "environment=sky.hdr exposure=2"), [""; 0]);
    scene.set_environment(Some(Environment::new(1, 1, vec![Vec3::ONE]).unwrap().into()));
    assert_eq!(warnings(&scene, "environment=loaded.hdr"), [""; 0]);
}
