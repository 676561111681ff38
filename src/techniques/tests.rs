//! Property tests of the plans that techniques write.
