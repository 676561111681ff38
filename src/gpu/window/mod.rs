//! The Vulkan side of the `view` command: a swapchain, with the scene's panes and the panel drawn into it.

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
