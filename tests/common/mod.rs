//! The drivers that tests run on. Each test binary takes this in with `#[path = "../common/mod.rs"] mod common;`.
#![allow(dead_code, reason = "no test binary uses all of it")]

use std::{
    ffi::{CStr, c_void},
    fs,
    path::{Path, PathBuf},
    sync::{LazyLock, Once, OnceLock},
};

use tilelight::{
    ash,
    embed::HostDevice,
    headless::{Gpu, GpuOptions},
};

const CHROMIUM: &str = "/usr/lib/chromium";

/// A Vulkan driver that needs no GPU.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    /// Mesa's.
    Lavapipe,
    /// Chromium's, which shares no code with Mesa's.
    SwiftShader,
    /// Draws nothing, but has lazily allocated memory, 2x and 8x, and every extension.
    Mock,
}

impl Driver {
    /// Every one.
    pub const ALL: [Self; 3] = [Self::Lavapipe, Self::SwiftShader, Self::Mock];

    /// Part of its device's name, in lower case.
    pub fn name(self) -> &'static str {
        ["llvmpipe", "swiftshader", "mock"][self as usize]
    }

    /// Its ICD manifest. Panics if the driver is not installed.
    pub fn manifest(self) -> &'static Path {
        static FOUND: [OnceLock<PathBuf>; 3] = [const { OnceLock::new() }; 3];
        FOUND[self as usize].get_or_init(|| {
            let found = match self {
                Self::Lavapipe => [format!("lvp_icd.{}.json", std::env::consts::ARCH), "lvp_icd.json".into()]
                    .iter()
                    .map(|name| Path::new("/usr/share/vulkan/icd.d").join(name))
                    .find(|path| path.exists()),
                Self::SwiftShader => Some(Path::new(CHROMIUM).join("vk_swiftshader_icd.json")),
                Self::Mock => Path::new(CHROMIUM).join("libVkICD_mock_icd.so").exists().then(mock_manifest),
            };
            found.filter(|path| path.exists()).unwrap_or_else(|| panic!("{self:?} is missing: run tools/setup test"))
        })
    }
}

