//! Turning the validation layer on, and keeping what it says.

use std::{
    ffi::{CStr, c_void},
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use ash::vk;

pub(super) const LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// A fault in every frame of a long run must not fill memory.
const MOST_MESSAGES: usize = 1000;

/// A message that one driver sends by mistake. It is logged under [`EXCUSED`], and is not kept.
struct Exception {
    /// Part of [`DeviceInfo::driver`](super::DeviceInfo::driver).
    driver: &'static str,
    /// Part of the message.
    text: &'static str,
}

/// tests/drivers/exceptions.rs provokes each of these, and fails once the driver no longer sends it.
const EXCEPTIONS: [Exception; 1] = [
    // `invariant gl_Position` is valid, and compiles to this decoration.
    Exception { driver: "Mesa 22.", text: "Decoration not allowed on struct members: SpvDecorationInvariant" },
];

/// The log target of the messages that [`EXCEPTIONS`] excuses.
const EXCUSED: &str = "tilelight::validation::excused";

/// The layer's settings, for versions that have `VK_EXT_layer_settings`.
pub(super) fn settings(best_practices: bool) -> [vk::LayerSettingEXT<'static>; 6] {
    [
        (c"validate_sync", true),
        // Without this, reads of input attachments and textures are not checked for hazards.
        (c"syncval_shader_accesses_heuristic", true),
        (c"enable_message_limit", false),
        (c"validate_best_practices", best_practices),
        (c"validate_best_practices_arm", best_practices),
        (c"validate_best_practices_img", best_practices),
    ]
    .map(|(name, on)| {
        let value: &'static vk::Bool32 = if on { &vk::TRUE } else { &vk::FALSE };
        vk::LayerSettingEXT { value_count: 1, p_values: std::ptr::from_ref(value).cast(), ..Default::default() }
            .layer_name(LAYER)
            .setting_name(name)
            .ty(vk::LayerSettingTypeEXT::BOOL32)
    })
}

/// As much of [`settings`] as older versions can be told.
pub(super) fn features(best_practices: bool) -> &'static [vk::ValidationFeatureEnableEXT] {
    use vk::ValidationFeatureEnableEXT as Check;
    &[Check::SYNCHRONIZATION_VALIDATION, Check::BEST_PRACTICES][..1 + usize::from(best_practices)]
}

/// The warnings and errors of one instance.
#[derive(Clone, Default)]
pub(super) struct Messages(Arc<Inbox>);

#[derive(Default)]
struct Inbox {
    kept: Mutex<Vec<String>>,
    /// The name and version of the driver, once a device has been chosen.
    driver: OnceLock<String>,
}

impl Messages {
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Says whose [`EXCEPTIONS`] apply.
    pub fn set_driver(&self, driver: &str) {
        self.0.driver.get_or_init(|| driver.into());
    }

    /// Describes a messenger that adds to this list, which must outlive it.
    pub fn messenger(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::GENERAL | Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(on_message))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

impl Inbox {
    fn receive(&self, id: &str, text: &str, level: log::Level) {
        let message = format!("[{id}] {text}");
        let is_excused =
            |driver: &String| EXCEPTIONS.iter().any(|it| driver.contains(it.driver) && text.contains(it.text));
        if self.driver.get().is_some_and(is_excused) {
            return log::debug!(target: EXCUSED, "{message}");
        }
        log::log!(target: "tilelight::validation", level, "{message}");
        // Until a device is chosen, the loader reports on every driver that is installed, with or without its hardware.
        // That says nothing of our use of Vulkan, and if no driver works there is no device to choose.
        let is_about_installation = id == "Loader Message" && self.driver.get().is_none();
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if !is_about_installation && kept.len() < MOST_MESSAGES {
            kept.push(message);
        }
    }
}

unsafe extern "system" fn on_message(
    severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    inbox: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data, and the pointer of `Messages::messenger`.
    let (id, text, inbox) =
        unsafe { ((*data).message_id_name_as_c_str(), (*data).message_as_c_str(), &*inbox.cast::<Inbox>()) };
    let [id, text] = [id, text].map(|part| part.unwrap_or_default().to_string_lossy());
    let is_error = severity.contains(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR);
    inbox.receive(&id, &text, if is_error { log::Level::Error } else { log::Level::Warn });
    vk::FALSE
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_kept(driver: Option<&str>, id: &str, text: &str) -> bool {
        let messages = Messages::default();
        driver.inspect(|driver| messages.set_driver(driver));
        messages.0.receive(id, text, log::Level::Error);
        !messages.take().is_empty()
    }

    #[test]
    fn an_exception_excuses_one_message_of_one_driver() {
        let (old, recent) = (Some("llvmpipe Mesa 22.3.6 (LLVM 15.0.6)"), Some("llvmpipe Mesa 26.1.6 (LLVM 19.1.7)"));
        assert!(!is_kept(old, "", EXCEPTIONS[0].text));
        assert!(is_kept(recent, "", EXCEPTIONS[0].text));
        assert!(is_kept(old, "", "Decoration not allowed on struct members: SpvDecorationRestrict"));
    }

    #[test]
    fn the_loaders_messages_are_kept_once_a_device_is_chosen() {
        assert!(is_kept(Some("SwiftShader driver"), "Loader Message", "vkCreateDevice: Failed to create device chain"));
        assert!(!is_kept(None, "Loader Message", "Call to ICD 0's 'vkEnumeratePhysicalDevices' failed"));
        assert!(is_kept(None, "VUID-vkEnumeratePhysicalDevices-instance-parameter", "Invalid instance"));
    }
}
