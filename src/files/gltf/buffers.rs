//! The bytes behind buffers and buffer views.

use std::{borrow::Cow, sync::OnceLock};

use super::{
    meshopt,
    schema::{Buffer, BufferView, Document, Int},
    uri::{self, Resolver},
};
use crate::files::{
    failure::{Context, Outcome, require},
    input::slice_at,
    limits::{self, Budget},
};

pub struct Buffers<'a> {
    views: &'a [BufferView],
    /// `None` for one that has no data of its own, as when it stands for what meshopt views expand to.
    contents: Vec<Option<Cow<'a, [u8]>>>,
    /// Compressed views are expanded when they are first read.
    expanded: Vec<OnceLock<Outcome<Vec<u8>>>>,
    budget: Budget,
}

impl<'a> Buffers<'a> {
    pub fn load(document: &'a Document, binary: Option<&'a [u8]>, resolver: &Resolver) -> Outcome<Self> {
        let budget = Budget::new("buffers", limits::BUFFER_BYTES);
        let load = |(index, buffer): (usize, &Buffer)| match &buffer.uri {
            _ if buffer.extensions.meshopt.fallback => Ok(None),
            Some(uri) => {
                let content = read(buffer, uri, resolver, &budget);
                content.map(|bytes| Some(bytes.into())).within(format_args!("buffer {index} ({})", uri::label(uri)))
            }
            None => {
                let chunk = binary.filter(|_| index == 0);
                chunk.map_or(Ok(()), |chunk| check_length(buffer, chunk)).within("the GLB's binary chunk")?;
                Ok(chunk.map(Cow::Borrowed))
            }
        };
        let contents = document.buffers.iter().enumerate().map(load).collect::<Outcome<_>>()?;
        let expanded = document.buffer_views.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { views: &document.buffer_views, contents, expanded, budget })
    }

    /// A view's bytes, and its stride, which is 0 for tightly packed elements.
    pub fn view(&self, index: Int) -> Outcome<(&[u8], usize)> {
        let view = index.of(self.views, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
            Some(packed) => {
                let expand = || {
                    self.budget.claim(packed.count.0, packed.byte_stride.0)?;
                    meshopt::expand(packed, self.range(packed.buffer, packed.byte_offset, packed.byte_length)?)
                };
                self.expanded[index.0].get_or_init(expand).as_deref().map_err(String::clone)
            }
        };
        Ok((bytes.within(format_args!("buffer view {index}"))?, view.byte_stride.0))
    }

    fn range(&self, buffer: Int, offset: Int, length: Int) -> Outcome<&[u8]> {
        let content = buffer.of(&self.contents, "buffer")?.as_deref();
        let content = content.ok_or_else(|| format!("buffer {buffer} is missing: it has no URI or binary chunk"))?;
        slice_at(content, offset.0, length.0)
            .ok_or_else(|| format!("{length} bytes at {offset} run past the {} of buffer {buffer}", content.len()))
    }
}

fn read(buffer: &Buffer, uri: &str, resolver: &Resolver, budget: &Budget) -> Outcome<Vec<u8>> {
    let length = buffer.byte_length.ok_or("it has no byteLength")?.0;
    budget.claim(length, 1)?;
    // A buffer of a few bytes must still be told from a Git LFS pointer.
    let bytes = resolver.read(uri, length.max(64))?.ok_or("the file is missing")?;
    check_length(buffer, &bytes)?;
    Ok(bytes)
}

fn check_length(buffer: &Buffer, bytes: &[u8]) -> Outcome<()> {
    let length = buffer.byte_length.unwrap_or_default();
    require!(bytes.len() >= length.0, "it is cut off, with {} of its {length} bytes", bytes.len());
    Ok(())
}
