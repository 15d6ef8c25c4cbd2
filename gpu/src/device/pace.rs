//! How much work to give a device at once, from the time that its last work took.

use std::time::Duration;

/// The time that a submission should take. Drivers reset a device after about two seconds, and none
/// may pass half a second, so this leaves room for work that turns out six times as slow.
const TARGET: Duration = Duration::from_millis(80);

/// The first and the least allowance: some milliseconds on a software device. Less would not end
/// any sooner, and a device whose every answer is late would be left with nothing to do.
const LEAST_WORK: u64 = 1 << 18;

/// How many times the work just measured the next submission may hold.
const GROWTH: f64 = 4.0;

/// The work that fits into one submission of some kernels. It starts small, whatever the adapter
/// claims to be, and follows the measured times.
///
/// A unit of work is about one turn of an inner loop by one invocation. Only the proportions
/// between the kernels that share a pace matter.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    allowance: u64,
    adapts: bool,
}

impl Default for Pace {
    fn default() -> Self {
        Self { allowance: LEAST_WORK, adapts: true }
    }
}

impl Pace {
    /// A pace that ignores the clock, with which tests show that no result depends on it.
    pub fn fixed(allowance: u64) -> Self {
        Self { allowance, adapts: false }
    }

    /// The most work in the next submission.
    pub(crate) fn allowance(&self) -> u64 {
        self.allowance
    }

    /// Learns that `work` took `time`.
    pub(crate) fn record(&mut self, work: u64, time: Duration) {
        if self.adapts {
            let fitting = (work as f64 * TARGET.div_duration_f64(time).min(GROWTH)) as u64;
            // A short submission is mostly latency, so it is no evidence against a longer one.
            self.allowance = fitting.max(if time > TARGET { LEAST_WORK } else { self.allowance });
        }
    }

    /// Learns that `work`, or perhaps far less, took `time`. That can only lower the allowance.
    pub(crate) fn record_at_most(&mut self, work: u64, time: Duration) {
        if time > TARGET {
            self.record(work, time);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds of each submission on a device that does so much work in a second, after `latency`.
    fn simulate(pace: &mut Pace, rate: f64, latency: f64) -> Vec<f64> {
        let submit = |_| {
            let seconds = latency + pace.allowance() as f64 / rate;
            pace.record(pace.allowance(), Duration::from_secs_f64(seconds));
            seconds
        };
        (0..16).map(submit).collect()
    }

    #[test]
    fn devices_of_any_speed_reach_the_target_and_never_pass_it() {
        for rate in [1e7, 1e9, 1e12] {
            let seconds = simulate(&mut Pace::default(), rate, 1e-3);
            assert!(seconds.iter().all(|&seconds| seconds < 0.081), "{seconds:?}");
            assert!(seconds[15] > 0.079, "{seconds:?}");
        }
    }

    #[test]
    fn one_slow_submission_is_enough_to_slow_down() {
        let mut pace = Pace::default();
        simulate(&mut pace, 1e9, 0.0);
        let seconds = simulate(&mut pace, 2e8, 0.0);
        assert!(seconds[0] < 0.5 && seconds[1] < 0.081, "{seconds:?}");
        simulate(&mut pace, 1e9, 0.2);
        assert_eq!(pace.allowance(), LEAST_WORK);
    }

    #[test]
    fn scraps_of_work_change_nothing() {
        let mut pace = Pace::default();
        simulate(&mut pace, 1e9, 0.0);
        let before = pace.allowance();
        pace.record(10, Duration::from_millis(1));
        pace.record(0, Duration::ZERO);
        pace.record_at_most(before, Duration::from_millis(1));
        assert_eq!(pace.allowance(), before);
    }
}
