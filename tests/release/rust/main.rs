//! An engine written against version 0.1.0 of the Rust API. It must go on compiling and passing, unchanged.
//!
//! It opens a device of its own with all that `DeviceNeeds` lists, draws through each hook and a custom pass, and holds
//! the pixels against closed forms. Then it does the same with the calls that need no engine.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "the validation layer checks each Vulkan call")]

mod engine;
mod glsl;

use std::{f32::consts::PI, path::Path};

use tilelight::{
    Config, Error, Scene,
    ash::vk,
    config::{AntiAliasing, Exposure, GBuffer, Technique, Tonemap},
    embed::{DeviceNeeds, Frame, Hook, ImageState, Measure, Renderer},
    files::{LoadOptions, load_environment, load_scene},
    glam::{DAffine3, DQuat, DVec3, Vec3, vec3, vec4},
    headless::{Gpu, GpuOptions, Offscreen, PixelFormat, Still, render},
    report::PlanReport,
    scene::{Camera, CustomPass, CustomShader, CustomTarget, Instance, Light, Material, Projection, builtin},
};

use self::engine::{Engine, FORMAT, SIDE};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const GREEN: Vec3 = vec3(0.0, 0.5, 0.0);
const GREY: Vec3 = Vec3::splat(0.25);
const ADDED: Vec3 = vec3(0.0, 0.0, 0.5);

/// Each hook draws a square 8 pixels wide: the hook, its shader, and the square's place across the picture.
const SQUARES: [(Hook, &str, f32); 4] = [
    (Hook::GBuffer, include_str!("../glsl/gbuffer.frag"), -0.75),
    (Hook::AfterLighting, include_str!("../glsl/after_lighting.frag"), -0.25),
    (Hook::Transparent, include_str!("../glsl/transparent.frag"), 0.25),
    (Hook::Overlay, include_str!("../glsl/overlay.frag"), 0.75),
];

/// The radiance of a matte surface that faces both the camera and a sun of π lux.
fn lit(color: Vec3) -> Vec3 {
    0.96 * color + 0.01
}

/// A green wall 3 units from an orthographic camera, with a custom pass on it.
fn green_wall() -> Result<Scene> {
    let mut scene = Scene::new();
    let (quad, green) = (scene.add(builtin::quad())?, scene.add(Material::new(GREEN, 0.0, 1.0))?);
    let wall = scene.add(Instance::new(quad, green, DAffine3::from_translation(-3.0 * DVec3::Z)))?;
    scene.add(Light::directional(-Vec3::Z, Vec3::splat(PI)))?;
    let projection = Projection::Orthographic { half_height: 1.0, near: 0.0, far: 10.0 };
    scene.add(Camera::new(DVec3::ZERO, DQuat::IDENTITY, projection))?;

    let compile = |rate| glsl::compile(include_str!("../glsl/names.frag"), &[("RATE", rate)]);
    let shader = unsafe { CustomShader::from_spirv(&compile("RATE_SINGLE")?, Some(&compile("RATE_SAMPLE")?)) }?;
    let mut pass = CustomPass::new("names", shader, CustomTarget::Instance(wall));
    pass.parameters[0] = ADDED.extend(0.0);
    scene.add(pass)?;
    assert_eq!(scene.remove(quad), Err(Error::InUse("mesh")));
    Ok(scene)
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3, what: &str) {
    assert!(found.abs_diff_eq(expected, 0.02), "{what}: {found} is not {expected}");
}

