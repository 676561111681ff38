//! What the audit's layer costs its host, on Linux: `cargo bench --bench layer`, with `-- time` or `-- memory` for one.
//!
//! It fails if the layer adds a tenth to the CPU time of a frame of 10,000 draws, or if the memory of the program or
//! of the audit grows with the run.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "it is all calls to Vulkan")]

#[path = "../tests/audit/calls/draws.rs"]
mod draws;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/audit/calls/gpu.rs"]
mod gpu;

use std::{
    env, fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use ash::vk;
use nix::libc;

use self::gpu::Gpu;

const TILELIGHT: &str = env!("CARGO_BIN_EXE_tilelight");
const PAIRS: usize = 100;
const MATERIALS: usize = 500;

const RUN_LENGTHS: [u32; 2] = [2_000, 20_000];
/// Over the frames that the longer run adds, this is about 50 bytes a frame.
const MOST_GROWTH_KIB: u64 = 900;

/// The CPU time of this thread, which makes every call. A software driver's other threads stand for the GPU.
fn thread_microseconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) }, 0);
    time.tv_sec as f64 * 1e6 + time.tv_nsec as f64 / 1e3
}

/// Two devices in one process take turns, one under the layer, so that a busy spell slows both alike.
fn time(folder: &Path) {
    let mut install = Command::new(TILELIGHT);
    assert!(install.args(["audit", "--install-layer"]).arg(folder).output().unwrap().status.success());
    // SAFETY: no other thread runs yet, and the frames keep to Vulkan's valid usage, which tests/audit has the
    // validation layer check.
    let pairs: Vec<[f64; 2]> = unsafe {
        env::set_var("VK_LAYER_PATH", folder);
        env::set_var("TILELIGHT_RECORDING", folder.join("run.tlrec"));
        let gpus = [Gpu::open(&[], false), Gpu::open(&[c"VK_LAYER_TILELIGHT_audit"], false)];
        let mut frames = gpus.each_ref().map(|gpu| draws::frame(gpu, MATERIALS));
        let microseconds = |frame: &mut gpu::Frame| {
            let start = thread_microseconds();
            frame();
            thread_microseconds() - start
        };
        (0..PAIRS).map(|_| frames.each_mut().map(microseconds)).collect()
    };
    let recorded = fs::read_to_string(folder.join("run.tlrec")).unwrap().matches("\"draws\"").count();
    assert_eq!(recorded, PAIRS, "the layer must record one device's frames");

    // Other programs can only lengthen a frame, by emptying the caches.
    let [plain, layered] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).fold(f64::INFINITY, f64::min));
    let added = layered - plain;
    let (share, each) = (added / plain, added * 1e3 / draws::DRAWS as f64);
    println!("{plain:.0} µs a frame; the layer adds {added:.0} µs: {:+.1}%, {each:+.0} ns a draw", share * 100.0);
    assert!(share < 0.1, "the layer adds a tenth or more");
}

/// The most memory that a process has held. `None` once it has ended.
fn peak_kib(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

/// Each frame makes, uses and destroys the objects that the layer and the audit must remember.
unsafe fn churn(frames: u32) {
    let gpu = Gpu::open(&[], false);
    let (raw, layout) = (&gpu.raw, gpu.set_layout(&[gpu::SAMPLED], Default::default()));
    for _ in 0..frames {
        let image = gpu.undefined_image(c"target", gpu::COLOR, None);
        let descriptors = [gpu.descriptor(image)];
        let sizes = [vk::DescriptorPoolSize { ty: gpu::SAMPLED, descriptor_count: 1 }];
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
        let (sets, layouts) = (raw.create_descriptor_pool(&info, None).unwrap(), [layout]);
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(sets).set_layouts(&layouts);
        let write = vk::WriteDescriptorSet::default().dst_set(raw.allocate_descriptor_sets(&info).unwrap()[0]);
        raw.update_descriptor_sets(&[write.descriptor_type(gpu::SAMPLED).image_info(&descriptors)], &[]);

        let pool = raw.create_command_pool(&Default::default(), None).unwrap();
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let commands = raw.allocate_command_buffers(&info).unwrap()[0];
        let colors = [gpu::attachment(descriptors[0].image_view, vk::AttachmentLoadOp::CLEAR)];
        let rendering = vk::RenderingInfo::default().render_area(gpu::AREA).layer_count(1).color_attachments(&colors);
        raw.begin_command_buffer(commands, &Default::default()).unwrap();
        gpu.leave_undefined_layout(commands, image);
        raw.cmd_begin_rendering(commands, &rendering);
        raw.cmd_end_rendering(commands);
        raw.end_command_buffer(commands).unwrap();
        gpu.submit(&[commands]);

        raw.destroy_command_pool(pool, None);
        raw.destroy_descriptor_pool(sets, None);
        raw.destroy_image_view(descriptors[0].image_view, None);
        raw.destroy_image(image.raw, None);
        raw.free_memory(image.memory, None);
    }
}

/// The peaks of the program and of the audit, over a run of so many frames.
fn peaks_kib(frames: u32) -> [u64; 2] {
    let mut audit = Command::new(TILELIGHT);
    audit.args(["audit", "--"]).arg(env::current_exe().unwrap()).args(["--churn", &frames.to_string()]);
    let audit = audit.stdout(Stdio::piped()).spawn().unwrap();
    let mut of_audit = 0;
    while let Some(peak) = peak_kib(audit.id()) {
        of_audit = peak;
        thread::sleep(Duration::from_millis(2));
    }
    let output = audit.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    [String::from_utf8_lossy(&output.stdout).lines().next().unwrap().parse().unwrap(), of_audit]
}

fn memory() {
    let [short, long] = RUN_LENGTHS.map(peaks_kib);
    for (index, whose) in ["the program with the layer", "the audit"].into_iter().enumerate() {
        let ([short, long], [few, many]) = ([short[index], long[index]], RUN_LENGTHS);
        println!("{whose} peaks at {short} KiB in {few} frames, and at {long} KiB in {many}");
        assert!(long < short + MOST_GROWTH_KIB, "its memory grows with the run");
    }
}

fn main() {
    let arguments: Vec<_> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["--churn", frames] => {
            // SAFETY: each object is destroyed only after the work that uses it has been waited for.
            unsafe { churn(frames.parse().unwrap()) };
            println!("{}", peak_kib(std::process::id()).unwrap());
        }
        ["memory"] => memory(),
        ["time"] => time(tempfile::tempdir().unwrap().path()),
        _ => {
            memory();
            time(tempfile::tempdir().unwrap().path());
        }
    }
}
