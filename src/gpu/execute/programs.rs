//! What outlives any one plan: layouts, samplers, and the render passes and pipelines of the last few and of
//! every warm-up.

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::{Arc, OnceLock, Weak},
};

use ash::vk::{self, DescriptorType as Type};

use crate::{
    Result,
    gpu::objects::{self, Device, Owned, Retired, SetAllocator, SetLayout, pipeline, render_pass},
    plan::{Hook, Pass, RenderPass, RenderPassInfo},
    shaders::*,
};

/// Going back to one of this many plans, as a comparison or a resize does, compiles nothing.
const PLANS_KEPT: u64 = 4;
/// The generation of what a warm-up has asked for, which never grows old.
const FOR_GOOD: u64 = u64::MAX;

/// Empty until a warm-up has made the pipeline. Reading it never waits.
type PipelineSlot = OnceLock<Owned<vk::Pipeline>>;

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
    pipeline: Arc<PipelineLayout>,
    pub sets: SetAllocator,
}

struct PipelineLayout {
    raw: Owned<vk::PipelineLayout>,
    _set_layouts: Vec<Arc<Owned<vk::DescriptorSetLayout>>>,
}

/// One pipeline for a warm-up to make. It shares the objects that its key names, so it needs no renderer.
pub struct PipelineTask {
    pass: String,
    key: pipeline::Key,
    slot: Weak<PipelineSlot>,
    layout: Arc<PipelineLayout>,
    _render_pass: Arc<render_pass::RenderPass>,
}

