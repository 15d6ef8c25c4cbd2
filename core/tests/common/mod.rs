//! What the tests of core share.

use quickcheck::{Gen, QuickCheck, Testable};

/// Checks a property on the same 200 cases every time.
pub(crate) fn check(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(200).quickcheck(property);
}
