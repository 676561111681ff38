//! Measuring configurations: their times, counts, bytes and error.
//!
//! A [`Bench`] holds one scene on one device. Each configuration goes through it as a [`Trial`]: its picture is
//! rendered, its frames are timed into a [`Recording`], and one more frame counts the work done. The result has a
//! [`Profile`], and the error of the picture against a [`ReferencePicture`].

mod bench;
mod bytes;
mod conditions;
mod configs;
mod contention;
mod dropouts;
mod image_error;
mod phone;
mod profile;
mod recording;
mod reference;
mod split_run;
mod statistics;
mod view_check;
mod worst_frame;

pub use self::{
    bench::{Bench, Trial, TrialResult, label},
    bytes::{FrameBytes, merge_sentence, tiler_bytes},
    conditions::Conditions,
    configs::{as_reported, frames_to_converge, metered, preview},
    dropouts::Dropouts,
    image_error::{HIGHEST_PSNR, ImageError},
    phone::Phone,
    profile::{CpuParts, Profile},
    recording::{Bottleneck, Recording, TimedFrame},
    reference::{ReferenceArgs, ReferencePicture},
    statistics::{Times, Timing},
    view_check::{Purpose, warn_of_view},
    worst_frame::WorstFrame,
};
