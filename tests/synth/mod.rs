//! End-to-end tests of `synth`.
