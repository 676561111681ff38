//! A worker thread that builds the lists of one band while the frame's thread builds the other's.

use std::{
    mem::take,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
};

use glam::Vec4;

use super::{
    band::{Band, ListBuilder},
    lists::BandLists,
};

/// What the two threads share. Whichever thread runs the task holds its lock until the lists are built.
#[derive(Default)]
struct Task {
    /// The band to build, until one of the two threads takes it.
    band: Option<Band>,
    spheres: Vec<Vec4>,
    builder: ListBuilder,
    part: BandLists,
    /// Whether the finished lists are within the band's limit.
    fits: bool,
    must_exit: bool,
}

impl Task {
    fn run(&mut self) {
        if let Some(band) = self.band.take() {
            self.fits = self.builder.fill(band, &self.spheres, &mut self.part);
        }
    }
}

#[derive(Default)]
pub struct Worker {
    shared: Arc<(Mutex<Task>, Condvar)>,
    /// Spawned for the first band. If spawning fails, the frame's thread does all the work.
    thread: Option<Option<JoinHandle<()>>>,
}

fn lock(task: &Mutex<Task>) -> MutexGuard<'_, Task> {
    task.lock().unwrap_or_else(PoisonError::into_inner)
}

fn run_worker((task, wake_up): &(Mutex<Task>, Condvar)) {
    let mut task = lock(task);
    while !task.must_exit {
        task.run();
        task = wake_up.wait(task).unwrap_or_else(PoisonError::into_inner);
    }
}

impl Worker {
    pub fn start(&mut self, band: Band, spheres: &[Vec4], part: BandLists) {
        let mut task = lock(&self.shared.0);
        (task.band, task.part) = (Some(band), part);
        spheres.clone_into(&mut task.spheres);
        drop(task);
        self.shared.1.notify_one();
        self.thread.get_or_insert_with(|| {
            let shared = self.shared.clone();
            thread::Builder::new().name("tilelight lights".into()).spawn(move || run_worker(&shared)).ok()
        });
    }

    /// Returns the band's lists, and whether they fit. If the worker has not begun the band, the calling thread builds
    /// it, so that a busy machine causes no wait.
    pub fn finish(&self) -> (BandLists, bool) {
        let mut task = lock(&self.shared.0);
        task.run();
        (take(&mut task.part), task.fits)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        lock(&self.shared.0).must_exit = true;
        self.shared.1.notify_one();
        _ = self.thread.take().flatten().map(JoinHandle::join);
    }
}
