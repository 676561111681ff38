//! Lays out the tables and masks of touches.glsl, and reads the masks back.

use std::collections::HashMap;

use super::Census;
use crate::{
    description::{
        counts::{CountedTexture, FrameCounts, Touched, TouchedSource},
        texel_mask::TexelMask,
    },
    format::level_size,
    gpu::objects::Context,
    scene::{Filter, Sampler, Wrap},
    shaders::*,
};

/// The entries that one draw's shader finds at `push.touches`.
pub type Table = [TouchEntry; TOUCH_IMAGES as usize];

/// The masks of one image in one run of a render pass.
struct Masks {
    render_pass: usize,
    source: TouchedSource,
    size: [u32; 3],
    levels: u32,
    /// `None` if the image cannot be marked, and counts whole.
    first_word: Option<usize>,
}

pub struct Touches {
    word_count: usize,
    most_words: usize,
    tables: Vec<(usize, Table)>,
    masks: Vec<Masks>,
    render_pass: usize,
    /// The place in `masks` of each image that the current run reads.
    in_run: HashMap<TouchedSource, usize>,
    /// The place in the counts of each texture, by its serial number.
    textures: HashMap<u64, usize>,
}

impl Masks {
    fn level_sizes(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..self.levels).map(|level| level_size(self.size, level)).map(|[width, height, _]| [width, height])
    }
}

impl Touches {
    pub fn new(device: &Context) -> Self {
        // Masks may take half of what a shader can address, which leaves ample room for tables.
        let most_words = device.limits.max_storage_buffer_range as usize / size_of::<u32>() / 2;
        let (tables, masks, render_pass, in_run, textures) = Default::default();
        // No table is at word 0, which in `push.touches` means that there is none.
        Self { word_count: 1, most_words, tables, masks, render_pass, in_run, textures }
    }

    pub fn start_run(&mut self, render_pass: usize) {
        self.render_pass = render_pass;
        self.in_run.clear();
    }

    pub fn word_count(&self) -> usize {
        self.word_count
    }

    fn allocate(&mut self, words: usize) -> usize {
        self.word_count += words;
        self.word_count - words
    }

    fn masks_of(&mut self, source: TouchedSource, size: [u32; 3], levels: u32) -> &Masks {
        if !self.in_run.contains_key(&source) {
            let mut masks = Masks { render_pass: self.render_pass, source, size, levels, first_word: None };
            let words = masks.level_sizes().map(TexelMask::word_count).sum::<usize>();
            let can_mark = size[2] == 1 && self.word_count + words <= self.most_words;
            masks.first_word = can_mark.then(|| self.allocate(words));
            self.in_run.insert(source, self.masks.len());
            self.masks.push(masks);
        }
        &self.masks[self.in_run[&source]]
    }

    pub fn write_tables(&self, words: &mut [u32]) {
        for (first_word, table) in &self.tables {
            let table: &[u32] = bytemuck::cast_slice(table);
            words[*first_word..][..table.len()].copy_from_slice(table);
        }
    }

    pub fn read(&self, words: &[u32], counts: &mut FrameCounts) {
        for masks in &self.masks {
            let levels = masks.first_word.map(|mut next| {
                let level = |size| {
                    next += TexelMask::word_count(size);
                    TexelMask::new(size, &words[next - TexelMask::word_count(size)..])
                };
                masks.level_sizes().map(level).collect()
            });
            counts.render_passes[masks.render_pass].touched.push(Touched { source: masks.source, levels });
        }
    }
}

impl Census {
    /// Names a texture by a number that no other has.
    pub fn texture(&mut self, serial: u64, describe: impl FnOnce() -> CountedTexture) -> TouchedSource {
        let textures = &mut self.counts.textures;
        TouchedSource::Texture(*self.touches.textures.entry(serial).or_insert_with(|| {
            textures.push(describe());
            textures.len() - 1
        }))
    }

    /// The entry of an image that the current run of a render pass reads through `sampler`.
    pub fn entry(&mut self, source: TouchedSource, size: [u32; 3], levels: u32, sampler: Sampler) -> TouchEntry {
        let Some(first_word) = self.touches.masks_of(source, size, levels).first_word else {
            return TouchEntry::default();
        };
        let filter = |filter| if filter == Filter::Linear { FILTER_LINEAR } else { FILTER_NEAREST } as i32;
        TouchEntry {
            size: [size[0] as i32, size[1] as i32],
            wrap: sampler.wrap.map(|wrap| match wrap {
                Wrap::Repeat => WRAP_REPEAT,
                Wrap::Mirror => WRAP_MIRROR,
                Wrap::Clamp => WRAP_CLAMP,
            } as i32),
            filters: [sampler.magnify, sampler.minify].map(filter),
            mipmaps: sampler.mipmaps.map_or(FILTER_NONE as i32, filter),
            anisotropy: 1,
            levels: levels as i32,
            first_word: first_word as i32,
            ..Default::default()
        }
    }

    /// Returns the value for `push.touches`.
    pub fn add_table(&mut self, table: Table) -> i32 {
        let first_word = self.touches.allocate(size_of::<Table>() / size_of::<u32>());
        self.touches.tables.push((first_word, table));
        first_word as i32
    }
}

const _: () = assert!(size_of::<TouchEntry>() == TOUCH_ENTRY_WORDS as usize * size_of::<u32>());
