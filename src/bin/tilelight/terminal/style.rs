//! Colour and emphasis, and making foreign text safe to print.

use std::fmt::Display;

use console::style;

/// Makes text from a file or a driver safe to print, by escaping control and bidirectional characters.
pub fn plain(text: &str) -> String {
    let is_unsafe = |it: char| it.is_control() || matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|it| if is_unsafe(it) { it.escape_default().to_string() } else { it.to_string() }).collect()
}

pub fn bold(text: impl Display) -> String {
    style(text).bold().to_string()
}

pub fn dim(text: impl Display) -> String {
    style(text).dim().to_string()
}

pub fn good(text: impl Display) -> String {
    style(text).green().to_string()
}

pub fn caution(text: impl Display) -> String {
    style(text).yellow().to_string()
}

pub fn bad(text: impl Display) -> String {
    style(text).red().to_string()
}

/// A section's title, and where its figures come from.
pub fn heading(title: &str, source: &str) -> String {
    format!("\n{}  {}\n", bold(title), dim(source))
}
