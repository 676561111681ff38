//! The executor: turns a plan and a frame's data into commands, and names, labels and measures every pass.
//!
//! An [`executable`] holds the images and descriptor sets of one plan, and [`programs`] the pipelines that outlive it.
//! Each frame, the [`recorder`] walks the plan's render passes, and [`draws`] and [`meshes`] list the commands of each
//! pass. Only when the whole list has been made does the [`executor`] play it into the host's command buffer, so an
//! error leaves that buffer untouched. A frame that counts traffic also takes a [`census`],
//! [`measuring`] reads the GPU's own counters of traffic, and [`hooks`] calls the host. For a warm-up, [`foresight`] lists
//! the pipelines that frames can ask for.

mod census;
mod compiled;
mod counted_draws;
mod draws;
mod executable;
mod executor;
mod foresight;
mod hooks;
mod host_images;
mod keys;
mod measuring;
mod meshes;
mod programs;
mod queries;
mod recorder;
mod recording;
mod streams;
mod variant;

pub use self::{
    executor::{Executor, FrameJob},
    foresight::Foresight,
    measuring::Measuring,
    programs::PipelineTask,
};
