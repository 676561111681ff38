//! Pipelines made ahead of frames. The spy counts the driver's calls.

use std::sync::{Arc, Mutex};

use ash::vk;
use proptest::{
    prelude::RngExt,
    test_runner::{RngAlgorithm, TestRng},
};
use tilelight::{
    Config, Error, Scene,
    embed::{Hook, Measure, SceneKind, WarmUp},
    glam::{DAffine3, DVec3, Vec3},
    headless::Gpu,
    scene::*,
};

use crate::{
    common::{self, Driver},
    support::{
        Guest, Host, config,
        scenes::*,
        spy::{Fault, Spy},
    },
};

/// The pipelines that the driver has been asked for since the last call.
fn pipelines_made(spy: &Spy) -> usize {
    spy.seen().calls.remove("vkCreateGraphicsPipelines").unwrap_or(0)
}

fn plan_warm_up(guest: &mut Guest, kind: &SceneKind) -> tilelight::Result<WarmUp> {
    let config = guest.config().clone();
    guest.warm_up(&config, kind)
}

fn spot_light() -> Light {
    Light::point(DVec3::new(0.0, 0.0, -1.0), Vec3::ONE, 9.0).with_cone(Vec3::NEG_Z, 0.5, 0.7)
}

fn add_blended_card(scene: &mut Scene) {
    let mut blended = matte(BLUE);
    (blended.alpha, blended.base_color.w, blended.double_sided) = (AlphaMode::Blend, 0.5, true);
    add_card(scene, blended, TOP_RIGHT, 3.0);
}

/// A scene with the things that `wants` agrees to, all in view. With every one of them it is the sample.
fn scene_with(sky: &Arc<Environment>, mut wants: impl FnMut() -> bool) -> Scene {
    let mut scene = stage();
    let (sun, _) = scene.iter::<Light>().next().unwrap();
    scene.remove(sun).unwrap();
    let lamp = Light::point(DVec3::new(0.5, 0.5, -2.0), Vec3::ONE, 4.0);
    for mut light in [Light::directional(Vec3::NEG_Z, Vec3::ONE), spot_light(), lamp] {
        light.casts_shadow = wants();
        wants().then(|| scene.add(light).unwrap());
    }
    scene.set_environment(wants().then(|| sky.clone()));
    wants().then(|| add_extras(&mut scene));
    wants().then(|| add_blended_card(&mut scene));

    let texture = scene.add(flat_texture(GREEN, 4)).unwrap();
    let (mut cut_out, mut glass) = (textured(texture), matte(BLUE));
    (cut_out.alpha, cut_out.glow, glass.transmission) = (AlphaMode::Mask(0.5), 2.0, 0.9);
    let mut wire = Mesh::new(vec![Vec3::ZERO, Vec3::X], vec![0, 1]);
    wire.topology = Topology::Lines;
    let meshes = [builtin::quad(), wire].map(|mesh| scene.add(mesh).unwrap());
    for material in [matte(RED), cut_out, glass] {
        if wants() {
            // The sample draws no wire and mirrors one material, and yet declares every combination.
            let (mesh, mirror) =
                (meshes[usize::from(!wants())], if material.glow > 1.0 || !wants() { -1.0 } else { 1.0 });
            let place = placement(TOP_LEFT, 4.0) * DAffine3::from_scale(DVec3::new(mirror, 1.0, 1.0));
            let material = scene.add(material).unwrap();
            scene.add(Instance::new(mesh, material, place)).unwrap();
        }
    }
    scene
}

/// Options that each have a random value, as far as they go together. Of the numbers, those that are not offered in a
/// list keep their defaults.
fn random_config(random: &mut TestRng) -> Config {
    let mut config = config("shadow-atlas=256 particle-scale=0.5 vignette=0.5");
    for option in Config::OPTIONS.iter().filter(|option| !option.choices.is_empty()) {
        let mut changed = config.clone();
        changed.set(option.key, option.choices[random.random_range(0..option.choices.len())]).unwrap();
        // Showing an intermediate cuts the frame short.
        if changed.resolved().is_ok() && (option.key != "show" || random.random_bool(0.15)) {
            config = changed;
        }
    }
    config
}

