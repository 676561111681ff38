//! The files that the viewer writes into the working folder. No existing file is overwritten.

use std::path::PathBuf;

use image::{ExtendedColorType, ImageEncoder, codecs::png::PngEncoder};
use tilelight::{
    Config,
    headless::unstable::{Layout, RenderDoc, Screen},
};

use crate::{
    commands::capture,
    failure::{Failure, Outcome},
    output,
};

fn free_name(extension: &str) -> PathBuf {
    let mut names = (1_u64..).map(|number| PathBuf::from(format!("tilelight-{number}.{extension}")));
    names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}

fn save(extension: &str, bytes: &[u8]) -> Outcome<PathBuf> {
    let path = free_name(extension);
    output::write_file(&path, bytes).map(|()| path)
}

pub fn config(config: &Config) -> Outcome<PathBuf> {
    let path = free_name("toml");
    output::uninterrupted(|| config.save(&path))?;
    Ok(path)
}

pub fn screenshot(screen: &mut Screen, layout: Layout) -> Outcome<PathBuf> {
    let ([width, height], rgba) = screen.screenshot(layout)?;
    let mut png = Vec::new();
    let encoded = PngEncoder::new(&mut png).write_image(&rgba, width, height, ExtendedColorType::Rgba8);
    encoded.map_err(|error| Failure::Failed(format!("the screenshot could not be encoded: {error}")))?;
    save("png", &png)
}

/// Where F12's captures go.
pub enum Captures {
    Nowhere,
    /// RenderDoc launched the viewer, and collects the captures itself.
    ToRenderDoc(RenderDoc),
    ToFiles(RenderDoc),
}

impl Captures {
    /// Call it once the device is open.
    pub fn new(was_asked_for: bool) -> Outcome<Self> {
        match RenderDoc::attach() {
            attached if was_asked_for => Ok(Self::ToFiles(attached?)),
            attached => Ok(attached.map_or(Self::Nowhere, Self::ToRenderDoc)),
        }
    }

    /// Captures what `frame` submits, and returns the file.
    pub fn take<T>(&mut self, comments: &str, frame: impl FnOnce() -> tilelight::Result<T>) -> Outcome<PathBuf> {
        match self {
            Self::Nowhere => Err(Failure::Failed("to capture, start with --renderdoc or from RenderDoc".into())),
            Self::ToRenderDoc(renderdoc) => Ok(renderdoc.capture(comments, frame)?.1),
            Self::ToFiles(renderdoc) => save("rdc", &capture::to_bytes(renderdoc, comments, frame)?),
        }
    }
}
