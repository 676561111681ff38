//! A window of consecutive frames, with the accesses to each image in order.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use super::{
    access::{Access, At, accesses},
    contents::{Contents, Mark},
    place::Place,
};
use crate::description::{FrameDescription, Resource, Work};

pub struct HeldFrame {
    pub number: u64,
    pub description: FrameDescription,
    /// One for each piece of work.
    pub places: Vec<Arc<Place>>,
    /// Whether it is a copy of the only frame, which stands in for the unknown frame after it.
    pub is_guess: bool,
}

pub struct Event {
    pub access: Access,
    /// What a read found in the image.
    pub found: Option<Mark>,
}

#[derive(Default)]
pub struct ImageHistory {
    pub events: VecDeque<Event>,
    contents: Contents,
    /// Whether any frame so far has moved it to or from memory.
    pub has_used_memory: bool,
    /// The frame before which it was destroyed.
    pub destroyed_before: Option<u64>,
}

#[derive(Default)]
pub struct Timeline {
    frames: VecDeque<HeldFrame>,
    images: HashMap<u64, ImageHistory>,
    /// How many frames have been added.
    pub length: u64,
    /// Whether any picture has been presented, read back or exported.
    pub has_output: bool,
}

impl Timeline {
    pub fn push(&mut self, description: FrameDescription, is_guess: bool) {
        let number = self.length;
        self.length += 1;
        self.destroy(&description.destroyed, number);
        let places = Place::all(&description, number);
        for (work, place) in places.iter().enumerate() {
            self.has_output |= is_output(&description, &description.work[work]);
            for access in accesses(&description, At { frame: number, work }) {
                self.record(&description, access, place);
            }
        }
        self.frames.push_back(HeldFrame { number, description, places, is_guess });
    }

    pub fn destroy(&mut self, ids: &[u64], before: u64) {
        for id in ids {
            self.images.entry(*id).or_default().destroyed_before = Some(before);
        }
    }

    fn record(&mut self, frame: &FrameDescription, access: Access, place: &Arc<Place>) {
        let image = &frame.images[access.image];
        if access.action.uses_memory() && !access.action.is_read() {
            for alias in &image.aliases {
                self.images.get_mut(alias).into_iter().for_each(|history| history.contents.forget());
            }
        }
        let history = self.images.entry(image.id).or_default();
        let found = access.action.is_read().then(|| history.contents.mark_of(&access.cells)).flatten();
        history.contents.apply(&access, place);
        history.has_used_memory |= access.action.uses_memory();
        history.events.push_back(Event { access, found });
    }

    /// Lets go of the oldest frame, and of the images that were destroyed before the next.
    pub fn pop(&mut self) -> Option<HeldFrame> {
        let frame = self.frames.pop_front()?;
        for image in &frame.description.images {
            if let Some(history) = self.images.get_mut(&image.id) {
                let count = history.events.partition_point(|event| event.access.at.frame <= frame.number);
                history.events.drain(..count);
            }
        }
        self.images.retain(|_, history| history.destroyed_before.is_none_or(|before| before > frame.number + 1));
        Some(frame)
    }

    pub fn frames(&self) -> &VecDeque<HeldFrame> {
        &self.frames
    }

    /// A frame that is still in the window.
    pub fn frame(&self, number: u64) -> &HeldFrame {
        &self.frames[(number - self.frames[0].number) as usize]
    }

    pub fn place(&self, at: At) -> &Arc<Place> {
        &self.frame(at.frame).places[at.work]
    }

    pub fn history(&self, image: u64) -> Option<&ImageHistory> {
        self.images.get(&image)
    }

    /// The accesses to an image by the work at `start` and all later work.
    pub fn events_from(&self, image: u64, start: At) -> impl Iterator<Item = &Event> {
        let events = self.history(image).map(|history| &history.events);
        events.into_iter().flat_map(move |it| it.range(it.partition_point(|event| event.access.at < start)..))
    }

    /// The accesses to an image by one piece of work.
    pub fn events_at(&self, image: u64, at: At) -> impl Iterator<Item = &Event> {
        self.events_from(image, at).take_while(move |event| event.access.at == at)
    }
}

fn is_output(frame: &FrameDescription, work: &Work) -> bool {
    match work {
        Work::Present(_) => true,
        Work::Transfer(transfer) => {
            let is_visible =
                |resource: &Resource| resource.image().is_none_or(|it| frame.images[it.image].unseen.is_some());
            transfer.from.as_ref().is_some_and(|from| from.resource.image().is_some())
                && transfer.into.as_ref().is_none_or(|into| is_visible(&into.resource))
        }
        _ => false,
    }
}
