//! Probes, in a room whose colour tells the direction that it is seen in.

use tilelight::{
    Error, Scene,
    glam::{DVec3, Vec3, dvec3, vec3},
    scene::{Bounds, Camera, Handle, Instance, Light, Material, Probe, builtin},
};

use super::props::*;
use crate::{
    caster::{Caster, Surface},
    support::*,
};

const RADIUS: f64 = 6.0;

struct Room {
    stage: Stage,
    probe: Handle<Probe>,
    ball: Handle<Instance>,
    walls: Handle<Instance>,
}

fn wide_probe(position: DVec3) -> Probe {
    Probe::new(position, Bounds::new(DVec3::splat(-2.0), DVec3::splat(2.0)))
}

fn bounce(surface: &Surface) -> DVec3 {
    (-surface.to_eye).reflect(surface.normal)
}

/// The colour of the wall that a ray from inside the room meets.
fn wall_seen(from: DVec3, direction: DVec3) -> DVec3 {
    let along = from.dot(direction);
    let distance = (along * along + RADIUS * RADIUS - from.length_squared()).sqrt() - along;
    0.5 + 0.5 * (from + distance * direction) / RADIUS
}

impl Room {
    fn new() -> Self {
        let mut stage = Stage::default();
        let dome =
            with(builtin::sphere(), |it| it.colors = it.normals.iter().map(|n| (0.5 + 0.5 * n).extend(1.0)).collect());
        let walls = stage.object(dome, with(unlit(Vec3::ONE), |it| it.double_sided = true), at(DVec3::ZERO, RADIUS));
        // The probe under test is not in the first row of their texture.
        stage.put(wide_probe(4.0 * DVec3::Y));
        let probe = stage.put(wide_probe(DVec3::ZERO));
        let ball = stage.object(builtin::sphere(), mirror(), at(DVec3::ZERO, 1.0));
        stage.update(ball, |it| it.probe = Some(probe)).unwrap();
        stage.camera(Camera::look_at(dvec3(1.3, 1.0, 2.0), DVec3::ZERO));
        Self { stage, probe, ball, walls }
    }

    /// Compares the ball's pixels for which `expected` gives a colour.
    #[track_caller]
    fn assert_reflects(
        &self,
        name: &str,
        rig: &mut Rig,
        bound: f64,
        expected: impl Fn(&Surface) -> Option<DVec3> + Sync,
    ) {
        let caster = Caster::new(&self.stage);
        let of_ball = |surface: &Surface| expected(surface).filter(|_| surface.instance == self.ball);
        let known = caster.map(SIZE, |it| of_ball(it).map_or(DVec3::ZERO, |_| DVec3::ONE)).select(|it| it.x > 0.0);
        let reference = caster.map(SIZE, |it| of_ball(it).unwrap_or_default());
        assert_close(name, &rig.frame(&self.stage), &reference, &known.and(&caster.interior(SIZE)), bound);
    }
}

#[test]
fn a_probe_sees_every_direction_from_where_it_is_now() {
    let (mut room, mut rig) = (Room::new(), Rig::new(SIZE));
    for position in [DVec3::ZERO, dvec3(3.0, -2.0, 1.0)] {
        room.stage.update(room.probe, |it| it.position = position).unwrap();
        room.assert_reflects("probe", &mut rig, 0.01, |surface| Some(wall_seen(position, bounce(surface))));
    }
}

#[test]
fn a_rough_receiver_sees_the_room_blurred() {
    let mut room = Room::new();
    let material = room.stage.get(room.ball).unwrap().material;
    room.stage.update(material, |it| it.roughness = 1.0).unwrap();
    // At roughness 1 the lobe is the cosine, whose mean direction is two thirds of its axis.
    room.assert_reflects("rough probe", &mut Rig::new(SIZE), 0.02, |surface| Some(0.5 + bounce(surface) / 3.0));
}

#[test]
fn layers_choose_what_is_drawn_into_a_probe() {
    let (mut room, mut rig) = (Room::new(), Rig::new(SIZE));
    room.stage.set_environment(environment(sky));
    rig.configure("ambient=sh exposure=0.5");
    room.stage.update(room.walls, |it| it.layers = 0b100).unwrap();
    room.stage.update(room.probe, |it| it.layers = 0b110).unwrap();
    room.assert_reflects("layer in", &mut rig, 0.01, |surface| Some(wall_seen(DVec3::ZERO, bounce(surface))));
    room.stage.update(room.probe, |it| it.layers = 0b011).unwrap();
    room.assert_reflects("layer out", &mut rig, 0.015, |surface| Some(sky(bounce(surface))));
}

#[test]
fn only_receivers_within_the_bounds_reflect_a_probe() {
    let (mut room, mut rig) = (Room::new(), Rig::new(SIZE));
    room.stage.set_environment(environment(sky));
    rig.configure("ambient=sh");
    room.stage.update(room.probe, |it| it.bounds.max.x = 0.4).unwrap();
    room.assert_reflects("probe bounds", &mut rig, 0.015, |surface| {
        Some(if surface.position.x < 0.4 { wall_seen(DVec3::ZERO, bounce(surface)) } else { sky(bounce(surface)) })
    });
    room.stage.update(room.ball, |it| it.probe = None).unwrap();
    room.assert_reflects("no receiver", &mut rig, 0.01, |surface| Some(sky(bounce(surface))));
}

#[test]
fn a_probe_shows_lights_and_distance_fields_behind_the_camera() {
    let (mut room, mut rig) = (Room::new(), Rig::new(SIZE));
    room.stage.camera(Camera::look_at(2.6 * DVec3::Z, DVec3::ZERO));
    let (field, color) = (room.stage.put(ball_field(Vec3::ZERO, 0.8, Vec3::ONE)), vec3(0.9, 0.2, 0.1));
    let glowing = with(unlit(color), |it| it.distance_field = Some(field));
    let blob = room.stage.object(builtin::cube(), glowing, at(4.5 * DVec3::Z, 1.5));
    let straight_back = |surface: &Surface| bounce(surface).z > 0.985;
    room.assert_reflects("field in probe", &mut rig, 0.01, |it| straight_back(it).then_some(color.into()));

    // Lit and seen head on from 4 away: Lambert's term, and a rough highlight of f0 ÷ 4π.
    room.stage.remove(blob).unwrap();
    room.stage.object(builtin::cube(), Material::new(color, 0.0, 1.0), at(5.0 * DVec3::Z, 1.0));
    room.stage.put(Light::point(DVec3::ZERO, Vec3::splat(16.0), 100.0));
    let lit = |surface: &Surface| (0.96 * color.as_dvec3() + 0.01) / std::f64::consts::PI * bounce(surface).z.powi(3);
    room.assert_reflects("light in probe", &mut rig, 0.02, |it| straight_back(it).then(|| lit(it)));
}

#[test]
fn a_ninth_probe_is_refused_until_one_is_removed() {
    let mut scene = Scene::new();
    let probes: Vec<_> = (0..8).map(|_| scene.add(wide_probe(DVec3::ZERO)).unwrap()).collect();
    assert!(matches!(scene.add(wide_probe(DVec3::ZERO)), Err(Error::InvalidInput(cause)) if cause.contains('8')));
    scene.set(probes[7], wide_probe(DVec3::X)).unwrap();
    scene.remove(probes[2]).unwrap();
    assert_eq!(scene.add(wide_probe(DVec3::ZERO)).unwrap().index(), 2);
}
