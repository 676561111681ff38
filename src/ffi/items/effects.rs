//! Reflection probes, particles and custom passes.

use std::{ffi::c_char, mem::MaybeUninit};

use bytemuck::CheckedBitPattern;
use glam::Vec4;

use super::{Described, Lent, add, first_of, get, init, set};
use crate::{
    Result,
    ffi::{
        arguments::{copied, given, known, name, slice},
        call::{TlError, TlResult},
        growable::{Growable, growable},
        handle::{TlHandle, TlKind, kind_of, pack, unpack},
        scene::{TlBounds, TlScene},
        zeros::Zeros,
    },
    scene::{CustomBlend, CustomPass, CustomShader, CustomTarget, Particle, Particles, Probe},
};

growable!(TlProbe[zeros], TlParticles, TlCustomPass);

/// A cube map that is drawn every frame and reflected by the instances that name it.
#[repr(C)]
pub struct TlProbe {
    pub struct_size: u32,
    /// Instances whose layers share a bit with the probe's are drawn into it. All by default.
    pub layers: u32,
    pub position: [f64; 3],
    /// Surfaces outside this box reflect the environment instead.
    pub bounds: TlBounds,
    /// Keeps every instance out of it, whatever its layers.
    pub no_layers: bool,
    /// TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    pub zeros: u64,
}

impl Described for TlProbe {
    type Item = Probe;
    const ZEROS_OFFSET: Option<usize> = Some(std::mem::offset_of!(Self, zeros));

    unsafe fn to_item(&self) -> Result<Probe> {
        let default = Probe::new(self.position.into(), self.bounds.into());
        let layers = Zeros::given(self.zeros)?.value(self.layers, default.layers);
        Ok(Probe { layers: if self.no_layers { 0 } else { layers }, ..default })
    }

    fn from_item(&Probe { position, bounds, layers }: &Probe, _: &mut Lent) -> Self {
        Self { layers, position: position.into(), bounds: bounds.into(), ..Self::zeroed() }
    }

    fn with_zeros(self, zeros: Zeros) -> Self {
        Self { no_layers: self.layers == 0 && zeros == Zeros::AreDefaults, zeros: zeros.field(), ..self }
    }
}

/// One round, unlit sprite that fades where it meets a surface.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TlParticle {
    pub position: [f64; 3],
    /// Its size, and the depth over which it fades.
    pub radius: f32,
    /// Radiance, and the opacity at its middle.
    pub color: [f32; 4],
}

/// A group of soft particles. The particles of all groups are sorted together and blended after the transparent meshes.
#[repr(C)]
pub struct TlParticles {
    pub struct_size: u32,
    pub count: usize,
    pub particles: *const TlParticle,
}

impl Described for TlParticles {
    type Item = Particles;

    unsafe fn to_item(&self) -> Result<Particles> {
        let convert = |it: TlParticle| Particle::new(it.position.into(), it.radius, it.color.into());
        copied(self.particles, self.count, "particles", convert).map(Into::into)
    }

    fn from_item(Particles { particles }: &Particles, lent: &mut Lent) -> Self {
        let convert =
            |it: &Particle| TlParticle { position: it.position.into(), radius: it.radius, color: it.color.into() };
        Self { struct_size: 0, count: particles.len(), particles: lent.array(particles.iter().map(convert).collect()) }
    }
}

/// How a custom pass's colour meets the lit picture.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlCustomBlend {
    TL_BLEND_ADD = 0,
    TL_BLEND_MULTIPLY = 1,
    /// It is laid over, premultiplied by its alpha.
    TL_BLEND_OVER = 2,
}

/// A user's shader that runs after lighting on one material or object. It needs the palette G-buffer.
#[repr(C)]
pub struct TlCustomPass {
    pub struct_size: u32,
    /// The pass's name in profiles and captures.
    pub name: *const c_char,
    /// Valid SPIR-V for Vulkan 1.1, from GLSL that includes custom.glsl and declares no resource of its own.
    pub spirv: *const u32,
    pub spirv_words: usize,
    /// The same shader compiled with RATE defined as RATE_SAMPLE. Without it, frames whose samples are lit are refused.
    pub multisampled_spirv: *const u32,
    pub multisampled_spirv_words: usize,
    /// A material or an instance.
    pub target: TlHandle,
    pub blend: MaybeUninit<TlCustomBlend>,
    /// Given to the shader.
    pub parameters: [[f32; 4]; 4],
}

