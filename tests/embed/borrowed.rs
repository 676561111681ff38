//! The host's own buffers, image views and projection.

use ash::vk::{self, BufferUsageFlags as BufferUsage, Format, ImageUsageFlags as Usage};
use tilelight::{
    embed::{HostMesh, HostStream, ImageState},
    glam::{DAffine3, DQuat, DVec3, Mat4, Vec3, Vec4},
    scene::*,
};

use crate::{
    common::Driver,
    support::{Host, scenes::*},
};

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Vertex {
    color: [u8; 4],
    position: [f32; 3],
    normal: [i16; 4],
}

fn square(color: Vec3) -> [Vertex; 4] {
    let color = (color.extend(1.0) * 255.0).round().to_array().map(|value| value as u8);
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| Vertex {
        color,
        position: [x, y, 0.0],
        normal: [0, 0, i16::MAX, 0],
    })
}

#[test]
fn the_hosts_buffers_are_drawn_without_a_copy() {
    const START: usize = 64;
    let host = Host::new(Driver::Lavapipe);
    let mut vertices = host.buffer(&[0; START + size_of::<[Vertex; 4]>()], BufferUsage::VERTEX_BUFFER);
    let shorts = host.buffer(bytemuck::cast_slice(&[9_u16, 9, 0, 1, 2, 0, 2, 3]), BufferUsage::INDEX_BUFFER);
    let longs = host.buffer(bytemuck::cast_slice(&[9_u32, 0, 1, 2, 0, 2, 3]), BufferUsage::INDEX_BUFFER);

    // tilelight's own meshes come before and after, so that its buffers must be bound again.
    let mut scene = two_cards();
    let white = scene.add(matte(Vec3::ONE)).unwrap();
    let stream =
        |at: usize, format| HostStream::new(vertices.raw, (START + at) as u64, size_of::<Vertex>() as u32, format);
    let (positions, bounds) = (stream(4, Format::R32G32B32_SFLOAT), Bounds::new(DVec3::NEG_ONE, DVec3::ONE));
    for (indices, kind, place) in
        [(&shorts, vk::IndexType::UINT16, TOP_RIGHT), (&longs, vk::IndexType::UINT32, BOTTOM_LEFT)]
    {
        let mut mesh = HostMesh::new(positions, indices.raw, kind, 6, bounds);
        mesh.index_offset = 4;
        mesh.colors = Some(stream(0, Format::R8G8B8A8_UNORM));
        mesh.normals = (place == TOP_RIGHT).then(|| stream(16, Format::R16G16B16A16_SNORM));
        // SAFETY: the buffers are as described, and are dropped after the guest.
        let mesh = scene.add(unsafe { Mesh::from_host(&mesh) }.unwrap()).unwrap();
        scene.add(Instance::new(mesh, white, placement(place, 4.0))).unwrap();
    }

    let mut guest = host.guest("");
    for (color, options) in
        [(BLUE, ""), (RED, ""), (GREEN, "technique=forward shadows=on shadow-atlas=256 motion-blur=on")]
    {
        // The scene is not told.
        vertices.bytes()[START..].copy_from_slice(bytemuck::cast_slice(&square(color)));
        guest.configure(options);
        let pixels = guest.picture(&scene);
        for (place, color) in [(TOP_RIGHT, color), (BOTTOM_LEFT, color), (TOP_LEFT, RED), (BOTTOM_RIGHT, GREEN)] {
            pixels.assert_at(place, lit(color), options);
        }
    }
}

