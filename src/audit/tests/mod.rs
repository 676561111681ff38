//! Each rule on frames built by hand, beside the frames that come nearest to it and are innocent.

mod hazards;
mod merging;
mod runs;
mod script;
mod stores;
mod transfers;
