//! The random streams of a seed. The stages of one job draw from different ones, and a stream keeps
//! its number because built-in tables are baked from it.

/// Where the strata of a start are cut, and the place of the point in each.
pub(crate) const STRATA: u64 = 1;

/// Optimising: the shake that parts the starting points.
pub(crate) const SHAKE: u64 = 2;

/// Synthesis: the steps that take stratified points off blank pixels.
pub(crate) const OFF_BLANK_PIXELS: u64 = 2;

/// Dart throwing.
pub(crate) const DARTS: u64 = 3;

/// Farthest-point optimisation: the order of a sweep.
pub(crate) const SWEEP_ORDER: u64 = 4;

/// Synthesis: the nudge of the caller's starting points.
pub(crate) const NUDGE: u64 = 4;

/// Push-pull: the kicks that free jammed points.
pub(crate) const KICKS: u64 = 5;

/// Synthesis: which point is of which class.
pub(crate) const CLASSES: u64 = 5;

/// Synthesis: which points of a crowded example are measured.
pub(crate) const THINNING: u64 = 6;

/// Optimising in space: the places at which holes are looked for.
pub(crate) const PROBES: u64 = 7;

/// Synthesis: the shifts of a pattern under a region.
pub(crate) const SHIFTS: u64 = 7;

/// From here on, each point has a stream of its own.
pub(crate) const FIRST_OWN: u64 = 16;
