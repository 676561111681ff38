//! The types through which a host reaches the executor.

pub mod borrow;
pub mod frame;
pub mod hook;
pub mod host;
pub mod renderer;
