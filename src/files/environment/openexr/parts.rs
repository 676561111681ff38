//! The headers of an OpenEXR file, and the tables that say where each part's blocks are.

use std::io::Read;

use exr::meta::{MetaData, Requirements, header::Header};

use crate::files::{
    failure::{Context, Outcome, require},
    input::{slice_at, word_at},
};

pub const DAMAGED: &str = "a damaged or cut-off OpenEXR image";

const MULTI_PART_FLAG: u32 = 1 << 12;
/// The signature and the version word come before the first header.
const FIRST_HEADER: usize = 8;

// Values of the `compression` attribute.
const RLE: u8 = 1;
const FIRST_JPEG_2000: u8 = 10;
const ZSTD: u8 = 13;

/// One image of a file. Most files have only one.
pub struct Part<'a> {
    pub header: Header,
    pub requirements: Requirements,
    /// The file's own code for its compression. For Zstandard the header says RLE.
    compression_code: u8,
    /// Where each block begins in the file, as a little-endian number.
    pub block_offsets: &'a [[u8; 8]],
}

impl Part<'_> {
    pub fn is_zstd(&self) -> bool {
        self.compression_code == ZSTD
    }
}

pub fn read(bytes: &[u8]) -> Outcome<Vec<Part<'_>>> {
    let (compression_offsets, headers_end) = walk_headers(bytes).ok_or(DAMAGED)?;
    let mut headers = bytes[..headers_end].to_vec();
    for &offset in &compression_offsets {
        match headers[offset] {
            // The `exr` crate refuses a code that it does not know. RLE also has one scan line in a block.
            ZSTD => headers[offset] = RLE,
            FIRST_JPEG_2000..ZSTD => {
                return Err("its JPEG 2000 (HTJ2K) compression is not read; save it with ZIP".into());
            }
            code => require!(code < ZSTD, "its OpenEXR compression {code} is not known; save it with ZIP"),
        }
    }
    let MetaData { requirements, headers } =
        MetaData::read_from_buffered(headers.as_slice().chain(&bytes[headers_end..]), false).within(DAMAGED)?;
    let mut table_start = headers_end;
    let part = |(header, compression_offset): (Header, usize)| {
        let table = slice_at(bytes, table_start, header.chunk_count.saturating_mul(8)).ok_or(DAMAGED)?;
        table_start += table.len();
        Ok(Part {
            header,
            requirements,
            compression_code: bytes[compression_offset],
            block_offsets: table.as_chunks().0,
        })
    };
    headers.into_iter().zip(compression_offsets).map(part).collect()
}

/// Where each header's compression code is, and where the headers end.
///
/// An attribute is a name, a type, a size and a value. A zero byte ends a header, and another ends a list of them.
fn walk_headers(bytes: &[u8]) -> Option<(Vec<usize>, usize)> {
    let is_multi_part = word_at(bytes, 4)? & MULTI_PART_FLAG != 0;
    let (mut compression_offsets, mut offset) = (Vec::new(), FIRST_HEADER);
    let text_at = |offset: usize| bytes.get(offset..)?.split(|&byte| byte == 0).next();
    loop {
        let mut compression_offset = None;
        while *bytes.get(offset)? != 0 {
            let name = text_at(offset)?;
            offset += name.len() + 1;
            offset += text_at(offset)?.len() + 1;
            let value = slice_at(bytes, offset + 4, word_at(bytes, offset)? as usize)?;
            if name == b"compression" && value.len() == 1 {
                compression_offset = Some(offset + 4);
            }
            offset += 4 + value.len();
        }
        compression_offsets.push(compression_offset?);
        offset += 1;
        if !is_multi_part || *bytes.get(offset)? == 0 {
            return Some((compression_offsets, offset + usize::from(is_multi_part)));
        }
    }
}
