//! Source code for other languages.
