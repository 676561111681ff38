//! Makes the uniform block of the view an array, of which a shader reads its own view's element.
//!
//! Each read takes both elements and selects one. Indexing by the view would be shorter, but a tiler shades both views
//! in one wave, and so could no longer keep the block in its constant registers. SwiftShader also gets such loads wrong
//! in a loop that some pixels have left.

use std::collections::HashMap;

use spirv::{Decoration, Op, StorageClass};

use super::Rewriter;
use crate::shaders::{BINDING_VIEW, MOST_VIEWS, SET_FRAME, View};

pub(super) struct ViewBlock {
    variable: u32,
    /// The type of the block as it was compiled, which becomes the array's element.
    element: u32,
    /// The constants 0 and 1.
    numbers: [u32; 2],
    /// For each pointer into the first view, the same place in the second.
    twins: HashMap<u32, u32>,
}

impl ViewBlock {
    /// Declares the variable again, with its new type. `None` if the shader has no view.
    pub fn new(rewriter: &mut Rewriter) -> Option<Self> {
        let variable = rewriter.variable_at(SET_FRAME, BINDING_VIEW)?;
        let (element, edit, class) = (rewriter.type_in(variable)?, &mut rewriter.edit, StorageClass::Uniform as u32);
        let [zero, one, length] = [0, 1, MOST_VIEWS].map(|value| edit.global(Op::Constant, rewriter.int, &[value]));
        let array = edit.new_type(Op::TypeArray, &[element, length]);
        let block = edit.new_type(Op::TypeStruct, &[array]);
        // The stride is today's, even in a host's shader that was compiled when a view had fewer members.
        edit.decorate(Op::Decorate, &[array, Decoration::ArrayStride as u32, size_of::<View>() as u32]);
        edit.decorate(Op::Decorate, &[block, Decoration::Block as u32]);
        edit.decorate(Op::MemberDecorate, &[block, 0, Decoration::Offset as u32, 0]);
        let pointer = edit.type_id(Op::TypePointer, &[class, block]);
        edit.declare(Op::Variable, &[pointer, variable, class]);
        Some(Self { variable, element, numbers: [zero, one], twins: HashMap::new() })
    }

    /// Emits what replaces an instruction, and returns whether there is any change.
    pub fn rewrite(&mut self, rewriter: &mut Rewriter, op: Op, operands: &[u32]) -> bool {
        let [zero, one] = self.numbers;
        match (op, operands) {
            (Op::Variable, [_, id, ..]) => return *id == self.variable,
            (Op::Decorate, _) => return operands == [self.element, Decoration::Block as u32],
            (Op::AccessChain | Op::InBoundsAccessChain, &[kind, id, base, ..]) => {
                let [first, second] = match self.twins.get(&base) {
                    Some(&twin) => [vec![base], vec![twin]],
                    None if base == self.variable => [vec![base, zero, zero], vec![base, zero, one]],
                    None => return false,
                };
                rewriter.emit(op, &[&[kind, id], &first[..], &operands[3..]].concat());
                self.twins.insert(id, rewriter.compute(op, kind, &[&second, &operands[3..]].concat()));
            }
            (Op::Load, &[kind, id, pointer, ..]) if self.twins.contains_key(&pointer) => {
                let values = [pointer, self.twins[&pointer]].map(|pointer| rewriter.compute(op, kind, &[pointer]));
                let (bool_type, index) = (rewriter.edit.type_id(Op::TypeBool, &[]), rewriter.load_view_index());
                let is_first = rewriter.compute(Op::IEqual, bool_type, &[index, zero]);
                let own = select(rewriter, is_first, kind, values);
                rewriter.emit(Op::CopyObject, &[kind, id, own]);
            }
            _ => return false,
        }
        true
    }
}

/// The first of two values of the type `kind` if `condition` holds, else the second. Before SPIR-V 1.4 one condition
/// selects only scalars, so other values are taken apart. A view has no arrays.
fn select(rewriter: &mut Rewriter, condition: u32, kind: u32, values: [u32; 2]) -> u32 {
    let declared = |op| rewriter.operands_of(op, 0, kind);
    let parts = match (declared(Op::TypeVector).or(declared(Op::TypeMatrix)), declared(Op::TypeStruct)) {
        (Some(&[_, part, count]), _) => vec![part; count as usize],
        (_, Some([_, members @ ..])) => members.to_vec(),
        _ => return rewriter.compute(Op::Select, kind, &[condition, values[0], values[1]]),
    };
    let selected = Vec::from_iter((0..).zip(parts).map(|(index, part)| {
        let values = values.map(|value| rewriter.compute(Op::CompositeExtract, part, &[value, index]));
        select(rewriter, condition, part, values)
    }));
    rewriter.compute(Op::CompositeConstruct, kind, &selected)
}
