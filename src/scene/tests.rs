use glam::{DAffine3, DVec3, Vec3};

use super::*;

fn lamp() -> Light {
    Light::point(DVec3::ZERO, Vec3::ONE, 1.0)
}

#[test]
fn a_handle_from_another_scene_is_refused_by_every_call() {
    let [(mut ours, (mesh, ..)), (_, (other_mesh, material, light, camera))] = [(); 2].map(|()| {
        let (mut scene, camera) = (Scene::new(), Camera::look_at(DVec3::Z, DVec3::ZERO));
        let (mesh, material) = (scene.add(builtin::quad()).unwrap(), scene.add(Material::default()).unwrap());
        let handles = (mesh, material, scene.add(lamp()).unwrap(), scene.add(camera).unwrap());
        (scene, handles)
    });
    assert_eq!(mesh.index(), other_mesh.index());
    assert_eq!(ours.get(light), Err(Error::StaleHandle("light")));
    assert_eq!(ours.set(light, lamp()), Err(Error::StaleHandle("light")));
    assert_eq!(ours.remove(light), Err(Error::StaleHandle("light")));
    assert_eq!(ours.use_camera(camera), Err(Error::StaleHandle("camera")));
    assert_eq!(ours.add(Instance::new(mesh, material, DAffine3::IDENTITY)), Err(Error::StaleHandle("material")));
    assert_eq!((ours.count::<Light>(), ours.count::<Instance>()), (1, 0));
}

#[test]
fn a_clone_takes_the_handles_from_before_it_was_made_and_no_later_ones() {
    let mut original = Scene::new();
    let earlier = original.add(lamp()).unwrap();
    let mut clone = original.clone();
    let [in_original, in_clone] = [&mut original, &mut clone].map(|scene| scene.add(lamp()).unwrap());
    assert!(clone.remove(earlier).is_ok() && original.get(earlier).is_ok());
    assert!(clone.get(in_original).is_err() && original.get(in_clone).is_err());
}

#[test]
fn a_handle_stays_stale_when_its_slot_is_used_again() {
    let mut scene = Scene::new();
    let removed = scene.add(lamp()).unwrap();
    scene.remove(removed).unwrap();
    assert!(scene.get(removed).is_err() && scene.remove(removed).is_err());
    assert_eq!(scene.add(lamp()).unwrap().index(), removed.index());
    assert!(scene.get(removed).is_err());
}
