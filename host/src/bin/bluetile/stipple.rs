//! `bluetile stipple`.

use std::path::PathBuf;
use std::time::Duration;

use bluetile::files::{PointFormat, write_points};
use bluetile::stipple::{self, Method, StippleOptions};
use bluetile::{Error, Progress, Result, Tone, Window};
use clap::{Args, Subcommand};

use crate::flags::{
    Global, PointOutput, check_output, parse_count, parse_millimetres, parse_seconds, read_map,
};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Dots whose density follows an image's darkness
    Stipple(Flags),
}

#[derive(Args)]
#[command(after_help = "Points are in pixels of the image, with y down. Unless --dot-size says \
otherwise, the dots of a picture have as much ink as the image has darkness.

Examples:
  bluetile stipple photo.jpg -n 50000 -o dots.png
  bluetile stipple photo.jpg --method gaussian --plotter --width 180mm --dot-size 0.5mm -o plot.svg")]
#[command(mut_arg("dot_size", |flag| flag.help("The diameter of a picture's dots, in pixels of the image, or with --width in mm, cm or in [default: by the darkness]")))]
pub(crate) struct Flags {
    /// A PNG or JPEG file, or - for standard input
    image: PathBuf,

    /// Exactly N dots
    #[arg(short = 'n', value_name = "N", default_value_t = 20_000, allow_hyphen_values = true, value_parser = parse_count)]
    count: u64,

    /// How to place the dots
    #[arg(long, value_enum, default_value_t)]
    method: Method,

    /// Follow darkness in linear light, not in the values as encoded
    #[arg(long)]
    linear: bool,

    /// gaussian and ccvt: so many iterations
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,

    /// gaussian and ccvt: stop after so many seconds, with the best result so far
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time_limit: Option<Duration>,

    /// The width on paper, as in 180mm, 18cm or 7in. It sizes an SVG, and lets --dot-size take
    /// those units too
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, value_parser = parse_millimetres)]
    width: Option<f64>,

    /// For a pen plotter: order the dots for short travel, and in an SVG make each a pen stroke
    #[arg(long)]
    plotter: bool,

    #[command(flatten)]
    output: PointOutput,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Stipple(flags) = self;
        let tone = if flags.linear { Tone::LinearDarkness } else { Tone::Darkness };
        let darkness = read_map(&flags.image, tone)?;
        let pixels_per_mm = flags.width.map(|width| f64::from(darkness.size()[0]) / width);
        let (mut output, mut format) = flags.output.open_to_scale(pixels_per_mm)?;
        if flags.width.is_some() && !matches!(format.format, PointFormat::Svg | PointFormat::Png) {
            let message = "--width is for pictures, and points are in pixels; write an .svg";
            return Err(Error::Argument(message.into()));
        }
        let picture = &mut format.picture;
        (picture.y_down, picture.width_mm, picture.plotter) = (true, flags.width, flags.plotter);
        picture.dot_size.get_or_insert_with(|| stipple::dot_size(&darkness, flags.count));
        let window = Window::new([0.0; 2], darkness.size().map(f64::from))?;
        // A blank image has no dot size either, but is better refused for being blank.
        if darkness.mean() > 0.0 {
            check_output(&format, None, window, flags.count)?;
        }

        let mut options = StippleOptions::default();
        (options.method, options.iterations) = (flags.method, flags.iterations);
        (options.seed, options.backend) = (global.seed, global.backend);
        options.time_limit = flags.time_limit;
        let result = stipple::stipple(&darkness, flags.count, &options, progress)?;
        let dots = if flags.plotter { stipple::short_tour(&result.points) } else { result.points };
        write_points(&dots, &mut output, &format)?;
        output.commit()?;
        result.shortfall.map_or(Ok(()), |shortfall| Err(shortfall.into()))
    }
}
