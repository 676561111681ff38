//! Decompressing the scan-line blocks or tiles of an OpenEXR part into three channels.

use std::collections::HashSet;

use exr::{
    block::chunk::{Chunk, CompressedBlock},
    compression::Compression,
    math::Vec2,
    meta::{
        MetaData,
        attribute::{ChannelDescription, ChannelList, IntegerBounds, SampleType},
        header::Header,
    },
};
use half::f16;

use super::{
    parts::{DAMAGED, Part},
    zstd::{self, RowLayout},
};
use crate::files::{
    environment::panorama::Panorama,
    failure::{Context, Outcome, require},
    limits::{self, check_image_size},
};

/// The samples of one channel on one scan line of a block. A decompressed block is its rows one after the other.
struct Row {
    channel: usize,
    line: usize,
    layout: RowLayout,
}

/// The part's data window, with the channels at `indices` as each texel's three components.
pub fn read_channels(bytes: &[u8], part: &Part, indices: [usize; 3]) -> Outcome<Panorama> {
    let header = &part.header;
    check_header(header)?;
    let mut image = Panorama::black(header.layer_size.width(), header.layer_size.height())?;
    // Read as the only part of a file, a chunk has no part number before it.
    let part_number_bytes = if part.requirements.has_multiple_layers { 4 } else { 0 };
    let mut alone = MetaData { requirements: part.requirements, headers: [header.clone()].into_iter().collect() };
    alone.requirements.has_multiple_layers = false;

    let mut seen = HashSet::new();
    for &offset in part.block_offsets {
        // A writer fills in the table last, so one that was interrupted leaves zeros.
        let offset = usize::try_from(u64::from_le_bytes(offset)).ok().filter(|&offset| offset > 0);
        let mut start = offset.and_then(|offset| bytes.get(offset..)?.get(part_number_bytes..)).ok_or(DAMAGED)?;
        let block = Chunk::read(&mut start, &alone).within(DAMAGED)?.compressed_block;
        let tile = header.get_block_data_indices(&block).within(DAMAGED)?;
        require!(seen.insert(tile), "{DAMAGED}: a block comes twice");
        if !tile.is_largest_resolution_level() {
            continue;
        }
        let area = header.get_absolute_block_pixel_coordinates(tile).within(DAMAGED)?;
        let compressed = match block {
            CompressedBlock::ScanLine(block) => block.compressed_pixels_le,
            CompressedBlock::Tile(block) => block.compressed_pixels_le,
            _ => return Err(DAMAGED.into()),
        };
        let rows = rows_of(header, area);
        let samples = decompress(part, compressed, area, &rows)?;
        let mut rest = samples.as_slice();
        for row in &rows {
            let samples = rest.split_off(..row.layout.bytes()).ok_or(DAMAGED)?;
            for component in (0..3).filter(|&component| indices[component] == row.channel) {
                let corner = Vec2(area.position.x() as usize, row.line);
                store(&mut image, component, corner, &header.channels.list[row.channel], samples);
            }
        }
    }
    Ok(image)
}

/// The decompressors allocate what the header asks for, and trust the rest of it.
fn check_header(header: &Header) -> Outcome<()> {
    let (size, block) = (header.layer_size, header.max_block_pixel_size());
    check_image_size(size.width() as u64, size.height() as u64, limits::ENVIRONMENT_TEXELS)?;
    let block_bytes = block.width().saturating_mul(block.height()).saturating_mul(header.channels.bytes_per_pixel);
    require!(block_bytes as u64 <= limits::DECODING_BYTES, "it claims blocks of {block_bytes} bytes");
    let mut not_subsampled = header.clone();
    for channel in &mut not_subsampled.channels.list {
        let Vec2(x, y) = std::mem::replace(&mut channel.sampling, Vec2(1, 1));
        let divides = size.width().is_multiple_of(x) && size.height().is_multiple_of(y);
        let is_allowed = divides && ((x, y) == (1, 1) || !header.blocks.has_tiles());
        require!(is_allowed, "{DAMAGED}: channel {} cannot have one sample for {x}×{y} pixels", channel.name);
    }
    not_subsampled.validate(false, &mut false, false).within(DAMAGED)
}

