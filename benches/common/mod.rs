//! What the benchmarks share.

use std::time::Duration;

use criterion::Criterion;

/// Short runs, so that each benchmark takes a minute or two.
pub(crate) fn short_runs() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
}
