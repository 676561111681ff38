//! An index of the part of a SPIR-V module that one entry point can reach. The module may be malformed.

use std::collections::{HashMap, HashSet};

use spirv::{BuiltIn, Decoration, MAGIC_NUMBER, Op};

const HEADER_WORDS: usize = 5;

/// An operation and its operands, the result's type and id among them.
pub type Instruction<'a> = (Op, &'a [u32]);

#[derive(Default)]
pub struct Module<'a> {
    /// The instructions that can run, in no order.
    pub code: Vec<Instruction<'a>>,
    definitions: HashMap<u32, Instruction<'a>>,
    pub sets: HashMap<u32, u32>,
    pub bindings: HashMap<u32, u32>,
    pub frag_coords: HashSet<u32>,
    /// The values that are stored whole through each pointer.
    pub stored: HashMap<u32, Vec<u32>>,
    /// The variables and parameters that are written in any other way.
    pub modified: HashSet<u32>,
    /// What is passed for each parameter of a function.
    pub arguments: HashMap<u32, Vec<u32>>,
    /// The parameters that each value is passed for.
    pub passed_for: HashMap<u32, Vec<u32>>,
}

/// `None` stands for an operation that is newer than the `spirv` crate.
fn instructions(words: &[u32]) -> impl Iterator<Item = Option<Instruction<'_>>> {
    let mut rest = words.get(HEADER_WORDS..).filter(|_| words[0] == MAGIC_NUMBER).unwrap_or_default();
    std::iter::from_fn(move || {
        let first = *rest.first()?;
        let operands = &rest.split_off(..(first as usize >> 16).max(1))?[1..];
        Some(Op::from_u32(first & 0xffff).map(|op| (op, operands)))
    })
}

/// The name, execution model and function of each.
pub fn entry_points(words: &[u32]) -> Vec<(String, u32, u32)> {
    let entry_point = |instruction: Option<Instruction>| match instruction {
        Some((Op::EntryPoint, &[model, function, ref name @ ..])) => {
            let name: Vec<_> =
                name.iter().flat_map(|word: &u32| word.to_le_bytes()).take_while(|it| *it != 0).collect();
            Some((String::from_utf8_lossy(&name).into_owned(), model, function))
        }
        _ => None,
    };
    instructions(words).filter_map(entry_point).collect()
}

/// The pointer that an instruction writes through.
pub fn written_pointer(op: Op, operands: &[u32]) -> Option<u32> {
    use Op::*;
    let is_atomic = (AtomicExchange as u32..=AtomicXor as u32).contains(&(op as u32))
        || matches!(op, AtomicFAddEXT | AtomicFMinEXT | AtomicFMaxEXT);
    match op {
        Store | CopyMemory | AtomicStore | CooperativeMatrixStoreKHR => operands.first().copied(),
        _ => operands.get(2).copied().filter(|_| is_atomic),
    }
}

/// The id that an instruction defines, for the operations that the analysis follows.
fn result_id(op: Op, operands: &[u32]) -> Option<u32> {
    use Op::*;
    let position = match op {
        TypeInt | TypeFloat | TypeVector | TypeImage | TypeSampledImage | TypeArray | TypeRuntimeArray
        | TypePointer => 0,
        Constant | ConstantNull | ConstantTrue | ConstantFalse | ConstantComposite | Variable | FunctionParameter
        | Load | AccessChain | InBoundsAccessChain | ImageTexelPointer | CopyObject | SampledImage | Image | Select
        | Phi | CompositeExtract | CompositeConstruct | VectorShuffle | ConvertFToS | ConvertFToU | Bitcast
        | ExtInst | LogicalNot | LogicalAnd | LogicalOr => 1,
        _ => return None,
    };
    operands.get(position).copied()
}

/// Vendors' ways to read an image, which the analysis does not follow.
fn reads_images_unseen(op: Op) -> bool {
    // The operations of Qualcomm's image processing.
    matches!(op as u32, 4480..=4483 | 4500..=4503)
}

