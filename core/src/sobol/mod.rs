//! Owen-scrambled Sobol samples.