/// The options are taken from their table, so a new option's passes are covered here too.
#[test]
fn after_a_warm_up_no_scene_of_its_kind_makes_a_pipeline_under_any_options() {
    // The layer would parse each of thousands of shaders, which the other tests have validated.
    let mut unvalidated = common::options(Driver::Mock);
    unvalidated.validate = false;
    let mut host = Host::on(Gpu::open(&unvalidated).unwrap());
    let spy = Spy::attach(&mut host);
    let (sky, mut random) =
        (Arc::new(Environment::new(1, 1, vec![BLUE]).unwrap()), TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]));
    let (sample, mut rows) = (scene_with(&sky, || true), 0);
    while rows < 12 {
        let (mut guest, config) = (host.guest(""), random_config(&mut random));
        // What the scenes are never without narrows the warm-up, and keeps this test quick.
        let always: [bool; 9] = std::array::from_fn(|_| random.random_bool(0.6));
        let mut answers = always.into_iter();
        let least = scene_with(&sky, || answers.next().unwrap_or(false));
        let mut kind = SceneKind::like(&sample);
        (kind.least, kind.is_counted) = (Some(&least), rows % 4 == 0);
        let warm_up = match guest.set_config(&config).and_then(|()| plan_warm_up(&mut guest, &kind)) {
            Err(Error::Refused(_)) => continue,
            planned => planned.unwrap(),
        };
        assert_eq!(pipelines_made(&spy), 0, "planning compiles nothing");
        warm_up.run(|_, _| {}).unwrap();
        assert_eq!(pipelines_made(&spy), warm_up.total());

        for frame in 0..12 {
            let mut answers = always.into_iter();
            let scene = scene_with(&sky, || answers.next().unwrap_or(false) | random.random_bool(0.6));
            let measures = [Measure::Time, Measure::Counts, Measure::Traffic];
            let measure = measures[if kind.is_counted { frame % 3 } else { 0 }];
            guest
                .retarget(vk::Format::R8G8B8A8_SRGB, [random.random_range(1..200), random.random_range(1..200)])
                .unwrap();
            guest.try_frame(&scene, |frame| frame.measure = measure, &mut |_| {}).unwrap();
            let changes = config.changes_from(&Config::default());
            assert_eq!(pipelines_made(&spy), 0, "{:?} in frame {frame} of {changes:?}", guest.take_warnings());
        }
        rows += 1;
    }
}

#[test]
fn a_scene_grows_from_nothing_into_the_sample_with_no_pipeline_made_and_the_pictures_of_a_cold_renderer() {
    let mut host = Host::new(Driver::SwiftShader);
    let spy = Spy::attach(&mut host);
    let mut scenes = vec![Scene::new(), two_cards(), two_cards()];
    scenes[2].add(spot_light()).unwrap();
    scenes.push(scenes[2].clone());
    add_blended_card(&mut scenes[3]);

    let (mut warm, mut cold) = (host.guest(""), host.guest(""));
    [&mut warm, &mut cold].into_iter().for_each(|guest| guest.set_hooks(&[Hook::Overlay]).unwrap());
    plan_warm_up(&mut warm, &SceneKind::like(&scenes[3])).unwrap().run(|_, _| {}).unwrap();
    pipelines_made(&spy);
    for scene in &scenes {
        let picture = warm.picture(scene);
        assert_eq!(pipelines_made(&spy), 0);
        assert!(picture == cold.picture(scene));
        assert!(pipelines_made(&spy) > 0, "without a warm-up each of these scenes has a hitch");
    }
    assert_eq!([warm.take_warnings().len(), cold.take_warnings().len()], [0; 2]);
}

/// With a render pass each, a custom pass's pipeline depends on its place among the others.
#[test]
fn custom_passes_can_come_in_any_number_and_order() {
    let (mut host, mut sample) = (Host::new(Driver::Mock), two_cards());
    let spy = Spy::attach(&mut host);
    let target = CustomTarget::Material(sample.iter::<Material>().next().unwrap().0);
    let least = sample.clone();
    let passes = [0.25, 0.5].map(|grey| {
        let source =
            format!("#version 450\nlayout(location = 0) out vec4 color; void main() {{ color = vec4({grey}); }}");
        let compiler = shaderc::Compiler::new().unwrap();
        let code = compiler.compile_into_spirv(&source, shaderc::ShaderKind::Fragment, "grey", "main", None).unwrap();
        // SAFETY: the shader is valid, and uses no resource.
        CustomPass::new("grey", unsafe { CustomShader::from_spirv(code.as_binary(), None) }.unwrap(), target)
    });
    passes.iter().for_each(|pass| _ = sample.add(pass.clone()).unwrap());

    let (mut guest, mut kind) = (host.guest("gbuffer=palette passes=split"), SceneKind::like(&sample));
    kind.least = Some(&least);
    plan_warm_up(&mut guest, &kind).unwrap().run(|_, _| {}).unwrap();
    pipelines_made(&spy);
    for order in [&[][..], &[0], &[1], &[1, 0], &[0, 1, 0, 1]] {
        let mut scene = least.clone();
        order.iter().for_each(|&index| _ = scene.add(passes[index].clone()).unwrap());
        // So many instances need the wide palette.
        (0..100 * order.len()).for_each(|_| _ = add_card(&mut scene, matte(RED), TOP_RIGHT, 3.0));
        guest.frame(&scene);
        assert_eq!(pipelines_made(&spy), 0, "{order:?}: {:?}", guest.take_warnings());
    }
}

