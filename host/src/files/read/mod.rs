//! The one point reader.
