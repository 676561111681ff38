//! A scene in which every kind of upload and of motion happens, in a seeded order.

use std::sync::Arc;

use proptest::{
    prelude::RngExt,
    test_runner::{RngAlgorithm, TestRng},
};
use tilelight::{
    Scene,
    glam::{DQuat, DVec3, Vec3},
    scene::*,
};

use super::scenes::*;

pub struct Changing {
    pub scene: Scene,
    pub random: TestRng,
    camera: Handle<Camera>,
    lamp: Handle<Light>,
    texture: Handle<Texture>,
    /// The first has the texture, and is cut out by it.
    cards: Vec<Handle<Instance>>,
    skies: [Arc<Environment>; 2],
}

impl Changing {
    pub fn new(seed: u8) -> Self {
        let mut scene = stage();
        let camera = scene.active_camera().unwrap();
        let texture = scene.add(flat_texture(GREEN, 8)).unwrap();
        let mut cut_out = textured(texture);
        cut_out.alpha = AlphaMode::Mask(0.5);
        let cards = [(cut_out, TOP_LEFT, 3.0), (matte(RED), [0.0; 2], 5.0), (matte(BLUE), [0.2, -0.3], 4.0)];
        let cards = cards.map(|(material, place, distance)| add_card(&mut scene, material, place, distance)).into();
        let lamp = Light::point(DVec3::new(0.4, -0.4, -2.0), Vec3::splat(20.0), 8.0).with_cone(Vec3::NEG_Z, 0.5, 0.7);
        let lamp = scene.add(lamp).unwrap();
        let skies = [RED, BLUE].map(|color| Arc::new(Environment::new(1, 1, vec![color]).unwrap()));
        scene.set_environment(Some(skies[0].clone()));
        Self {
            scene,
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            camera,
            lamp,
            texture,
            cards,
            skies,
        }
    }

    /// Makes a few changes, none of which changes the passes of a frame.
    pub fn change(&mut self) {
        (0..self.random.random_range(0..4)).for_each(|_| self.change_one_thing().unwrap());
    }

    fn change_one_thing(&mut self) -> tilelight::Result<()> {
        let Self { scene, random, cards, .. } = self;
        let color = Vec3::from_array([(); 3].map(|()| random.random_range(0.1..0.9)));
        let step = (color - 0.5).with_z(0.0) * 0.4;
        let card = cards[random.random_range(0..cards.len())];
        let Instance { mesh, material, .. } = *scene.get(card)?;
        match random.random_range(0..13) {
            0 | 1 => scene.update(card, |card| card.world_from_object.translation += step.as_dvec3()),
            2 | 3 => scene.update(mesh, |mesh| mesh.positions.iter_mut().for_each(|position| *position += step)),
            4 => scene.update(material, |material| material.base_color = color.extend(1.0)),
            5 => scene.set(self.texture, flat_texture(color, 8)),
            6 => scene.set(self.texture, flat_texture(color, random.random_range(8..32))),
            7 => scene.update(self.camera, |camera| camera.rotation *= DQuat::from_rotation_z(step.x.into())),
            8 => scene.update(self.lamp, |lamp| lamp.position += step.as_dvec3()),
            9 => {
                scene.set_environment(Some(self.skies[random.random_range(0..2)].clone()));
                Ok(())
            }
            10 => {
                let distance = random.random_range(3.0..7.0);
                cards.push(add_card(scene, matte(color), [4.0 * step.x, 4.0 * step.y], distance));
                Ok(())
            }
            11 if cards.len() > 3 => {
                let Instance { mesh, material, .. } = scene.remove(cards.pop().unwrap())?;
                scene.remove(mesh).and(scene.remove(material).map(drop))
            }
            // These outgrow the tables of instances and materials, far out of sight.
            _ => {
                (0..scene.count::<Instance>().min(20)).for_each(|_| _ = add_card(scene, matte(color), [50.0; 2], 4.0));
                Ok(())
            }
        }
    }
}
