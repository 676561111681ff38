//! Everything that calls Vulkan.
//!
//! [`objects`] own what Vulkan makes. [`resident`] keeps a scene on the device, and [`execute`] turns a plan into
//! commands. [`embed`] is how a host reaches those, in the terms of the [`contract`], and [`host`] is such a host.

pub mod contract;
pub mod embed;
mod execute;
pub mod host;
mod objects;
mod resident;
#[cfg(feature = "viewer")]
pub mod window;
