//! The rules. Each looks at one frame, with later frames in view, and tells the tally what it found and what the frame
//! refutes. Where the window ends before a question is settled, a rule says nothing.

mod hazards;
mod loads;
mod merging;
mod pass;
mod stores;
mod transfers;
mod transient;
pub mod vendors;

use self::pass::Pass;
use super::{
    tally::Tally,
    timeline::{HeldFrame, Timeline},
};

pub fn judge(timeline: &Timeline, frame: &HeldFrame, tally: &mut Tally) {
    hazards::undefined_reads(timeline, frame, tally);
    let passes = Pass::all(timeline, frame);
    let dead = stores::dead_passes(&passes, tally);
    for pass in &passes {
        stores::unread_stores(pass, tally);
        loads::needless_loads(pass, tally);
        loads::separate_clears(pass, &passes, tally);
        transfers::separate_resolves(pass, tally);
        transfers::needless_copies(pass, tally);
    }
    merging::mergeable(&passes, &dead, tally);
    transient::not_transient(&passes, tally);
}