#[test]
fn a_shadow_map_with_the_hosts_mesh_in_it_is_not_kept() {
    let host = Host::new(Driver::Lavapipe);
    let vertices = host.buffer(bytemuck::cast_slice(&square(RED)), BufferUsage::VERTEX_BUFFER);
    let indices = host.buffer(bytemuck::cast_slice(&[0_u16, 1, 2]), BufferUsage::INDEX_BUFFER);
    let positions = HostStream::new(vertices.raw, 4, size_of::<Vertex>() as u32, Format::R32G32B32_SFLOAT);
    let mesh = HostMesh::new(positions, indices.raw, vk::IndexType::UINT16, 3, Bounds::new(DVec3::NEG_ONE, DVec3::ONE));
    let (mut scene, mut guest) = (two_cards(), host.guest("shadows=on shadow-atlas=256 cascades=1"));
    let mut steady_share_kept = |scene: &Scene| {
        (0..2).for_each(|_| guest.frame(scene));
        guest.finish().unwrap();
        guest.measurements().unwrap().render_passes[0].kept_share
    };
    assert_eq!(steady_share_kept(&scene), 1.0);

    // SAFETY: the buffers are as described, and outlive the frames.
    let mesh = scene.add(unsafe { Mesh::from_host(&mesh) }.unwrap()).unwrap();
    let material = scene.add(matte(RED)).unwrap();
    scene.add(Instance::new(mesh, material, placement(TOP_RIGHT, 4.0))).unwrap();
    assert_eq!(steady_share_kept(&scene), 0.0);
}

#[test]
fn a_vertex_format_that_cannot_be_drawn_is_an_error() {
    let host = Host::new(Driver::Lavapipe);
    let buffer = host.buffer(&[0; 256], BufferUsage::VERTEX_BUFFER | BufferUsage::INDEX_BUFFER);
    let mut guest = host.guest("");
    for format in [Format::R32G32B32_UINT, Format::BC1_RGB_UNORM_BLOCK, Format::D32_SFLOAT, Format::from_raw(123_456)] {
        let (mut scene, bounds) = (stage(), Bounds::new(DVec3::NEG_ONE, DVec3::ONE));
        let mesh =
            HostMesh::new(HostStream::new(buffer.raw, 0, 16, format), buffer.raw, vk::IndexType::UINT16, 3, bounds);
        // SAFETY: the buffer holds all that the indices reach.
        let result = unsafe { Mesh::from_host(&mesh) }.and_then(|mesh| {
            let (mesh, material) = (scene.add(mesh)?, scene.add(matte(RED))?);
            scene.add(Instance::new(mesh, material, placement(TOP_LEFT, 3.0)))?;
            guest.try_frame(&scene, |_| {}, &mut |_| {})
        });
        assert!(matches!(result, Err(tilelight::Error::InvalidInput(_))), "{format:?}: {result:?}");
    }
}

#[test]
fn the_hosts_image_view_is_sampled_without_a_copy() {
    let host = Host::new(Driver::Lavapipe);
    let image = host.image(Format::R16G16B16A16_SFLOAT, [4, 4], Usage::SAMPLED | Usage::TRANSFER_DST);
    let mut scene = stage();
    // SAFETY: the view is filterable, is made ready before each frame, and is dropped after the guest.
    let texture = scene.add(unsafe { Texture::from_host(image.view) }).unwrap();
    add_card(&mut scene, textured(texture), TOP_LEFT, 3.0);

    let (mut guest, mut state) = (host.guest(""), ImageState::ACQUIRED);
    for color in [BLUE, GREEN] {
        host.submit(|commands| {
            let cleared = host.clear(commands, &image, state, color.extend(1.0).into());
            state = ImageState::SAMPLED;
            host.transition(commands, image.raw, vk::ImageAspectFlags::COLOR, cleared, state);
        });
        guest.picture(&scene).assert_at(TOP_LEFT, lit(color), "from the host's view");
    }
}

/// An off-centre perspective matrix whose depth is `near_depth` at a distance of 1 and `1 - near_depth` at `far`.
fn off_centre(near_depth: f32, far: f32) -> Mat4 {
    let slope = (2.0 * near_depth - 1.0) / (1.0 - far.recip());
    Mat4::from_cols(Vec4::X * 2.0, Vec4::Y * -1.5, Vec4::new(0.3, -0.2, slope - near_depth, -1.0), Vec4::Z * slope)
}