impl PipelineTask {
    /// Does nothing if the renderer is gone, or if a frame or another warm-up has made the pipeline meanwhile.
    pub fn run(&self) -> Result<()> {
        if let Some(slot) = self.slot.upgrade().filter(|slot| slot.get().is_none()) {
            _ = slot.set(pipeline::create(self.layout.raw.parent(), &self.pass, &self.key)?);
        }
        Ok(())
    }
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
    pipelines: HashMap<pipeline::Key, (Arc<PipelineSlot>, u64)>,
    render_passes: HashMap<RenderPassInfo, (Arc<render_pass::RenderPass>, u64)>,
    pass_layouts: HashMap<LayoutKey, PassLayout>,
    /// Each hook's latest shape, and the generation that it began in.
    hooks: HashMap<Hook, (HookShape, u64)>,
    has_warm_up: bool,
    /// The passes for which a frame had to make a pipeline although there has been a warm-up.
    pub made_late: Vec<String>,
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
            has_warm_up: false,
            made_late: Vec::new(),
            frame_sets: SetAllocator::new(SetLayout::new(device, "frame set", frame, &for_vertices)?),
            material_sets: SetAllocator::new(SetLayout::new(device, "material set", material, &[])?),
            samplers: Samplers::new(device)?,
            device: device.clone(),
        })
    }

    pub fn start_plan(&mut self, retired: &mut Retired) {
        self.generation += 1;
        let is_old = |used: u64| used.saturating_add(PLANS_KEPT) <= self.generation;
        // A pipeline is never used later than its render pass, so no key outlives the handle in it.
        self.pipelines.extract_if(|_, (_, used)| is_old(*used)).for_each(|(_, old)| retired.add(Some(old)));
        // A hook that the scene has no use for at present, such as that of shadows, keeps its render pass.
        let is_hooked = |info: &RenderPassInfo| self.hooks.values().any(|(shape, _)| shape.render_pass == *info);
        let unused = self.render_passes.extract_if(|info, (_, used)| is_old(*used) && !is_hooked(info));
        unused.for_each(|(_, old)| retired.add(Some(old)));
    }

    pub fn render_pass(&mut self, planned: &RenderPass) -> Result<&render_pass::RenderPass> {
        Ok(self.render_pass_until(planned, self.generation)?)
    }

    /// As [`render_pass`](Self::render_pass), for a warm-up.
    pub fn keep_render_pass(&mut self, planned: &RenderPass) -> Result<Arc<render_pass::RenderPass>> {
        self.has_warm_up = true;
        self.render_pass_until(planned, FOR_GOOD).cloned()
    }

    fn render_pass_until(&mut self, planned: &RenderPass, generation: u64) -> Result<&Arc<render_pass::RenderPass>> {
        let (render_pass, used) = match self.render_passes.entry(planned.info.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert((Arc::new(render_pass::RenderPass::new(&self.device, &planned.name, &planned.info)?), 0))
            }
        };
        *used = generation.max(*used);
        Ok(render_pass)
    }

    pub fn place_of(&mut self, pass: &Pass, subpass: render_pass::SubpassTarget) -> Result<pipeline::Place> {
        let (samples, colors) = (pass.extent().samples, pass.colors.len());
        Ok(pipeline::Place {
            subpass,
            samples,
            colors,
            layout: *self.layout_of(pass)?.pipeline.raw,
            layered_slots: pass.layered_slots(),
        })
    }

    /// A new pipeline is named after `pass`.
    pub fn pipeline(&mut self, pass: &str, key: pipeline::Key) -> Result<vk::Pipeline> {
        if let Some((slot, used)) = self.pipelines.get_mut(&key) {
            *used = self.generation.max(*used);
            if let Some(pipeline) = slot.get() {
                return Ok(**pipeline);
            }
        }
        let pipeline = pipeline::create(&self.device, pass, &key)?;
        let handle = *pipeline;
        // A warm-up may be filling the old slot at this moment. A new one takes its place, so that no frame waits.
        self.pipelines.entry(key).or_insert_with(|| (Arc::default(), self.generation)).0 = Arc::new(pipeline.into());
        self.made_late.extend(self.has_warm_up.then(|| pass.into()));
        Ok(handle)
    }

    /// Keeps the pipeline of `key` for good. Returns the task of making it, unless it has been made.
    pub fn keep_pipeline(
        &mut self,
        pass: &Pass,
        render_pass: &Arc<render_pass::RenderPass>,
        key: pipeline::Key,
    ) -> Result<Option<PipelineTask>> {
        let layout = self.layout_of(pass)?.pipeline.clone();
        let (slot, used) = self.pipelines.entry(key.clone()).or_default();
        *used = FOR_GOOD;
        Ok(slot.get().is_none().then(|| PipelineTask {
            pass: pass.name.clone(),
            key,
            slot: Arc::downgrade(slot),
            layout,
            _render_pass: render_pass.clone(),
        }))
    }

    /// The pipeline with this handle and what it was made from, unless it has been retired.
    pub fn find_pipeline(&self, handle: vk::Pipeline) -> Option<(&pipeline::Key, &Owned<vk::Pipeline>)> {
        let mut made = self.pipelines.iter().filter_map(|(key, (slot, _))| Some((key, slot.get()?)));
        made.find(|(_, pipeline)| ***pipeline == handle)
    }

    /// Notes where a pass is in the new plan, if it is a hook.
    pub fn place_hook(&mut self, pass: &Pass, place: pipeline::Place, planned: &RenderPass) {
        let Some((hook, step)) = pass.hook() else { return };
        let shape = HookShape { place, render_pass: planned.info.clone(), options: step.options };
        if self.hooks.get(&hook).is_none_or(|(known, _)| *known != shape) {
            self.hooks.insert(hook, (shape, self.generation));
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
                let mut sets = vec![self.frame_sets.layout.raw.clone(), layout.raw.clone()];
                sets.extend(pass.draws_meshes().then(|| self.material_sets.layout.raw.clone()));
                let raw = pipeline::layout(&self.device, &Vec::from_iter(sets.iter().map(|set| ***set)))?;
                new.insert(PassLayout {
                    pipeline: Arc::new(PipelineLayout { raw, _set_layouts: sets }),
                    sets: SetAllocator::new(layout),
                })
            }
        })
    }
}
