//! As much of Vulkan as the layer needs. It cannot use ash, since it is compiled without cargo; a test holds every
//! structure's layout against ash's.

mod declarations;

use std::{
    ffi::{c_char, c_void},
    iter, slice,
};

pub use self::declarations::*;
use crate::json::{Hex, Json, Members, Text, Unread, Value};

pub type Handle = u64;
/// An instance, physical device, device, queue or command buffer.
pub type Dispatchable = usize;
pub type Pointer = *const c_void;
/// A `VkResult`.
pub type Status = i32;

pub const SUCCESS: Status = 0;
pub const ERROR_INITIALIZATION_FAILED: Status = -3;
pub const UNUSED: u32 = !0;
pub const LAYOUT_UNDEFINED: u32 = 0;
pub const ASPECT_COLOR: u32 = 1;
pub const ASPECT_DEPTH: u32 = 2;
pub const ASPECT_STENCIL: u32 = 4;

pub type GetFunction = unsafe extern "system" fn(Dispatchable, *const c_char) -> Pointer;
pub type SetLoaderData = unsafe extern "system" fn(Dispatchable, Dispatchable) -> Status;

/// The loader's table of functions, which an instance or device shares with all of its dispatchable children.
pub unsafe fn dispatch_key(handle: Dispatchable) -> usize {
    *(handle as *const usize)
}

/// Calls the Vulkan function at an address, which takes these arguments.
macro_rules! call {
    (@any $argument:expr) => { _ };
    ($address:expr, $($argument:expr),* $(=> $result:ty)?) => {
        std::mem::transmute::<
            $crate::vk::Pointer,
            unsafe extern "system" fn($($crate::vk::call!(@any $argument)),*) $(-> $result)?,
        >($address)($($argument),*)
    };
}
pub(crate) use call;

/// An array that may be null.
pub unsafe fn array<'a, T>(first: *const T, count: u32) -> &'a [T] {
    if first.is_null() || count == 0 { &[] } else { slice::from_raw_parts(first, count as usize) }
}

/// A structure that begins with an `sType`.
pub trait Tagged: Sized {
    const TYPE: u32;

    /// With every other member zero.
    fn empty() -> Self;
}

/// A `pNext`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Chain(pub *const Link);

#[repr(C)]
pub struct Link {
    pub s_type: u32,
    pub p_next: Chain,
}

impl Chain {
    pub unsafe fn links<'a>(self) -> impl Iterator<Item = &'a Link> {
        iter::successors(self.0.as_ref(), |link| link.p_next.0.as_ref())
    }

    pub unsafe fn find<'a, T: Tagged>(self) -> Option<&'a T> {
        let mut link = self.0;
        while link.as_ref()?.s_type != T::TYPE {
            link = (*link).p_next.0;
        }
        link.cast::<T>().as_ref()
    }
}

impl Value for Chain {
    /// Of a structure that is not listed here, only the type is written.
    unsafe fn write(&self, json: &mut Json) {
        macro_rules! write_known {
            ($json:ident: $($known:ident),*) => {
                match (*self.0).s_type {
                    $($known::TYPE => (*self.0.cast::<$known>()).write_members($json),)*
                    ShaderModuleCreateInfo::TYPE => {
                        $json.member("p_code", &(*self.0.cast::<ShaderModuleCreateInfo>()).code());
                        $json.member("p_next", &(*self.0).p_next);
                    }
                    _ => $json.member("p_next", &(*self.0).p_next),
                }
            };
        }
        json.object(|json| {
            json.member("s_type", &(*self.0).s_type);
            write_known!(json:
                FrameBoundaryEXT, GraphicsPipelineLibraryCreateInfoEXT, MemoryBarrier2, PipelineLibraryCreateInfoKHR,
                RenderingAttachmentLocationInfoKHR, RenderPassAttachmentBeginInfo, RenderPassMultiviewCreateInfo,
                SemaphoreTypeCreateInfo, SubpassDescriptionDepthStencilResolve, TimelineSemaphoreSubmitInfo
            );
        });
    }

    fn is_left_out(&self) -> bool {
        self.0.is_null()
    }
}

impl ShaderModuleCreateInfo {
    pub unsafe fn code(&self) -> Hex<'_> {
        Hex(array(self.p_code.0.cast(), self.code_size as u32))
    }
}

macro_rules! structures {
    ($($name:ident $(= $tag:literal)? { $($member:ident: $type:ty $([$count:ident])?),* $(,)? })*) => {
        $(
            structures!(@declare $name $($tag)? { $($member: $type),* });

            impl Members for $name {
                unsafe fn write_members(&self, json: &mut Json) {
                    $(json.member(stringify!($member), structures!(@member self.$member $(, self.$count)?));)*
                    $(_ = $tag; json.member("p_next", &self.p_next);)?
                }
            }

            impl Value for $name {
                unsafe fn write(&self, json: &mut Json) {
                    json.object(|json| self.write_members(json));
                }
            }
        )*

        #[test]
        #[allow(deprecated, reason = "a member that Vulkan has given up still takes its room")]
        fn every_structure_is_laid_out_as_in_ash() {
            use std::mem::offset_of;
            $(
                assert_eq!(size_of::<$name>(), size_of::<ash::vk::$name>(), stringify!($name));
                $(assert_eq!(offset_of!($name, $member), offset_of!(ash::vk::$name, $member), stringify!($member));)*
                $(assert_eq!($tag, ash::vk::$name::default().s_type.as_raw(), stringify!($name));)?
            )*
        }
    };
    (@member $value:expr) => { &$value };
    (@member $first:expr, $count:expr) => { array($first, $count) };
    (@declare $name:ident { $($member:ident: $type:ty),* }) => {
        #[derive(Clone, Copy)]
        #[repr(C)]
        pub struct $name { $(pub $member: $type),* }
    };
    (@declare $name:ident $tag:literal { $($member:ident: $type:ty),* }) => {
        structures!(@declare $name { s_type: u32, p_next: Chain, $($member: $type),* });

        impl Tagged for $name {
            const TYPE: u32 = $tag;

            fn empty() -> Self {
                // SAFETY: the members are numbers and raw pointers.
                Self { s_type: $tag, ..unsafe { std::mem::zeroed() } }
            }
        }
    };
}
use structures;