#[test]
fn threads_share_the_work_while_the_renderer_records() {
    let (mut host, mut scene) = (Host::new(Driver::Mock), two_cards());
    let spy = Spy::attach(&mut host);
    add_blended_card(&mut scene);
    let mut guest = host.guest("");
    let warm_up = plan_warm_up(&mut guest, &SceneKind::like(&scene)).unwrap();
    let reports = Mutex::new(Vec::new());
    std::thread::scope(|scope| {
        let run = || warm_up.run(|done, total| reports.lock().unwrap().push((done, total))).unwrap();
        let threads = [(); 3].map(|()| scope.spawn(run));
        while !threads.iter().all(|thread| thread.is_finished()) {
            guest.frame(&scene);
        }
    });
    let (reports, total) = (reports.into_inner().unwrap(), warm_up.total());
    assert_eq!((reports.len(), reports.iter().max(), warm_up.done()), (total, Some(&(total, total)), total));
    pipelines_made(&spy);
    guest.frame(&two_cards());
    assert_eq!(pipelines_made(&spy), 0);
    assert_eq!(plan_warm_up(&mut guest, &SceneKind::like(&scene)).unwrap().total(), 0, "nothing is made twice");
}

#[test]
fn other_options_can_be_warmed_ahead_and_outlast_any_number_of_plans() {
    let (mut host, scene) = (Host::new(Driver::Mock), two_cards());
    let spy = Spy::attach(&mut host);
    let (mut guest, mut kind) = (host.guest(""), SceneKind::like(&scene));
    kind.least = Some(&scene);
    guest.warm_up(&config("aa=temporal"), &kind).unwrap().run(|_, _| {}).unwrap();
    for side in 1..10 {
        guest.retarget(vk::Format::R8G8B8A8_SRGB, [side; 2]).unwrap();
        guest.frame(&scene);
    }
    let late = guest.take_warnings();
    assert!(late.iter().any(|line| line.contains("\"gbuffer\" needed a pipeline that no warm-up")), "{late:?}");
    pipelines_made(&spy);
    guest.configure("aa=temporal");
    guest.frame(&scene);
    assert_eq!((pipelines_made(&spy), guest.take_warnings()), (0, vec![]));
}

#[test]
fn a_warm_up_can_be_tried_again_after_a_failure_and_can_outlive_its_renderer() {
    let (mut host, scene) = (Host::new(Driver::Mock), two_cards());
    let spy = Spy::attach(&mut host);
    let kind = SceneKind::like(&scene);
    let without_targets = plan_warm_up(&mut host.try_guest("").unwrap(), &kind).err();
    assert!(matches!(without_targets, Some(Error::InvalidInput(cause)) if cause.contains("targets")));

    let mut guest = host.guest("");
    let [warm_up, orphan] = [(); 2].map(|()| plan_warm_up(&mut guest, &kind).unwrap());
    let next_call = spy.seen().fallible;
    spy.seen().fault = Some(Fault(next_call, vk::Result::ERROR_OUT_OF_HOST_MEMORY));
    assert!(matches!(warm_up.step(), Err(Error::OutOfMemory(_))) && warm_up.done() == 0);
    warm_up.run(|_, _| {}).unwrap();
    assert_eq!(pipelines_made(&spy), warm_up.total());
    guest.frame(&scene);

    drop((guest, warm_up));
    orphan.run(|_, _| {}).unwrap();
    drop(orphan);
    assert_eq!((pipelines_made(&spy), spy.seen().census()), (0, Default::default()));
}
