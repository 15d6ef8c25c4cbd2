//! The descent of Gaussian blue noise.
