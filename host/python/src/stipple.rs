//! `bluetile.stipple`.

use bluetile::request::DotsRequest;
use bluetile::stipple::{Drawing, DrawingOptions, StippleOptions, plot_order};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::inputs::ImageSource;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::outputs::{PointArrays, deliver, size_picture};

#[pyfunction]
pub(crate) fn stipple(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    let mut look = DrawingOptions::default();
    (look.tones.linear, look.tones.invert) =
        (given.or_default("linear")?, given.or_default("invert")?);
    given.set("cutoff", &mut look.tones.cutoff)?;
    given.set("gamma", &mut look.tones.gamma)?;
    given.set("grow", &mut look.grow)?;
    (look.count, look.width, look.dot_size) =
        (given.get("n")?, given.get("width")?, given.get("dot_size")?);
    let pens = given.or_default::<Vec<String>>("pens")?;
    look.pens = pens.iter().map(|pen| pen.parse().map_err(exception)).collect::<PyResult<_>>()?;
    let dots = DotsRequest { given: look, plotter: given.or_default("plotter")? };

    let mut options = StippleOptions::default();
    options.method = given.choice("method")?.unwrap_or_default();
    (options.seed, options.backend) = (given.seed()?, given.backend()?);
    (options.iterations, options.time_limit) = (given.get("iterations")?, given.time_limit()?);
    let (image, pixels) = (given.required_input::<ImageSource>("image")?, given.get("pixels")?);
    let mut destination = given.point_destination()?;
    let format = destination.as_mut().map(|destination| &mut destination.format);
    dots.check(format.as_ref().map(|options| options.format)).map_err(exception)?;
    let format = size_picture(format, pixels, None)?;

    let job = Job::new(&given)?;
    let (points, shortfall) = job.run(|progress| {
        let drawing = Drawing::new(&image.read(progress)?, &dots.drawing_options(), progress)?;
        format.map_or(Ok(()), |format| dots.style(&drawing, format))?;
        let result = drawing.stipple(&options, progress)?;
        let points =
            if dots.plotter { plot_order(&result.points, progress) } else { result.points };
        Ok((points, result.shortfall))
    })?;
    deliver(&job, &points, shortfall.as_ref(), destination)
}
