//! The GPU back end on a device that misbehaves.
