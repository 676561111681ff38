//! Graphics pipelines.

use ash::vk::{self, BlendFactor as Factor};

use super::{
    Device, Owned,
    multiview::for_multiview,
    render_pass::SubpassTarget,
    shader_outputs::{OutputValue, relocated, with_outputs},
    specialize::specialized,
};
use crate::{
    Error, Result,
    plan::{Blend, ColorWrite, Fragment, Step},
    shaders::{ATTRIBUTE_INSTANCE, ATTRIBUTE_MATERIAL, CONSTANT_COUNT, PrimitiveKind, Push, Shader, ShadingRate},
};

pub const PUSH_RANGE: vk::PushConstantRange = vk::PushConstantRange {
    stage_flags: vk::ShaderStageFlags::from_raw(
        vk::ShaderStageFlags::VERTEX.as_raw() | vk::ShaderStageFlags::FRAGMENT.as_raw(),
    ),
    offset: 0,
    size: size_of::<Push>() as u32,
};

pub const STREAM_COUNT: usize = ATTRIBUTE_INSTANCE as usize + 1;

/// The format and stride of each `ATTRIBUTE_` that is read. Each has the binding of its own number.
pub type VertexLayout = [Option<(vk::Format, u32)>; STREAM_COUNT];

/// The subpass that a pipeline is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub subpass: SubpassTarget,
    pub samples: u32,
    /// How many colour attachments the pass itself draws into.
    pub colors: usize,
    pub layout: vk::PipelineLayout,
    /// A bit for each binding of the pass's set whose image has a layer for each view.
    pub layered_slots: u32,
}

/// All that a pipeline is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub place: Place,
    pub step: Step,
    pub vertices: VertexLayout,
    pub clockwise: bool,
}

pub fn layout(device: &Device, sets: &[vk::DescriptorSetLayout]) -> Result<Owned<vk::PipelineLayout>> {
    let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&[PUSH_RANGE]);
    // SAFETY: the plan's passes were held against the device's limits on descriptors.
    Owned::new(device, "pipeline layout", unsafe { device.raw.create_pipeline_layout(&info, None) })
}

fn module(device: &Device, name: &str, words: &[u32]) -> Result<Owned<vk::ShaderModule>> {
    // SAFETY: the words are from build.rs, or a host has vouched for them.
    Owned::new(device, name, unsafe {
        device.raw.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(words), None)
    })
}

fn built_in(shader: &Shader, step: &Step) -> Result<Vec<u32>> {
    let missing = || Error::InvalidInput(format!("{shader:?} was not compiled for {:?}", step.options));
    let words = shader.code(&step.options).ok_or_else(missing)?;
    Ok(specialized(&words, &shader.constants(&step.options)))
}

/// A fragment shader, with an output at the index of each attachment that `step` writes.
fn fitted(words: &[u32], step: &Step, subpass: &SubpassTarget) -> Vec<u32> {
    let attachments = || (0..).zip(subpass.outputs());
    let index_of = |location| attachments().find(|(_, (own, _))| *own == location).map_or(location, |(index, _)| index);
    let extra = attachments().filter_map(|(index, (_, write))| Some((index, extra_output(step, write)?)));
    let (words, extra) = (relocated(words, index_of), Vec::from_iter(extra));
    if extra.is_empty() { words } else { with_outputs(&words, &extra) }
}

/// What `step` writes to an attachment that its shader has no output for.
fn extra_output(step: &Step, write: ColorWrite) -> Option<OutputValue> {
    let value = match write {
        ColorWrite::Nothing | ColorWrite::Shader => return None,
        ColorWrite::ClearValue { one } => OutputValue::Constant(one.into()),
        ColorWrite::Depth => OutputValue::Depth,
    };
    (step.writes_depth && matches!(step.fragment, Fragment::Shader(_))).then_some(value)
}

fn vertex_input(
    layout: &VertexLayout,
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let bindings = (0..).zip(layout).filter_map(|(binding, stream)| {
        let input_rate =
            if binding == ATTRIBUTE_INSTANCE { vk::VertexInputRate::INSTANCE } else { vk::VertexInputRate::VERTEX };
        Some(vk::VertexInputBindingDescription { binding, stride: stream.as_ref()?.1, input_rate })
    });
    // An input that a specialization constant has switched off must still have a source. A byte of the position does.
    let attributes = (0..).zip(layout).filter(|_| layout[0].is_some()).map(|(location, stream)| {
        let unread = if location == ATTRIBUTE_MATERIAL { vk::Format::R8_UINT } else { vk::Format::R8_UNORM };
        let (binding, format) = stream.map_or((0, unread), |(format, _)| (location, format));
        vk::VertexInputAttributeDescription { location, binding, format, offset: 0 }
    });
    (bindings.collect(), attributes.collect())
}

fn blend_state(step: &Step, write: ColorWrite) -> vk::PipelineColorBlendAttachmentState {
    if write != ColorWrite::Shader {
        let mask = extra_output(step, write).map_or(Default::default(), |_| vk::ColorComponentFlags::RGBA);
        return vk::PipelineColorBlendAttachmentState::default().color_write_mask(mask);
    }
    let (source, destination) = match step.blend {
        Blend::Replace => (Factor::ONE, Factor::ZERO),
        Blend::Add => (Factor::ONE, Factor::ONE),
        Blend::Multiply => (Factor::ZERO, Factor::SRC_COLOR),
        Blend::Over => (Factor::ONE, Factor::ONE_MINUS_SRC_ALPHA),
    };
    vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(step.blend != Blend::Replace && !step.only_marks())
        .src_color_blend_factor(source)
        .dst_color_blend_factor(destination)
        .src_alpha_blend_factor(source)
        .dst_alpha_blend_factor(destination)
        .color_write_mask(if step.writes_color() { vk::ColorComponentFlags::RGBA } else { Default::default() })
}

