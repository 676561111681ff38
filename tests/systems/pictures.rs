//! Holding another system's picture against this one's.

use image::RgbImage;

/// Frames that between them use most passes. The showcase has shadows, probes, glass and particles.
pub const FRAMES: [&str; 2] = ["builtin:showcase --size 160x90", "builtin:lights --size 160x90 --aa msaa-edge"];

/// The processors may round differently. That may move a value by a step or two of 255, and tip a few pixels over an
/// edge.
#[track_caller]
pub fn assert_same(what: &str, theirs: &RgbImage, ours: &RgbImage) {
    assert_eq!(theirs.dimensions(), ours.dimensions(), "{what}");
    let differ = |(a, b): &(&image::Rgb<u8>, &image::Rgb<u8>)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 2);
    let different = theirs.pixels().zip(ours.pixels()).filter(differ).count();
    let lit = ours.pixels().filter(|pixel| pixel.0.iter().any(|value| *value > 16)).count();
    let pixels = ours.pixels().len();
    println!("{what}: {different} of {pixels} pixels differ");
    assert!(
        lit > pixels / 2 && different <= pixels / 1000,
        "{what}: of {pixels} pixels {lit} are lit, and {different} differ"
    );
}
