//! Which calls the layer intercepts. Any other call gets the next layer's function, and so costs nothing.

mod table;

use std::ffi::{CStr, c_char};

use self::table::HOOKS;
use crate::vk::Pointer;

/// The beginnings of the commands, after `vkCmd`, that neither read nor write an image, or whose images are marked as
/// unseen by their usage.
const HARMLESS: &str = "BeginVideo Bind Build ControlVideo CopyAcceleration CopyMemoryIndirect CopyMemoryToAcceleration \
    CopyMemoryToMicromap CopyMicromap CopyQueryPool DebugMarkerInsert DecodeVideo Decompress EncodeVideo EndVideo Insert \
    Preprocess PushConstants Reset Set UpdatePipeline Write";

/// A hook's names, each ending in a zero byte, and its function.
pub struct Hook(&'static [&'static str], fn() -> Pointer);

fn find(name: &CStr) -> Option<&'static Hook> {
    HOOKS.iter().find(|hook| hook.0.iter().any(|it| it.as_bytes() == name.to_bytes_with_nul()))
}

/// The function to hand out for `name`. What the next layer lacks, this one lacks too.
pub unsafe fn in_place_of(name: *const c_char, next: Pointer) -> Pointer {
    find(CStr::from_ptr(name)).filter(|_| !next.is_null()).map_or(next, |hook| hook.1())
}

/// An extension's name is tried before the core one, since it is only there if the program enabled it.
pub fn next_functions(get: impl Fn(*const c_char) -> Pointer) -> Vec<usize> {
    let address = |name: &&str| Some(get(name.as_ptr().cast()) as usize).filter(|address| *address != 0);
    HOOKS.iter().map(|hook| hook.0.iter().rev().find_map(address).unwrap_or(0)).collect()
}

pub fn is_unknown_command(name: &CStr) -> bool {
    let is_harmless = |rest: &[u8]| HARMLESS.split(' ').any(|start| rest.starts_with(start.as_bytes()));
    name.to_bytes().strip_prefix(b"vkCmd").is_some_and(|rest| !is_harmless(rest) && find(name).is_none())
}

/// Declares the hooks. Each is `KIND name | alias (arguments) -> result => |names| body;`, without the first argument,
/// which is the dispatchable handle. The kinds are:
///
/// - `command`: `|commands|` runs, and then the call goes down the chain.
/// - `ended`: the call goes down the chain, and then `|commands|` runs.
/// - `before`: `|device|` runs, and then the call goes down the chain. Destruction is recorded so, before another
///   thread can be given the same handle.
/// - `after`: the call goes down the chain, and then `|device|` runs if the call succeeded.
/// - `around`: `|device, handle, next|` makes the call itself.
macro_rules! hooks {
    (@body command $first:ident $next:ident ($($argument:ident),*) |$it:ident| $body:expr) => {{
        let $it = Commands::of($first);
        let next = $next(&$it.device);
        guarded(|| $body);
        next($first, $($argument),*)
    }};
    (@body ended $first:ident $next:ident ($($argument:ident),*) |$it:ident| $body:expr) => {{
        let $it = Commands::of($first);
        $next(&$it.device)($first, $($argument),*);
        guarded(|| $body);
    }};
    (@body before $first:ident $next:ident ($($argument:ident),*) |$it:ident| $body:expr) => {{
        let $it = Device::of($first);
        guarded(|| $body);
        $next(&$it)($first, $($argument),*)
    }};
    (@body after $first:ident $next:ident ($($argument:ident),*) |$it:ident| $body:expr) => {{
        let $it = Device::of($first);
        let status = $next(&$it)($first, $($argument),*);
        if status >= SUCCESS {
            guarded(|| $body);
        }
        status
    }};
    (@body around $first:ident $next:ident $arguments:tt |$it:ident, $handle:ident, $call:ident| $body:expr) => {{
        let ($it, $handle) = (Device::of($first), $first);
        let $call = $next(&$it);
        $body
    }};
    ($(
        $kind:ident $name:ident $(| $alias:ident)* ($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?
            => |$($parameter:ident),*| $body:expr;
    )*) => {
        #[allow(non_camel_case_types, clippy::enum_variant_names, reason = "they are Vulkan's names")]
        enum Index { $($name),* }

        const COUNT: usize = [$(Index::$name),*].len();

        pub static HOOKS: [Hook; COUNT] = [$(
            Hook(&[concat!(stringify!($name), "\0") $(, concat!(stringify!($alias), "\0"))*], || $name as Pointer)
        ),*];

        $(
            #[allow(non_snake_case, reason = "it is Vulkan's name")]
            unsafe extern "system" fn $name(first: Dispatchable, $($argument: $type),*) $(-> $result)? {
                type Function = unsafe extern "system" fn(Dispatchable, $($type),*) $(-> $result)?;
                let next = |device: &Device| std::mem::transmute::<usize, Function>(device.next[Index::$name as usize]);
                hooks!(@body $kind first next ($($argument),*) |$($parameter),*| $body)
            }
        )*
    };
}
use hooks;
