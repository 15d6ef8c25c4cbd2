//! A renderer's samples.
