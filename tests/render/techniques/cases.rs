//! The scenes that break renderers, each with its ray-cast pictures.

use std::{f32::consts::FRAC_PI_2, f64::consts::PI, sync::LazyLock};

use tilelight::{
    config::Brdf,
    glam::{DAffine3, DQuat, DVec3, Mat4, Vec3, Vec4, dvec3, vec3, vec4},
    scene::{Light, Material, Projection, builtin},
};

use crate::{
    caster::Caster,
    scenes::*,
    support::{Image, Mask, Stage, at, with},
};

pub struct Case {
    pub name: &'static str,
    pub stage: Stage,
    pub interior: Mask,
    pub ggx: Image,
    pub blinn_phong: Image,
}

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let usual = [cameras(), scales(), lights(), geometry()].into_iter().flatten();
    let cast = |(name, stage, size): (_, Stage, _)| {
        let caster = Caster::new(&stage);
        let (interior, ggx) = (caster.interior(size), caster.render(size));
        let blinn_phong = caster.brdf(Brdf::BlinnPhong).render(size);
        assert!(2 * interior.count() > ggx.pixels.len(), "{name} is mostly silhouettes");
        assert!(name == NO_MESHES || ggx.mean().max_element() > 0.01, "{name} is too dark to prove anything");
        Case { name, stage, interior, ggx, blinn_phong }
    };
    usual.map(|(name, stage)| (name, stage, SIZE)).chain(sizes()).map(cast).collect()
});

pub const HUNDREDS_OF_LIGHTS: &str = "hundreds of lights on a pixel";
/// How many lights reach each pixel in [`HUNDREDS_OF_LIGHTS`].
pub const CROWDED_LIGHTS: usize = 400;
const NO_MESHES: &str = "no meshes";

