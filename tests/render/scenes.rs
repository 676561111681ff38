//! Scenes that several tests use.

use tilelight::{
    glam::{DAffine3, DQuat, DVec3, Vec2, Vec3, Vec4, dvec3, vec3},
    scene::{AlphaMode, Camera, Instance, Light, Material, Mesh, Projection, builtin},
};

use crate::support::{Stage, at, unlit, with};

pub const SIZE: [u32; 2] = [96, 64];
pub const EYE: DVec3 = dvec3(0.4, 2.2, 5.5);

pub fn plastic(color: Vec3, roughness: f32) -> Material {
    Material::new(color, 0.0, roughness)
}

pub fn perspective(near: f64, far: f64) -> Projection {
    Projection::Perspective { yfov: 0.9, near, far }
}

/// The view of the [`yard`].
pub fn camera(projection: Projection) -> Camera {
    with(Camera::look_at(EYE, dvec3(0.0, 0.6, 0.0)), |camera| camera.projection = projection)
}

/// A floor with a plastic ball, a metal ball and a half-metal block on it, and sky behind. It has no lights.
pub fn bare_yard() -> Stage {
    let mut stage = Stage::default();
    stage.floor(plastic(vec3(0.6, 0.55, 0.5), 0.6), 6.0);
    stage.object(builtin::sphere(), plastic(vec3(0.8, 0.15, 0.1), 0.35), at(dvec3(-1.7, 0.9, 0.3), 0.9));
    stage.object(builtin::sphere(), Material::new(vec3(0.95, 0.75, 0.35), 1.0, 0.45), at(dvec3(1.6, 0.8, 0.8), 0.8));
    let block = at(dvec3(0.0, 0.7, -1.5), 0.7) * DAffine3::from_rotation_y(0.6);
    stage.object(builtin::cube(), Material::new(vec3(0.2, 0.4, 0.8), 0.4, 0.8), block);
    stage.camera(camera(perspective(0.05, f64::INFINITY)));
    stage
}

/// Two points, a spot and a sun, of like weight in the [`yard`].
pub fn lamps() -> [Light; 4] {
    [
        Light::point(dvec3(-0.6, 1.5, 2.0), vec3(6.0, 4.0, 2.0), 3.5),
        Light::point(dvec3(2.5, 1.8, -1.5), vec3(2.0, 5.0, 9.0), 4.0),
        Light::point(dvec3(-3.0, 3.5, -1.0), vec3(12.0, 25.0, 12.0), 8.0).with_cone(vec3(0.5, -1.0, 0.2), 0.3, 0.6),
        Light::directional(vec3(0.4, -1.0, -0.5), vec3(0.4, 0.35, 0.3)),
    ]
}

pub fn yard_lit_by(lights: impl IntoIterator<Item = Light>) -> Stage {
    with(bare_yard(), |stage| stage.lights(lights))
}

pub fn yard() -> Stage {
    yard_lit_by(lamps())
}

/// Adds four boards to a yard: one emissive, one unlit, one with vertex colours and one cut out by them.
pub fn add_boards(stage: &mut Stage) {
    let place = |x: f64| at(dvec3(x, 1.7, -3.0), 0.9);
    let corners = [vec3(1.0, 0.1, 0.1).extend(0.0), Vec4::ONE, vec3(0.1, 1.0, 0.1).extend(0.3), Vec4::Z + Vec4::W];
    let painted = with(builtin::quad(), |mesh| mesh.colors = corners.to_vec());
    stage.quad(with(plastic(Vec3::splat(0.5), 0.5), |material| material.emissive = vec3(0.1, 0.9, 0.4)), place(-3.0));
    stage.quad(unlit(vec3(0.7, 0.2, 0.6)), place(-1.0));
    stage.object(painted.clone(), Material::default(), place(1.0));
    stage.object(painted, with(Material::default(), |material| material.alpha = AlphaMode::Mask(0.5)), place(3.0));
}

/// The same picture from a scene that is `scale` times the size and moved by `offset`.
pub fn transformed(stage: &Stage, scale: f64, offset: DVec3) -> Stage {
    let (mut moved, change) = (stage.clone(), at(offset, scale));
    for (handle, instance) in stage.iter::<Instance>() {
        moved.update(handle, |moved| moved.world_from_object = change * instance.world_from_object).unwrap();
    }
    for (handle, &light) in stage.iter::<Light>().filter(|(_, light)| light.range.is_finite()) {
        let moved_light = with(light, |light| {
            light.position = change.transform_point3(light.position);
            light.range *= scale as f32;
            light.intensity *= (scale * scale) as f32;
        });
        moved.set(handle, moved_light).unwrap();
    }
    let seen_by = stage.get(stage.active_camera().unwrap()).unwrap();
    let Projection::Perspective { yfov, near, far } = seen_by.projection else { panic!("not a perspective") };
    let projection = Projection::Perspective { yfov, near: near * scale, far: far * scale };
    moved.camera(Camera::new(change.transform_point3(seen_by.position), seen_by.rotation, projection));
    moved
}

/// An empty stage seen along -Z by parallel rays, with y from -1 to 1.
pub fn easel() -> Stage {
    let projection = Projection::Orthographic { half_height: 1.0, near: 1.0, far: 9.0 };
    with(Stage::default(), |stage| _ = stage.camera(Camera::new(5.0 * DVec3::Z, DQuat::IDENTITY, projection)))
}

/// The place of a [`builtin::quad`] as cell `index` of a square grid that fills a square [`easel`].
pub fn cell(index: usize, side: usize) -> DAffine3 {
    let middle = |step: usize| (2 * step + 1) as f64 / side as f64 - 1.0;
    at(dvec3(middle(index % side), -middle(index / side), 0.0), 1.0 / side as f64)
}

/// A quad whose texture coordinates are multiplied by `repeats`.
pub fn tiled_quad(repeats: f32) -> Mesh {
    with(builtin::quad(), |mesh| mesh.uvs[0].iter_mut().for_each(|uv: &mut Vec2| *uv *= repeats))
}

/// Point `index` of a sequence that fills the unit cube evenly.
pub fn spread(index: usize) -> DVec3 {
    (0.5 + index as f64 * dvec3(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902)).fract()
}

/// Coloured point lights, from `low` to `high`.
pub fn swarm(count: usize, [low, high]: [DVec3; 2], candela: f32, range: f32) -> impl Iterator<Item = Light> {
    let color = move |index: usize| (0.2 + spread(7 * index + 3).as_vec3()) * candela;
    (0..count).map(move |index| Light::point(low + (high - low) * spread(index), color(index), range))
}
