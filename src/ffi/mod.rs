//! The C API. include/tilelight.h is generated from this folder, doc comments included, so they speak to C.
//!
//! Every unsafe operation here rests on one promise, which C callers make: a pointer is null or valid for what the
//! header says of it, and Vulkan handles meet the `# Safety` list of the Rust function that they are passed on to.

#![allow(unsafe_op_in_unsafe_fn, reason = "the one reason is given above")]
#![allow(non_camel_case_types, reason = "names are the same as in C")]

// The header lists the functions in this order.
mod arguments;
mod call;
mod config;

mod handle;
mod scene;

mod items;
mod load;

mod device;
mod renderer;
mod reports;

mod headless;
