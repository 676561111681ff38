//! The one error type of the library.

use std::{fmt, path::PathBuf};

/// The result of anything that can fail in tilelight.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Each prints as one line that names the cause.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option's name or value is not one that exists.
    #[error("{0}")]
    InvalidOption(String),
    /// The options make no sense together, or the device cannot run them.
    #[error("{0}")]
    Refused(Refusal),
    /// Data or an argument that cannot be used, such as an index past the vertices.
    #[error("{0}")]
    InvalidInput(String),
    /// The handle's item, of the kind named, has been removed, or is in another scene.
    #[error("the {0} handle is stale, or from another scene")]
    StaleHandle(&'static str),
    /// The item, of the kind named, cannot be removed while another refers to it.
    #[error("the {0} is still in use")]
    InUse(&'static str),
    /// A file cannot be read, understood or written.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file at fault.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// There is no Vulkan loader, device, layer, display or library of the kind needed.
    #[error("{0}")]
    Unavailable(String),
    /// The scene is larger than the device can address.
    #[error("{0}")]
    DeviceLimit(String),
    /// Host or device memory ran out while making the thing named.
    #[error("out of memory for {0}")]
    OutOfMemory(String),
    /// The device was lost. Drop everything that was made on it.
    #[error("the Vulkan device was lost")]
    DeviceLost,
    /// The device did not finish its work in the time allowed.
    #[error("the Vulkan device did not finish a frame in time")]
    Timeout,
    /// Any other failure of a Vulkan call.
    #[error("Vulkan failed on {what}: {:?}", ash::vk::Result::from_raw(*code))]
    Vulkan {
        /// What was being made or done.
        what: String,
        /// The `VkResult`.
        code: i32,
    },
}

/// A combination of options that was turned down, and the nearest that works.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Refusal {
    /// Why the combination cannot run.
    pub reason: String,
    /// The options to change, as keys and values for [`Config::set`](crate::Config::set). Empty if none helps.
    pub nearest: Vec<(&'static str, String)>,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)?;
        if !self.nearest.is_empty() {
            f.write_str("; nearest that works:")?;
        }
        self.nearest.iter().try_for_each(|(key, value)| write!(f, " --{} {value}", key.replace('_', "-")))
    }
}

/// Fails with [`Error::InvalidInput`] and a formatted message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err($crate::Error::InvalidInput(format!($($message)+))),
        }
    };
}
pub(crate) use ensure;
