//! Corner tiles, tilings and packings.
