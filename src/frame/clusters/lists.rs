//! The clusters' light lists, as the device reads them: two lights to a texel. A list of odd length is padded with the
//! index after its view's last light.

/// The lists of one band.
#[derive(Default)]
pub struct BandLists {
    /// Where each cluster's list starts, in pairs.
    pub offsets: Vec<u32>,
    /// The lights' indices: two to a word, or one if `is_wide`.
    pub words: Vec<u32>,
    pub is_wide: bool,
}

impl BandLists {
    pub fn pairs(&self) -> usize {
        self.words.len() >> u8::from(self.is_wide)
    }
}

/// The lists of every band. They run to megabytes, so the bands are joined only as they are copied to the device.
#[derive(Default)]
pub struct Lists {
    /// Whether a view has more lights than 16 bits can name.
    pub is_wide: bool,
    /// Only the first `used` parts hold lists. The rest are kept for their memory.
    parts: Vec<BandLists>,
    used: usize,
}

impl Lists {
    pub(super) fn parts(&self) -> &[BandLists] {
        &self.parts[..self.used]
    }

    pub(super) fn keep_parts(&mut self, count: usize) {
        self.used = count;
    }

    /// Appends empty parts.
    pub(super) fn add_parts<const N: usize>(&mut self) -> &mut [BandLists; N] {
        self.used += N;
        self.parts.resize_with(self.parts.len().max(self.used), BandLists::default);
        let added = self.parts[..self.used].last_chunk_mut().expect("N parts were just added");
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
        self.parts().iter().map(BandLists::pairs).sum()
    }

    pub fn offset_bytes(&self) -> usize {
        size_of::<u32>() * (self.clusters() + 1)
    }

    pub fn word_bytes(&self) -> usize {
        self.parts().iter().map(|part| size_of_val(&part.words[..])).sum()
    }

    /// Writes [`offset_bytes`](Self::offset_bytes) bytes: where each cluster's list starts, then where the last ends.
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

    /// Writes the lists, which are [`word_bytes`](Self::word_bytes) long.
    pub fn write_words(&self, mut rest: &mut [u8]) {
        for part in self.parts() {
            let own;
            (own, rest) = rest.split_at_mut(size_of_val(&part.words[..]));
            own.copy_from_slice(bytemuck::cast_slice(&part.words));
        }
    }
}
