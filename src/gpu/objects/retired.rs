//! Keeps what is no longer wanted until the frames that may use it have finished.

use std::collections::VecDeque;

#[derive(Default)]
pub struct Retired {
    /// How many frames have been recorded. Any of them may use what is retired now.
    pub recorded: u64,
    waiting: VecDeque<(u64, Box<dyn Send>)>,
}

impl Retired {
    pub fn add(&mut self, objects: Option<impl Send + 'static>) {
        if let Some(objects) = objects {
            self.waiting.push_back((self.recorded, Box::new(objects)));
        }
    }

    /// Drops what only the first `finished` frames could use.
    pub fn release(&mut self, finished: u64) {
        while self.waiting.pop_front_if(|(users, _)| *users <= finished).is_some() {}
    }
}
