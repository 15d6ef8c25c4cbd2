//! `bluetile stipple`.

use std::path::PathBuf;
use std::time::Duration;

use bluetile::files::{Image, write_points_with};
use bluetile::request::DotsRequest;
use bluetile::stipple::{self, Drawing, DrawingOptions, Method, Pen, StippleOptions};
use bluetile::{Error, Progress, Result, Silent, ToneCurve};
use clap::{Args, Subcommand};

use crate::flags::{
    Global, PointOutput, TimeLimit, open_input, parse_count, parse_millimetres, parse_seconds,
};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Dots whose density follows an image's darkness
    Stipple(Flags),
}

#[derive(Args)]
#[command(
    after_help = "Points are in pixels of the image, or with --width in millimetres, and y is \
down. Unless --dot-size says otherwise, the dots of a picture have as much ink as the image has \
darkness.

Examples:
  bluetile stipple photo.jpg -n 50000 -o dots.png
  bluetile stipple photo.jpg --method gaussian --plotter --width 180mm --dot-size 0.5mm -o plot.svg
  bluetile stipple scan.tif --cutoff 0.85 --grow 2.5 -o drawing.svg
  bluetile stipple photo.jpg --pens cyan,magenta,yellow,black --plotter --width 18cm --dot-size 0.5mm -o plot.svg"
)]
#[command(mut_arg("dot_size", |flag| flag.help("The diameter of the dots or of the pen, in pixels of the image, or with --width in mm, cm or in [default: by the darkness]")))]
pub(crate) struct Flags {
    /// A PNG, JPEG, WebP, TIFF, BMP, GIF, PNM or TGA file, or - for standard input
    image: PathBuf,

    /// Exactly N dots [default: 20000; with --width and --dot-size, as many as match the tone]
    #[arg(short = 'n', long, value_name = "N", allow_hyphen_values = true, value_parser = parse_count)]
    count: Option<u64>,

    /// How to place the dots
    #[arg(long, value_enum, default_value_t)]
    method: Method,

    /// Follow darkness in linear light, not in the values as encoded
    #[arg(long)]
    linear: bool,

    /// Pixels lighter than LEVEL, from 0 to 1, are paper and get no dots
    #[arg(long, value_name = "LEVEL", allow_hyphen_values = true, default_value_t = ToneCurve::default().cutoff)]
    cutoff: f64,

    /// Raise darkness to this power; above 1, mid-tones get lighter
    #[arg(long, value_name = "G", allow_hyphen_values = true, default_value_t = ToneCurve::default().gamma)]
    gamma: f64,

    /// Put the dots on what is light, as for a white pen on black paper
    #[arg(long)]
    invert: bool,

    /// Let dots grow with the darkness, to this many times --dot-size in black
    #[arg(long, value_name = "FACTOR", allow_hyphen_values = true, default_value_t = DrawingOptions::default().grow)]
    grow: f64,

    /// Share the image's colours among pens, as RRGGBB or by name; an SVG gets a layer for each
    #[arg(long, value_name = "COLOR,…", value_delimiter = ',')]
    pens: Vec<Pen>,

    /// gaussian and ccvt: so many iterations
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,

    /// gaussian and ccvt: stop after so many seconds, with the best result so far
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time_limit: Option<Duration>,

    /// The width on paper, as in 180mm, 18cm or 7in. It sizes a picture, puts points in
    /// millimetres, and lets --dot-size take those units too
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
        let Self::Stipple(mut flags) = self;
        let limit = TimeLimit::from_now(flags.time_limit);
        let input = open_input(&flags.image)?;
        let image = limit
            .during("reading the image", progress, |limited| Image::read_with(input, limited))?;
        let pixels_per_mm = flags.width.map(|width| f64::from(image.size()[0]) / width);
        let in_pixels = flags.output.take_dot_size(pixels_per_mm)?;
        let dot_size = in_pixels.map(|size| size / pixels_per_mm.unwrap_or(1.0));
        let (mut output, mut format) = flags.output.open()?;
        let request = flags.request(dot_size);
        request.check(Some(format.format))?;
        let drawing = limit.during("weighing the image", progress, |limited| {
            Drawing::new(&image, &request.drawing_options(), limited)
        })?;
        drop(image);
        request.style(&drawing, &mut format)?;

        let mut options = StippleOptions::default();
        (options.method, options.iterations) = (flags.method, flags.iterations);
        (options.seed, options.backend, options.time_limit) =
            (global.seed, global.backend, limit.left());
        let result = drawing.stipple(&options, progress)?;
        let (mut dots, mut shortfall) = (result.points, result.shortfall.map(Error::from));
        if flags.plotter {
            dots = limit.during("ordering the dots", progress, |limited| {
                let ordered = stipple::plot_order(&dots, limited);
                if limited.is_cancelled() {
                    let message = "the dots are all there, but the pen's way through them is longer than it need be";
                    shortfall.get_or_insert(Error::Unreached(message.into()));
                }
                Ok(ordered)
            })?;
        }
        // A job that has been stopped already is writing its best result.
        let writing = if progress.is_cancelled() { &Silent } else { progress };
        write_points_with(&dots, &mut output, &format, writing)?;
        output.commit()?;
        shortfall.map_or(Ok(()), Err)
    }
}

impl Flags {
    fn request(&self, dot_size: Option<f64>) -> DotsRequest {
        let mut options = DrawingOptions::default();
        let tones = &mut options.tones;
        (tones.linear, tones.invert) = (self.linear, self.invert);
        (tones.cutoff, tones.gamma) = (self.cutoff, self.gamma);
        (options.width, options.count) = (self.width, self.count);
        (options.grow, options.pens) = (self.grow, self.pens.clone());
        options.dot_size = dot_size;
        DotsRequest { given: options, plotter: self.plotter }
    }
}
