//! Doing work on a device, and failing the run if the validation layer objects.

use tilelight::headless::{Gpu, GpuOptions};

use crate::{
    failure::{Failure, Outcome},
    terminal,
};

/// Opens a device, does `work` on it and closes it.
pub fn with_gpu<T>(options: &GpuOptions, work: impl FnOnce(&Gpu) -> Outcome<T>) -> Outcome<T> {
    work_and_close(Gpu::open(options)?, work)
}

/// Closes the device even if `work` fails, since the layer reports leaked objects only then.
pub fn work_and_close<T>(gpu: Gpu, work: impl FnOnce(&Gpu) -> Outcome<T>) -> Outcome<T> {
    let outcome = work(&gpu);
    let verdict = judge_messages(&gpu.close());
    outcome.and_then(|value| verdict.map(|()| value))
}

/// Prints the validation layer's messages, and fails if there are any.
pub fn judge_messages(messages: &[String]) -> Outcome {
    messages.iter().for_each(terminal::validation_message);
    match messages.len() {
        0 => Ok(()),
        count => Err(Failure::Failed(format!("validation gave {}", terminal::units::counted(count, "message")))),
    }
}
