//! Materials: a table of their factors, and a descriptor set for each combination of textures.
//!
//! A set is one array. A material's textures fill it from the start, in the order of their kinds, and the shader is
//! specialized for the element that each kind landed in.

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::Arc,
};

use ash::vk;
use glam::Vec4;

use super::{
    Uploads,
    kinds::{MaterialKind, kinds_where},
    table::Table,
    textures::{self, Textures},
};
use crate::{
    Result, Scene,
    gpu::objects::{self, Descriptor, DescriptorSet, Device, DeviceImage, Owned, SetAllocator},
    scene::{AlphaMode, Filter, Handle, Material, Sampler, Texture, Wrap},
    shaders::{self, MATERIAL_TEXTURES, MIN_ROUGHNESS, MaterialExtras, PushData, UvTransforms},
};

const ELEMENTS: usize = MATERIAL_TEXTURES as usize;

pub struct ResidentMaterial {
    /// A [`shaders::Material`].
    pub factors: PushData,
    pub set: Arc<DescriptorSet>,
    pub kind: MaterialKind,
}

/// A material's row of the table.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Record(shaders::Material, MaterialExtras, UvTransforms);

/// Each element's texture, by serial number, and its sampler.
type SetKey = [Option<(u64, vk::Sampler)>; ELEMENTS];

#[derive(Default)]
pub struct Materials {
    pub by_index: Vec<Option<ResidentMaterial>>,
    pub table: Table<Record>,
    sets: HashMap<SetKey, Arc<DescriptorSet>>,
    samplers: HashMap<(Sampler, u32), Owned<vk::Sampler>>,
    blank: Option<DeviceImage>,
    seen: u64,
    /// The textures' revision, and the anisotropy.
    sampling: (u64, u32),
    /// Whether an update has been committed, and with it the upload of `blank`.
    has_committed: bool,
}

fn record(material: &Material, index: usize, textures: &Textures) -> Record {
    let factors = shaders::Material {
        base_color: material.base_color.into(),
        emissive: material.emissive.into(),
        cutoff: if let AlphaMode::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
        metallic: material.metallic,
        roughness: material.roughness,
        normal_scale: material.normal_scale,
        occlusion_strength: material.occlusion_strength,
        fresnel: material.fresnel.unwrap_or([-1.0; 4]),
        index: index as f32,
        unlit: f32::from(u8::from(material.unlit)),
        transmission: material.transmission,
        solid_below: if material.has_solid_parts() { Material::LEAST_TRANSMISSION } else { 0.0 },
    };
    let mean = material.metallic_roughness_texture.map_or(Vec4::ONE, |slot| textures.get(slot.texture).mean);
    let roughness = if material.unlit { 0.0 } else { (material.roughness * mean.y).max(MIN_ROUGHNESS) };
    let extras = MaterialExtras {
        palette: [material.metallic * mean.z, roughness],
        glow: material.glow,
        other_index: material.mask.map_or(0.0, |mask| mask.other.index() as f32),
        absorption: material.absorption.into(),
        ignores_alpha: f32::from(u8::from(material.alpha != AlphaMode::Blend)),
        second_uv_textures: kinds_where(material, |slot| slot.uv_set == 1) as f32,
        ..Default::default()
    };
    Record(factors, extras, uv_transforms(material))
}

fn uv_transforms(material: &Material) -> UvTransforms {
    let (mut matrices, mut offsets) = ([[0.0; 4]; ELEMENTS], [[0.0; 2]; ELEMENTS]);
    for (element, slot) in material.slots().into_iter().flatten().enumerate() {
        matrices[element] = slot.transform.matrix2.transpose().to_cols_array();
        offsets[element] = slot.transform.translation.into();
    }
    UvTransforms { matrices, offsets: bytemuck::cast(offsets) }
}

fn create_sampler(device: &Device, sampler: Sampler, anisotropy: u32) -> Result<Owned<vk::Sampler>> {
    let filter = |filter| if filter == Filter::Linear { vk::Filter::LINEAR } else { vk::Filter::NEAREST };
    let [u, v] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
    });
    let info = vk::SamplerCreateInfo::default()
        .mag_filter(filter(sampler.magnify))
        .min_filter(filter(sampler.minify))
        .mipmap_mode(if sampler.mipmaps == Some(Filter::Linear) {
            vk::SamplerMipmapMode::LINEAR
        } else {
            vk::SamplerMipmapMode::NEAREST
        })
        // The specification's way to minify without mipmaps.
        .max_lod(if sampler.mipmaps.is_some() { vk::LOD_CLAMP_NONE } else { 0.25 })
        .address_mode_u(u)
        .address_mode_v(v)
        .address_mode_w(v)
        .anisotropy_enable(anisotropy > 1)
        .max_anisotropy(anisotropy as f32);
    objects::sampler(device, "material sampler", &info)
}

