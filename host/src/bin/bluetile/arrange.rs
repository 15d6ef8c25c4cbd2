//! `bluetile points rank`, `partition` and `latinize`.

use bluetile::arrange::{ArrangeOptions, latinize, partition, rank};
use bluetile::files::write_points;
use bluetile::{Error, Progress, Result};
use clap::Subcommand;

use crate::flags::{Edges, Global, PointFiles};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Reorder points so that every prefix is well spread
    Rank {
        /// Keep the changes of density in every prefix, as in a stipple drawing
        #[arg(long)]
        adaptive: bool,

        #[command(flatten)]
        edges: Edges,

        #[command(flatten)]
        files: PointFiles,
    },
    /// Divide points into equal, well-spread parts, as a class column
    Partition {
        /// The number of parts
        #[arg(long, value_name = "K", allow_hyphen_values = true)]
        parts: usize,

        #[command(flatten)]
        edges: Edges,

        #[command(flatten)]
        files: PointFiles,
    },
    /// Shift N points so that each of N columns and N rows holds one
    Latinize {
        #[command(flatten)]
        files: PointFiles,
    },
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("points")?;
        let (Self::Rank { files, .. } | Self::Partition { files, .. } | Self::Latinize { files }) =
            &self;
        let (mut output, format) = files.output.open()?;
        let points = files.input.read(&files.file, files.window.get(), progress)?;
        let options = |edges: &Edges, adaptive| {
            let mut options = ArrangeOptions::default();
            options.boundary = edges.boundary();
            (options.seed, options.adaptive) = (global.seed, adaptive);
            options
        };
        let arranged = match &self {
            Self::Rank { adaptive, edges, .. } => {
                rank(&points, &options(edges, *adaptive), progress)?
            }
            Self::Partition { parts, edges, .. } => {
                if points.classes().is_some() {
                    progress.note("the parts replace the classes that the points had");
                }
                partition(&points, *parts, &options(edges, false), progress)?
            }
            Self::Latinize { .. } => latinize(&points, global.seed)?,
        };
        let cut_short = matches!(self, Self::Partition { .. }) && progress.is_cancelled();
        write_points(&arranged, &mut output, &format)?;
        output.commit()?;
        if cut_short {
            return Err(Error::Unreached(
                "interrupted; the parts are equal, but less well spread".into(),
            ));
        }
        Ok(())
    }
}
