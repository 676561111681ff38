//! Finding the library that Vulkan is called through.
//!
//! Elsewhere it is part of the system or comes with the GPU's driver. On macOS it is installed separately, in folders
//! where the dynamic linker does not look, and MoltenVK can be called without a loader.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use ash::khr;

use crate::{Error, Result};

/// What to install when there is no loader or no driver.
const REMEDY: &str = if cfg!(target_os = "macos") {
    "run `brew install vulkan-loader molten-vk`, or install the Vulkan SDK"
} else if cfg!(target_os = "android") {
    "it takes a phone with Android 9 or later"
} else if cfg!(windows) {
    "install your GPU's driver"
} else {
    "install libvulkan1 and your GPU's driver, or mesa-vulkan-drivers to render without a GPU"
};

pub(super) fn no_driver() -> Error {
    Error::Unavailable(format!("there is no Vulkan 1.1 device: {REMEDY}"))
}

pub(in crate::gpu) fn load() -> Result<ash::Entry> {
    if cfg!(target_os = "macos") {
        let libraries = macos_libraries(|name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from));
        return first_with_a_driver(&libraries)
            .ok_or_else(|| Error::Unavailable(format!("neither a Vulkan loader nor MoltenVK was found: {REMEDY}")));
    }
    // SAFETY: the library is the system's Vulkan loader, and `Instance` keeps it for as long as it is called.
    unsafe { ash::Entry::load() }
        .map_err(|error| Error::Unavailable(format!("there is no Vulkan loader ({error}): {REMEDY}")))
}

/// Every loader, and then every MoltenVK, since only a loader can add the validation layer. A bare name leaves the
/// search to the dynamic linker, which knows `DYLD_LIBRARY_PATH` and an application's bundle.
fn macos_libraries(variable: impl Fn(&str) -> Option<PathBuf>) -> Vec<PathBuf> {
    let newest_sdk = variable("HOME").and_then(|home| newest_version_in(&home.join("VulkanSDK")));
    let prefixes = [
        variable("VULKAN_SDK"),
        variable("HOMEBREW_PREFIX"),
        Some("/opt/homebrew".into()),
        // Homebrew on Intel's processors, and the SDK if it was installed for the whole system.
        Some("/usr/local".into()),
        newest_sdk.map(|sdk| sdk.join("macOS")),
    ];
    let folders = Vec::from_iter(prefixes.into_iter().flatten().map(|prefix| prefix.join("lib")));
    let everywhere = |name: &'static str| [name.into()].into_iter().chain(folders.iter().map(move |it| it.join(name)));
    ["libvulkan.1.dylib", "libMoltenVK.dylib"].into_iter().flat_map(everywhere).collect()
}

/// Of the folders with names such as `1.4.321.0`, the one with the highest numbers.
fn newest_version_in(folder: &Path) -> Option<PathBuf> {
    let numbers = |name: &str| name.split('.').map(|part| part.parse().ok()).collect::<Option<Vec<u32>>>();
    let entries = fs::read_dir(folder).ok()?.flatten();
    entries.filter_map(|entry| Some((numbers(entry.file_name().to_str()?)?, entry.path()))).max().map(|(_, path)| path)
}

/// The SDK's loader finds no driver until its variables are set, and then offers only its own few extensions.
fn first_with_a_driver(libraries: &[PathBuf]) -> Option<ash::Entry> {
    libraries.iter().find_map(|library| {
        // SAFETY: it is a Vulkan loader or driver that the user installed, and the entry keeps it loaded.
        let entry = unsafe { ash::Entry::load_from(library) }.ok()?;
        // SAFETY: the query takes nothing.
        let extensions = unsafe { entry.enumerate_instance_extension_properties(None) }.ok()?;
        extensions.iter().any(|it| it.extension_name_as_c_str() == Ok(khr::surface::NAME)).then_some(entry)
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::Command;

    use ash::vk;

    use super::*;

    /// A library that reports `version`, and offers one extension.
    fn plant(path: &Path, version: u32, extension: &str) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/systems/fixtures/vulkan_library.c");
        let mut compiler = Command::new("cc");
        compiler.args([
            "-shared",
            "-fPIC",
            source,
            &format!("-DVERSION={version}"),
            &format!("-DEXTENSION={extension:?}"),
        ]);
        assert!(compiler.arg("-o").arg(path).status().unwrap().success());
    }

    #[test]
    fn on_macos_a_loader_with_a_driver_is_found_before_moltenvk_alone() {
        let disk = tempfile::tempdir().unwrap();
        let libraries = || macos_libraries(|name| Some(disk.path().join(name)));
        let found = || {
            let entry = first_with_a_driver(&libraries())?;
            // SAFETY: the query takes nothing.
            unsafe { entry.try_enumerate_instance_version() }.unwrap().map(vk::api_version_patch)
        };
        assert_eq!(found(), None);
        for (number, (path, extension, chosen)) in (1..).zip([
            ("HOME/VulkanSDK/1.3.99.0/macOS/lib/libMoltenVK.dylib", "VK_KHR_surface", 1),
            ("HOME/VulkanSDK/1.3.290.0/macOS/lib/libMoltenVK.dylib", "VK_KHR_surface", 2),
            ("HOME/VulkanSDK/1.3.290.0/macOS/lib/libvulkan.1.dylib", "VK_EXT_debug_utils", 2),
            ("HOMEBREW_PREFIX/lib/libMoltenVK.dylib", "VK_KHR_surface", 4),
            ("HOMEBREW_PREFIX/lib/libvulkan.1.dylib", "VK_KHR_surface", 5),
            ("VULKAN_SDK/lib/libMoltenVK.dylib", "VK_KHR_surface", 5),
            ("VULKAN_SDK/lib/libvulkan.1.dylib", "VK_KHR_surface", 7),
        ]) {
            plant(&disk.path().join(path), number, extension);
            assert_eq!(found(), Some(chosen), "after {path}");
        }
        for usual in ["/opt/homebrew/lib/libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib"] {
            assert!(macos_libraries(|_| None).contains(&usual.into()));
        }
    }
}
