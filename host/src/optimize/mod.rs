//! Blue noise by iteration.
