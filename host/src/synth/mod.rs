//! Points that match an example, a pair correlation or a spectrum.
