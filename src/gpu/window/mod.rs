//! The Vulkan side of the `view` command: a swapchain, with the scene's panes and the panel drawn into it.
//!
//! A [`Pane`] is a renderer with an image of its own, so that its times and bytes are those of an ordinary frame. The
//! [`Screen`] runs the frame loop: it records each pane, copies the panes side by side into the swapchain's image, and
//! has the overlay draw egui's panel on top.

mod overlay;
mod pane;
mod screen;
mod swapchain;

pub use self::{
    overlay::Interface,
    pane::Pane,
    screen::{Layout, Screen},
};

/// The CPU records one frame while the device runs the one before.
const FRAMES_IN_FLIGHT: usize = 2;
