//! A view of a record, or of a structure inside one. A member that is missing reads as zero, or as empty.

use std::iter;

use ash::vk::StructureType;
use serde_json::Value;

#[derive(Clone, Copy)]
pub struct Record<'a>(pub &'a Value);

impl<'a> Record<'a> {
    pub fn get(self, key: &str) -> Self {
        Self(self.0.get(key).unwrap_or(&Value::Null))
    }

    pub fn optional(self, key: &str) -> Option<Self> {
        self.0.get(key).filter(|value| !value.is_null()).map(Self)
    }

    /// A negative number keeps its bits, as RenderDoc writes some unsigned members with a sign.
    pub fn number(self) -> u64 {
        self.0.as_u64().or(self.0.as_i64().map(i64::cast_unsigned)).unwrap_or(0)
    }

    pub fn u64(self, key: &str) -> u64 {
        self.get(key).number()
    }

    pub fn u32(self, key: &str) -> u32 {
        self.u64(key) as u32
    }

    pub fn i32(self, key: &str) -> i32 {
        self.u64(key) as i32
    }

    pub fn is(self, key: &str) -> bool {
        self.u64(key) != 0
    }

    pub fn text(self, key: &str) -> &'a str {
        self.get(key).0.as_str().unwrap_or_default()
    }

    pub fn call(self) -> &'a str {
        self.text("call")
    }

    pub fn handle(self) -> u64 {
        self.u64("handle")
    }

    pub fn items(self) -> impl Iterator<Item = Self> + use<'a> {
        self.0.as_array().into_iter().flatten().map(Self)
    }

    pub fn list(self, key: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.get(key).items()
    }

    pub fn numbers(self, key: &str) -> impl Iterator<Item = u64> + use<'a> {
        self.list(key).map(Self::number)
    }

    /// The first numbers of a list.
    pub fn tuple<const N: usize>(self) -> [u64; N] {
        std::array::from_fn(|index| Self(&self.0[index]).number())
    }

    /// The structures of its `pNext` chain, each with its type.
    pub fn chain(self) -> impl Iterator<Item = (StructureType, Self)> {
        let links = iter::successors(self.optional("p_next"), |link| link.optional("p_next"));
        links.map(|link| (StructureType::from_raw(link.i32("s_type")), link))
    }

    pub fn chained(self, wanted: StructureType) -> Option<Self> {
        self.chain().find(|(kind, _)| *kind == wanted).map(|(_, link)| link)
    }

    /// A `VkExtent2D` or `VkExtent3D`.
    pub fn extent(self, key: &str) -> [u32; 3] {
        ["width", "height", "depth"].map(|side| self.get(key).u32(side).max(1))
    }

    /// A `VkOffset2D` or `VkOffset3D`.
    pub fn position(self) -> [i32; 3] {
        ["x", "y", "z"].map(|axis| self.i32(axis))
    }
}