fn as_a_guest(scene: &Scene, config: &Config) -> Result<()> {
    let engine = unsafe { Engine::new(&DeviceNeeds::of(config)) }?;
    let mut renderer = unsafe { Renderer::new(&engine.host, config) }?;
    unsafe { renderer.set_targets(FORMAT, [SIDE; 2], &[engine.image]) }?;
    renderer.set_hooks(&SQUARES.map(|(hook, ..)| hook))?;

    let mut frame = Frame::new(engine.commands, 0, ImageState::TRANSFER_SOURCE);
    frame.measure = Measure::Time;
    let mut pipelines = Vec::new();
    let pixels = engine.frame(|| unsafe {
        renderer.record_with_hooks(scene, &frame, &mut |context| {
            let (_, fragment, x) = SQUARES.into_iter().find(|(hook, ..)| *hook == context.hook).unwrap();
            pipelines.push(glsl::draw(&engine.device, context, fragment, [vec4(x, 0.5, -2.0, 0.25), GREY.extend(0.0)]));
        })
    })?;
    unsafe { renderer.all_finished() }?;
    pipelines.into_iter().for_each(|pipeline| unsafe { engine.device.destroy_pipeline(pipeline, None) });

    let at = |x: f32, y: f32| pixels[((1.0 - y) * 16.0) as usize * SIDE as usize + ((1.0 + x) * 16.0) as usize];
    assert_near(at(0.0, -0.5), lit(GREEN) + ADDED, "the custom pass");
    assert_near(at(-0.25, 0.5), vec3(GREEN.y, 0.3, 0.5), "the G-buffer, as a hook reads it");
    assert_near(at(0.25, 0.5), (lit(GREEN) + ADDED + GREY) / 2.0, "the transparent hook");
    assert_near(at(0.75, 0.5), GREY, "the overlay");
    // The hook writes the object index 0, which is the wall's, so the custom pass adds its red there.
    assert_near(at(-0.75, 0.5).with_x(0.0), lit(GREY).with_x(0.0), "the G-buffer hook");

    let passes = &renderer.measurements().ok_or("no measurements")?.passes;
    assert!(passes.iter().any(|pass| pass.name == "lighting" && pass.draws > 0));
    let plan = renderer.plan().ok_or("no plan")?;
    assert_eq!(plan.bandwidth.attachment_store_bytes, u64::from(16 * SIDE * SIDE));
    assert!(renderer.memory().mesh_bytes > 0 && renderer.depth().is_none());
    assert_eq!(renderer.preview(config, scene, vk::Format::R8G8B8A8_SRGB, [10; 2])?.bandwidth.total(), 400);
    Ok(())
}

fn without_an_engine(scene: &Scene, config: &Config) -> Result<()> {
    let gpu = Gpu::open(&GpuOptions::default())?;
    let picture = render(&gpu, scene, config, &Still::new([SIDE; 2], PixelFormat::Radiance))?;
    assert_near(picture.radiance().ok_or("no radiance")?[0], lit(GREEN) + ADDED, "a still");
    picture.save("wall.exr")?;

    let loaded = load_scene(Path::new("card.gltf"), &LoadOptions::default())?;
    let mut card = loaded.scene;
    loaded.animation.apply(&mut card, loaded.animation.duration() / 2.0)?;
    card.set_environment(Some(load_environment(Path::new("wall.exr"))?.into()));
    let mut offscreen = Offscreen::new(&gpu, &Config::default(), [SIDE; 2], PixelFormat::Srgb8)?;
    assert!(offscreen.frame(&card, Measure::Counts)?.frame_ms > 0.0 && offscreen.meter(&card)? > 0.0);
    offscreen.frame(&card, Measure::Nothing)?;
    assert_eq!(offscreen.picture()?.size(), [SIDE; 2]);
    Ok(())
}

fn without_a_device(scene: &Scene, config: &Config) -> Result<()> {
    config.save("options.toml")?;
    let mut forward = Config::default();
    forward.apply_file("options.toml")?;
    forward.set("technique", "forward")?;
    assert_eq!((forward.technique, forward.get("tonemap")?), (Technique::Forward, "none".into()));
    assert!(matches!(forward.set("aa", "sideways"), Err(Error::InvalidOption(_))));
    assert!(matches!(PlanReport::without_device(&forward, scene, [10; 2]), Err(Error::Refused(_))));
    assert_eq!(PlanReport::without_device(config, scene, [10; 2])?.bandwidth.total(), 400);
    ["lights", "showcase", "cards"].iter().for_each(|name| assert!(builtin::NAMES.contains(name)));
    Ok(())
}

fn main() -> Result<()> {
    let (scene, mut config) = (green_wall()?, Config::default());
    (config.gbuffer, config.tonemap, config.exposure) = (GBuffer::Palette, Tonemap::None, Exposure::Fixed(1.0));
    as_a_guest(&scene, &config)?;
    without_an_engine(&scene, &config)?;
    without_a_device(&scene, &config)?;
    config.aa = AntiAliasing::MsaaEdge;
    as_a_guest(&scene, &config)?;
    println!("passed");
    Ok(())
}
