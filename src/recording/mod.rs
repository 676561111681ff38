//! Turns a recording of a Vulkan program into frame descriptions.
//!
//! A recording is a stream of JSON records, one for each call that matters; docs/layer.md lists them. The layer writes
//! one, and a RenderDoc capture is translated into one, so both are understood by this one [`Tracker`].
//!
//! | Module | Job |
//! |---|---|
//! | [`record`] | reading a record's members |
//! | [`resources`] | images, buffers and the memory that they share |
//! | [`spirv`], [`pipelines`], [`descriptors`] | which images a draw reads and writes, and how |
//! | [`render_pass`], [`transfers`], [`replay`] | running a submitted command buffer into a list of work |
//! | [`queues`], [`frames`] | the order in which submissions run, and where frames end |
//! | [`device`] | all of that, for one device |
//!
//! Until a frame is handed out, its work names images and buffers by their ids, and not by indices into the frame.

mod descriptors;
mod device;
mod frames;
mod pipelines;
mod queues;
mod record;
mod render_pass;
mod replay;
mod resources;
mod spirv;
#[cfg(test)]
mod tests;
mod transfers;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use self::{device::Device, record::Record};
use crate::{Result, audit::Recorded, description::FrameDescription, error::ensure};

/// The newest version of the recording that can be read.
pub const VERSION: u64 = 1;

/// The key of the first record, whose value is the version.
pub const SIGNATURE: &str = "tilelight_recording";

/// Follows the records of one process.
#[derive(Default)]
pub struct Tracker {
    devices: BTreeMap<u64, Device>,
    current: u64,
    /// The count of devices that have been seen in the run, which keeps their images' ids apart.
    devices_seen: u64,
    has_begun: bool,
    is_capture: bool,
    frames: Vec<FrameDescription>,
    /// The device that has drawn the most frames, with their count.
    busiest: (u64, Recorded),
    not_seen: BTreeSet<String>,
    /// The hash of each picture that has left the device since this was last emptied. Only proving records them.
    pub pictures: Vec<u64>,
    /// How many times an attachment has been poisoned.
    pub poisons_applied: u64,
}

impl Tracker {
    /// `process` tells apart the recordings of one run.
    pub fn new(process: u32) -> Self {
        Self { devices_seen: u64::from(process) << 8, ..Self::default() }
    }

    /// For one frame cut out of a run, whose images already hold something.
    pub fn for_capture() -> Self {
        Self { is_capture: true, has_begun: true, ..Self::default() }
    }

    /// Takes the next record, and returns the frames that it completes.
    pub fn feed(&mut self, value: Value) -> Result<Vec<FrameDescription>> {
        let record = Record(&value);
        match record.call() {
            _ if !self.has_begun => {
                let version = record.u64(SIGNATURE);
                ensure!(version > 0, "it is not a recording of tilelight's layer");
                ensure!(version <= VERSION, "the recording has version {version}, and this tilelight reads {VERSION}");
                self.has_begun = true;
            }
            "device" => self.current = record.u64("device"),
            "picture" => self.pictures.push(record.u64("hash")),
            "vkCreateDevice" => {
                self.close(self.current);
                self.devices.insert(self.current, Device::new(record, self.devices_seen << 32, self.is_capture));
                self.devices_seen += 1;
            }
            "vkDestroyDevice" => self.close(self.current),
            _ => {
                if let Some(device) = self.devices.get_mut(&self.current) {
                    device.feed(value)?;
                    self.frames.extend(device.take_frames());
                    self.poisons_applied += device.take_poisons_applied();
                }
            }
        }
        Ok(std::mem::take(&mut self.frames))
    }

    /// Returns the frames that were still open when the recording ended.
    pub fn finish(&mut self) -> Vec<FrameDescription> {
        Vec::from_iter(self.devices.keys().copied()).into_iter().for_each(|device| self.close(device));
        std::mem::take(&mut self.frames)
    }

    /// How many frames the busiest device drew, and what is known of the run. Call it after [`Self::finish`].
    pub fn recorded(&self) -> (u64, Recorded) {
        let not_seen = self.not_seen.iter().cloned().collect();
        (self.busiest.0, Recorded { not_seen, ..self.busiest.1.clone() })
    }

    fn close(&mut self, device: u64) {
        let Some(mut device) = self.devices.remove(&device) else { return };
        device.finish();
        self.frames.extend(device.take_frames());
        self.poisons_applied += device.take_poisons_applied();
        let (frames, recorded) = device.summary();
        self.not_seen.extend(recorded.not_seen.iter().cloned());
        if frames >= self.busiest.0 {
            self.busiest = (frames, recorded);
        }
    }
}
