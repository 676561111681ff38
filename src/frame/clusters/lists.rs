//! Each cluster's lights, two to a texel. An odd list is padded with the index after its view's last light.

/// The lists of one band.
#[derive(Default)]
pub struct Part {
    /// Where each cluster's list starts, in pairs.
    pub offsets: Vec<u32>,
    /// One for each pair, or with `is_wide` for each light.
    pub words: Vec<u32>,
    pub is_wide: bool,
}

impl Part {
    pub fn pairs(&self) -> usize {
        self.words.len() >> u8::from(self.is_wide)
    }
}

/// They run to megabytes, so the parts are joined only as they are copied to the device.
#[derive(Default)]
pub struct Lists {
    /// Whether a view has more lights than 16 bits can name.
    pub is_wide: bool,
    /// Those after the first `used` are kept for their memory.
    parts: Vec<Part>,
    used: usize,
}

impl Lists {
    pub(super) fn parts(&self) -> &[Part] {
        &self.parts[..self.used]
    }

    pub(super) fn keep_parts(&mut self, count: usize) {
        self.used = count;
    }

    /// Appends empty parts.
    pub(super) fn add_parts<const N: usize>(&mut self) -> &mut [Part; N] {
        self.used += N;
        self.parts.resize_with(self.parts.len().max(self.used), Part::default);
        let added = self.parts[..self.used].last_chunk_mut().expect("there are at least as many");
        for part in added.iter_mut() {
            part.offsets.clear();
            part.words.clear();
            part.is_wide = self.is_wide;
        }
        added
    }

    pub(super) fn clusters(&self) -> usize {
        self.parts().iter().map(|part| part.offsets.len()).sum()
    }

    pub(super) fn pairs(&self) -> usize {
        self.parts().iter().map(Part::pairs).sum()
    }

    pub fn offset_bytes(&self) -> usize {
        size_of::<u32>() * (self.clusters() + 1)
    }

    pub fn word_bytes(&self) -> usize {
        self.parts().iter().map(|part| size_of_val(&part.words[..])).sum()
    }

    /// Fills [`offset_bytes`](Self::offset_bytes). After the last cluster's offset comes the end of its list.
    pub fn write_offsets(&self, bytes: &mut [u8]) {
        let (mut rest, mut before) = (bytes.as_chunks_mut().0, 0);
        for part in self.parts() {
            let own;
            (own, rest) = rest.split_at_mut(part.offsets.len());
            own.iter_mut().zip(&part.offsets).for_each(|(bytes, offset)| *bytes = (before + offset).to_ne_bytes());
            before += part.pairs() as u32;
        }
        rest[0] = before.to_ne_bytes();
    }

    /// Fills [`word_bytes`](Self::word_bytes).
    pub fn write_words(&self, mut rest: &mut [u8]) {
        for part in self.parts() {
            let own;
            (own, rest) = rest.split_at_mut(size_of_val(&part.words[..]));
            own.copy_from_slice(bytemuck::cast_slice(&part.words));
        }
    }
}
