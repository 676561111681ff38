//! Loading RenderDoc, and its in-application API.

use std::{
    env, fs,
    path::{Path, PathBuf},
    ptr::null,
};

use renderdoc::{InputButton, OverlayBits, V141};

use super::device::RENDERDOC_SWITCH;
use crate::{Error, Result};

/// The RenderDoc that is loaded in this process.
pub struct RenderDoc(renderdoc::RenderDoc<V141>);

impl RenderDoc {
    /// Loads RenderDoc for good, so that it sees the devices opened afterwards. This sets a variable, so call it
    /// before any scene or device is opened.
    pub fn load() -> Result<()> {
        // SAFETY: Rust's own readers take a lock, and no C library that reads variables is running yet.
        unsafe { env::set_var(RENDERDOC_SWITCH, "1") };
        if renderdoc::RenderDoc::<V141>::new().is_ok() {
            return Ok(());
        }
        // Left to itself the Vulkan loader unloads the layer between queries, under a thread that it has started.
        let path = registered_library().ok_or_else(not_installed)?;
        // SAFETY: it is the library that the Vulkan loader is about to load too.
        let library = unsafe { libloading::Library::new(path) };
        library.map(std::mem::forget).map_err(|error| Error::Unavailable(format!("RenderDoc did not load: {error}")))
    }

    /// Whether it was requested, here or by starting the process from RenderDoc.
    pub fn is_requested() -> bool {
        super::device::is_under_renderdoc()
    }

    /// Finds it, if it has been loaded.
    pub fn attach() -> Result<Self> {
        let mut api = renderdoc::RenderDoc::<V141>::new().map_err(|_| not_installed())?;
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

fn not_installed() -> Error {
    let how = "run `apt install renderdoccmd`, or get it from https://renderdoc.org and run `renderdoccmd vulkanlayer \
               --register --user`";
    Error::Unavailable(format!("RenderDoc's Vulkan layer was not found: {how}"))
}

/// The copy that is registered as a layer, sought as the Vulkan loader seeks it. Any other would not see the device.
fn registered_library() -> Option<PathBuf> {
    if cfg!(windows) {
        return Some(Path::new(&env::var_os("ProgramFiles")?).join("RenderDoc/renderdoc.dll"))
            .filter(|path| path.exists());
    }
    let home = env::var("HOME").unwrap_or_default();
    let listed = |name, default: String| env::var(name).ok().filter(|list| !list.is_empty()).unwrap_or(default);
    let lists = [
        listed("XDG_CONFIG_HOME", format!("{home}/.config")),
        listed("XDG_CONFIG_DIRS", "/etc/xdg".into()),
        "/etc".into(),
        listed("XDG_DATA_HOME", format!("{home}/.local/share")),
        listed("XDG_DATA_DIRS", "/usr/local/share:/usr/share".into()),
    ];
    let folders = lists.iter().flat_map(env::split_paths).map(|root| root.join("vulkan/implicit_layer.d"));
    let files = folders.filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten().map(|entry| entry.path());
    files
        .filter(|file| file.extension().is_some_and(|extension| extension == "json"))
        .find_map(|file| library_of(&file))
}

fn library_of(manifest: &Path) -> Option<PathBuf> {
    let json: serde_json::Value = serde_json::from_slice(&fs::read(manifest).ok()?).ok()?;
    let layer = json.get("layer").filter(|layer| layer["name"] == "VK_LAYER_RENDERDOC_Capture")?;
    let library = layer["library_path"].as_str()?;
    // A bare name is for the dynamic linker to find, and a relative path starts at the manifest.
    Some(if library.contains('/') { manifest.parent()?.join(library) } else { library.into() })
}
