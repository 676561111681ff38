//! What outlives any one plan: layouts, samplers, and the render passes and pipelines of the last few.

use std::collections::{HashMap, hash_map::Entry};

use ash::vk::{self, DescriptorType as Type};

use crate::{
    Result,
    gpu::objects::{self, Device, Owned, Retired, SetAllocator, SetLayout, pipeline, render_pass},
    plan::{Draw, Geometry, Hook, Pass, RenderPass, RenderPassInfo},
    shaders::*,
};

/// Going back to one of this many plans, as a comparison or a resize does, compiles nothing.
const PLANS_KEPT: u64 = 4;

pub struct Samplers {
    pub nearest: Owned<vk::Sampler>,
    pub linear: Owned<vk::Sampler>,
    pub shadow: Owned<vk::Sampler>,
    pub panorama: Owned<vk::Sampler>,
}

/// Passes that agree in all of this share a layout.
#[derive(PartialEq, Eq, Hash)]
struct LayoutKey {
    /// The bindings of the pass's own set.
    bindings: Vec<(u32, Type)>,
    has_material_set: bool,
    /// Vulkan does not need these. SwiftShader compiles them into a shader, and caches the result by the shader and the
    /// layout alone (`PixelProcessor::update`). With one layout it would read UNORM inputs as sRGB after `srgb8` had run.
    input_formats: Vec<vk::Format>,
}

pub struct PassLayout {
    pub pipeline: Owned<vk::PipelineLayout>,
    pub sets: SetAllocator,
}

/// All that a host's pipeline for a hook depends on.
#[derive(PartialEq)]
struct HookShape {
    place: pipeline::Place,
    /// A render pass's handle can be used again for another.
    render_pass: RenderPassInfo,
    options: Options,
}

pub struct Programs {
    /// Counts plans. Each cached object keeps the generation of the last plan that used it.
    pub generation: u64,
    pipelines: HashMap<pipeline::Key, (Owned<vk::Pipeline>, u64)>,
    render_passes: HashMap<RenderPassInfo, (render_pass::RenderPass, u64)>,
    pass_layouts: HashMap<LayoutKey, PassLayout>,
    /// Each hook's latest shape, and the generation that it began in.
    hooks: HashMap<Hook, (HookShape, u64)>,
    pub frame_sets: SetAllocator,
    pub material_sets: SetAllocator,
    pub samplers: Samplers,
    device: Device,
}

impl Samplers {
    fn new(device: &Device) -> Result<Self> {
        let edge = vk::SamplerAddressMode::CLAMP_TO_EDGE;
        let nearest = vk::SamplerCreateInfo::default()
            .address_mode_u(edge)
            .address_mode_v(edge)
            .address_mode_w(edge)
            .max_lod(vk::LOD_CLAMP_NONE);
        let linear = nearest.mag_filter(vk::Filter::LINEAR).min_filter(vk::Filter::LINEAR);
        let panorama = linear.mipmap_mode(vk::SamplerMipmapMode::LINEAR).address_mode_u(vk::SamplerAddressMode::REPEAT);
        Ok(Self {
            nearest: objects::sampler(device, "nearest", &nearest)?,
            linear: objects::sampler(device, "linear", &linear)?,
            shadow: objects::sampler(
                device,
                "shadow",
                &linear.compare_enable(true).compare_op(vk::CompareOp::GREATER_OR_EQUAL),
            )?,
            panorama: objects::sampler(device, "panorama", &panorama)?,
        })
    }
}

