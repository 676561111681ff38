//! Fits the outputs of a compiled fragment shader to the attachments of a dynamic render pass.
//!
//! There every attachment is bound at once, so a pass's own are seldom the first, and it may have to write others that
//! its shader knows nothing of: see [`ColorWrite`](crate::plan::ColorWrite). Both depend on the whole render pass, so
//! compiling a variant for each case would multiply every shader.
//!
//! `vkCmdSetRenderingAttachmentLocations` could move the outputs too. But it stops Turnip's low-resolution depth
//! writes for the rest of the render pass, and synchronization validation ignores it and reports false hazards.

use spirv::{BuiltIn, Decoration, Op, StorageClass};

use super::{
    spirv_edit::Edit,
    spirv_words::{HEADER_WORDS, instruction, instructions},
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OutputValue {
    Constant(f32),
    /// What the shader writes to `gl_FragDepth`, or else `gl_FragCoord.z`.
    Depth,
}

/// Moves each output of a valid module from its location to the one that `moved` gives.
pub fn relocated(module: &[u32], moved: impl Fn(u32) -> u32) -> Vec<u32> {
    let is_output = |id| {
        let mut variables = instructions(module).filter(|(op, _)| *op == Some(Op::Variable));
        variables.any(|(_, words)| words[2..4] == [id, StorageClass::Output as u32])
    };
    let mut patched = module[..HEADER_WORDS].to_vec();
    for (op, words) in instructions(module) {
        match (op, &words[1..]) {
            (Some(Op::Decorate), &[id, kind, location]) if kind == Decoration::Location as u32 && is_output(id) => {
                patched.extend(instruction(Op::Decorate, &[id, kind, moved(location)]))
            }
            _ => patched.extend_from_slice(words),
        }
    }
    patched
}

/// Adds outputs. `module` is a valid fragment shader with one entry point, and has no output at any of these locations.
pub fn with_outputs(module: &[u32], outputs: &[(u32, OutputValue)]) -> Vec<u32> {
    let mut additions = Additions::new(module);
    outputs.iter().for_each(|&(location, value)| additions.add_output(location, value));

    let (mut patched, mut main, mut is_in_main) = (module[..HEADER_WORDS].to_vec(), None, false);
    for (op, words) in instructions(module) {
        match op {
            Some(Op::EntryPoint) => main = Some(words[2]),
            Some(Op::Function) => is_in_main = main == Some(words[2]),
            Some(Op::Return) if is_in_main => patched.extend(additions.stores()),
            _ => {}
        }
        patched.extend_from_slice(words);
    }
    additions.edit.finish(&patched)
}

struct Additions<'a> {
    edit: Edit<'a>,
    float: u32,
    vec4: u32,
    /// Each new output's variable, and where its value comes from.
    outputs: Vec<(u32, Source)>,
}

#[derive(Clone, Copy)]
enum Source {
    Constant(u32),
    FragDepth(u32),
    FragCoord(u32),
}

impl<'a> Additions<'a> {
    fn new(module: &'a [u32]) -> Self {
        let mut edit = Edit::new(module);
        let float = edit.type_id(Op::TypeFloat, &[32]);
        let vec4 = edit.type_id(Op::TypeVector, &[float, 4]);
        Self { edit, float, vec4, outputs: Vec::new() }
    }

    fn add_output(&mut self, location: u32, value: OutputValue) {
        let edit = &mut self.edit;
        let source = match (value, edit.built_in(BuiltIn::FragDepth)) {
            (OutputValue::Constant(value), _) => {
                let scalar = edit.global(Op::Constant, self.float, &[value.to_bits()]);
                Source::Constant(edit.global(Op::ConstantComposite, self.vec4, &[scalar; 4]))
            }
            (OutputValue::Depth, Some(depth)) => Source::FragDepth(depth),
            (OutputValue::Depth, None) => Source::FragCoord(edit.built_in(BuiltIn::FragCoord).unwrap_or_else(|| {
                edit.interface_variable(StorageClass::Input, self.vec4, Decoration::BuiltIn, BuiltIn::FragCoord as u32)
            })),
        };
        let variable = edit.interface_variable(StorageClass::Output, self.vec4, Decoration::Location, location);
        self.outputs.push((variable, source));
    }

    /// The instructions that write every new output. Each call makes ids of its own.
    fn stores(&mut self) -> Vec<u32> {
        let mut code = Vec::new();
        for (variable, source) in self.outputs.clone() {
            let (loaded, spread) = (self.edit.new_id(), self.edit.new_id());
            let value = match source {
                Source::Constant(constant) => constant,
                Source::FragDepth(depth) => {
                    code.extend(instruction(Op::Load, &[self.float, loaded, depth]));
                    code.extend(instruction(
                        Op::CompositeConstruct,
                        &[self.vec4, spread, loaded, loaded, loaded, loaded],
                    ));
                    spread
                }
                Source::FragCoord(position) => {
                    code.extend(instruction(Op::Load, &[self.vec4, loaded, position]));
                    code.extend(instruction(Op::VectorShuffle, &[self.vec4, spread, loaded, loaded, 2, 2, 2, 2]));
                    spread
                }
            };
            code.extend(instruction(Op::Store, &[variable, value]));
        }
        code
    }
}