#[test]
fn the_hosts_projection_places_clips_and_lights_as_its_matrix_says() {
    let host = Host::new(Driver::Lavapipe);
    let mut guest = host.guest("show=diffuse");
    guest.retarget(Format::R16G16B16A16_SFLOAT, [129, 129]).unwrap();
    for (near_depth, far) in [(0.0, 6.0), (1.0, 6.0), (1.0, f32::INFINITY), (0.0, f32::INFINITY)] {
        let (matrix, mut scene) = (off_centre(near_depth, far), tilelight::Scene::new());
        scene.add(Camera::new(DVec3::ZERO, DQuat::IDENTITY, Projection::Matrix(matrix))).unwrap();
        let (quad, material) = (scene.add(builtin::quad()).unwrap(), scene.add(matte(GREEN)).unwrap());
        let centres = [Vec3::new(-0.5, 0.9, -3.0), Vec3::new(3.0, -2.0, -8.0), Vec3::new(0.2, 0.2, -0.8)];
        for centre in centres {
            // Each has a lamp of its own, half its distance in front, that gives it an irradiance of π.
            let (place, height) = (centre.as_dvec3(), -centre.z / 2.0);
            let size = DAffine3::from_scale(DVec3::splat(0.05 * place.length()));
            scene.add(Instance::new(quad, material, DAffine3::from_translation(place) * size)).unwrap();
            let (range, lamp) = (1.5 * height, place + DVec3::Z * f64::from(height));
            let intensity = std::f32::consts::PI * height * height / (1.0 - (height / range).powi(4));
            scene.add(Light::point(lamp, Vec3::splat(intensity), range).with_cone(Vec3::NEG_Z, 0.1, 0.2)).unwrap();
        }
        let pixels = guest.picture(&scene);
        for centre in centres {
            let ndc = matrix.project_point3(centre);
            let expected = if (0.0..=1.0).contains(&ndc.z) { 0.96 * GREEN } else { Vec3::ZERO };
            pixels.assert_at([ndc.x, -ndc.y], expected, &format!("{centre} with {near_depth} near and far at {far}"));
        }
    }
}

/// The library keeps the last pose of its own meshes, so one of those is the measure for the host's.
#[test]
fn a_mesh_that_the_host_skins_is_blurred_as_one_of_the_scenes_is() {
    const INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];
    let pose = |shift: f32| square(Vec3::ONE).map(|vertex| Vec3::from(vertex.position) + shift * Vec3::X);
    let (host, poses) = (Host::new(Driver::SwiftShader), [pose(-0.8), pose(0.0)]);
    let vertices = host.buffer(bytemuck::cast_slice(&poses), BufferUsage::VERTEX_BUFFER);
    let indices = host.buffer(bytemuck::cast_slice(&INDICES), BufferUsage::INDEX_BUFFER);
    let stream = |pose: u64| HostStream::new(vertices.raw, 48 * pose, 12, Format::R32G32B32_SFLOAT);
    let bounds = Bounds::new(DVec3::NEG_ONE, DVec3::ONE);
    let hosts = |previous_positions| {
        let mut mesh = HostMesh::new(stream(1), indices.raw, vk::IndexType::UINT32, 6, bounds);
        mesh.previous_positions = previous_positions;
        // SAFETY: the buffers are as described, and are dropped after the guest.
        unsafe { Mesh::from_host(&mesh) }
    };

    let mut guest = host.guest("motion-blur=on");
    let mut picture = |[first, second]: [Mesh; 2], is_cut| {
        let mut scene = stage();
        let (mesh, red) = (scene.add(first).unwrap(), scene.add(matte(RED)).unwrap());
        scene.add(Instance::new(mesh, red, placement([0.0; 2], 4.0))).unwrap();
        guest.frame(&scene);
        scene.update(mesh, |mesh| *mesh = second).unwrap();
        guest.try_frame(&scene, |frame| frame.cut = is_cut, &mut |_| {}).unwrap();
        guest.pixels()
    };
    let blurred = picture(poses.map(|pose| Mesh::new(pose.into(), INDICES.into())), false);
    let sharp = picture([None; 2].map(|previous| hosts(previous).unwrap()), false);
    assert!(blurred.difference_from(&sharp) > 0.5);
    let skinned = || [None, Some(stream(0))].map(|previous| hosts(previous).unwrap());
    assert_eq!(picture(skinned(), false).difference_from(&blurred), 0.0);
    assert_eq!(picture(skinned(), true).difference_from(&sharp), 0.0);

    let error = hosts(Some(HostStream::new(vertices.raw, 0, 16, Format::R32G32B32_SFLOAT))).unwrap_err();
    assert!(error.to_string().contains("previous positions differ"), "{error}");
}
