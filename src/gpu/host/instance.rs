//! The instance.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::{
    GpuOptions, failed,
    library::no_driver,
    validation::{self, Messages},
};
use crate::{
    Config, Error, Result,
    embed::DeviceNeeds,
    gpu::objects::loader::{changing_lists, searching_lists},
};

pub(in crate::gpu) struct Instance {
    pub raw: ash::Instance,
    pub entry: ash::Entry,
    pub extensions: Vec<&'static CStr>,
    messenger: vk::DebugUtilsMessengerEXT,
    pub(super) messages: Messages,
}

pub(in crate::gpu) fn offers(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl Instance {
    /// An instance with the `required` extensions, and those that the renderer would use.
    pub fn new(entry: ash::Entry, options: &GpuOptions, required: &[&'static CStr]) -> Result<Self> {
        let needs = DeviceNeeds::of(&Config::default());
        let validate = options.validate || options.best_practices;
        let offered = offered_extensions(&entry, validate)?;
        if let Some(missing) = required.iter().find(|name| !offers(&offered, name)) {
            return Err(Error::Unavailable(format!("no Vulkan driver has {}", missing.to_string_lossy())));
        }
        let mut extensions = [required, needs.optional_instance_extensions].concat();
        extensions.push(khr::portability_enumeration::NAME);
        let has_settings = offers(&offered, ext::layer_settings::NAME);
        if validate && !has_settings {
            extensions.push(ext::validation_features::NAME);
        } else if validate && loader_knows_settings(&entry) {
            extensions.push(ext::layer_settings::NAME);
        }
        extensions.retain(|name| offers(&offered, name));

        let messages = Messages::default();
        let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let layers = [validation::LAYER.as_ptr()];
        let application = vk::ApplicationInfo::default()
            .application_name(c"tilelight")
            .engine_name(c"tilelight")
            .api_version(needs.api_version);
        let values = validation::settings(options.best_practices);
        let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&values);
        let mut features = vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(validation::features(options.best_practices));
        let mut info = vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
        if extensions.contains(&khr::portability_enumeration::NAME) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }
        if validate {
            info = info.enabled_layer_names(&layers);
            info = if has_settings { info.push_next(&mut settings) } else { info.push_next(&mut features) };
        }
        // SAFETY: all that `info` points to is alive, and the instance is destroyed on drop.
        let raw = changing_lists(|| unsafe { entry.create_instance(&info, None) }).map_err(|code| match code {
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => no_driver(),
            vk::Result::ERROR_LAYER_NOT_PRESENT => no_layer(),
            _ => failed("the instance")(code),
        })?;

        let mut instance = Self { raw, entry, extensions, messenger: vk::DebugUtilsMessengerEXT::null(), messages };
        if validate {
            let info = instance.messages.messenger();
            // SAFETY: the layer brings the extension, and the messenger is destroyed before its list.
            instance.messenger = unsafe { instance.debug_utils().create_debug_utils_messenger(&info, None) }
                .map_err(failed("the validation messenger"))?;
        }
        Ok(instance)
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        searching_lists(|| ext::debug_utils::Instance::new(&self.entry, &self.raw))
    }
}

/// A loader refuses extensions that are newer than itself. The layer reads its settings all the same.
fn loader_knows_settings(entry: &ash::Entry) -> bool {
    // SAFETY: the query takes nothing.
    let version = unsafe { entry.try_enumerate_instance_version() };
    version.ok().flatten() >= Some(vk::make_api_version(0, 1, 3, 272))
}

fn no_layer() -> Error {
    Error::Unavailable(
        "the Vulkan validation layer is missing: install vulkan-validationlayers or the Vulkan SDK".into(),
    )
}

fn offered_extensions(entry: &ash::Entry, validate: bool) -> Result<Vec<vk::ExtensionProperties>> {
    // SAFETY: the query takes nothing but a name.
    let of = |layer| unsafe { entry.enumerate_instance_extension_properties(layer) };
    let mut offered = of(None).map_err(failed("the list of extensions"))?;
    if validate {
        offered.extend(of(Some(validation::LAYER)).map_err(|code| match code {
            vk::Result::ERROR_LAYER_NOT_PRESENT => no_layer(),
            _ => failed("the list of extensions")(code),
        })?);
    }
    Ok(offered)
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: devices and surfaces keep their instance alive, so none is left.
        unsafe {
            if self.messenger != vk::DebugUtilsMessengerEXT::null() {
                self.debug_utils().destroy_debug_utils_messenger(self.messenger, None);
            }
            changing_lists(|| self.raw.destroy_instance(None));
        }
    }
}
