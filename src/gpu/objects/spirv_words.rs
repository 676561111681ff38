//! Reading and writing SPIR-V instructions.

use spirv::Op;

pub const HEADER_WORDS: usize = 5;

/// The word of the header that every id is less than.
pub const ID_BOUND: usize = 3;

/// Each instruction of a valid module: its operation, if the `spirv` crate knows it, and all of its words.
pub fn instructions(module: &[u32]) -> impl Iterator<Item = (Option<Op>, &[u32])> {
    let mut rest = &module[HEADER_WORDS..];
    std::iter::from_fn(move || {
        let (first, words) = (*rest.first()?, rest.split_off(..(rest[0] as usize >> 16).max(1))?);
        Some((Op::from_u32(first & 0xffff), words))
    })
}

pub fn instruction(op: Op, operands: &[u32]) -> Vec<u32> {
    [&[(operands.len() as u32 + 1) << 16 | op as u32], operands].concat()
}
