//! Threshold masks on corner tiles.
