//! Turning the validation layer on, and keeping what it says.

use std::{
    ffi::{CStr, c_void},
    sync::{Arc, Mutex, PoisonError},
};

use ash::vk;

pub(super) const LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// A fault in every frame of a long run must not fill memory.
const MOST_MESSAGES: usize = 1000;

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
pub(super) struct Messages(Arc<Mutex<Vec<String>>>);

impl Messages {
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Describes a messenger that adds to this list, which must outlive it.
    pub fn messenger(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::GENERAL | Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(collect))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn collect(
    severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    list: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data, and the pointer of `Messages::messenger`.
    let (id, text, list) = unsafe {
        ((*data).message_id_name_as_c_str(), (*data).message_as_c_str(), &*list.cast::<Mutex<Vec<String>>>())
    };
    let [id, text] = [id, text].map(|part| part.unwrap_or_default().to_string_lossy());
    let message = format!("[{id}] {text}");
    // The loader speaks of drivers that are installed but not in use, and Mesa 22 warns of `invariant gl_Position`,
    // which is valid. Neither is the layer's verdict.
    if id == "Loader Message" || text.contains("not allowed on struct members: SpvDecorationInvariant") {
        log::debug!("{message}");
        return vk::FALSE;
    }
    let is_error = severity.contains(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR);
    log::log!(target: "tilelight::validation", if is_error { log::Level::Error } else { log::Level::Warn }, "{message}");
    let mut list = list.lock().unwrap_or_else(PoisonError::into_inner);
    if list.len() < MOST_MESSAGES {
        list.push(message);
    }
    vk::FALSE
}
