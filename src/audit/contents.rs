//! What an image is known to hold, as the work runs.

use std::sync::Arc;

use super::{
    access::{Access, Action},
    cells::{self, Cells},
    place::Place,
};
use crate::description::DiscardCause;

#[derive(Debug, Clone, PartialEq)]
pub enum Mark {
    NeverWritten,
    DiscardedByLayout,
    DiscardedBy(Arc<Place>),
    /// A clear command filled it, and nothing has looked at it since.
    ClearedBy(Arc<Place>),
}

/// Cells without a mark hold something, or may: that is the safe guess for an image that is older than the recording.
#[derive(Default)]
pub struct Contents(Vec<(Cells, Mark)>);

impl Contents {
    /// The mark of `cells`, if every one of them is undefined or all have the same clear.
    pub fn mark_of(&self, cells: &Cells) -> Option<Mark> {
        let (_, first) = self.0.iter().find(|(marked, _)| marked.overlaps(cells))?;
        let is_clear = |mark: &Mark| matches!(mark, Mark::ClearedBy(_));
        let mut rest = vec![cells.clone()];
        let alike = self.0.iter().filter(|(_, mark)| mark == first || !is_clear(mark) && !is_clear(first));
        alike.for_each(|(marked, _)| cells::remove(&mut rest, marked));
        rest.is_empty().then(|| first.clone())
    }

    pub fn apply(&mut self, access: &Access, place: &Arc<Place>) {
        let mark = match access.action {
            action if action.is_read() || action == Action::MaybeSample => {
                return self.unmark(&access.cells, |mark| matches!(mark, Mark::ClearedBy(_)));
            }
            // The texels outside a render area are kept, and no mark is finer than a mip level.
            Action::DontStore if access.area.is_some() => None,
            Action::DontStore => Some(Mark::DiscardedBy(place.clone())),
            Action::Discard(DiscardCause::Created) => Some(Mark::NeverWritten),
            Action::Discard(DiscardCause::Layout) => match self.mark_of(&access.cells) {
                None | Some(Mark::ClearedBy(_)) => Some(Mark::DiscardedByLayout),
                Some(_) => return,
            },
            Action::Clear => Some(Mark::ClearedBy(place.clone())),
            _ => None,
        };
        self.unmark(&access.cells, |_| true);
        self.0.extend(mark.map(|mark| (access.cells.clone(), mark)));
    }

    /// Nothing is known any more, as when another image writes the same memory.
    pub fn forget(&mut self) {
        self.0.clear();
    }

    fn unmark(&mut self, cells: &Cells, is_meant: impl Fn(&Mark) -> bool) {
        for (marked, mark) in std::mem::take(&mut self.0) {
            let rest = if is_meant(&mark) { marked.without(cells) } else { vec![marked] };
            self.0.extend(rest.into_iter().map(|cells| (cells, mark.clone())));
        }
    }
}
