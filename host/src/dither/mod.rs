//! Threshold masks, and images in few tones.
