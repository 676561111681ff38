//! Turns a shader that was compiled for one view into one for multiview.
//!
//! A variant for stereo would double every shader, and each would have to be written with both in mind. So shaders are
//! written for one view, and are rewritten when a pipeline for two is made: [`view_block`] makes `view` mean
//! `views[gl_ViewIndex]`, and [`layers`] makes the images that have a layer for each view be read at that layer. Input
//! attachments need nothing, as Vulkan reads the view's own layer. Hosts' custom passes are served in the same way.

mod layers;
mod view_block;

use spirv::{BuiltIn, Capability, Decoration, ExecutionModel, Op, StorageClass};

use self::{layers::Layers, view_block::ViewBlock};
use super::{
    spirv_edit::Edit,
    spirv_words::{HEADER_WORDS, instruction, instructions},
};
use crate::Result;

/// The rewritten module so far, and the means to add code that depends on the view.
struct Rewriter<'a> {
    edit: Edit<'a>,
    code: Vec<u32>,
    int: u32,
    /// The variable `gl_ViewIndex`.
    view_index: u32,
}

impl<'a> Rewriter<'a> {
    fn new(module: &'a [u32]) -> Self {
        let mut edit = Edit::new(module);
        let int = edit.type_id(Op::TypeInt, &[32, 1]);
        let view_index =
            edit.interface_variable(StorageClass::Input, int, Decoration::BuiltIn, BuiltIn::ViewIndex as u32);
        if declares(module, Op::EntryPoint, ExecutionModel::Fragment as u32) {
            edit.decorate(Op::Decorate, &[view_index, Decoration::Flat as u32]);
        }
        Self { edit, code: module[..HEADER_WORDS].to_vec(), int, view_index }
    }

    fn emit(&mut self, op: Op, operands: &[u32]) {
        self.code.extend(instruction(op, operands));
    }

    /// Emits an instruction that has a result, and returns the result's id.
    fn compute(&mut self, op: Op, result_type: u32, operands: &[u32]) -> u32 {
        let id = self.edit.new_id();
        self.emit(op, &[&[result_type, id], operands].concat());
        id
    }

    fn load_view_index(&mut self) -> u32 {
        self.compute(Op::Load, self.int, &[self.view_index])
    }

    /// The variable at a binding, if the shader declares it.
    fn variable_at(&self, set: u32, binding: u32) -> Option<u32> {
        let (set, binding) = ([Decoration::DescriptorSet as u32, set], [Decoration::Binding as u32, binding]);
        let is_in_set = |variable: &u32| self.edit.find_all(Op::Decorate, &set).any(|other| other == *variable);
        self.edit.find_all(Op::Decorate, &binding).find(is_in_set)
    }

    /// The operands of the original instruction of kind `op` that has `id` as its operand number `place`.
    fn operands_of(&self, op: Op, place: usize, id: u32) -> Option<&'a [u32]> {
        let of_kind = instructions(self.edit.module).filter(|(found, _)| *found == Some(op));
        of_kind.map(|(_, words)| &words[1..]).find(|operands| operands[place] == id)
    }

    /// The type of what a global variable holds.
    fn type_in(&self, variable: u32) -> Option<u32> {
        let pointer = self.operands_of(Op::Variable, 1, variable)?[0];
        Some(self.operands_of(Op::TypePointer, 0, pointer)?[2])
    }
}

fn declares(module: &[u32], op: Op, first_operand: u32) -> bool {
    instructions(module).any(|(found, words)| found == Some(op) && words[1] == first_operand)
}

/// `module` is valid SPIR-V. `layered_slots` has a bit for each binding of the pass's set whose image has a layer for
/// each view. A shader that already uses multiview is left as it is.
pub fn for_multiview(module: &[u32], layered_slots: u32) -> Result<Vec<u32>> {
    if declares(module, Op::Capability, Capability::MultiView as u32) {
        return Ok(module.to_vec());
    }
    let mut rewriter = Rewriter::new(module);
    let (mut view_block, layers) = (ViewBlock::new(&mut rewriter), Layers::new(&mut rewriter, layered_slots)?);
    let mut has_capability = false;
    for (op, words) in instructions(module) {
        if op != Some(Op::Capability) && !std::mem::replace(&mut has_capability, true) {
            // A host's shader may be of a version of SPIR-V that has multiview only as an extension.
            let name = b"SPV_KHR_multiview\0\0\0".as_chunks().0.iter().map(|word| u32::from_le_bytes(*word));
            rewriter.emit(Op::Capability, &[Capability::MultiView as u32]);
            rewriter.emit(Op::Extension, &Vec::from_iter(name));
        }
        let is_rewritten = op.is_some_and(|op| {
            view_block.as_mut().is_some_and(|block| block.rewrite(&mut rewriter, op, &words[1..]))
                || layers.rewrite(&mut rewriter, op, &words[1..])
        });
        if !is_rewritten {
            rewriter.code.extend_from_slice(words);
        }
    }
    Ok(rewriter.edit.finish(&rewriter.code))
}
