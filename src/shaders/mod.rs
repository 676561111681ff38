//! The compiled shaders, and the Rust side of what they declare: the constants, enums and structs of
//! shaders_glsl/include/layout.glsl, each shader's parameters, and [`Options`]. build.rs generates all of it.

// Some constants serve GLSL alone.
#![allow(dead_code)]

mod delta;
mod packed;
#[cfg(test)]
mod tests;

use std::{
    fmt,
    hash::{Hash, Hasher},
};

use self::packed::Packed;

/// Every compiled variant of one GLSL file.
pub struct Shader {
    pub name: &'static str,
    variants: &'static [Packed],
    /// The index of the variant for some options.
    select: fn(&Options) -> Option<usize>,
    /// The id and value of each specialization constant that only this shader has.
    own_constants: fn(&Options) -> Vec<(usize, u32)>,
}

impl Shader {
    /// The SPIR-V for these options, if the shader has such a variant.
    pub fn code(&self, options: &Options) -> Option<Vec<u32>> {
        (self.select)(options).map(|index| packed::unpack(self.variants, index))
    }

    /// The value of every specialization constant that the shader declares, indexed by id.
    pub fn constants(&self, options: &Options) -> Vec<u32> {
        let mut constants = options.constants().to_vec();
        for (id, value) in (self.own_constants)(options) {
            constants.resize(constants.len().max(id + 1), 0);
            constants[id] = value;
        }
        constants
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// One RGBA32F element of a texel buffer.
pub type Texel = [f32; 4];

/// The part of the push constants that holds a material or a pass's parameters.
pub type PushData = [Texel; 5];

const fn texels<T>() -> u32 {
    (size_of::<T>() / size_of::<Texel>()) as u32
}

const _: () = {
    assert!(texels::<Light>() == LIGHT_TEXELS);
    assert!(texels::<ShadowMap>() == SHADOW_MAP_TEXELS);
    assert!(texels::<Sprite>() == SPRITE_TEXELS);
    assert!(2 * texels::<Placement>() == INSTANCE_TEXELS);
    assert!(texels::<Material>() + texels::<MaterialExtras>() + texels::<UvTransforms>() == MATERIAL_TEXELS);
    assert!(size_of::<Push>() <= 128, "Vulkan guarantees no more push constants");
};
