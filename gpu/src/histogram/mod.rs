//! Histograms of the distances and differences between points.