impl Programs {
    pub fn new(device: &Device) -> Result<Self> {
        let texel_buffers =
            [BINDING_RECORDS, BINDING_CLUSTER_OFFSETS, BINDING_CLUSTER_LIGHTS, BINDING_INSTANCES, BINDING_MATERIALS];
        let mut frame = vec![(BINDING_FRAME, Type::UNIFORM_BUFFER), (BINDING_VIEW, Type::UNIFORM_BUFFER_DYNAMIC)];
        frame.extend(texel_buffers.map(|binding| (binding, Type::UNIFORM_TEXEL_BUFFER)));
        frame.extend([BINDING_ENVIRONMENT, BINDING_REFLECTANCE].map(|binding| (binding, Type::COMBINED_IMAGE_SAMPLER)));
        let storage_buffers = [BINDING_COUNTERS, BINDING_INSTANCE_STORAGE];
        frame.extend(storage_buffers.map(|binding| (binding, Type::STORAGE_BUFFER)));
        let for_vertices = [
            BINDING_FRAME,
            BINDING_VIEW,
            BINDING_RECORDS,
            BINDING_INSTANCES,
            BINDING_MATERIALS,
            BINDING_INSTANCE_STORAGE,
        ];
        let material = vec![(0, Type::COMBINED_IMAGE_SAMPLER); MATERIAL_TEXTURES as usize];
        Ok(Self {
            generation: 0,
            pipelines: HashMap::new(),
            render_passes: HashMap::new(),
            pass_layouts: HashMap::new(),
            hooks: HashMap::new(),
            frame_sets: SetAllocator::new(SetLayout::new(device, "frame set", frame, &for_vertices)?),
            material_sets: SetAllocator::new(SetLayout::new(device, "material set", material, &[])?),
            samplers: Samplers::new(device)?,
            device: device.clone(),
        })
    }

    pub fn start_plan(&mut self, retired: &mut Retired) {
        self.generation += 1;
        let is_old = |used: u64| used + PLANS_KEPT <= self.generation;
        // A pipeline is never used later than its render pass, so no key outlives the handle in it.
        self.pipelines.extract_if(|_, (_, used)| is_old(*used)).for_each(|(_, old)| retired.add(Some(old)));
        self.render_passes.extract_if(|_, (_, used)| is_old(*used)).for_each(|(_, old)| retired.add(Some(old)));
    }

    pub fn render_pass(&mut self, planned: &RenderPass) -> Result<&render_pass::RenderPass> {
        let (render_pass, used) = match self.render_passes.entry(planned.info.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert((render_pass::RenderPass::new(&self.device, &planned.name, &planned.info)?, 0))
            }
        };
        *used = self.generation;
        Ok(render_pass)
    }

    /// A new pipeline is named after `pass`.
    pub fn pipeline(&mut self, pass: &str, key: pipeline::Key) -> Result<vk::Pipeline> {
        let (pipeline, used) = match self.pipelines.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let pipeline = pipeline::create(&self.device, pass, new.key())?;
                new.insert((pipeline, 0))
            }
        };
        *used = self.generation;
        Ok(**pipeline)
    }

    /// The pipeline with this handle and what it was made from, unless it has been retired.
    pub fn find_pipeline(&self, handle: vk::Pipeline) -> Option<(&pipeline::Key, &Owned<vk::Pipeline>)> {
        self.pipelines.iter().map(|(key, (pipeline, _))| (key, pipeline)).find(|(_, pipeline)| ***pipeline == handle)
    }

    /// Notes where a pass is in the new plan, if it is a hook.
    pub fn place_hook(&mut self, pass: &Pass, place: pipeline::Place, planned: &RenderPass) {
        let Some(Draw { geometry: Geometry::Hook(hook), steps }) = pass.draws.first() else { return };
        let shape = HookShape { place, render_pass: planned.info.clone(), options: steps[0].options };
        if self.hooks.get(hook).is_none_or(|(known, _)| *known != shape) {
            self.hooks.insert(*hook, (shape, self.generation));
        }
    }

    /// It outlasts plans that leave the hook as it was, so that a resize costs the host no pipeline.
    pub fn hook_generation(&self, hook: Hook) -> u64 {
        self.hooks[&hook].1
    }

    pub fn layout_of(&mut self, pass: &Pass) -> Result<&mut PassLayout> {
        let inputs = (0..pass.inputs.len() as u32).map(|binding| (binding, Type::INPUT_ATTACHMENT));
        let bindings = inputs.chain(pass.sampled.iter().map(|sampled| (sampled.slot, Type::COMBINED_IMAGE_SAMPLER)));
        let input_formats = pass.inputs.iter().map(|input| input.format).collect();
        let key = LayoutKey { bindings: bindings.collect(), has_material_set: pass.draws_meshes(), input_formats };
        Ok(match self.pass_layouts.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let layout = SetLayout::new(&self.device, "pass set", new.key().bindings.clone(), &[])?;
                let sets = [*self.frame_sets.layout.raw, *layout.raw, *self.material_sets.layout.raw];
                new.insert(PassLayout {
                    pipeline: pipeline::layout(&self.device, &sets[..2 + usize::from(pass.draws_meshes())])?,
                    sets: SetAllocator::new(layout),
                })
            }
        })
    }
}
