//! RenderDoc's in-application API.
//!
//! The Vulkan loader knows where RenderDoc is installed, so it is left to load the library as a layer. That is then
//! sure to be the copy that sees the device.

use std::{
    path::{Path, PathBuf},
    ptr::null,
};

use renderdoc::{InputButton, OverlayBits, V141};

use super::device::RENDERDOC_SWITCH;
use crate::{Error, Result};

/// The RenderDoc that is loaded in this process.
pub struct RenderDoc(renderdoc::RenderDoc<V141>);

impl RenderDoc {
    /// Has RenderDoc load with the next device. This sets a variable, so call it before any scene or device is
    /// opened.
    pub fn request() {
        // SAFETY: Rust's own readers take a lock, and no C library that reads variables is running yet.
        unsafe { std::env::set_var(RENDERDOC_SWITCH, "1") };
    }

    /// Whether it was requested, here or by starting the process from RenderDoc.
    pub fn is_requested() -> bool {
        super::device::is_under_renderdoc()
    }

    /// Finds it, once a device is open.
    pub fn attach() -> Result<Self> {
        let mut api = renderdoc::RenderDoc::<V141>::new().map_err(|_| {
            Error::Unavailable(
                "RenderDoc's Vulkan layer was not found: run `apt install renderdoccmd`, or get it from \
                 https://renderdoc.org and run `renderdoccmd vulkanlayer --register --user`"
                    .into(),
            )
        })?;
        // The viewer takes F12 itself, so that it works on any display and captures once.
        api.set_capture_keys::<InputButton>(&[]);
        api.mask_overlay_bits(OverlayBits::NONE, OverlayBits::NONE);
        Ok(Self(api))
    }

    /// Puts captures in `folder`, in place of where RenderDoc was told to.
    pub fn write_into(&mut self, folder: &Path) -> Result<()> {
        let not_text = || Error::File { path: folder.into(), cause: "RenderDoc needs a name in UTF-8".into() };
        self.0.set_capture_file_path_template(folder.join("frame").to_str().ok_or_else(not_text)?);
        Ok(())
    }

    /// Captures what `work` submits, with `comments` for whoever opens it. Returns its result and the file.
    pub fn capture<T>(&mut self, comments: &str, work: impl FnOnce() -> Result<T>) -> Result<(T, PathBuf)> {
        let index = self.0.get_num_captures();
        self.0.start_frame_capture(null(), null());
        let outcome = work().inspect_err(|_| _ = self.0.discard_frame_capture(null(), null()))?;
        self.0.end_frame_capture(null(), null());
        let missing = || Error::Unavailable("RenderDoc wrote no capture: is its temporary folder full?".into());
        let (path, _) = self.0.get_capture(index).ok_or_else(missing)?;
        self.0.set_capture_file_comments(None, comments.replace('\0', ""));
        Ok((outcome, path))
    }
}
