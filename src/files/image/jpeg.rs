//! Telling a whole JPEG file from one that was cut short. The decoder makes up whatever is missing, in silence.

pub const END_MARKER: [u8; 2] = [0xff, 0xd9];

/// Follows the markers (ITU-T T.81, annex B). A plain search would find the end of an embedded thumbnail.
pub fn has_end_marker(mut bytes: &[u8]) -> bool {
    loop {
        let skipped = match *bytes {
            [0xff, 0xd9, ..] => return true,
            // A stuffed zero, a restart marker, the start of the image and padding have no segment after them.
            [0xff, 0x00 | 0x01 | 0xd0..=0xd8 | 0xff, ..] => 1,
            [0xff, _, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            _ => 1,
        };
        let Some(rest) = bytes.get(skipped..) else { return false };
        bytes = rest;
    }
}
