//! A second thread, which fills one band while its owner fills another.

use std::{
    mem::take,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
};

use glam::Vec4;

use super::{
    band::{Band, Filler},
    lists::Part,
};

#[derive(Default)]
struct Desk {
    /// Until one of the two threads takes it.
    band: Option<Band>,
    spheres: Vec<Vec4>,
    filler: Filler,
    part: Part,
    fits: bool,
    is_closed: bool,
}

impl Desk {
    fn work(&mut self) {
        if let Some(band) = self.band.take() {
            self.fits = self.filler.fill(band, &self.spheres, &mut self.part);
        }
    }
}

#[derive(Default)]
pub struct Helper {
    shared: Arc<(Mutex<Desk>, Condvar)>,
    /// Started by the first band. Where it cannot be, the owner does the work.
    thread: Option<Option<JoinHandle<()>>>,
}

fn lock(desk: &Mutex<Desk>) -> MutexGuard<'_, Desk> {
    desk.lock().unwrap_or_else(PoisonError::into_inner)
}

fn serve((desk, bell): &(Mutex<Desk>, Condvar)) {
    let mut desk = lock(desk);
    while !desk.is_closed {
        desk.work();
        desk = bell.wait(desk).unwrap_or_else(PoisonError::into_inner);
    }
}

impl Helper {
    pub fn start(&mut self, band: Band, spheres: &[Vec4], part: Part) {
        let mut desk = lock(&self.shared.0);
        (desk.band, desk.part) = (Some(band), part);
        spheres.clone_into(&mut desk.spheres);
        drop(desk);
        self.shared.1.notify_one();
        self.thread.get_or_insert_with(|| {
            let shared = self.shared.clone();
            thread::Builder::new().name("tilelight lights".into()).spawn(move || serve(&shared)).ok()
        });
    }

    /// Gives the part back, and whether the lists fitted. A band that the thread has not begun is filled here, so a
    /// busy machine costs no wait.
    pub fn finish(&self) -> (Part, bool) {
        let mut desk = lock(&self.shared.0);
        desk.work();
        (take(&mut desk.part), desk.fits)
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        lock(&self.shared.0).is_closed = true;
        self.shared.1.notify_one();
        _ = self.thread.take().flatten().map(JoinHandle::join);
    }
}
