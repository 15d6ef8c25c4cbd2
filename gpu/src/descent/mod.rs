//! Gradient descent on pair statistics.
