//! What 0 means in a field whose default is another value.

use crate::{Result, error::ensure};

/// For an item's `zeros`: a field that is 0 takes its default.
pub const TL_ZERO_IS_DEFAULT: u64 = 0;
/// For an item's `zeros`: every field means what it holds, so a value can be animated down to 0.
pub const TL_ZERO_IS_ZERO: u64 = 0x5a45_524f;

/// Stands for 0 in a float field where 0 itself means the default. cbindgen.toml defines it for C.
const TL_ZERO: f32 = 1e-30;

/// An item's `zeros` field, once it has been checked.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zeros {
    AreDefaults,
    AreZeros,
}

impl Zeros {
    /// Of a struct that the caller gives.
    pub fn given(field: u64) -> Result<Self> {
        ensure!(
            [TL_ZERO_IS_DEFAULT, TL_ZERO_IS_ZERO].contains(&field),
            "`zeros` is {field:#x}, not TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO"
        );
        Ok(Self::wanted(field))
    }

    /// Of a struct that is to be filled. Callers need set only its size, so any other value is taken for garbage; that
    /// is why `TL_ZERO_IS_ZERO` is not a small number.
    pub fn wanted(field: u64) -> Self {
        if field == TL_ZERO_IS_ZERO { Self::AreZeros } else { Self::AreDefaults }
    }

    pub fn field(self) -> u64 {
        if self == Self::AreZeros { TL_ZERO_IS_ZERO } else { TL_ZERO_IS_DEFAULT }
    }

    /// The value of a field that has a default.
    pub fn value<T: Default + PartialEq>(self, field: T, default: T) -> T {
        if self == Self::AreDefaults && field == T::default() { default } else { field }
    }

    /// As [`value`](Self::value), for a field that may hold `TL_ZERO`.
    pub fn float(self, field: f32, default: f32) -> f32 {
        if field == TL_ZERO { 0.0 } else { self.value(field, default) }
    }

    /// What to give C in such a field.
    pub fn float_field(self, value: f32) -> f32 {
        self.floats_field([value])[0]
    }

    /// The same for a field that only some kinds of the item use. In the others `value` is the default, which C gets
    /// in the form that it would have given.
    pub fn field_if_used(self, value: f32, is_used: bool) -> f32 {
        if is_used || self == Self::AreZeros { self.float_field(value) } else { 0.0 }
    }

    /// What to give C in an array that stands for its default when it is all zero.
    pub fn floats_field<const N: usize>(self, values: [f32; N]) -> [f32; N] {
        if self == Self::AreDefaults && values == [0.0; N] { [TL_ZERO; N] } else { values }
    }
}
