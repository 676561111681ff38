//! Rendering without a window, on a device that tilelight opens itself.
//!
//! [`render`] makes one picture. An [`Offscreen`] keeps a scene's uploads from frame to frame, for profiles and
//! sequences. Both are safe wrappers of the embedding API: they own the target, submit each frame and wait for it.
//! A still adds what one frame cannot do: it meters the exposure, averages jittered frames, and renders a picture that
//! is too large for the device in overlapping tiles.
//!
//! ```
//! use tilelight::{Config, headless::*, scene::builtin};
//!
//! let gpu = Gpu::open(&GpuOptions::default())?;
//! let scene = builtin::load("cards")?.scene;
//! let picture = render(&gpu, &scene, &Config::default(), &Still::new([64, 36], PixelFormat::Srgb8))?;
//! assert_eq!(picture.srgb8().map(<[u8]>::len), Some(64 * 36 * 4));
//! # Ok::<(), tilelight::Error>(())
//! ```

mod meter;
mod offscreen;
mod picture;
#[cfg(feature = "files")]
mod save;
mod still;
mod tiles;
mod traffic;

pub use self::{
    offscreen::{Offscreen, WallTimes},
    picture::{Picture, PixelFormat},
    still::{Still, render},
};
pub use crate::gpu::host::{DeviceInfo, Gpu, GpuOptions};

/// What the `tilelight` binary needs for `view` and `capture`. Outside the stable API: any release may change it.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod unstable {
    pub use crate::gpu::host::renderdoc::RenderDoc;
    #[cfg(feature = "viewer")]
    pub use crate::gpu::window::{Interface, Layout, Pane, Screen};
}