/// The textures of the material's array, from its first element on.
pub fn packed_textures(material: &Material) -> Vec<(Handle<Texture>, Sampler)> {
    // With no mipmaps a field gets no anisotropy, which would average distances across the march's jumps.
    let field_sampler = Sampler { wrap: [Wrap::Clamp; 2], mipmaps: None, ..Sampler::default() };
    match material.distance_field {
        // The shader declares the binding as a 3D texture, so no element may hold the blank 2D one.
        Some(field) => vec![(field, field_sampler); ELEMENTS],
        None => material.slots().into_iter().flatten().map(|slot| (slot.texture, slot.sampler)).collect(),
    }
}

impl Materials {
    pub fn update(
        &mut self,
        uploads: &mut Uploads,
        scene: &Scene,
        textures: &Textures,
        anisotropy: u32,
        sets: &mut SetAllocator,
    ) -> Result<()> {
        if self.blank.is_none() {
            self.blank = Some(textures::blank(uploads)?);
        }
        // Any material may use a texture that changed.
        let resampled = std::mem::replace(&mut self.sampling, (textures.seen, anisotropy)) != self.sampling;
        let since = if resampled { 0 } else { self.seen };
        self.by_index.resize_with(scene.materials.slots().len(), || None);
        for (index, slot) in scene.materials.changed_since(since) {
            self.by_index[index] = None;
            let Some(material) = &slot.item else { continue };
            let record = record(material, index, textures);
            if self.table.get(index) != Some(&record) {
                *self.table.edit(index) = record;
            }
            self.by_index[index] = Some(ResidentMaterial {
                factors: bytemuck::cast(record.0),
                set: self.set_for(uploads.device, material, textures, sets)?,
                kind: MaterialKind::of(material, scene),
            });
        }
        if std::mem::replace(&mut self.seen, scene.materials.revision()) != self.seen || resampled {
            self.sets
                .extract_if(|_, set| Arc::strong_count(set) == 1)
                .for_each(|(_, set)| uploads.retired.add(Some(set)));
        }
        self.table.upload(uploads, "materials", false)
    }

    pub fn commit(&mut self) {
        self.has_committed = self.blank.is_some();
        self.table.commit();
    }

    /// The next update looks at every material, and uploads those that differ from the committed table.
    pub fn cancel(&mut self) {
        if self.has_committed {
            self.seen = 0;
            self.table.cancel();
        } else {
            *self = Self::default();
        }
    }

    /// Only a sampler that filters in every way is anisotropic.
    pub fn anisotropy_of(&self, sampler: Sampler) -> u32 {
        let is_smooth = [sampler.minify, sampler.magnify] == [Filter::Linear; 2] && sampler.mipmaps.is_some();
        if is_smooth { self.sampling.1 } else { 1 }
    }

    fn sampler(&mut self, device: &Device, sampler: Sampler) -> Result<vk::Sampler> {
        let anisotropy = self.anisotropy_of(sampler);
        Ok(match self.samplers.entry((sampler, anisotropy)) {
            Entry::Occupied(known) => **known.get(),
            Entry::Vacant(new) => **new.insert(create_sampler(device, sampler, anisotropy)?),
        })
    }

    fn set_for(
        &mut self,
        device: &Device,
        material: &Material,
        textures: &Textures,
        sets: &mut SetAllocator,
    ) -> Result<Arc<DescriptorSet>> {
        let blank = (*self.blank.as_ref().expect("it is made first").view, self.sampler(device, Sampler::default())?);
        let (mut key, mut bound) = ([None; ELEMENTS], [blank; ELEMENTS]);
        for (element, (texture, sampler)) in packed_textures(material).into_iter().enumerate() {
            let (texture, sampler) = (textures.get(texture), self.sampler(device, sampler)?);
            (key[element], bound[element]) = (Some((texture.serial, sampler)), (texture.view, sampler));
        }
        if let Some(set) = self.sets.get(&key) {
            return Ok(set.clone());
        }
        let set = Arc::new(sets.allocate(&format!("textures of material {}", material.name))?);
        for (element, (view, sampler)) in (0..).zip(bound) {
            set.write_element(
                0,
                element,
                Descriptor::Texture(view, sampler, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL),
            );
        }
        self.sets.insert(key, set.clone());
        Ok(set)
    }
}