fn depth_stencil_state(step: &Step) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    let stencil = step.stencil.map(|it| vk::StencilOpState {
        fail_op: it.on_fail,
        pass_op: it.on_pass,
        depth_fail_op: it.on_depth_fail,
        compare_op: vk::CompareOp::EQUAL,
        compare_mask: it.tested,
        write_mask: it.written,
        reference: it.reference,
    });
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(step.depth_test.is_some())
        .depth_compare_op(step.depth_test.unwrap_or_default())
        .depth_write_enable(step.writes_depth)
        .stencil_test_enable(stencil.is_some())
        .front(stencil.unwrap_or_default())
        .back(stencil.unwrap_or_default())
}

fn rasterization_state(key: &Key) -> vk::PipelineRasterizationStateCreateInfo<'static> {
    let state = vk::PipelineRasterizationStateCreateInfo::default()
        .cull_mode(key.step.cull)
        .front_face(if key.clockwise { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE })
        .line_width(1.0);
    // Negative, since depth is reversed. One step covers the format's rounding, and in 16 bits more would part shadows
    // from their casters. The lookup's offsets do the rest.
    if key.step.depth_bias {
        state.depth_bias_enable(true).depth_bias_constant_factor(-1.0).depth_bias_slope_factor(-1.0)
    } else {
        state
    }
}

/// The fixed-function state that a host gives its pipelines for a hook.
pub struct HostState {
    pub blends: Vec<vk::PipelineColorBlendAttachmentState>,
    pub depth_stencil: vk::PipelineDepthStencilStateCreateInfo<'static>,
    pub rasterization: vk::PipelineRasterizationStateCreateInfo<'static>,
}

impl HostState {
    pub fn new(place: Place, step: &Step) -> Self {
        // A host's shader writes the copy of depth itself, as one more output.
        let blend = |(_, write)| blend_state(step, if write == ColorWrite::Depth { ColorWrite::Shader } else { write });
        let key = Key { place, step: step.clone(), vertices: Default::default(), clockwise: false };
        Self {
            blends: place.subpass.outputs().map(blend).collect(),
            depth_stencil: depth_stencil_state(step),
            rasterization: rasterization_state(&key),
        }
    }
}

pub fn create(device: &Device, name: &str, key: &Key) -> Result<Owned<vk::Pipeline>> {
    let Key { place, step, vertices, .. } = key;
    let stage_module = |name, words: Vec<u32>| {
        module(device, name, &if step.options.stereo { for_multiview(&words, place.layered_slots)? } else { words })
    };
    let vertex = stage_module(step.vertex.name, built_in(step.vertex, step)?)?;
    let fragment_module = |name, words: &[u32]| stage_module(name, fitted(words, step, &place.subpass));
    let fragment = match &step.fragment {
        Fragment::Shader(shader) => Some(fragment_module(shader.name, &built_in(shader, step)?)?),
        Fragment::Custom(words) => Some(fragment_module(name, words)?),
        Fragment::None | Fragment::Host => None,
    };
    let constants = step.options.constants();
    let entries: [_; CONSTANT_COUNT] =
        std::array::from_fn(|id| vk::SpecializationMapEntry { constant_id: id as u32, offset: 4 * id as u32, size: 4 });
    let specialization = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&constants));
    let stages = [(vk::ShaderStageFlags::VERTEX, Some(&vertex)), (vk::ShaderStageFlags::FRAGMENT, fragment.as_ref())];
    let stages = Vec::from_iter(stages.into_iter().filter_map(|(stage, module)| {
        let info = vk::PipelineShaderStageCreateInfo::default().stage(stage).module(**module?).name(c"main");
        Some(info.specialization_info(&specialization))
    }));

    let (bindings, attributes) = vertex_input(vertices);
    let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(match step.options.primitive {
        PrimitiveKind::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
        PrimitiveKind::Lines => vk::PrimitiveTopology::LINE_LIST,
        PrimitiveKind::Points => vk::PrimitiveTopology::POINT_LIST,
    });
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(place.samples))
        .sample_shading_enable(step.options.rate == ShadingRate::Sample)
        .min_sample_shading(if step.options.rate == ShadingRate::Sample { 1.0 } else { 0.0 });
    let blends: Vec<_> = place.subpass.outputs().map(|(_, write)| blend_state(step, write)).collect();
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
    let (rasterization, depth_stencil) = (rasterization_state(key), depth_stencil_state(step));
    let info = vk::GraphicsPipelineCreateInfo::default()
        .flags(device.pipeline_flags())
        .stages(&stages)
        .vertex_input_state(&vertex_input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(place.layout);
    let made = place.subpass.complete(info, |info| {
        // SAFETY: the step was declared for this subpass, whose plan was held against the device's capabilities.
        unsafe { device.raw.create_graphics_pipelines(device.pipeline_cache, &[*info], None) }
    });
    Owned::new(device, name, made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code))
}