impl<'a> Module<'a> {
    /// `None` if the code may reach an image in a way that is not known here.
    pub fn new(words: &'a [u32], entry_point: u32) -> Option<Self> {
        let mut module = Self::default();
        // The first block and the parameters of each function, and the instructions of each block.
        let mut functions: HashMap<u32, (u32, Vec<u32>)> = HashMap::new();
        let mut blocks: HashMap<u32, Vec<Instruction>> = HashMap::new();
        let (mut function, mut block) = (0, None);
        for instruction in instructions(words) {
            let (op, operands) = instruction.filter(|(op, _)| !reads_images_unseen(*op))?;
            module.definitions.extend(result_id(op, operands).map(|id| (id, (op, operands))));
            match (op, operands) {
                (Op::Decorate, &[id, decoration, value]) => module.decorate(id, decoration, value),
                (Op::Function, &[_, id, ..]) => (function, block) = (id, None),
                (Op::FunctionParameter, &[_, id]) => functions.entry(function).or_default().1.push(id),
                (Op::Label, &[id]) => {
                    if block.replace(id).is_none() {
                        functions.entry(function).or_default().0 = id;
                    }
                }
                (Op::Variable, &[_, id, _, initial]) => module.stored.entry(id).or_default().push(initial),
                _ => block.into_iter().for_each(|block| blocks.entry(block).or_default().push((op, operands))),
            }
        }

        let mut pending = vec![functions.get(&entry_point)?.0];
        while let Some(block) = pending.pop() {
            for (op, operands) in blocks.remove(&block).unwrap_or_default() {
                if let (Op::FunctionCall, &[_, _, callee, ref arguments @ ..]) = (op, operands) {
                    let (first_block, parameters) = functions.get(&callee)?;
                    pending.push(*first_block);
                    parameters.iter().zip(arguments).for_each(|(parameter, it)| module.pass(*it, *parameter));
                }
                pending.extend(module.successors(op, operands));
                module.note_writes(op, operands);
                module.code.push((op, operands));
            }
        }
        Some(module)
    }

    fn decorate(&mut self, id: u32, decoration: u32, value: u32) {
        match Decoration::from_u32(decoration) {
            Some(Decoration::DescriptorSet) => _ = self.sets.insert(id, value),
            Some(Decoration::Binding) => _ = self.bindings.insert(id, value),
            Some(Decoration::BuiltIn) if value == BuiltIn::FragCoord as u32 => _ = self.frag_coords.insert(id),
            _ => {}
        }
    }

    fn pass(&mut self, argument: u32, parameter: u32) {
        self.arguments.entry(parameter).or_default().push(argument);
        self.passed_for.entry(argument).or_default().push(parameter);
        if self.root(argument) != argument {
            self.modified.insert(self.root(argument));
        }
    }

    /// The blocks that a branch can go to. A constant rules out the others.
    fn successors(&self, op: Op, operands: &[u32]) -> Vec<u32> {
        match (op, operands) {
            (Op::Branch, &[target]) => vec![target],
            (Op::BranchConditional, &[condition, yes, no, ..]) => match self.truth(condition, 8) {
                Some(truth) => vec![if truth { yes } else { no }],
                None => vec![yes, no],
            },
            // A case's literal may pass for a block here, which can only add code.
            (Op::Switch, &[_, ref targets @ ..]) => targets.to_vec(),
            _ => Vec::new(),
        }
    }

    fn truth(&self, id: u32, depth: u32) -> Option<bool> {
        let truth = |id| self.truth(id, depth.checked_sub(1)?);
        match self.definition(id)? {
            (Op::ConstantTrue, _) => Some(true),
            (Op::ConstantFalse, _) => Some(false),
            (Op::LogicalNot, &[_, _, it]) => truth(it).map(|it| !it),
            (Op::LogicalAnd, &[_, _, a, b]) => [a, b].into_iter().any(|it| truth(it) == Some(false)).then_some(false),
            (Op::LogicalOr, &[_, _, a, b]) => [a, b].into_iter().any(|it| truth(it) == Some(true)).then_some(true),
            _ => None,
        }
    }

    fn note_writes(&mut self, op: Op, operands: &[u32]) {
        const MODF: u32 = 35;
        const FREXP: u32 = 51;
        match (op, operands) {
            (Op::Store, &[pointer, value, ..]) if self.root(pointer) == pointer => {
                self.stored.entry(pointer).or_default().push(value);
            }
            (Op::ExtInst, &[_, _, _, MODF | FREXP, _, pointer]) => _ = self.modified.insert(self.root(pointer)),
            _ => self.modified.extend(written_pointer(op, operands).map(|pointer| self.root(pointer))),
        }
    }

    /// The variable or parameter that a pointer leads into.
    fn root(&self, pointer: u32) -> u32 {
        let base = |id: &u32| match self.definition(*id)? {
            (Op::AccessChain | Op::InBoundsAccessChain, &[_, _, base, ..]) => Some(base),
            _ => None,
        };
        std::iter::successors(Some(pointer), base).take(64).last().unwrap_or(pointer)
    }

    pub fn definition(&self, id: u32) -> Option<Instruction<'a>> {
        self.definitions.get(&id).copied()
    }

    /// The operands of the definition of `id`, if that is an `op`.
    pub fn operands(&self, id: u32, op: Op) -> Option<&'a [u32]> {
        self.definition(id).filter(|it| it.0 == op).map(|it| it.1)
    }

    pub fn type_of(&self, value: u32) -> Option<u32> {
        self.definition(value)?.1.first().copied()
    }

    pub fn constant(&self, id: u32) -> Option<u32> {
        match self.definition(id)? {
            (Op::Constant, &[_, _, value]) => Some(value),
            (Op::ConstantNull, _) => Some(0),
            _ => None,
        }
    }
}
