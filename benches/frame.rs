//! The CPU's share of a frame, at the usual size and ten times that: `cargo bench --bench frame`.
//!
//! Each part is timed by the renderer's own clock while whole frames run, so waiting for the device is left out.
//! A part grows no faster than its work if its elements a second do not fall.

use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use tilelight::{
    Config, Scene,
    embed::Measure,
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3},
    headless::{Gpu, GpuOptions, Offscreen, PixelFormat},
    report::{CpuTimes, PlanReport},
    scene::{Camera, CustomPass, CustomTarget, Handle, Instance, Light, Material, builtin},
};

const SIZE: [u32; 2] = [1280, 720];
/// Of the benchmark halls, whose camera and density of lights these scenes have too.
const HALF_SIZE: DVec3 = dvec3(8.0, 3.5, 20.0);

/// Small objects and moving lights, spread through a hall.
#[derive(Clone, Copy)]
struct Crowd {
    objects: usize,
    /// Each is a draw of its own.
    meshes: usize,
    lights: usize,
}

/// The `index`th point of a sequence that fills the hall evenly.
fn place(index: usize) -> DVec3 {
    (2.0 * (dvec3(0.819_172_5, 0.671_043_6, 0.549_700_5) * index as f64).fract() - 1.0) * HALF_SIZE
}

impl Crowd {
    fn scene(self) -> tilelight::Result<(Scene, Vec<Handle<Light>>)> {
        let mut scene = Scene::new();
        let material = scene.add(Material::default())?;
        let meshes = (0..self.meshes).map(|_| scene.add(builtin::quad())).collect::<Result<Vec<_>, _>>()?;
        for (index, &mesh) in meshes.iter().cycle().take(self.objects).enumerate() {
            let placed = DAffine3::from_scale_rotation_translation(DVec3::splat(0.01), DQuat::IDENTITY, place(index));
            scene.add(Instance::new(mesh, material, placed))?;
        }
        let camera = scene.add(Camera::look_at(dvec3(1.0, -1.1, 18.0), dvec3(-1.5, -3.0, 0.0)))?;
        scene.use_camera(camera)?;
        let range = 2.5 * (1024.0 / self.lights as f32).cbrt();
        let lights = (0..self.lights).map(|index| scene.add(Light::point(place(index), Vec3::ONE, range)));
        let lights = lights.collect::<Result<_, _>>()?;
        Ok((scene, lights))
    }
}

/// Milliseconds of one frame.
struct Spent {
    parts: CpuTimes,
    /// Moving the lights, recording and submitting.
    whole: f64,
}

fn time_frames(
    criterion: &mut Criterion,
    gpu: &Gpu,
    name: &str,
    crowd_of: impl Fn(usize) -> Crowd,
    part: impl Fn(Spent) -> f64,
) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    for count in [1_000, 10_000] {
        let (mut scene, lights) = crowd_of(count).scene().unwrap();
        // Only light assignment depends on the size, and a small picture shortens the wait.
        let size = if lights.is_empty() { SIZE.map(|side| side / 20) } else { SIZE };
        let mut offscreen = Offscreen::new(gpu, &Config::default(), size, PixelFormat::Srgb8).unwrap();
        let mut time = 0.0_f64;
        let mut frame = || {
            time += 1.0 / 60.0;
            let (start, sway) = (Instant::now(), 0.3 * dvec3(time.sin(), time.cos(), 0.0));
            for (index, &light) in lights.iter().enumerate() {
                scene.update(light, |light| light.position = place(index) + sway).unwrap();
            }
            let moving = start.elapsed().as_secs_f64() * 1e3;
            let whole = moving + offscreen.frame(&scene, Measure::Time).unwrap().cpu_ms;
            let parts = offscreen.renderer().measurements().unwrap().cpu;
            Duration::from_secs_f64(part(Spent { parts, whole }) / 1e3)
        };
        // The first uploads the scene and makes the pipelines.
        frame();
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
            bencher.iter_custom(|frames| (0..frames).map(|_| frame()).sum());
        });
    }
}

/// A plan does not depend on the number of objects or lights, so it is made to grow by custom passes.
fn time_planning(criterion: &mut Criterion) {
    let (builtin::Builtin { mut scene, options, .. }, mut config) =
        (builtin::load("showcase").unwrap(), Config::default());
    options.iter().chain(&[("gbuffer", "palette")]).for_each(|(key, value)| config.set(key, value).unwrap());
    let passes_in = |plan: PlanReport| {
        plan.render_passes.iter().flat_map(|pass| &pass.subpasses).map(|subpass| subpass.passes.len()).sum::<usize>()
    };
    let plan = |scene: &Scene| PlanReport::without_device(&config, scene, SIZE).unwrap();
    let shader = scene.iter::<CustomPass>().next().unwrap().1.shader.clone();
    let target = CustomTarget::Material(scene.add(Material::default()).unwrap());
    let (usual, mut group) = (passes_in(plan(&scene)), criterion.benchmark_group("planning"));
    for passes in [usual, 10 * usual] {
        for index in passes_in(plan(&scene))..passes {
            scene.add(CustomPass::new(format!("extra {index}"), shader.clone(), target)).unwrap();
        }
        group.throughput(Throughput::Elements(passes as u64));
        group.bench_function(BenchmarkId::from_parameter(passes), |bencher| bencher.iter(|| plan(&scene)));
    }
}

fn main() {
    let gpu = Gpu::open(&GpuOptions::default()).unwrap();
    // These count only the timed part of each frame, so they are short.
    let (warm_up, measurement) = (Duration::from_millis(30), Duration::from_millis(300));
    let criterion = Criterion::default().sample_size(20).warm_up_time(warm_up).measurement_time(measurement);
    let criterion = &mut criterion.configure_from_args();
    let crowd = |objects, meshes, lights| Crowd { objects, meshes, lights };
    time_frames(criterion, &gpu, "light assignment", |count| crowd(1, 1, count), |spent| spent.parts.assign_ms);
    time_frames(criterion, &gpu, "culling", |count| crowd(count, 8, 0), |spent| spent.parts.cull_ms);
    time_frames(criterion, &gpu, "recording", |count| crowd(count, count, 0), |spent| spent.parts.record_ms);
    time_frames(criterion, &gpu, "objects and moving lights", |count| crowd(count, 8, count), |spent| spent.whole);
    time_planning(criterion);
}
