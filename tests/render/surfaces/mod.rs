//! Glass, lines and points, held against closed forms.

mod glass;
mod lines;

use crate::techniques::TECHNIQUES;

const SIZE: [u32; 2] = [32, 32];

/// The options of every technique, and of `others`.
fn every_technique_and(others: &[&str]) -> impl Iterator<Item = String> {
    TECHNIQUES.iter().map(|technique| format!("technique={technique}")).chain(others.iter().map(|&it| it.into()))
}
