//! What each pipeline does to images, to buffers, and to depth and stencil.

use std::collections::HashMap;

use ash::vk::{DynamicState, ShaderStageFlags as Stage, StructureType};
use spirv::ExecutionModel as Model;

use super::{
    record::Record,
    spirv::{self as analysis, Effects},
};
use crate::description::DepthStencilUse;

/// The bits of dynamic state in the record of a pipeline's use.
const DEPTH_TEST: u64 = 1;
const DEPTH_WRITE: u64 = 2;
const STENCIL_TEST: u64 = 4;

const DYNAMIC_STATES: [(DynamicState, u64); 3] = [
    (DynamicState::DEPTH_TEST_ENABLE, DEPTH_TEST),
    (DynamicState::DEPTH_WRITE_ENABLE, DEPTH_WRITE),
    (DynamicState::STENCIL_TEST_ENABLE, STENCIL_TEST),
];

const MODELS: [(Stage, Model); 10] = [
    (Stage::VERTEX, Model::Vertex),
    (Stage::TESSELLATION_CONTROL, Model::TessellationControl),
    (Stage::TESSELLATION_EVALUATION, Model::TessellationEvaluation),
    (Stage::GEOMETRY, Model::Geometry),
    (Stage::FRAGMENT, Model::Fragment),
    (Stage::COMPUTE, Model::GLCompute),
    (Stage::TASK_EXT, Model::TaskEXT),
    (Stage::TASK_EXT, Model::TaskNV),
    (Stage::MESH_EXT, Model::MeshEXT),
    (Stage::MESH_EXT, Model::MeshNV),
];

type Module = Vec<(String, u32, Option<Effects>)>;

#[derive(Default)]
pub struct Pipelines {
    modules: HashMap<u64, Module>,
    pub pipelines: HashMap<u64, Pipeline>,
}

#[derive(Default)]
pub struct Pipeline {
    pub name: Option<String>,
    pub effects: Effects,
    /// Whether it has a shader whose code was not seen or not understood.
    pub is_opaque: bool,
    state: u64,
    /// The bits of `state` that commands set.
    dynamic: u64,
    may_write_stencil: bool,
}

impl Pipelines {
    /// Takes the record if it is about a shader or a pipeline.
    pub fn feed(&mut self, record: Record) {
        match record.call() {
            "vkCreateShaderModule" => _ = self.modules.insert(record.handle(), module(record)),
            "vkDestroyShaderModule" => _ = self.modules.remove(&record.handle()),
            "vkCreatePipeline" => _ = self.pipelines.insert(record.handle(), self.pipeline(record)),
            "vkDestroyPipeline" => _ = self.pipelines.remove(&record.handle()),
            _ => {}
        }
    }

    fn pipeline(&self, record: Record) -> Pipeline {
        let mut pipeline = Pipeline::with_state(record);
        for stage in record.list("p_stages").chain(record.optional("stage")) {
            pipeline.add(self.effects(stage).as_ref());
        }
        let libraries = record.chained(StructureType::PIPELINE_LIBRARY_CREATE_INFO_KHR);
        for library in libraries.into_iter().flat_map(|it| it.numbers("p_libraries")) {
            let library = self.pipelines.get(&library);
            pipeline.add(library.filter(|it| !it.is_opaque).map(|it| &it.effects));
            if let Some(library) = library {
                pipeline.state |= library.state;
                pipeline.dynamic |= library.dynamic;
                pipeline.may_write_stencil |= library.may_write_stencil;
            }
        }
        pipeline
    }

    fn effects(&self, stage: Record) -> Option<Effects> {
        let inline = stage.chained(StructureType::SHADER_MODULE_CREATE_INFO).map(module);
        let module = self.modules.get(&stage.u64("module")).or(inline.as_ref())?;
        let is_stage = |model| MODELS.iter().any(|it| it.0.as_raw() == stage.u32("stage") && it.1 as u32 == model);
        module.iter().find(|(name, model, _)| name == stage.text("p_name") && is_stage(*model))?.2.clone()
    }
}

fn module(record: Record) -> Module {
    let word = |digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok().map(u32::swap_bytes);
    let words: Option<Vec<_>> = record.text("p_code").as_bytes().chunks_exact(8).map(word).collect();
    analysis::analyze(&words.unwrap_or_default())
}

impl Pipeline {
    fn with_state(record: Record) -> Self {
        let dynamic_states: Vec<_> = record.get("p_dynamic_state").numbers("p_dynamic_states").collect();
        let is_dynamic = |state: DynamicState| dynamic_states.contains(&(state.as_raw() as u64));
        let info = record.get("p_depth_stencil_state");
        let flags = [("depth_test_enable", DEPTH_TEST), ("depth_write_enable", DEPTH_WRITE)];
        let flags = flags.into_iter().chain([("stencil_test_enable", STENCIL_TEST)]);
        let writes = |face: Record| {
            (is_dynamic(DynamicState::STENCIL_WRITE_MASK) || face.is("write_mask"))
                && (is_dynamic(DynamicState::STENCIL_OP)
                    || ["fail_op", "pass_op", "depth_fail_op"].iter().any(|op| face.is(op)))
        };
        Self {
            state: flags.filter(|(key, _)| info.is(key)).map(|(_, bit)| bit).sum(),
            dynamic: DYNAMIC_STATES.iter().filter(|(state, _)| is_dynamic(*state)).map(|(_, bit)| bit).sum(),
            may_write_stencil: writes(info.get("front")) || writes(info.get("back")),
            ..Self::default()
        }
    }

    fn add(&mut self, effects: Option<&Effects>) {
        self.is_opaque |= effects.is_none();
        if let Some(effects) = effects {
            self.effects.images.extend(&effects.images);
            self.effects.writes_buffers |= effects.writes_buffers;
        }
    }

    /// Adds what a draw does with the dynamic state `commanded`.
    pub fn add_depth_stencil_use(&self, commanded: u64, to: &mut DepthStencilUse) {
        let has = |bit| (self.state & !self.dynamic | commanded & self.dynamic) & bit != 0;
        to.writes_depth |= has(DEPTH_TEST) && has(DEPTH_WRITE);
        to.tests_stencil |= has(STENCIL_TEST);
        to.writes_stencil |= has(STENCIL_TEST) && self.may_write_stencil;
    }
}
