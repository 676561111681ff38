//! What `record` costs with 10,000 objects, a tenth of them moving, and 16 shadowed lights:
//! `cargo bench --bench record`.
//!
//! The cost follows the number of objects that each light reaches, so there is a row for each of several ranges. The
//! times are the renderer's own, which cover all of `record`, the driver's share included.

use tilelight::{
    Config, Result, Scene,
    embed::Measure,
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3},
    headless::{Gpu, GpuOptions, Offscreen, PixelFormat},
    report::CpuTimes,
    scene::{Camera, Handle, Instance, Light, Material, builtin},
};

const TARGET_MS: f64 = 2.5;
const OBJECTS: usize = 10_000;
const LIGHTS: usize = 16;
const MESHES: usize = 8;
const MATERIALS: usize = 16;
const HALF_SIZE: DVec3 = dvec3(50.0, 4.0, 50.0);
const WARM_UP_FRAMES: usize = 5;
const FRAMES: usize = 41;

/// The `index`th point of a sequence that fills the level evenly.
fn place(index: usize) -> DVec3 {
    (2.0 * (dvec3(0.819_172_5, 0.671_043_6, 0.549_700_5) * index as f64).fract() - 1.0) * HALF_SIZE
}

/// A level that is all in view, and the objects in it that move.
fn level(light: Light) -> Result<(Scene, Vec<Handle<Instance>>)> {
    let (mut scene, mut moving) = (Scene::new(), Vec::new());
    let meshes = (0..MESHES).map(|_| scene.add(builtin::quad())).collect::<Result<Vec<_>>>()?;
    let materials = (0..MATERIALS).map(|_| scene.add(Material::default())).collect::<Result<Vec<_>>>()?;
    for index in 0..OBJECTS {
        let turn = DQuat::from_rotation_y(index as f64);
        let placed = DAffine3::from_scale_rotation_translation(DVec3::splat(0.25), turn, place(index));
        let object = scene.add(Instance::new(meshes[index % MESHES], materials[index / MESHES % MATERIALS], placed))?;
        moving.extend(index.is_multiple_of(10).then_some(object));
    }
    for index in 0..LIGHTS {
        let mut light = light;
        light.position = (0.8 * place(index)).with_y(HALF_SIZE.y);
        scene.add(light)?;
    }
    scene.add(Camera::look_at(dvec3(0.0, 70.0, 110.0), DVec3::ZERO))?;
    Ok((scene, moving))
}

/// The milliseconds of the median frame: in all, then for uploads, culling, light assignment and commands.
fn median_frame(gpu: &Gpu, light: Light) -> Result<[f64; 5]> {
    let ((mut scene, moving), mut config) = (level(light)?, Config::default());
    config.shadows = true;
    let (mut offscreen, mut frames) = (Offscreen::new(gpu, &config, [320, 180], PixelFormat::Srgb8)?, Vec::new());
    for frame in 0..WARM_UP_FRAMES + FRAMES {
        // Each walks its own way, and so leaves the neighbours that it started with.
        for (index, &object) in moving.iter().enumerate() {
            let step = DQuat::from_rotation_y(index as f64) * dvec3(0.2, 0.0, 0.0);
            scene.update(object, |object| object.world_from_object.translation += step)?;
        }
        offscreen.frame(&scene, Measure::Time)?;
        let CpuTimes { upload_ms, cull_ms, assign_ms, record_ms, .. } =
            offscreen.renderer().measurements().expect("the frame has finished").cpu;
        let total = upload_ms + cull_ms + assign_ms + record_ms;
        frames.extend((frame >= WARM_UP_FRAMES).then_some([total, upload_ms, cull_ms, assign_ms, record_ms]));
    }
    assert!(!offscreen.take_warnings().iter().any(|line| line.contains("shadow")), "a light has no shadow map");
    frames.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(frames[FRAMES / 2])
}

fn main() -> Result<()> {
    let gpu = Gpu::open(&GpuOptions::default())?;
    let lamp = |range| Light::point(DVec3::ZERO, Vec3::splat(100.0), range);
    println!(
        "{:26} {:>8} {:>8} {:>8} {:>8} {:>8}",
        "milliseconds", "record", "uploads", "culling", "lights", "commands"
    );
    for (name, light) in [
        ("spot lights of range 30", lamp(30.0).with_cone(Vec3::new(1.0, -0.5, 0.0), 0.5, 0.7)),
        ("point lights of range 15", lamp(15.0)),
        ("point lights of range 30", lamp(30.0)),
        ("point lights with no range", lamp(f32::INFINITY)),
    ] {
        let times = median_frame(&gpu, light)?;
        let verdict = if times[0] < TARGET_MS { "under" } else { "NOT under" };
        println!("{name:26} {}  {verdict} {TARGET_MS}", times.map(|time| format!("{time:8.2}")).join(" "));
    }
    Ok(())
}
