//! Adds types, constants and variables to a SPIR-V module while its instructions are rewritten.

use spirv::{BuiltIn, Decoration, Op, StorageClass};

use super::spirv_words::{HEADER_WORDS, ID_BOUND, instruction, instructions};

/// A valid module with one entry point, and what is to be added to each of its sections.
pub struct Edit<'a> {
    pub module: &'a [u32],
    next_id: u32,
    interface: Vec<u32>,
    decorations: Vec<u32>,
    globals: Vec<Vec<u32>>,
}

impl<'a> Edit<'a> {
    pub fn new(module: &'a [u32]) -> Self {
        let (interface, decorations, globals) = Default::default();
        Self { module, next_id: module[ID_BOUND], interface, decorations, globals }
    }

    pub fn new_id(&mut self) -> u32 {
        self.next_id += 1;
        self.next_id - 1
    }

    /// The first operand of each of the module's instructions whose other operands are `rest`.
    pub fn find_all(&self, wanted: Op, rest: &[u32]) -> impl Iterator<Item = u32> {
        let added = self.globals.iter().map(|words| (Op::from_u32(words[0] & 0xffff), &words[..]));
        let all = instructions(self.module).chain(added);
        all.filter(move |(op, words)| *op == Some(wanted) && words[2..] == *rest).map(|(_, words)| words[1])
    }

    pub fn built_in(&self, built_in: BuiltIn) -> Option<u32> {
        self.find_all(Op::Decorate, &[Decoration::BuiltIn as u32, built_in as u32]).next()
    }

    /// Reuses a declaration if there is one, since SPIR-V forbids declaring most types twice.
    pub fn type_id(&mut self, op: Op, operands: &[u32]) -> u32 {
        let declared = self.find_all(op, operands).next();
        declared.unwrap_or_else(|| self.new_type(op, operands))
    }

    /// A struct or an array that has decorations of its own.
    pub fn new_type(&mut self, op: Op, operands: &[u32]) -> u32 {
        let id = self.new_id();
        self.declare(op, &[&[id], operands].concat());
        id
    }

    pub fn global(&mut self, op: Op, result_type: u32, operands: &[u32]) -> u32 {
        let id = self.new_id();
        self.declare(op, &[&[result_type, id], operands].concat());
        id
    }

    /// Adds an instruction after all of the module's types and variables.
    pub fn declare(&mut self, op: Op, operands: &[u32]) {
        self.globals.push(instruction(op, operands));
    }

    pub fn decorate(&mut self, op: Op, operands: &[u32]) {
        self.decorations.extend(instruction(op, operands));
    }

    /// An input or an output of the entry point.
    pub fn interface_variable(&mut self, class: StorageClass, kind: u32, decoration: Decoration, value: u32) -> u32 {
        let pointer = self.type_id(Op::TypePointer, &[class as u32, kind]);
        let variable = self.global(Op::Variable, pointer, &[class as u32]);
        self.decorate(Op::Decorate, &[variable, decoration as u32, value]);
        self.interface.push(variable);
        variable
    }

    /// Puts the additions into `rewritten`, which is the module with any of its instructions changed.
    pub fn finish(mut self, rewritten: &[u32]) -> Vec<u32> {
        let mut edited = rewritten[..HEADER_WORDS].to_vec();
        for (op, words) in instructions(rewritten) {
            match op {
                Some(Op::EntryPoint) => {
                    edited.extend(instruction(Op::EntryPoint, &[&words[1..], &self.interface].concat()));
                    continue;
                }
                // Decorations come before all types. A shader has at least the void type of its `main`.
                Some(Op::Decorate | Op::MemberDecorate | Op::TypeVoid) => edited.append(&mut self.decorations),
                Some(Op::Function) => edited.extend(self.globals.drain(..).flatten()),
                _ => {}
            }
            edited.extend_from_slice(words);
        }
        edited[ID_BOUND] = self.next_id;
        edited
    }
}
