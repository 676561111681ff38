//! Finds out from SPIR-V which images a shader really reads and writes.
//!
//! A pipeline's layout and its bound sets often hold images that its shaders never touch, or only ask the size of.
//! [`module`] indexes the code that an entry point can reach, this file follows each image from its variable to the
//! instructions that use it, and [`pixel`] decides whether a read is at the fragment's own pixel.

mod module;
mod pixel;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashSet};

use spirv::{Dim, Op, StorageClass};

use self::module::Module;

/// What one entry point does to memory.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Effects {
    pub images: BTreeSet<ImageAccess>,
    pub writes_buffers: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ImageAccess {
    pub set: u32,
    pub binding: u32,
    /// `None` where the shader picks from an array of descriptors as it runs.
    pub element: Option<u32>,
    pub kind: AccessKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AccessKind {
    InputAttachment,
    /// A read of the texel under the fragment, which an input attachment could give as well.
    ReadOwnPixel,
    Read,
    Write,
}

/// The effects of each entry point, by its name and execution model. It is empty if the code cannot be understood.
pub fn analyze(words: &[u32]) -> Vec<(String, u32, Option<Effects>)> {
    let entry_points = module::entry_points(words).into_iter();
    entry_points.map(|(name, model, id)| (name, model, Module::new(words, id).and_then(|it| effects(&it)))).collect()
}

fn effects(module: &Module) -> Option<Effects> {
    let mut effects = Effects::default();
    for &(op, operands) in &module.code {
        let mut note = |image: u32, kind| note_access(module, image, kind, &mut effects);
        match (op, operands) {
            (Op::ImageFetch | Op::ImageRead, &[_, _, image, coordinate, ref options @ ..]) => {
                let is_own = pixel::is_own_pixel(module, coordinate, options);
                note(image, if is_own { AccessKind::ReadOwnPixel } else { AccessKind::Read })?;
            }
            (Op::ImageWrite, &[image, ..]) => note(image, AccessKind::Write)?,
            (Op::ImageTexelPointer, &[_, _, image, ..]) => {
                note(image, AccessKind::Read)?;
                note(image, AccessKind::Write)?;
            }
            (_, &[_, _, image, ..]) if samples(op) => note(image, AccessKind::Read)?,
            _ => {
                effects.writes_buffers |= module::written_pointer(op, operands).is_some_and(|it| is_buffer(module, it))
            }
        }
    }
    Some(effects)
}

fn samples(op: Op) -> bool {
    let is_between = |first: Op, last: Op| (first as u32..=last as u32).contains(&(op as u32));
    is_between(Op::ImageSampleImplicitLod, Op::ImageDrefGather)
        || is_between(Op::ImageSparseSampleImplicitLod, Op::ImageSparseDrefGather)
        || matches!(op, Op::ImageSparseRead | Op::FragmentFetchAMD | Op::FragmentMaskFetchAMD)
}

/// A pointer of unknown origin may lead to a buffer.
fn is_buffer(module: &Module, pointer: u32) -> bool {
    let class = module.type_of(pointer).and_then(|kind| module.operands(kind, Op::TypePointer)?.get(1).copied());
    class.and_then(StorageClass::from_u32).is_none_or(|class| {
        matches!(class, StorageClass::Uniform | StorageClass::StorageBuffer | StorageClass::PhysicalStorageBuffer)
    })
}

/// `None` if the image does not come from a descriptor that can be named.
fn note_access(module: &Module, image: u32, kind: AccessKind, effects: &mut Effects) -> Option<()> {
    for (variable, element) in origins(module, image)? {
        let &[_, _, dimensions, _, is_arrayed, ..] = image_type(module, variable)? else { return None };
        let kind = match (Dim::from_u32(dimensions)?, kind) {
            (Dim::DimBuffer, _) => {
                effects.writes_buffers |= kind == AccessKind::Write;
                continue;
            }
            (Dim::DimSubpassData, _) => AccessKind::InputAttachment,
            (dimensions, AccessKind::ReadOwnPixel) if dimensions != Dim::Dim2D || is_arrayed != 0 => AccessKind::Read,
            (_, kind) => kind,
        };
        let (set, binding) = (*module.sets.get(&variable)?, *module.bindings.get(&variable)?);
        effects.images.insert(ImageAccess { set, binding, element, kind });
    }
    Some(())
}

/// The operands of the `OpTypeImage` inside a variable's type.
fn image_type<'a>(module: &Module<'a>, variable: u32) -> Option<&'a [u32]> {
    let mut kind = module.type_of(variable)?;
    for _ in 0..8 {
        kind = match module.definition(kind)? {
            (Op::TypeImage, operands) => return Some(operands),
            (Op::TypePointer, &[_, _, inner]) => inner,
            (Op::TypeArray | Op::TypeRuntimeArray | Op::TypeSampledImage, &[_, inner, ..]) => inner,
            _ => return None,
        };
    }
    None
}

/// Each descriptor variable that an image, or a pointer to one, may come from, with the element of its array.
fn origins(module: &Module, image: u32) -> Option<Vec<(u32, Option<u32>)>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![(image, Some(0))]);
    while let Some((id, element)) = pending.pop() {
        if !seen.insert((id, element)) {
            continue;
        }
        let mut follow = |ids: &[u32]| pending.extend(ids.iter().map(|id| (*id, element)));
        match module.definition(id)? {
            (Op::Variable, _) if module.bindings.contains_key(&id) => found.push((id, element)),
            (Op::Variable, _) => follow(module.stored.get(&id)?),
            (Op::FunctionParameter, _) => follow(module.arguments.get(&id)?),
            (Op::Load | Op::CopyObject | Op::SampledImage | Op::Image, &[_, _, from, ..]) => follow(&[from]),
            (Op::Select, &[_, _, _, one, other]) => follow(&[one, other]),
            (Op::Phi, &[_, _, ref pairs @ ..]) => pairs.chunks(2).for_each(|pair| follow(&pair[..1])),
            (Op::AccessChain | Op::InBoundsAccessChain, &[_, _, array, ref indices @ ..]) => {
                let index = if let [index] = indices { module.constant(*index) } else { None };
                pending.push((array, index.filter(|_| element == Some(0))));
            }
            _ => return None,
        }
    }
    Some(found)
}
