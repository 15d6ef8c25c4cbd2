//! The choice between the CPU and a GPU.

/// Where a job that has a GPU kernel runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if the job is large enough to gain, and never a software one.
    #[default]
    Auto,
    /// The CPU.
    Cpu,
    /// Any GPU adapter, and an error if there is none.
    Gpu,
}
