//! `bluetile points rank`, `partition` and `latinize`.

use std::time::Duration;

use bluetile::arrange::{ArrangeOptions, latinize, partition, rank};
use bluetile::files::write_points;
use bluetile::request::{note_unmeasured_z, with_former_classes};
use bluetile::{Error, Progress, Result, Stop};
use clap::Subcommand;

use crate::flags::{Edges, Global, PointFiles, ShapeFlags, TimeLimit, parse_seconds};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Reorder points so that every prefix is well spread
    Rank {
        /// Keep the changes of density in every prefix, as in a stipple drawing
        #[arg(long)]
        adaptive: bool,

        /// 3 measures z too [default: 2]
        #[arg(long, value_name = "2|3", value_parser = clap::value_parser!(u8).range(2..=3), conflicts_with_all = ["region", "mesh"])]
        dimensions: Option<u8>,

        #[command(flatten)]
        shapes: ShapeFlags,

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

        /// Stop after so many seconds, with equal parts that are less well spread
        #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
        time_limit: Option<Duration>,

        /// 3 measures z too [default: 2]
        #[arg(long, value_name = "2|3", value_parser = clap::value_parser!(u8).range(2..=3), conflicts_with_all = ["region", "mesh"])]
        dimensions: Option<u8>,

        #[command(flatten)]
        shapes: ShapeFlags,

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
        let limit = TimeLimit::from_now(match self {
            Self::Partition { time_limit, .. } => time_limit,
            Self::Rank { .. } | Self::Latinize { .. } => None,
        });
        let (mut output, format, reading) = files.open()?;
        let (shapes, dimensions) = match &self {
            Self::Rank { shapes, dimensions, .. } | Self::Partition { shapes, dimensions, .. } => {
                (Some(shapes), *dimensions)
            }
            Self::Latinize { .. } => (None, Some(2)),
        };
        let read = |progress: &dyn Progress| files.read(shapes, &reading, progress);
        let points = limit.during("reading the points", progress, read)?;
        format.check(&points, points.len() as u64)?;
        note_unmeasured_z(&points, dimensions.map(usize::from), progress);
        let limited = limit.watch(progress);
        let options = |edges: &Edges, adaptive| {
            let mut options = ArrangeOptions::default();
            options.boundary = edges.boundary();
            (options.seed, options.adaptive) = (global.seed, adaptive);
            options.dimensions = dimensions.map_or(2, usize::from);
            options
        };
        let arranged = match &self {
            Self::Rank { adaptive, edges, .. } => {
                rank(&points, &options(edges, *adaptive), progress)?
            }
            Self::Partition { parts, edges, .. } => {
                let points = if reading.keep { with_former_classes(points)? } else { points };
                if points.classes().is_some() && !reading.keep {
                    progress.note("the parts replace the classes that the points had");
                }
                partition(&points, *parts, &options(edges, false), &limited)?
            }
            Self::Latinize { .. } => latinize(&points, global.seed)?,
        };
        let cut_short = matches!(self, Self::Partition { .. }) && limited.is_cancelled();
        write_points(&arranged, &mut output, &format)?;
        output.commit()?;
        if cut_short {
            let cause = if progress.is_cancelled() { Stop::Cancelled } else { Stop::OutOfTime };
            let message = format!("{cause}; the parts are equal, but less well spread");
            return Err(Error::Unreached(message));
        }
        Ok(())
    }
}
