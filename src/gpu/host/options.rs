//! The choices in opening a device.

use std::{path::PathBuf, time::Duration};

/// How a [`Gpu`](super::Gpu) is opened.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GpuOptions {
    /// An index in [`Gpu::list`](super::Gpu::list), or part of a name in any case. By default the most capable.
    pub device: Option<String>,
    /// The validation layer with synchronization checks;
    /// [`Error::Unavailable`](crate::Error::Unavailable) if it is missing.
    pub validate: bool,
    /// As `validate`, with the layer's best-practice checks too: the general ones, Arm's and Imagination's.
    pub best_practices: bool,
    /// A file that pipelines are cached in. It may be missing, stale or damaged. It is written when the last clone
    /// of the [`Gpu`](super::Gpu) is dropped.
    pub pipeline_cache: Option<PathBuf>,
    /// How long a frame may take before it is an [`Error::Timeout`](crate::Error::Timeout). By default a
    /// minute, or an hour on a software driver.
    pub timeout: Option<Duration>,
    /// Makes pipelines keep their compiler's statistics, on a device that
    /// [has any](super::DeviceInfo::shader_statistics).
    pub shader_statistics: bool,
}
