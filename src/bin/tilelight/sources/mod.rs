//! Where `audit` gets its frames: from a program that it runs, from the layer's recording, or from a RenderDoc capture.
//!
//! | Module | Job |
//! |---|---|
//! | [`layer`] | unpacking the layer that this binary carries, and switching it on |
//! | [`recording`] | reading a recording, even while it is written |
//! | [`process`], [`program`] | starting and ending a program, and following its recordings |
//! | [`proof`] | running it again with poisoned attachments, and comparing its pictures |
//! | [`capture`] | translating a `.rdc` file into records |

mod capture;
mod layer;
mod process;
mod program;
mod proof;
mod recording;

use std::{fs::File, io::Read, path::Path};

use tilelight::unstable::audit::Recorded;

pub use self::{
    layer::install,
    program::{Run, run},
    proof::prove,
    recording::Sink,
};
use crate::failure::Outcome;

/// Hands `sink` every frame of a RenderDoc capture or of the layer's recording.
pub fn read(path: &Path, sink: Sink) -> Outcome<Recorded> {
    let mut signature = Vec::new();
    File::open(path).and_then(|file| file.take(4).read_to_end(&mut signature)).map_err(recording::failed_on(path))?;
    if signature == b"RDOC" { capture::read(path, sink) } else { recording::read(path, sink) }
}
