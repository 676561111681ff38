//! The C API. include/tilelight.h is generated from this folder, doc comments included, so they speak to C.
//!
//! Each exported function is a thin wrapper of the Rust API. It runs its body through `call`, which turns errors and
//! panics into a `TlResult`; it checks pointers and enums with `arguments`; and it copies structs in and out with
//! `growable`, so that programs built with an earlier header keep working.
//!
//! Every unsafe operation here rests on one promise, which C callers make: a pointer is null or valid for what the
//! header says of it, and Vulkan handles meet the `# Safety` list of the Rust function that they are passed on to.

#![allow(unsafe_op_in_unsafe_fn, reason = "the one reason is given above")]
#![allow(non_camel_case_types, reason = "names are the same as in C")]

mod arguments;
mod growable;
mod kept;
mod lent;
mod strings;

// The header lists the functions in this order.
mod version;
mod zeros;

mod call;
mod config;

mod handle;
mod scene;

mod items;
mod load;

mod device;
mod hook;
mod renderer;
mod reports;

mod measuring;
mod warm_up;

mod gpu;
mod headless;
mod traffic;
mod views;
