//! The host's pipelines for hooks, built as the engine example builds its own.

#[path = "../../../examples/engine/pipeline.rs"]
pub mod pipeline;

use std::collections::HashMap;

use ash::vk;
use tilelight::embed::{Hook, HookContext};

use super::host::Host;

/// Builds a pipeline only when a generation is new, so that validation shows a generation that failed to change.
pub struct Pipelines<'a> {
    host: &'a Host,
    pub built: HashMap<(Hook, u64), vk::Pipeline>,
}

impl<'a> Pipelines<'a> {
    pub fn new(host: &'a Host) -> Self {
        Self { host, built: HashMap::new() }
    }

    /// Call it inside the hook.
    pub fn get(&mut self, context: &HookContext, vertex: &str, fragment: &str) -> vk::Pipeline {
        // SAFETY: the context is the current one.
        let build = || unsafe { pipeline::build(&self.host.device, context, vertex, fragment) }.unwrap();
        *self.built.entry((context.hook, context.generation)).or_insert_with(build)
    }
}

impl Drop for Pipelines<'_> {
    fn drop(&mut self) {
        self.host.wait();
        // SAFETY: the queue is idle.
        self.built.values().for_each(|&pipeline| unsafe { self.host.device.destroy_pipeline(pipeline, None) });
    }
}
