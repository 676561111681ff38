//! The CPU time that the audit's layer adds to a frame of 10,000 draws: `cargo bench --bench layer`.
//!
//! It runs itself with and without the layer, on the first Vulkan device, and fails if the layer adds a tenth. A
//! software driver's drawing counts as the frame's CPU time, so the nanoseconds a draw are the figure that carries over.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "it is all calls to Vulkan")]

#[path = "../tests/audit/calls/draws.rs"]
mod draws;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/audit/calls/gpu.rs"]
mod gpu;

use std::{env, process::Command};

const ROUNDS: usize = 3;
const FRAMES: usize = 15;
const MATERIALS: usize = 500;

unsafe extern "C" {
    /// The CPU time of the whole process. POSIX has it count microseconds.
    safe fn clock() -> std::ffi::c_long;
}

/// The least CPU time of a frame, in microseconds.
fn time_frames() -> f64 {
    // SAFETY: the frame keeps to Vulkan's valid usage, which tests/audit has the validation layer check.
    let gpu = unsafe { gpu::Gpu::open(false) };
    // SAFETY: as above.
    let mut frame = unsafe { draws::frame(&gpu, MATERIALS) };
    let time = |_| {
        let start = clock();
        frame();
        (clock() - start) as f64
    };
    (0..FRAMES).map(time).fold(f64::INFINITY, f64::min)
}

fn main() {
    if env::args().any(|argument| argument == "--child") {
        return println!("{}", time_frames());
    }
    let (folder, this) = (tempfile::tempdir().unwrap(), env::current_exe().unwrap());
    let mut install = Command::new(env!("CARGO_BIN_EXE_tilelight"));
    assert!(install.args(["audit", "--install-layer"]).arg(folder.path()).output().unwrap().status.success());
    let run = |layers: &str| -> f64 {
        let mut child = Command::new(&this);
        child.arg("--child").env("VK_LAYER_PATH", folder.path()).env("VK_INSTANCE_LAYERS", layers);
        let output = child.env("TILELIGHT_RECORDING", folder.path().join("run.tlrec")).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().parse().unwrap_or_else(|_| panic!("{output:?}"))
    };
    let rounds: Vec<_> = (0..ROUNDS).map(|_| ["", "VK_LAYER_TILELIGHT_audit"].map(run)).collect();
    assert!(folder.path().join("run.tlrec").exists(), "the layer was not loaded");
    let [plain, layered] = [0, 1].map(|side| rounds.iter().map(|round| round[side]).fold(f64::INFINITY, f64::min));
    let (share, each) = ((layered - plain) / plain, (layered - plain) * 1e3 / draws::DRAWS as f64);
    println!("{plain} µs a frame, {layered} µs with the layer: {:+.1}%, {each:+.0} ns a draw", share * 100.0);
    assert!(share < 0.1, "the layer adds a tenth or more");
}
