//! Decides whether a coordinate is the fragment's own pixel: `FragCoord`'s x and y, turned into integers and moved
//! through any variables, vectors and calls. Anything else, such as an interpolated coordinate, counts as not.

use std::cell::Cell;

use spirv::{ImageOperands, Op};

use super::module::Module;

/// It bounds the search in code that is malformed, or that stores a variable into itself.
const MOST_STEPS: u32 = 400;

/// `options` are the image operands of the fetch.
pub fn is_own_pixel(module: &Module, coordinate: u32, options: &[u32]) -> bool {
    let is_plain = match *options {
        [] => true,
        [mask, ref values @ ..] => {
            let mask = ImageOperands::from_bits_retain(mask);
            let is_first_level = values.first().is_some_and(|level| module.constant(*level) == Some(0));
            !mask.intersects(ImageOperands::CONST_OFFSET | ImageOperands::OFFSET)
                && (is_first_level || !mask.contains(ImageOperands::LOD))
        }
    };
    is_plain && (0..2).all(|axis| Search { module, axis, steps: Cell::new(0) }.value(coordinate, axis).is_some())
}

/// Each method returns `Some` if one component of a value can only be `FragCoord[axis]`.
struct Search<'a> {
    module: &'a Module<'a>,
    axis: u32,
    steps: Cell<u32>,
}

impl Search<'_> {
    fn step(&self) -> Option<()> {
        (self.steps.replace(self.steps.get() + 1) < MOST_STEPS).then_some(())
    }

    fn value(&self, id: u32, component: u32) -> Option<()> {
        const TRUNC: u32 = 3;
        const FLOOR: u32 = 8;
        self.step()?;
        match self.module.definition(id)? {
            (Op::Load, &[_, _, pointer, ..]) => self.pointee(pointer, component),
            (Op::ConvertFToS | Op::ConvertFToU | Op::CopyObject, &[_, _, from]) => self.value(from, component),
            (Op::ExtInst, &[_, _, _, TRUNC | FLOOR, from]) => self.value(from, component),
            (Op::Bitcast, &[kind, _, from]) if self.is_integer(kind) && self.is_integer(self.module.type_of(from)?) => {
                self.value(from, component)
            }
            (Op::CompositeExtract, &[_, _, vector, index]) => self.width(vector).and(self.value(vector, index)),
            (Op::CompositeConstruct, &[_, id, ref parts @ ..]) => self.width(id).and(self.joined(parts, component)),
            (Op::VectorShuffle, &[_, _, first, second, ref picks @ ..]) => {
                self.joined(&[first, second], *picks.get(component as usize)?)
            }
            (Op::FunctionParameter, _) => {
                self.module.arguments.get(&id)?.iter().try_for_each(|argument| self.value(*argument, component))
            }
            _ => None,
        }
    }

    /// A component of vectors and scalars that are laid end to end.
    fn joined(&self, parts: &[u32], mut component: u32) -> Option<()> {
        for &part in parts {
            match component.checked_sub(self.width(part)?) {
                Some(further) => component = further,
                None => return self.value(part, component),
            }
        }
        None
    }

    fn pointee(&self, pointer: u32, component: u32) -> Option<()> {
        self.step()?;
        let module = self.module;
        let stored = module.stored.get(&pointer).map_or(&[][..], Vec::as_slice);
        match module.definition(pointer)? {
            _ if module.frag_coords.contains(&pointer) => return (component == self.axis).then_some(()),
            (Op::AccessChain, &[kind, _, vector, index]) => {
                let is_scalar = self.type_width(*module.operands(kind, Op::TypePointer)?.get(2)?) == Some(1);
                return self.pointee(vector, module.constant(index).filter(|_| is_scalar)?);
            }
            (Op::Variable, _) if !stored.is_empty() => {}
            (Op::FunctionParameter, _) => {
                module.arguments.get(&pointer)?.iter().try_for_each(|argument| self.pointee(*argument, component))?;
            }
            _ => return None,
        }
        self.is_only_stored_whole(pointer)?;
        stored.iter().try_for_each(|value| self.value(*value, component))
    }

    /// Neither a part of it is written, nor does a function that it is passed to write it.
    fn is_only_stored_whole(&self, pointer: u32) -> Option<()> {
        self.step().filter(|()| !self.module.modified.contains(&pointer))?;
        self.module.passed_for.get(&pointer).into_iter().flatten().try_for_each(|parameter| {
            self.is_only_stored_whole(*parameter).filter(|()| !self.module.stored.contains_key(parameter))
        })
    }

    /// The components of a vector or a scalar.
    fn width(&self, value: u32) -> Option<u32> {
        self.type_width(self.module.type_of(value)?)
    }

    fn type_width(&self, kind: u32) -> Option<u32> {
        match self.module.definition(kind)? {
            (Op::TypeVector, &[_, _, width]) => Some(width),
            (Op::TypeInt | Op::TypeFloat, _) => Some(1),
            _ => None,
        }
    }

    fn is_integer(&self, kind: u32) -> bool {
        let scalar = self.module.operands(kind, Op::TypeVector).and_then(|it| it.get(1).copied()).unwrap_or(kind);
        self.module.operands(scalar, Op::TypeInt).is_some_and(|it| it.get(1) == Some(&32))
    }
}
