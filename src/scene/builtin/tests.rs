use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3, Vec3, dvec3};

use super::{random::Random, *};
use crate::{
    Config,
    scene::{
        AlphaMode, CustomPass, Instance, Lens, Light, LightKind, Material, Mesh, Particles, Probe, Texels, Texture,
    },
};

fn items<T: crate::scene::Item>(scene: &Scene) -> Vec<T> {
    scene.iter::<T>().map(|(_, item)| item.clone()).collect()
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [usize; 3]> {
    mesh.indices.chunks_exact(3).map(|corners| std::array::from_fn(|i| corners[i] as usize))
}

fn world_triangles(scene: &Scene) -> Vec<[DVec3; 3]> {
    let placed = scene.iter::<Instance>().flat_map(|(_, instance)| {
        let mesh = scene.get(instance.mesh).unwrap();
        let corner = move |index: usize| instance.world_from_object.transform_point3(mesh.positions[index].as_dvec3());
        triangles(mesh).map(move |corners| corners.map(corner))
    });
    placed.collect()
}

/// The distance along a ray to the front of a triangle.
fn hit(origin: DVec3, direction: DVec3, corners: &[DVec3; 3]) -> Option<f64> {
    let [a, b, c] = corners.map(|corner| corner - origin);
    let normal = (b - a).cross(c - a);
    let inside = [(a, b), (b, c), (c, a)].iter().all(|(from, to)| from.cross(*to).dot(direction) <= 0.0);
    (inside && normal.dot(a) < 0.0).then(|| normal.dot(a) / normal.dot(direction))
}

fn reaching(scene: &Scene, point: DVec3) -> impl Iterator<Item = &Light> {
    scene
        .iter::<Light>()
        .map(|(_, light)| light)
        .filter(move |light| light.position.distance(point) < light.range.into())
}

#[test]
fn names_load_in_any_case_and_others_are_refused() {
    for name in NAMES {
        let (first, second) = (load(name).unwrap(), load(&name.to_uppercase()).unwrap());
        assert!(first.scene.active_camera().is_some());
        assert_eq!(world_triangles(&first.scene), world_triangles(&second.scene));
        assert_eq!(items::<Light>(&first.scene), items(&second.scene));
        first.options.iter().for_each(|(key, value)| Config::default().set(key, value).unwrap());
    }
    assert_eq!(items::<Light>(&load("Default").unwrap().scene), items(&load(NAMES[0]).unwrap().scene));
    let Err(Error::InvalidInput(message)) = load("nothing") else { panic!("an unknown name loaded") };
    assert!(NAMES.iter().all(|name| message.contains(name)), "{message}");
}

#[test]
fn every_triangle_faces_the_way_of_its_normals() {
    let meshes = NAMES.iter().flat_map(|name| items::<Mesh>(&load(name).unwrap().scene));
    for mesh in meshes.filter(|mesh| !mesh.normals.is_empty()) {
        assert!(mesh.normals.iter().all(|normal| normal.is_normalized()), "{}", mesh.name);
        for corners in triangles(&mesh) {
            let [a, b, c] = corners.map(|index| mesh.positions[index]);
            let facing = (b - a).cross(c - a).normalize();
            assert!(corners.iter().all(|&index| mesh.normals[index].dot(facing) > 0.5), "{} at {a}", mesh.name);
        }
    }
}

#[test]
fn shapes_have_their_stated_size() {
    let volume = |mesh: Mesh| {
        let corners = triangles(&mesh).map(|corners| corners.map(|index| mesh.positions[index].as_dvec3()));
        corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum::<f64>()
    };
    assert!((volume(cube()) - 8.0).abs() < 1e-9);
    assert!((volume(sphere()) / (4.0 / 3.0 * PI) - 1.0).abs() < 0.01);
    assert_eq!((quad().bounds().min, quad().bounds().max), (dvec3(-1.0, -1.0, 0.0), dvec3(1.0, 1.0, 0.0)));
}

#[test]
fn about_ten_of_the_halls_1024_lights_reach_a_pixel() {
    let scene = load("lights").unwrap().scene;
    assert_eq!(scene.count::<Light>(), 1024);
    let triangles = world_triangles(&scene);
    assert!(triangles.len() < 100_000, "{} triangles", triangles.len());
    let camera = scene.get(scene.active_camera().unwrap()).unwrap();
    let lens = Lens::new(&camera.projection, 16.0 / 9.0);
    let counts = (0..16 * 9).map(|pixel| {
        let ndc = (DVec2::new((pixel % 16).into(), (pixel / 16).into()) + 0.5) / DVec2::new(8.0, 4.5) - 1.0;
        let direction = camera.rotation * lens.unproject(ndc, 1.0);
        let hits = triangles.iter().filter_map(|corners| hit(camera.position, direction, corners));
        reaching(&scene, camera.position + direction * hits.reduce(f64::min).expect("the hall has a hole")).count()
    });
    let mean = counts.sum::<usize>() as f64 / (16.0 * 9.0);
    assert!((8.0..13.0).contains(&mean), "{mean} lights reach a pixel");
}

#[test]
fn motion_depends_on_time_alone_and_passes_over_removed_items() {
    let Builtin { mut scene, motion, .. } = load("lights").unwrap();
    let start = items::<Light>(&scene);
    motion.apply(&mut scene, 1.0).unwrap();
    assert!(items::<Light>(&scene).iter().zip(&start).all(|(now, before)| now.position != before.position));
    let (first, _) = scene.iter::<Light>().next().unwrap();
    scene.remove(first).unwrap();
    motion.apply(&mut scene, 0.0).unwrap();
    assert_eq!(items::<Light>(&scene), start[1..]);
    assert!(motion.apply(&mut scene, f64::NAN).is_err());
}

#[test]
fn the_showcase_uses_every_feature_and_moves() {
    let Builtin { mut scene, motion, .. } = load("showcase").unwrap();
    let features: [fn(&Material) -> bool; 6] = [
        |material| material.fresnel.is_some(),
        |material| material.mask.is_some(),
        |material| material.distance_field.is_some(),
        |material| material.alpha == AlphaMode::Blend,
        |material| matches!(material.alpha, AlphaMode::Mask(_)),
        |material| material.emissive != Vec3::ZERO,
    ];
    let is_used =
        |has: fn(&Material) -> bool| scene.iter::<Instance>().any(|(_, i)| has(scene.get(i.material).unwrap()));
    assert_eq!(features.map(is_used), [true; 6]);
    let shadowed: Vec<_> = items::<Light>(&scene).iter().filter(|l| l.casts_shadow).map(|l| l.kind).collect();
    assert!(matches!(shadowed[..], [LightKind::Directional, LightKind::Point, LightKind::Spot { .. }, ..]));
    assert!(scene.environment().is_some() && scene.count::<CustomPass>() == 2);
    assert!(scene.iter::<Mesh>().any(|(_, mesh)| !mesh.materials.is_empty()));

    for seconds in [-3.3, 0.7, 1.9, 4.2, 1e9] {
        let before = (items::<Probe>(&scene), items::<Particles>(&scene), items::<Texture>(&scene));
        motion.apply(&mut scene, seconds).unwrap();
        assert!(before.0 != items(&scene) && before.1 != items(&scene) && before.2 != items(&scene));
        let field = items::<Texture>(&scene).into_iter().find(Texture::is_field).unwrap();
        let (Texels::Field(texels), side) = (field.texels, field.size[0] as usize) else { unreachable!() };
        let on_border = |i: usize| [i, i / side, i / side / side].iter().any(|at| (at + 1) % side < 2);
        let inside: Vec<_> = (0..texels.len()).filter(|&i| texels[i][3].to_f32() < 0.0).collect();
        assert!(!inside.is_empty() && !inside.into_iter().any(on_border), "the field's cube cuts its surface");
    }
}

#[test]
fn scattered_lights_suit_any_shape_and_scale() {
    let shapes = [dvec3(8.0, 3.0, 20.0), dvec3(5.0, 0.0, 5.0), dvec3(5.0, 0.0, 0.0)];
    for (half_size, count) in
        shapes.into_iter().flat_map(|shape| [(shape * 1e-3, 2000), (shape * 1e3, 100), (shape, 3)])
    {
        let (mut scene, center) = (Scene::new(), DVec3::splat(1e5));
        let (mesh, material) = (scene.add(cube()).unwrap(), scene.add(Material::default()).unwrap());
        let place = DAffine3::from_translation(center) * DAffine3::from_scale(half_size);
        scene.add(Instance::new(mesh, material, place)).unwrap();
        scatter_lights(&mut scene, count, 7).unwrap();
        assert_eq!(scene.count::<Light>(), count);

        let mut random = Random(1);
        let points: Vec<_> = (0..200).map(|_| center + random.in_box(half_size)).collect();
        let mean = points.iter().map(|&point| reaching(&scene, point).count()).sum::<usize>() as f64 / 200.0;
        assert!((mean / count.min(10) as f64 - 1.0).abs() < 0.25, "{mean} of {count} reach in {half_size}");
        // The mean over both faces of a level, mid-grey sheet.
        let grey = |point: DVec3| {
            let lit = reaching(&scene, point).map(|light| {
                let to_light = light.position - point;
                let window = 1.0 - (to_light.length() / f64::from(light.range)).powi(4);
                f64::from(light.intensity.y) * window * to_light.y.abs() / 2.0 / to_light.length().powi(3)
            });
            lit.sum::<f64>() * 0.5 / PI
        };
        let mut radiances: Vec<_> = points.into_iter().map(grey).collect();
        let median = *radiances.select_nth_unstable_by(100, f64::total_cmp).1;
        assert!((0.05..0.8).contains(&median), "grey is {median} under {count} lights in {half_size}");
    }
}

#[test]
fn scattering_follows_its_seed_even_in_an_empty_scene() {
    let scattered = |count, seed| {
        let mut scene = Scene::new();
        scatter_lights(&mut scene, count, seed).map(|()| items::<Light>(&scene))
    };
    assert_eq!(scattered(20, 1).unwrap(), scattered(20, 1).unwrap());
    assert_ne!(scattered(20, 1).unwrap(), scattered(20, 2).unwrap());
    assert_eq!([0, 1].map(|count| scattered(count, 1).unwrap().len()), [0, 1]);
    assert!(scattered(usize::MAX, 1).is_err());
}
