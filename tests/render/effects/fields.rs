//! A ray-marched ball against the ray caster's picture of a mesh in its place.

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    scene::{Camera, Light, Material, builtin},
};

use super::props::*;
use crate::{caster::Caster, support::*};

#[test]
fn a_field_is_lit_cut_and_shadowed_like_a_mesh_and_changes_between_frames() {
    let mut base = Stage::default();
    base.floor(grey(), 5.0);
    base.object(builtin::cube(), grey(), at(dvec3(0.9, 0.4, 0.5), 0.4));
    base.put(Light::directional(vec3(-0.7, -0.6, -0.2), Vec3::splat(2.0)));
    base.put(Light::point(dvec3(-1.0, 3.5, 2.0), Vec3::splat(12.0), 15.0));
    let place =
        at(dvec3(0.0, 0.7, 0.0), 1.4) * DAffine3::from_rotation_y(0.6) * DAffine3::from_scale(dvec3(1.0, 1.0, -0.8));

    let (mut marched, mut rig) = (base.clone(), Rig::new(SIZE));
    let field = marched.put(ball_field(Vec3::ZERO, 0.1, Vec3::ONE));
    marched.object(
        builtin::cube(),
        with(Material::new(Vec3::ONE, 0.0, 0.6), |it| it.distance_field = Some(field)),
        place,
    );
    // Anisotropy is for materials' textures: it must leave the field's distances as they are.
    rig.configure("shadows=on anisotropy=8");
    for (name, center, color, eye) in [
        ("field", Vec3::ZERO, vec3(0.2, 0.7, 0.3), dvec3(1.0, 2.8, 4.0)),
        ("changed field", vec3(-0.2, 0.2, 0.1), vec3(0.8, 0.3, 0.1), dvec3(1.0, 2.8, 4.0)),
        (
            "eye inside the field's cube",
            vec3(-0.2, -0.2, 0.2),
            Vec3::ONE,
            place.transform_point3(dvec3(0.9, 0.9, -0.9)),
        ),
    ] {
        marched.set(field, ball_field(center, 0.65, color)).unwrap();
        let mut meshed = base.clone();
        let ball = meshed.object(builtin::sphere(), Material::new(color, 0.0, 0.6), place * at(center.into(), 0.65));
        for stage in [&mut marched, &mut meshed] {
            stage.camera(Camera::look_at(eye, dvec3(0.0, 0.5, 0.0)));
        }
        let (ours, caster) = (rig.frame(&marched), Caster::new(&meshed).with_shadows());
        let (truth, interior) = (caster.render(SIZE), caster.interior(SIZE));
        let on_ball = caster.map(SIZE, |it| DVec3::splat(f64::from(it.instance == ball))).select(|it| it.x > 0.0);
        assert_close(name, &ours, &truth, &on_ball.and(&interior), 0.04);

        meshed.update(ball, |it| it.casts_shadow = false).unwrap();
        let around = (!&on_ball).and(&interior);
        let without = Caster::new(&meshed).with_shadows().render(SIZE).error(&truth, &around);
        assert_at_most(&format!("{name}: shadow"), ours.error(&truth, &around) / without, 0.3, [&ours, &truth]);
    }
}