fn rows_of(header: &Header, area: IntegerBounds) -> Vec<Row> {
    let (top, mut rows) = (area.position.y() as usize, Vec::new());
    for line in top..top + area.size.height() {
        for (channel, description) in header.channels.list.iter().enumerate() {
            if line.is_multiple_of(description.sampling.y()) {
                let samples = area.size.width() / description.sampling.x();
                let layout = RowLayout { samples, sample_bytes: description.sample_type.bytes_per_sample() };
                rows.push(Row { channel, line, layout });
            }
        }
    }
    rows
}

fn decompress(part: &Part, compressed: Vec<u8>, area: IntegerBounds, rows: &[Row]) -> Outcome<Vec<u8>> {
    let header = &part.header;
    let length: usize = rows.iter().map(|row| row.layout.bytes()).sum();
    // A block that compression would not shrink is stored as it is.
    if compressed.len() == length {
        return Ok(compressed);
    }
    if part.is_zstd() {
        return zstd::decompress(&compressed, &rows.iter().map(|row| row.layout).collect::<Vec<_>>()).within(DAMAGED);
    }
    let is_subsampled = header.channels.list.iter().any(|channel| channel.sampling != Vec2(1, 1));
    match header.compression {
        _ if !is_subsampled => run_codec(header, compressed, area),
        Compression::B44 | Compression::B44A => decompress_subsampled_b44(header, &compressed, area, rows),
        _ => {
            // These codecs handle subsampling, but expect a block to be its area times the bytes of a pixel.
            require!(length.is_multiple_of(area.size.area()), "its channels are subsampled in a way that is not read");
            let mut header = header.clone();
            header.channels.bytes_per_pixel = length / area.size.area();
            run_codec(&header, compressed, area)
        }
    }
}

fn run_codec(header: &Header, compressed: Vec<u8>, area: IntegerBounds) -> Outcome<Vec<u8>> {
    header.compression.decompress_image_section_from_le(header, compressed, area, false).within(DAMAGED)
}

/// B44 stores one channel after the other, so each can be decoded as an image of its own, with its own size.
fn decompress_subsampled_b44(header: &Header, mut rest: &[u8], area: IntegerBounds, rows: &[Row]) -> Outcome<Vec<u8>> {
    let mut planes = Vec::new();
    for channel in &header.channels.list {
        let size = channel.subsampled_resolution(area.size);
        let plain_length = size.area() * channel.sample_type.bytes_per_sample();
        if channel.sample_type != SampleType::F16 {
            planes.push(rest.split_off(..plain_length).ok_or(DAMAGED)?.to_vec().into_iter());
            continue;
        }
        // 4×4 samples take 14 bytes, or 3 if they are all the same, which an impossible shift in the third byte says.
        let mut length = 0;
        for _ in 0..size.width().div_ceil(4) * size.height().div_ceil(4) {
            length += if *rest.get(length + 2).ok_or(DAMAGED)? >= 13 << 2 { 3 } else { 14 };
        }
        let mut compressed = rest.split_off(..length).ok_or(DAMAGED)?.to_vec();
        // Data of just the plain length would be taken as not compressed.
        compressed.extend((length == plain_length).then_some(0));
        let channel = ChannelDescription { sampling: Vec2(1, 1), ..channel.clone() };
        let alone = Header { channels: ChannelList::new([channel].into_iter().collect()), ..header.clone() };
        planes.push(run_codec(&alone, compressed, IntegerBounds::from_dimensions(size))?.into_iter());
    }
    let mut block = Vec::new();
    rows.iter().for_each(|row| block.extend(planes[row.channel].by_ref().take(row.layout.bytes())));
    Ok(block)
}

/// Writes a row of samples to one component, from `corner` on. A subsampled one fills all the texels that it covers.
fn store(image: &mut Panorama, component: usize, corner: Vec2<usize>, channel: &ChannelDescription, samples: &[u8]) {
    let Vec2(columns, lines) = channel.sampling;
    for (index, bytes) in samples.chunks_exact(channel.sample_type.bytes_per_sample()).enumerate() {
        let value = match channel.sample_type {
            SampleType::F16 => f16::from_le_bytes([bytes[0], bytes[1]]).to_f32(),
            SampleType::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
            SampleType::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as f32,
        };
        for line in corner.y()..corner.y() + lines {
            let first = line * image.width + corner.x() + index * columns;
            image.radiance[first..first + columns].iter_mut().for_each(|texel| texel[component] = value);
        }
    }
}
