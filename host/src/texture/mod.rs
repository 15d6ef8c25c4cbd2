//! Endless textures that do not repeat.
