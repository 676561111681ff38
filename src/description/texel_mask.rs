//! One bit for each texel of a mip level. Keeping single texels lets one frame be priced in any block format.

#[derive(Debug, Clone)]
pub struct TexelMask {
    size: [u32; 2],
    /// Row after row, each starting in a new word. The lowest bit is the leftmost texel.
    words: Vec<u32>,
}

impl TexelMask {
    pub fn word_count([width, height]: [u32; 2]) -> usize {
        width.div_ceil(u32::BITS) as usize * height as usize
    }

    /// Takes the first [`word_count`](Self::word_count) of `words`.
    pub fn new(size: [u32; 2], words: &[u32]) -> Self {
        Self { size, words: words[..Self::word_count(size)].to_vec() }
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|word| *word == 0)
    }

    /// How many blocks of this size hold a marked texel, and how many of the level's texels lie in those blocks.
    pub fn marked_blocks(&self, [block_width, block_height]: [u32; 2]) -> (u64, u64) {
        let (width, row_words) = (self.size[0], Self::word_count([self.size[0], 1]));
        let (mut blocks, mut texels) = (0, 0);
        for band in self.words.chunks(row_words * block_height as usize) {
            let column = |word: usize| band[word..].iter().step_by(row_words).fold(0, |any, row| any | row);
            let merged: Vec<u32> = (0..row_words).map(column).collect();
            let is_marked = |x: u32| merged[(x / u32::BITS) as usize] >> (x % u32::BITS) & 1 != 0;
            for left in (0..width).step_by(block_width as usize) {
                let mut columns = left..width.min(left + block_width);
                let area = (columns.len() * band.len() / row_words) as u64;
                if columns.any(is_marked) {
                    (blocks, texels) = (blocks + 1, texels + area);
                }
            }
        }
        (blocks, texels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_that_straddle_words_and_edges_are_counted_once() {
        // A level of 40×7, with the texels (31, 0), (32, 5) and (39, 6) marked.
        let mut words = [0; 14];
        (words[0], words[11], words[13]) = (1 << 31, 1, 1 << 7);
        let mask = TexelMask::new([40, 7], &words);
        assert_eq!(mask.marked_blocks([1, 1]), (3, 3));
        assert_eq!(mask.marked_blocks([6, 6]), (2, 36 + 4));
        assert_eq!(mask.marked_blocks([8, 8]), (2, 2 * 56));
    }
}
