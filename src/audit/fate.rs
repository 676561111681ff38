//! Follows what a render pass stored until it is gone, and says what the description may be hiding.

use std::{collections::BTreeSet, ops::RangeInclusive};

use ash::vk::ImageCreateFlags;

use super::{
    access::{Action, At},
    cells::{self, Cells, Plane},
    slot::Slot,
    timeline::Timeline,
};
use crate::description::{ImageDescription, RenderArea};

#[derive(Default)]
pub struct Fate {
    /// In order, each once.
    pub readers: Vec<(At, Action)>,
    /// `None` if some of the contents outlive the window.
    pub end: Option<End>,
    /// Why there may be more readers.
    pub doubt: Option<String>,
}

#[derive(Clone, Copy)]
pub enum End {
    By(At, Action),
    DestroyedBefore(u64),
}

impl Timeline {
    /// The fate of what `slot` holds at the end of the render pass at `at`.
    pub fn fate(&self, at: At, slot: &Slot) -> Fate {
        let (image, cells) = (slot.image, slot.cells());
        let mut fate = self.follow(image.id, at, vec![cells.clone()], slot.area());
        // A render pass that samples its own attachment reads it from memory.
        let mut own = self.events_at(image.id, at).map(|event| &event.access);
        if own.any(|access| access.action == Action::Sample && access.cells.overlaps(&cells)) {
            fate.readers.insert(0, (at, Action::Sample));
        }
        for &alias in &image.aliases {
            fate.readers.extend(self.follow(alias, at, self.all_cells(alias), None).readers);
        }
        let last = match fate.end {
            Some(End::By(end, _)) => end.frame,
            Some(End::DestroyedBefore(frame)) => frame.min(self.length - 1),
            None => self.length - 1,
        };
        fate.doubt = fate.doubt.or_else(|| self.doubt(image, at.frame..=last));
        fate
    }

    fn follow(&self, image: u64, at: At, mut alive: Vec<Cells>, area: Option<RenderArea>) -> Fate {
        let mut fate = Fate::default();
        let mut later = self.events_from(image, At { work: at.work + 1, ..at }).map(|event| &event.access);
        while let Some(access) = later.next() {
            if !alive.iter().any(|cells| cells.overlaps(&access.cells)) || are_apart(area, access.area) {
                continue;
            }
            if access.action.is_read() && fate.readers.last() != Some(&(access.at, access.action)) {
                fate.readers.push((access.at, access.action));
            } else if access.action == Action::MaybeSample {
                let place = self.place(access.at);
                fate.doubt.get_or_insert_with(|| format!("it is among the descriptors that {place} may read"));
            } else if access.action.ends_contents() && covers(access.area, area) {
                cells::remove(&mut alive, &access.cells);
                if alive.is_empty() {
                    // Where a read follows a discard, the discard is the mistake, and the store is needed.
                    let mut next = later.filter(|it| it.cells.overlaps(&access.cells) && !it.action.is_discard());
                    let reader = next.next().filter(|it| access.action.is_discard() && it.action.is_read());
                    fate.readers.extend(reader.map(|it| (it.at, it.action)));
                    return Fate { end: Some(End::By(access.at, access.action)), ..fate };
                }
            }
        }
        // What a program destroys after its last render pass was its last frame's, which is no waste.
        let draws_after = |frame: &u64| {
            self.frames().iter().any(|it| it.number >= *frame && it.description.render_passes().next().is_some())
        };
        let destroyed = self.history(image).and_then(|history| history.destroyed_before);
        Fate { end: destroyed.filter(draws_after).map(End::DestroyedBefore), ..fate }
    }

    fn all_cells(&self, id: u64) -> Vec<Cells> {
        let image = self.frames().iter().flat_map(|frame| &frame.description.images).find(|image| image.id == id);
        let cells = |image: &ImageDescription| {
            let (levels, layers) = (image.levels, image.layers);
            Plane::all_of(image.format, Default::default()).map(move |plane| Cells {
                plane,
                levels: 0..levels,
                layers: 0..layers,
            })
        };
        image.into_iter().flat_map(cells).collect()
    }

    /// Why an image may be read or written in `frames` in ways that the timeline lacks, as a clause.
    pub fn doubt(&self, image: &ImageDescription, frames: RangeInclusive<u64>) -> Option<String> {
        let held = || self.frames().iter().filter(|frame| frames.contains(&frame.number));
        let mut blind_spots = held().flat_map(|frame| &frame.description.blind_spots);
        let events = self.events_from(image.id, At { frame: *frames.start(), work: 0 });
        let events = events.take_while(|event| frames.contains(&event.access.at.frame));
        let queues: BTreeSet<_> = events.filter_map(|event| Some(self.place(event.access.at).origin?.queue)).collect();
        if let Some(reason) = &image.unseen {
            Some(reason.clone())
        } else if let Some(blind_spot) = blind_spots.find(|it| it.usage & image.usage != 0) {
            Some(blind_spot.reason.clone())
        } else if image.flags().contains(ImageCreateFlags::ALIAS) && !image.aliases.is_empty() {
            Some("another image shares its contents".into())
        } else if queues.len() > 1 {
            Some("several queues use it, and they may not run in the order of submission".into())
        } else {
            let is_guessed = held().any(|frame| frame.is_guess);
            is_guessed.then(|| "only one frame was recorded, and the next may read it".into())
        }
    }

    /// Completes "it is …".
    pub fn tell_end(&self, start: At, end: End) -> String {
        let End::By(at, action) = end else { return "destroyed".into() };
        let verb = if action.is_discard() { "discarded" } else { "overwritten" };
        let when = match at.frame - start.frame {
            0 => String::new(),
            1 => " in the next frame".into(),
            frames => format!(" {frames} frames later"),
        };
        format!("{verb} by {}{when}", self.place(at))
    }
}

fn end_of(area: RenderArea, axis: usize) -> u32 {
    area.offset[axis].saturating_add(area.size[axis])
}

fn are_apart(a: Option<RenderArea>, b: Option<RenderArea>) -> bool {
    a.zip(b).is_some_and(|(a, b)| (0..2).any(|it| end_of(a, it) <= b.offset[it] || end_of(b, it) <= a.offset[it]))
}

fn covers(outer: Option<RenderArea>, inner: Option<RenderArea>) -> bool {
    let holds =
        |a: RenderArea, b: RenderArea| (0..2).all(|it| a.offset[it] <= b.offset[it] && end_of(a, it) >= end_of(b, it));
    outer.is_none_or(|outer| inner.is_some_and(|inner| holds(outer, inner)))
}