impl Described for TlCustomPass {
    type Item = CustomPass;

    unsafe fn to_item(&self) -> Result<CustomPass> {
        let single = slice(self.spirv, self.spirv_words, "SPIR-V words")?;
        let multisampled = slice(self.multisampled_spirv, self.multisampled_spirv_words, "SPIR-V words")?;
        Ok(CustomPass {
            name: name(self.name)?,
            shader: CustomShader::from_spirv(single, given(multisampled))?,
            target: match kind_of(self.target)? {
                TlKind::TL_KIND_INSTANCE => CustomTarget::Instance(unpack(self.target)?),
                _ => CustomTarget::Material(unpack(self.target)?),
            },
            blend: match known(self.blend)? {
                TlCustomBlend::TL_BLEND_ADD => CustomBlend::Add,
                TlCustomBlend::TL_BLEND_MULTIPLY => CustomBlend::Multiply,
                TlCustomBlend::TL_BLEND_OVER => CustomBlend::Over,
            },
            parameters: self.parameters.map(Vec4::from),
            optional: false,
        })
    }

    fn from_item(pass: &CustomPass, lent: &mut Lent) -> Self {
        let multisampled = pass.shader.multisampled.as_deref().unwrap_or_default();
        Self {
            struct_size: 0,
            name: lent.text(&pass.name),
            spirv: first_of(&pass.shader.single_sampled),
            spirv_words: pass.shader.single_sampled.len(),
            multisampled_spirv: first_of(multisampled),
            multisampled_spirv_words: multisampled.len(),
            target: match pass.target {
                CustomTarget::Material(material) => pack(material),
                CustomTarget::Instance(instance) => pack(instance),
            },
            blend: MaybeUninit::new(match pass.blend {
                CustomBlend::Add => TlCustomBlend::TL_BLEND_ADD,
                CustomBlend::Multiply => TlCustomBlend::TL_BLEND_MULTIPLY,
                CustomBlend::Over => TlCustomBlend::TL_BLEND_OVER,
            }),
            parameters: pass.parameters.map(Into::into),
        }
    }
}

/// Writes the defaults: a probe at the origin that sees every layer, and has yet to be given its bounds.
/// `size` is sizeof(TlProbe). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_probe_init(probe: *mut TlProbe, size: usize, error: *mut TlError) -> TlResult {
    let defaults = TlProbe { layers: u32::MAX, ..TlProbe::zeroed() };
    init(probe, size, defaults, error)
}

/// Adds a probe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_probe(
    scene: *mut TlScene,
    probe: *const TlProbe,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, probe, handle, error)
}

/// Moves or changes a probe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_probe(
    scene: *mut TlScene,
    handle: TlHandle,
    probe: *const TlProbe,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, probe, error)
}

/// Reads a probe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_probe(
    scene: *mut TlScene,
    handle: TlHandle,
    probe: *mut TlProbe,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, probe, error)
}

/// Adds a group of particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_particles(
    scene: *mut TlScene,
    particles: *const TlParticles,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, particles, handle, error)
}

/// Replaces a group's particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_particles(
    scene: *mut TlScene,
    handle: TlHandle,
    particles: *const TlParticles,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, particles, error)
}

/// Reads a group of particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_particles(
    scene: *mut TlScene,
    handle: TlHandle,
    particles: *mut TlParticles,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, particles, error)
}

/// Adds a custom pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_custom_pass(
    scene: *mut TlScene,
    custom_pass: *const TlCustomPass,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, custom_pass, handle, error)
}

/// Changes a custom pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_custom_pass(
    scene: *mut TlScene,
    handle: TlHandle,
    custom_pass: *const TlCustomPass,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, custom_pass, error)
}

/// Reads a custom pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_custom_pass(
    scene: *mut TlScene,
    handle: TlHandle,
    custom_pass: *mut TlCustomPass,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, custom_pass, error)
}
