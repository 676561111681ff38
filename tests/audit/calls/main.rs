//! A small Vulkan program that makes the less common calls which the layer must understand. It shares no code with
//! tilelight or its layer, and destroys nothing.
//!
//!     calls CASE FRAMES [abort]
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "it is all calls to Vulkan")]

mod cases;
mod draws;
mod gpu;

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [case, frames, rest @ ..] = &arguments[..] else { panic!("expected a case and a count of frames") };
    let frames = frames.parse().unwrap();
    // SAFETY: every case keeps to Vulkan's valid usage, which the tests have the validation layer check.
    unsafe {
        let gpu = gpu::Gpu::open(&[], case == "boundaries");
        let mut frame = match case.as_str() {
            "objects" => cases::objects(&gpu),
            "suspended" => cases::suspended(&gpu),
            "compute" => cases::compute(&gpu),
            "boundaries" => cases::boundaries(&gpu),
            "dangling" => cases::dangling(&gpu),
            "draws" => draws::frame(&gpu, 500),
            _ => panic!("there is no such case"),
        };
        let capture = gpu::Capture::begin();
        for number in 0..frames {
            frame();
            if number == 2 {
                println!("three frames");
            }
        }
        drop(capture);
    }
    if rest == ["abort"] {
        std::process::abort();
    }
}
