//! A small Vulkan program with waste planted in it, for the tests of `audit`. It shares no code with tilelight.
//!
//!     planted subpasses|dynamic CASE FRAMES
//!
//! Every image stays in the general layout, with a full barrier after each step. Nothing is destroyed.
#![allow(unsafe_code, reason = "it is all calls to Vulkan")]

mod cases;
mod device;
mod pipeline;
mod render_pass;

use ash::vk;

use self::{
    cases::{Picture, SIZE, Step},
    device::{Device, LAYOUT},
};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [api, case, frames, ..] = &arguments[..] else { return Err("expected an API, a case and a count".into()) };
    let device = Device::open()?;
    for frame in 0..frames.parse()? {
        let steps = cases::steps(case, frame).ok_or("there is no such case")?;
        device.submit_and_wait(|| {
            if frame == 0 {
                device.leave_undefined_layouts();
            }
            for step in &steps {
                record(&device, step, api == "dynamic")?;
                device.barrier(&[]);
            }
            device.read_back(Picture::Result);
            Ok(())
        })?;
    }
    println!("planted: {}", arguments.join(" "));
    Ok(())
}

fn record(device: &Device, step: &Step, is_dynamic: bool) -> Result {
    let (raw, commands, image) = (&device.raw, device.commands, |picture| device.image(picture).raw);
    let (layers, extent) = (device::COLOR_LAYERS, device::EXTENT);
    let corner = |x: u32, y: u32, z| vk::Offset3D { x: x as i32, y: y as i32, z };
    // SAFETY: the command buffer is recording, and the images have transfer usage.
    unsafe {
        match *step {
            Step::Pass(ref pass) => render_pass::record(device, pass, is_dynamic)?,
            Step::Clear(picture, color) => {
                let color = vk::ClearColorValue { float32: color.to_le_bytes().map(|byte| f32::from(byte) / 255.0) };
                raw.cmd_clear_color_image(commands, image(picture), LAYOUT, &color, &[device.image(picture).range]);
            }
            Step::Copy(from, into) => {
                let region = vk::ImageCopy::default().src_subresource(layers).dst_subresource(layers).extent(extent);
                raw.cmd_copy_image(commands, image(from), LAYOUT, image(into), LAYOUT, &[region]);
            }
            Step::Resolve(from, into) => {
                let region = vk::ImageResolve::default().src_subresource(layers).dst_subresource(layers).extent(extent);
                raw.cmd_resolve_image(commands, image(from), LAYOUT, image(into), LAYOUT, &[region]);
            }
            Step::Flip(from, into) => {
                let region = vk::ImageBlit {
                    src_subresource: layers,
                    src_offsets: [corner(0, 0, 0), corner(SIZE[0], SIZE[1], 1)],
                    dst_subresource: layers,
                    dst_offsets: [corner(0, SIZE[1], 0), corner(SIZE[0], 0, 1)],
                };
                raw.cmd_blit_image(commands, image(from), LAYOUT, image(into), LAYOUT, &[region], vk::Filter::NEAREST);
            }
        }
    }
    Ok(())
}
