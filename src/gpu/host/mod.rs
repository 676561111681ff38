//! A device of our own, for callers that have none.
