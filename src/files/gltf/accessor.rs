//! Typed reading of buffer views. An accessor is checked once, when it is opened, and can then be read anywhere.

use std::ops::RangeInclusive;

use super::{
    Source,
    schema::{self, Int},
};
use crate::files::{
    failure::{Context, Outcome, require},
    input::slice_at,
};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn new(code: Int) -> Outcome<Self> {
        Ok(match code.0 {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(format!("unknown componentType {code}")),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The value that stands for 1 in a normalized accessor; `None` for floats, which stand for themselves.
    fn unit(self) -> Option<f64> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::U32 => Some(u32::MAX.into()),
            Self::F32 => None,
        }
    }

    #[inline]
    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

enum Elements<'a> {
    Zeros,
    Strided { bytes: &'a [u8], stride: usize },
    Decoded(Vec<f32>),
}

pub struct Accessor<'a> {
    pub count: usize,
    /// Components in each element.
    pub width: usize,
    component: Component,
    normalized: bool,
    elements: Elements<'a>,
    /// The rising indices of the elements that are replaced, and their packed values.
    sparse: (Vec<u32>, &'a [u8]),
}

impl<'a> Accessor<'a> {
    pub fn open(source: &'a Source, index: Int) -> Outcome<Self> {
        Self::check(source, index.of(&source.document.accessors, "accessor")?).within(format_args!("accessor {index}"))
    }

    /// Numbers from a decompressor, which are not yet normalized.
    pub fn decoded(description: &schema::Accessor, numbers: Vec<f32>, width: usize) -> Outcome<Self> {
        let count = numbers.len() / width;
        Ok(Self { count, width, elements: Elements::Decoded(numbers), ..Self::zeros(description)? })
    }

    fn zeros(description: &schema::Accessor) -> Outcome<Self> {
        let width = match description.kind.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => return Err(format!("the type {other:?} cannot be used here")),
        };
        Ok(Self {
            count: description.count.0,
            width,
            component: Component::new(description.component_type)?,
            normalized: description.normalized,
            elements: Elements::Zeros,
            sparse: Default::default(),
        })
    }

    fn check(source: &'a Source, description: &schema::Accessor) -> Outcome<Self> {
        let mut accessor = Self::zeros(description)?;
        let (count, size) = (accessor.count, accessor.width * accessor.component.size());
        if let Some(view) = description.buffer_view {
            let stride = source.buffers.view(view)?.1;
            require!(stride == 0 || stride >= size, "its {size}-byte elements overlap at a stride of {stride}");
            let stride = stride.max(size);
            let bytes = span(source, view, description.byte_offset, count, stride, size)?;
            accessor.elements = Elements::Strided { bytes, stride };
        }
        require!(u32::try_from(count).is_ok(), "its count of {count} is too large");
        if let Some(schema::Sparse { count: replaced, indices, values }) = &description.sparse {
            let component = Component::new(indices.component_type)?;
            let step = component.size();
            let indices = span(source, indices.buffer_view, indices.byte_offset, replaced.0, step, step)?;
            let indices =
                source.geometry.collect(indices.chunks_exact(step).map(|bytes| component.read(bytes) as u32))?;
            require!(indices.is_sorted(), "its sparse indices do not rise");
            require!(indices.last().is_none_or(|&last| (last as usize) < count), "a sparse index is past its count");
            accessor.sparse = (indices, span(source, values.buffer_view, values.byte_offset, replaced.0, size, size)?);
        }
        Ok(accessor)
    }

    pub fn with_width(self, widths: RangeInclusive<usize>) -> Outcome<Self> {
        require!(widths.contains(&self.width), "its accessor has {} components, not {}", self.width, widths.end());
        Ok(self)
    }

    /// Treats integers as fractions. Colours and weights always are, even when a file forgets to say so.
    pub fn normalized(self) -> Self {
        Self { normalized: true, ..self }
    }

    /// The element at `index`, which is below `count`. Components that it lacks are 1, as a colour's alpha is.
    #[inline]
    pub fn get<const N: usize>(&self, index: usize) -> [f32; N] {
        let unit = self.component.unit().filter(|_| self.normalized);
        let mut element = [1.0; N];
        for (component, value) in element.iter_mut().enumerate().take(self.width) {
            let raw = self.raw(index, component);
            *value = unit.map_or(raw, |unit| (raw / unit).max(-1.0)) as f32;
        }
        element
    }

    /// Every component of every element.
    pub fn numbers(&self, source: &Source) -> Outcome<Vec<f32>> {
        let number = |position| self.get::<16>(position / self.width)[position % self.width];
        source.geometry.collect((0..self.count.saturating_mul(self.width)).map(number))
    }

    pub fn indices(&self, source: &Source) -> Outcome<Vec<u32>> {
        let unsigned = matches!(self.component, Component::U8 | Component::U16 | Component::U32);
        require!(unsigned && self.width == 1, "its indices are not unsigned scalars");
        source.geometry.collect((0..self.count).map(|index| self.raw(index, 0) as u32))
    }

    #[inline]
    fn raw(&self, index: usize, component: usize) -> f64 {
        let (size, (indices, values)) = (self.component.size(), &self.sparse);
        match (indices.binary_search(&(index as u32)), &self.elements) {
            (Ok(position), _) => self.component.read(&values[(position * self.width + component) * size..]),
            (_, Elements::Strided { bytes, stride }) => {
                self.component.read(&bytes[index * stride + component * size..])
            }
            (_, Elements::Decoded(numbers)) => numbers[index * self.width + component].into(),
            (_, Elements::Zeros) => 0.0,
        }
    }
}

/// The bytes from the start of the first element to the end of the last.
fn span<'a>(source: &'a Source, view: Int, offset: Int, count: usize, stride: usize, size: usize) -> Outcome<&'a [u8]> {
    let (bytes, _) = source.buffers.view(view)?;
    let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
    slice_at(bytes, offset.0, length).ok_or_else(|| {
        format!("its count of {count} at offset {offset} runs past the {} bytes of buffer view {view}", bytes.len())
    })
}
