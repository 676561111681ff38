//! The bytes behind buffers and buffer views.
//!
//! A buffer is read, and a compressed view expanded, when it is first used. So a missing buffer matters only if the
//! chosen scene needs it.

use std::sync::OnceLock;

use super::{
    meshopt,
    schema::{Buffer, Document, Int},
    uri::{self, Resolver},
};
use crate::files::{
    failure::{Context, Outcome, require},
    input::slice_at,
    limits::{self, Budget},
};

/// Bytes that are produced on first use, or the reason why they could not be.
type LazyBytes = OnceLock<Outcome<Vec<u8>>>;

pub struct Buffers<'a> {
    document: &'a Document,
    binary_chunk: Option<&'a [u8]>,
    resolver: &'a Resolver<'a>,
    contents: Vec<LazyBytes>,
    expanded_views: Vec<LazyBytes>,
    budget: Budget,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, binary_chunk: Option<&'a [u8]>, resolver: &'a Resolver) -> Self {
        Self {
            document,
            binary_chunk,
            resolver,
            contents: vec![OnceLock::new(); document.buffers.len()],
            expanded_views: vec![OnceLock::new(); document.buffer_views.len()],
            budget: Budget::new("buffers", limits::BUFFER_BYTES),
        }
    }

    /// A view's bytes, and its stride, which is 0 for tightly packed elements.
    pub fn view(&self, index: Int) -> Outcome<(&[u8], usize)> {
        let view = index.of(&self.document.buffer_views, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
            Some(packed) => get_or_make(&self.expanded_views[index.0], || {
                self.budget.claim(packed.count.0, packed.byte_stride.0)?;
                meshopt::expand(packed, self.range(packed.buffer, packed.byte_offset, packed.byte_length)?)
            }),
        };
        Ok((bytes.within(format_args!("buffer view {index}"))?, view.byte_stride.0))
    }

    fn range(&self, buffer: Int, offset: Int, length: Int) -> Outcome<&[u8]> {
        let content = self.content(buffer)?;
        slice_at(content, offset.0, length.0)
            .ok_or_else(|| format!("{length} bytes at {offset} run past the {} of buffer {buffer}", content.len()))
    }

    fn content(&self, index: Int) -> Outcome<&[u8]> {
        let buffer = index.of(&self.document.buffers, "buffer")?;
        match (&buffer.uri, self.binary_chunk) {
            (Some(uri), _) => get_or_make(&self.contents[index.0], || self.read(buffer, uri))
                .within(format_args!("buffer {index} ({})", uri::label(uri))),
            (None, Some(chunk)) if index.0 == 0 && !buffer.extensions.meshopt.fallback => {
                check_length(buffer, chunk).map(|()| chunk).within("the GLB's binary chunk")
            }
            (None, _) => Err(format!("buffer {index} is missing: it has no URI or binary chunk")),
        }
    }

    fn read(&self, buffer: &Buffer, uri: &str) -> Outcome<Vec<u8>> {
        let length = buffer.byte_length.ok_or("it has no byteLength")?.0;
        self.budget.claim(length, 1)?;
        // Enough is read to recognize a Git LFS pointer, however short the buffer.
        let bytes = self.resolver.read(uri, length.max(64))?;
        check_length(buffer, &bytes)?;
        Ok(bytes)
    }
}

fn get_or_make(bytes: &LazyBytes, make: impl FnOnce() -> Outcome<Vec<u8>>) -> Outcome<&[u8]> {
    bytes.get_or_init(make).as_deref().map_err(String::clone)
}

fn check_length(buffer: &Buffer, bytes: &[u8]) -> Outcome<()> {
    let length = buffer.byte_length.unwrap_or_default();
    require!(bytes.len() >= length.0, "it is cut off, with {} of its {length} bytes", bytes.len());
    Ok(())
}
