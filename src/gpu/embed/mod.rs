//! How a host reaches the executor, and lends it resources.

pub mod borrow;
pub mod renderer;
pub mod warm_up;
