//! Text in the forms that C takes.

use std::ffi::{CString, c_char};

/// A NUL inside the text would cut it short, so it becomes a space.
pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// As much of the text as fits in an array, cut between characters.
pub(super) fn inline_text<const N: usize>(text: &str) -> [c_char; N] {
    let kept = &text.as_bytes()[..text.floor_char_boundary(N - 1)];
    std::array::from_fn(|at| kept.get(at).map_or(0, |&byte| byte as c_char))
}

#[test]
fn long_text_is_cut_between_characters() {
    assert_eq!(inline_text::<4>("ab×").map(|byte| byte as u8), *b"ab\0\0");
}
