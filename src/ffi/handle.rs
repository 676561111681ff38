//! Handles as numbers that know their kind.

use bytemuck::CheckedBitPattern;

use crate::{
    Result,
    error::ensure,
    scene::{Camera, CustomPass, Handle, Instance, Item, Light, Material, Mesh, Particles, Probe, Texture},
};

/// Names one item of a scene; 0 is none. It knows its kind, and goes stale when the item is removed. Using one that
/// is stale, of another kind or from another scene is an error.
pub type TlHandle = u64;

/// What a scene holds.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlKind {
    TL_KIND_MESH = 1,
    TL_KIND_TEXTURE = 2,
    TL_KIND_MATERIAL = 3,
    TL_KIND_INSTANCE = 4,
    TL_KIND_LIGHT = 5,
    TL_KIND_CAMERA = 6,
    TL_KIND_PROBE = 7,
    TL_KIND_PARTICLES = 8,
    TL_KIND_CUSTOM_PASS = 9,
}

pub(super) trait Tagged: Item + 'static {
    const TAG: TlKind;
}

macro_rules! kinds {
    ($($item:ident = $tag:ident,)*) => {
        $(impl Tagged for $item {
            const TAG: TlKind = TlKind::$tag;
        })*

        /// Calls a function that is generic over the item, for a kind that is known at run time.
        macro_rules! for_kind {
            ($kind:expr, $function:ident $arguments:tt) => {
                match $kind {
                    $(TlKind::$tag => $function::<crate::scene::$item> $arguments,)*
                }
            };
        }
        pub(super) use for_kind;
    };
}

kinds! {
    Mesh = TL_KIND_MESH,
    Texture = TL_KIND_TEXTURE,
    Material = TL_KIND_MATERIAL,
    Instance = TL_KIND_INSTANCE,
    Light = TL_KIND_LIGHT,
    Camera = TL_KIND_CAMERA,
    Probe = TL_KIND_PROBE,
    Particles = TL_KIND_PARTICLES,
    CustomPass = TL_KIND_CUSTOM_PASS,
}

/// The kind takes the top four bits of the index.
const INDEX_BITS: u32 = 28;
const KIND_MASK: u64 = 0xf << INDEX_BITS;
pub(super) const MOST_ITEMS: usize = 1 << INDEX_BITS;

pub(super) fn pack<T: Tagged>(handle: Handle<T>) -> TlHandle {
    handle.to_bits() | (T::TAG as u64) << INDEX_BITS
}

pub(super) fn kind_of(handle: TlHandle) -> Result<TlKind> {
    let kind = bytemuck::checked::try_cast(((handle & KIND_MASK) >> INDEX_BITS) as i32);
    kind.map_err(|_| crate::Error::InvalidInput(format!("{handle:#x} is not a handle")))
}

pub(super) fn unpack<T: Tagged>(handle: TlHandle) -> Result<Handle<T>> {
    ensure!((handle & KIND_MASK) >> INDEX_BITS == T::TAG as u64, "{handle:#x} is no {} handle", T::KIND);
    Ok(Handle::from_bits(handle & !KIND_MASK))
}

pub(super) fn unpack_optional<T: Tagged>(handle: TlHandle) -> Result<Option<Handle<T>>> {
    (handle != 0).then(|| unpack(handle)).transpose()
}

/// The item's place among those of its kind: the object or material index that the palette G-buffer holds.
#[unsafe(no_mangle)]
pub extern "C" fn tl_handle_index(handle: TlHandle) -> u32 {
    (handle & !KIND_MASK) as u32
}
