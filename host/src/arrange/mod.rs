//! Ranking, partitioning and Latinizing a point set.
