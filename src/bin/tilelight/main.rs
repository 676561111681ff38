//! The `tilelight` command.

fn main() {}