type Named = Vec<(&'static str, Stage)>;

fn seen_through(stage: Stage, projection: Projection) -> Stage {
    with(stage, |stage| _ = stage.camera(camera(projection)))
}

fn cameras() -> Named {
    let matrix = |z: Vec4, w: Vec4, scale: f32| {
        Projection::Matrix(Mat4::from_cols(Vec4::X * scale / 1.5, Vec4::Y * -scale, z, w))
    };
    let (near, far) = (0.5, 9.0);
    let depth_slope = far / (near - far);
    [
        ("no far plane", perspective(0.05, f64::INFINITY)),
        ("planes that cut the scene", perspective(4.2, 7.5)),
        ("a very wide view", Projection::Perspective { yfov: 2.3, near: 1e-4, far: 1e6 }),
        ("orthographic", Projection::Orthographic { half_height: 2.5, near: 0.0, far: 20.0 }),
        ("orthographic from behind the eye", Projection::Orthographic { half_height: 3.5, near: -5.0, far: 7.0 }),
        ("a host's off-centre matrix", matrix(vec4(0.3, -0.2, depth_slope, -1.0), Vec4::Z * near * depth_slope, 2.0)),
        ("a host's reversed, endless matrix", matrix(Vec4::NEG_W, Vec4::Z * near, 2.0)),
        ("a host's orthographic matrix", matrix(Vec4::Z * -0.05, vec4(0.2, 0.1, 0.0, 1.0), 0.4)),
    ]
    .map(|(name, projection)| (name, seen_through(yard(), projection)))
    .into()
}

fn scales() -> Named {
    vec![
        ("millimetres", transformed(&yard(), 1e-3, DVec3::ZERO)),
        ("kilometres", transformed(&yard(), 1e3, DVec3::ZERO)),
        ("kilometres from the origin", transformed(&yard(), 1.0, dvec3(412_345.6, 7_890.1, -98_765.4))),
    ]
}

fn lights() -> Named {
    let lamp = |position, candela: f32, range| Light::point(position, vec3(1.0, 0.8, 0.6) * candela, range);
    let one = |light| yard_lit_by([light]);
    let overhead = lamp(dvec3(0.0, 2.0, 1.0), 10.0, 7.0);
    let ahead = vec3(-0.1, -0.4, -1.0);
    let endless =
        [lamp(dvec3(-2.0, 3.0, 1.0), 9.0, f32::INFINITY), with(lamps()[2], |spot| spot.range = f32::INFINITY)];
    vec![
        ("the camera inside a light", one(lamp(EYE + dvec3(0.3, 0.2, -0.8), 30.0, 8.0))),
        ("a light at the eye", one(lamp(EYE, 40.0, 9.0))),
        ("a light behind the camera", one(lamp(EYE + dvec3(1.0, 0.5, 3.0), 120.0, 11.0))),
        ("the camera inside a spot", one(lamp(EYE + dvec3(0.1, 0.5, 1.0), 90.0, 12.0).with_cone(ahead, 0.2, 0.45))),
        ("a spot that faces the camera", one(lamp(dvec3(0.0, 2.0, -3.0), 90.0, 12.0).with_cone(Vec3::Z, 0.4, 0.8))),
        ("a volume cut by the near plane", seen_through(one(lamp(DVec3::Y, 5.0, 4.0)), perspective(3.0, 50.0))),
        ("a range past the far plane", seen_through(one(lamp(3.0 * DVec3::Y, 15.0, 30.0)), perspective(0.1, 8.0))),
        (
            "a light past the far plane",
            seen_through(one(lamp(dvec3(0.0, 3.0, -4.0), 60.0, 7.0)), perspective(0.1, 8.0)),
        ),
        ("no range", yard_lit_by(endless)),
        ("a spot nearly 180 degrees wide", one(overhead.with_cone(vec3(1.0, -0.4, 0.0), 1.4, 1.565))),
        ("a spot 180 degrees wide", one(overhead.with_cone(vec3(-1.0, -0.2, 0.3), 1.2, FRAC_PI_2))),
        ("a narrow spot", one(lamp(dvec3(0.0, 9.0, 2.0), 900.0, 12.0).with_cone(Vec3::NEG_Y, 0.05, 0.12))),
        ("many small lights", yard_lit_by(swarm(60, [dvec3(-4.0, 0.3, -4.0), dvec3(4.0, 0.7, 4.0)], 0.6, 1.1))),
        (
            HUNDREDS_OF_LIGHTS,
            yard_lit_by(swarm(CROWDED_LIGHTS, [dvec3(-1.0, 2.0, 0.0), dvec3(1.0, 3.0, 2.0)], 0.08, 6.0)),
        ),
        ("no lights", with(bare_yard(), add_boards)),
    ]
}

fn geometry() -> Named {
    let paint = || plastic(vec3(0.3, 0.7, 0.4), 0.4);
    let two_sided = || with(paint(), |material| material.double_sided = true);
    let stretched =
        |scale, position| DAffine3::from_scale_rotation_translation(scale, DQuat::from_rotation_z(0.5), position);
    let turned_away = |x: f64| at(dvec3(x, 1.0, 1.5), 0.9) * DAffine3::from_rotation_y(PI - 0.4);
    let mirror = DAffine3::from_scale(dvec3(-1.0, 1.0, 1.0));
    let lit_floor = || {
        let mut stage = Stage::default();
        stage.floor(Material::default(), 1.0);
        stage.lights(lamps().into_iter().chain([Light::point(EYE + DVec3::X, Vec3::splat(25.0), 12.0)]));
        stage.camera(camera(perspective(0.05, 50.0)));
        stage
    };

    let mut mirrored = lit_floor();
    let (ball, material) = (mirrored.put(builtin::sphere()), mirrored.put(paint()));
    // One mesh and material, so that mirrored and plain instances could share a draw.
    for (scale, x) in [(dvec3(-1.3, 0.4, 0.8), -2.2), (dvec3(0.4, 1.4, 0.9), 0.0), (dvec3(-1.0, -0.5, 1.5), 2.2)] {
        mirrored.put(tilelight::scene::Instance::new(ball, material, stretched(scale, dvec3(x, 1.0, 1.0))));
    }

    let mut back_faces = lit_floor();
    back_faces.quad(two_sided(), turned_away(-2.0));
    back_faces.quad(paint(), turned_away(0.0));
    back_faces.quad(two_sided(), turned_away(2.0) * mirror);
    back_faces.object(builtin::sphere(), two_sided(), at(DVec3::ZERO, 7.0));

    let mut flat = lit_floor();
    let bare_cube = || with(builtin::cube(), |mesh| mesh.normals.clear());
    flat.object(bare_cube(), paint(), stretched(DVec3::ONE, dvec3(-1.6, 1.0, 0.0)));
    flat.object(bare_cube(), paint(), stretched(dvec3(-1.0, 0.5, 1.0), dvec3(1.6, 1.0, 0.0)));

    vec![
        ("mirrored and unevenly scaled", mirrored),
        ("back faces", back_faces),
        ("no normals", flat),
        ("emission, unlit, vertex colours and a cut-out", with(yard(), add_boards)),
        (NO_MESHES, with(easel(), |stage| stage.lights(lamps()))),
    ]
}

fn sizes() -> [(&'static str, Stage, [u32; 2]); 3] {
    let mut wall = easel();
    wall.quad(Material::default(), at(dvec3(0.3, 0.0, 0.0), 90.0));
    wall.lights(lamps());
    [("odd sizes", yard(), [67, 41]), ("one row", wall.clone(), [5, 1]), ("one pixel", wall, [1, 1])]
}