fn mock_manifest() -> PathBuf {
    let library = format!("{CHROMIUM}/libVkICD_mock_icd.so");
    let text =
        format!(r#"{{"file_format_version":"1.0.1","ICD":{{"library_path":"{library}","api_version":"1.3.0"}}}}"#);
    // Other test binaries may be reading it, so it is replaced whole.
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mock_icd.json");
    let draft = path.with_extension(std::process::id().to_string());
    fs::write(&draft, text).and_then(|()| fs::rename(&draft, &path)).expect("the mock driver's manifest is written");
    path
}

fn variables(drivers: &[Driver]) -> Vec<(String, String)> {
    let manifests = std::env::join_paths(drivers.iter().map(|driver| driver.manifest())).unwrap();
    let manifests = manifests.to_str().unwrap();
    // Older loaders know only the second name. Mesa's layer for ordering devices would look for a display.
    [("VK_DRIVER_FILES", manifests), ("VK_ICD_FILENAMES", manifests), ("NODEVICE_SELECT", "1")]
        .map(|(name, value)| (name.into(), value.into()))
        .into()
}

/// The variables with which a child process sees `driver` alone.
pub fn environment(driver: Driver) -> Vec<(String, String)> {
    variables(&[driver])
}

/// Makes all three drivers, and no other, visible to this process. Call it before any use of Vulkan.
#[allow(unsafe_code)]
pub fn set_up() {
    static ONCE: Once = Once::new();
    // tools/with-driver has chosen the one driver that this process can load.
    if std::env::var_os("WITH_DRIVER").is_some() {
        return;
    }
    ONCE.call_once(|| {
        for (name, value) in variables(&Driver::ALL) {
            // SAFETY: Rust's own readers take a lock, and the C libraries that do not are loaded only after this.
            unsafe { std::env::set_var(name, value) };
        }
        // Drivers are slow to load and unsafe to unload while other threads start, so one instance holds them all.
        let mut options = GpuOptions::default();
        (options.device, options.validate) = (Some(Driver::Mock.name().into()), true);
        std::mem::forget(Gpu::open(&options).expect("Vulkan and its validation layer load: run tools/setup test"));
    });
}

/// The options of [`gpu`], for tests that change some.
pub fn options(driver: Driver) -> GpuOptions {
    set_up();
    let mut options = GpuOptions::default();
    (options.device, options.validate) = (Some(driver.name().into()), true);
    options
}

/// A new device with validation on, and a list of messages of its own.
pub fn gpu(driver: Driver) -> Gpu {
    Gpu::open(&options(driver)).unwrap_or_else(|error| panic!("{driver:?}: {error}"))
}

/// The core functions for a test's own calls, as a program linked to the loader has them. Asking Vulkan for them could
/// crash while another test closes its device: see src/gpu/objects/loader.rs.
#[allow(unsafe_code)]
pub fn functions(host: &HostDevice) -> (ash::Instance, ash::Device) {
    // SAFETY: it is the system's loader, and is never unloaded.
    static LOADER: LazyLock<libloading::Library> =
        LazyLock::new(|| unsafe { libloading::Library::new("libvulkan.so.1") }.unwrap());
    // SAFETY: what the loader exports under a Vulkan function's name is that function.
    unsafe {
        let exported =
            |name: &CStr| LOADER.get::<*const c_void>(name.to_bytes()).map_or(std::ptr::null(), |found| *found);
        (ash::Instance::load_with(exported, host.instance), ash::Device::load_with(exported, host.device))
    }
}

/// What the validation layer has said since the last call.
pub fn messages(gpu: &Gpu) -> Vec<String> {
    gpu.take_messages().into_iter().filter(is_ours(gpu)).collect()
}

/// The mock driver offers depth comparison in no format, so there the layer objects to every shadow sampler.
/// tests/drivers/exceptions.rs fails once that is no longer so.
pub fn is_mock_drivers_fault(message: &str) -> bool {
    ["vkCmdDraw", "vkCmdDrawIndexed"].iter().any(|call| message.starts_with(&format!("[VUID-{call}-None-06479]")))
}

/// In a multiview subpass the validation layer takes a write of the stencil for a write of the depth beside it, which a
/// shader reads. It is silent on the same draws in one view. tests/drivers/exceptions.rs fails once this is mended.
pub fn is_layers_fault_in_stereo(message: &str) -> bool {
    let has = |part| message.contains(part);
    let writes_only_stencil =
        has("writes to stencil aspect of") || has("VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL");
    message.starts_with("[SYNC-HAZARD-")
        && has("INPUT_ATTACHMENT_READ_BIT")
        && has("DEPTH_STENCIL_ATTACHMENT_WRITE_BIT")
        && writes_only_stencil
}

fn is_ours(gpu: &Gpu) -> impl Fn(&String) -> bool + use<> {
    let is_mock = gpu.info().name.to_lowercase().contains(Driver::Mock.name());
    move |message| !(is_mock && is_mock_drivers_fault(message))
}

/// Fails if the validation layer has said anything since the last call.
#[track_caller]
pub fn assert_silent(gpu: &Gpu) {
    assert_none(&messages(gpu));
}

/// As [`assert_silent`] after closing the device, when the layer reports objects that leaked. Drop its users first.
#[track_caller]
pub fn assert_closes_silently(gpu: Gpu) {
    let is_ours = is_ours(&gpu);
    assert_none(&Vec::from_iter(gpu.close().into_iter().filter(is_ours)));
}

#[track_caller]
fn assert_none(messages: &[String]) {
    let first = messages[..messages.len().min(4)].join("\n\n");
    assert!(messages.is_empty(), "{} validation messages:\n{first}", messages.len());
}

/// The folder of real models in `TILELIGHT_TEST_ASSETS`. Without it, says that the test is skipped.
pub fn assets() -> Option<PathBuf> {
    let folder = std::env::var_os("TILELIGHT_TEST_ASSETS").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    match &folder {
        Some(folder) => assert!(folder.is_dir(), "TILELIGHT_TEST_ASSETS is not a folder: {}", folder.display()),
        None => {
            // The harness would swallow `eprintln!` from a test that passes.
            let line = format!(
                "{} skipped: TILELIGHT_TEST_ASSETS is not set\n",
                std::thread::current().name().unwrap_or("test")
            );
            _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
        }
    }
    folder
}
