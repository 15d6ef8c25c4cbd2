//! How many points a job is to make.

/// How many points.
///
/// With a radius or a spacing, the window of a [`Sample`](crate::sample::Sample) is a view of one
/// endless set, so adjacent windows join exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// Exactly so many.
    Count(u64),
    /// As dense as the method allows with no two points closer than this, in the window's units.
    Radius(f64),
    /// One point per square of this side, on average.
    Spacing(f64),
}
