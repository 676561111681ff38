//! Makes a shader read some of its pass's images as arrays, at the layer of its own view.
//!
//! Such an image has another type, and so has all that carries it: the values loaded from its variable, the parameters
//! that it is passed to, and their functions.

use std::collections::HashMap;

use spirv::Op;

use super::Rewriter;
use crate::{Result, error::ensure, gpu::objects::spirv_words::instructions, shaders::SET_PASS};

/// The place of `Arrayed` among the operands of an `OpTypeImage` that follow its result.
const ARRAYED: usize = 3;

pub(super) struct Layers {
    /// The new type of each variable, parameter and value that is a layered image.
    types: HashMap<u32, u32>,
    /// The new type of each function that takes one.
    function_types: HashMap<u32, u32>,
}

/// The counterpart with layers of an image's type, a sampled image's, or that of a pointer to one.
fn arrayed(rewriter: &mut Rewriter, kind: u32) -> Option<u32> {
    let declared = |op| Some((op, rewriter.operands_of(op, 0, kind)?[1..].to_vec()));
    let (op, mut operands) = [Op::TypePointer, Op::TypeSampledImage, Op::TypeImage].into_iter().find_map(declared)?;
    match op {
        Op::TypePointer => operands[1] = arrayed(rewriter, operands[1])?,
        Op::TypeSampledImage => operands[0] = arrayed(rewriter, operands[0])?,
        _ => operands[ARRAYED] = 1,
    }
    Some(rewriter.edit.type_id(op, &operands))
}

/// How the images of a module pass from one id to another.
#[derive(Default)]
struct Flow {
    /// Each pair is an id, and one that takes its value or what it points to.
    steps: Vec<[u32; 2]>,
    /// The type of each id that may be an image.
    types: HashMap<u32, u32>,
    /// Each function's id and result type, and its parameters.
    functions: Vec<(u32, u32, Vec<u32>)>,
}

impl Flow {
    fn of(module: &[u32]) -> Self {
        let (mut flow, mut calls) = (Self::default(), HashMap::<u32, Vec<&[u32]>>::new());
        for (op, words) in instructions(module) {
            match (op, &words[1..]) {
                (Some(Op::Variable), &[kind, id, ..]) => _ = flow.types.insert(id, kind),
                (Some(Op::Load | Op::Image | Op::CopyObject), &[kind, id, source, ..]) => {
                    flow.types.insert(id, kind);
                    flow.steps.push([source, id]);
                }
                (Some(Op::Function), &[result_type, id, ..]) => flow.functions.push((id, result_type, Vec::new())),
                (Some(Op::FunctionParameter), &[kind, id]) => {
                    flow.types.insert(id, kind);
                    flow.functions.last_mut().expect("a parameter follows its function").2.push(id);
                }
                (Some(Op::FunctionCall), [_, _, function, arguments @ ..]) => {
                    calls.entry(*function).or_default().push(arguments)
                }
                _ => {}
            }
        }
        for (function, _, parameters) in &flow.functions {
            let passed =
                calls.get(function).into_iter().flatten().flat_map(|arguments| arguments.iter().zip(parameters));
            flow.steps.extend(passed.map(|(argument, parameter)| [*argument, *parameter]));
        }
        flow
    }
}

impl Layers {
    /// Declares the variables at `slots` again, with their new types.
    pub fn new(rewriter: &mut Rewriter, slots: u32) -> Result<Self> {
        let slots = (0..u32::BITS).filter(|slot| slots >> slot & 1 != 0);
        let variables = Vec::from_iter(slots.filter_map(|slot| rewriter.variable_at(SET_PASS, slot)));
        let (flow, mut types, mut reached) = (Flow::of(rewriter.edit.module), HashMap::new(), variables.clone());
        while let Some(id) = reached.pop() {
            if !types.contains_key(&id) {
                types.extend(arrayed(rewriter, flow.types[&id]).map(|kind| (id, kind)));
                reached.extend(flow.steps.iter().filter(|[from, _]| *from == id).map(|[_, to]| to));
            }
        }
        ensure!(
            flow.steps.iter().all(|[from, to]| types.contains_key(from) || !types.contains_key(to)),
            "a shader passes both an image with a layer for each view and one without to the same parameter"
        );
        for variable in variables {
            rewriter
                .edit
                .declare(Op::Variable, &[types[&variable], variable, spirv::StorageClass::UniformConstant as u32]);
        }

        let mut function_types = HashMap::new();
        for (function, result_type, parameters) in &flow.functions {
            if parameters.iter().any(|parameter| types.contains_key(parameter)) {
                let kinds = parameters.iter().map(|parameter| *types.get(parameter).unwrap_or(&flow.types[parameter]));
                let signature = Vec::from_iter([*result_type].into_iter().chain(kinds));
                function_types.insert(*function, rewriter.edit.type_id(Op::TypeFunction, &signature));
            }
        }
        Ok(Self { types, function_types })
    }

    /// Emits what replaces an instruction, and returns whether there is any change.
    pub fn rewrite(&self, rewriter: &mut Rewriter, op: Op, operands: &[u32]) -> bool {
        let is_layered = |id: u32| self.types.contains_key(&id);
        match (op, operands) {
            (Op::Variable, &[_, id, ..]) if is_layered(id) => {}
            (Op::Load | Op::Image | Op::CopyObject | Op::FunctionParameter, &[_, id, ..]) if is_layered(id) => {
                rewriter.emit(op, &[&[self.types[&id]], &operands[1..]].concat())
            }
            (Op::Function, [_, id, _, _]) if self.function_types.contains_key(id) => {
                rewriter.emit(op, &[&operands[..3], &[self.function_types[id]]].concat())
            }
            (
                Op::ImageFetch
                | Op::ImageGather
                | Op::ImageDrefGather
                | Op::ImageSampleImplicitLod
                | Op::ImageSampleExplicitLod
                | Op::ImageSampleDrefImplicitLod
                | Op::ImageSampleDrefExplicitLod,
                &[_, _, image, coordinates, ..],
            ) if is_layered(image) => {
                let coordinates = with_layer(rewriter, coordinates, op == Op::ImageFetch);
                rewriter.emit(op, &[&operands[..3], &[coordinates], &operands[4..]].concat())
            }
            (Op::ImageQuerySize | Op::ImageQuerySizeLod, &[kind, id, image, ..]) if is_layered(image) => {
                let ivec3 = rewriter.edit.type_id(Op::TypeVector, &[rewriter.int, 3]);
                let size = rewriter.compute(op, ivec3, &operands[2..]);
                rewriter.emit(Op::VectorShuffle, &[kind, id, size, size, 0, 1])
            }
            _ => return false,
        }
        true
    }
}

/// Appends the view's layer to two coordinates, which are integers or floats.
fn with_layer(rewriter: &mut Rewriter, coordinates: u32, are_integers: bool) -> u32 {
    let scalar = if are_integers { rewriter.int } else { rewriter.edit.type_id(Op::TypeFloat, &[32]) };
    let (vector, index) = (rewriter.edit.type_id(Op::TypeVector, &[scalar, 3]), rewriter.load_view_index());
    let layer = if are_integers { index } else { rewriter.compute(Op::ConvertSToF, scalar, &[index]) };
    rewriter.compute(Op::CompositeConstruct, vector, &[coordinates, layer])
}
