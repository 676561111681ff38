//! Reading scenes, environments and text from files.

mod text;

pub use self::text::read_text;
