//! Optimises the tables that core's samplers read.

mod ldbn;

pub use ldbn::{LdbnOptions, ldbn, ldbn_from_reference};
