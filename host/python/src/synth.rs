//! `bluetile.synth`.

use bluetile::analyze::{Abscissa, Curve, ReportFormat};
use bluetile::files::{ReadOptions, read_point_sets};
use bluetile::request::{
    TargetRequest, check_synthesized, note_stretching, place_in, synth_domain,
};
use bluetile::synth::{Spectrum, SynthOptions, match_correlation, match_spectrum};
use bluetile::{Domain, PointSet, Progress, Result, Window};
use pyo3::prelude::*;

use crate::errors::refusal;
use crate::inputs::{ImageSource, PointSource, RegionSource, Shapes, Source};
use crate::job::Job;
use crate::keywords::{Keywords, Switch, window};
use crate::outputs::{PointArrays, deliver};

#[derive(FromPyObject)]
enum SpectrumSource {
    Name(String),
    File { file: Source },
    Image { image: ImageSource },
}

impl SpectrumSource {
    fn read(self, range: Option<f64>, progress: &dyn Progress) -> Result<Spectrum> {
        match self {
            Self::Name(name) => bluetile::request::named_spectrum(&name, range),
            Self::File { file } => {
                Spectrum::read(file.open()?, range, &ReadOptions::default(), progress)
            }
            Self::Image { image } => {
                Spectrum::from_image(&image.read(progress)?, range.unwrap_or(Spectrum::IMAGE_RANGE))
            }
        }
    }
}

/// The examples and curves to follow, still unread.
struct Sources {
    request: TargetRequest,
    examples: Vec<PointSource>,
    windows: Vec<Window>,
    regions: Vec<RegionSource>,
    curves: Vec<Source>,
}

impl Sources {
    fn new(given: &Keywords<'_>) -> PyResult<Self> {
        let surveyed =
            ["example_window", "example_region", "example_torus", "directional", "range"];
        given.require(&surveyed, &["example"])?;
        given.require(&["pcf_spacing"], &["pcf"])?;
        given.require(&["blend", "kernel", "even"], &["example", "pcf"])?;
        given.keep_apart("directional", &["pcf", "blend"])?;
        given.keep_apart("example_region", &["example_torus"])?;
        let request = TargetRequest {
            pcf_spacing: given.get("pcf_spacing")?,
            blend: given.get("blend")?,
            kernel: given.get("kernel")?,
            range: given.get("range")?,
            example_torus: given.or_default("example_torus")?,
            directional: given.or_default("directional")?,
            even: given.or_default("even")?,
            ..TargetRequest::default()
        };
        let windows = given.or_default::<Vec<_>>("example_window")?.into_iter().map(window);
        Ok(Self {
            request,
            examples: given.inputs("example")?,
            windows: windows.collect::<PyResult<_>>()?,
            regions: given.inputs("example_region")?,
            curves: given.inputs("pcf")?,
        })
    }

    fn read(
        mut self,
        shapes: &Shapes,
        mut reading: ReadOptions,
        progress: &dyn Progress,
    ) -> Result<TargetRequest> {
        let count = self.examples.len();
        let windows = TargetRequest::outline_of_each("example_window", &self.windows, count)?;
        let regions = TargetRequest::outline_of_each("example_region", &self.regions, count)?;
        for ((example, window), region) in self.examples.iter().zip(windows).zip(regions) {
            let read =
                |region: &RegionSource| region.read(shapes.coordinates, window.copied(), progress);
            let (name, region) =
                (example.source.name(), region.map(read).transpose()?.map(Domain::from));
            reading.window = region.as_ref().map(Domain::window).or(window.copied());
            let place = |set| match &region {
                Some(region) => place_in(example.label(set)?, region, &name),
                None => example.label(set),
            };
            let sets = read_point_sets(example.source.open()?, &reading, progress)?;
            let sets = sets.into_iter().map(place).collect::<Result<_>>()?;
            self.request.examples.push((name, sets));
        }
        for file in &self.curves {
            let curve =
                Curve::read(file.open()?, Abscissa::Distance, &ReadOptions::default(), progress)?;
            self.request.curves.push((file.name(), curve));
        }
        Ok(self.request)
    }
}

#[pyfunction]
pub(crate) fn synth(given: Keywords<'_>) -> PyResult<PointArrays<'_>> {
    if !["example", "pcf", "spectrum"].iter().any(|target| given.is_given(target)) {
        return Err(refusal("give a target: `example`, `pcf` or `spectrum`"));
    }
    given.keep_apart("spectrum", &["example", "pcf"])?;
    given.require(&["spectrum_range", "reach"], &["spectrum"])?;
    given.require(&["columns"], &["example", "start"])?;
    given.keep_apart("sphere", &["dimensions", "depth"])?;
    given.require(&["fixed"], &["start"])?;
    let fixed = given.get::<Switch<usize>>("fixed")?;
    let (shapes, window) = (given.shapes()?, given.window()?);
    let (sources, reading) = (Sources::new(&given)?, given.reading()?);
    let (spectrum, range) =
        (given.input::<SpectrumSource>("spectrum")?, given.get("spectrum_range")?);
    let (start, density) =
        (given.input::<PointSource>("start")?, given.input::<ImageSource>("density")?);
    let sphere = given.get("sphere")?.map(|Switch(radius)| radius);
    let (dimensions, depth) = (given.dimensions()?, given.get("depth")?);
    let mut options = SynthOptions::default();
    (options.count, options.min_distance) = (given.get("n")?, given.get("min_distance")?);
    (options.reach, options.iterations) = (given.get("reach")?, given.get("iterations")?);
    (options.seed, options.backend) = (given.seed()?, given.backend()?);
    options.time_limit = given.time_limit()?;
    let report =
        given.destination("report", |path| ReportFormat::from_path(path), ".html or .png")?;
    let destination = given.point_destination()?;
    let format = destination.as_ref().map(|destination| destination.format.clone());

    let job = Job::new(&given)?;
    let (result, points) = job.run(|progress| {
        let shape = shapes.read(window, progress)?;
        let window = window.filter(|_| shape.is_none());
        let mut around = reading.clone();
        around.window = shape.as_ref().map(Domain::window).or(window);
        let start = start.map(|start| start.read(&around, progress)).transpose()?;
        let name = density.as_ref().map(ImageSource::name);
        let density = density.map(|image| image.darkness(progress)).transpose()?;
        // Without a window, the output takes the image's proportions.
        let known = window.or(start.as_ref().map(PointSet::window)).filter(|_| shape.is_none());
        if let (Some(name), Some(map), Some(window)) = (name, &density, known) {
            note_stretching(&name, map, window, progress);
        }
        let mut options = options;
        (options.window, options.domain) = (window, synth_domain(sphere, dimensions, depth)?);
        options.region = shape.as_ref().and_then(Domain::region);
        options.mesh = shape.as_ref().and_then(Domain::mesh);
        (options.density, options.start) = (density.as_ref(), start.as_ref());
        let count = start.as_ref().map(PointSet::len);
        options.fixed = fixed.and_then(|Switch(first)| first.or(count)).unwrap_or(0);
        let request = sources.read(&shapes, reading, progress)?;
        if let Some(format) = &format {
            let example = request.examples.first().and_then(|(_, sets)| sets.first());
            check_synthesized(format, shape.as_ref(), example, &options)?;
        }
        let result = match spectrum {
            Some(spectrum) => match_spectrum(&spectrum.read(range, progress)?, &options, progress),
            None => match_correlation(&request.correlation(progress)?, &options, progress),
        }?;
        let points = shapes.finish(result.points.clone())?;
        Ok((result, points))
    })?;
    if let Some(report) = report {
        report.write(&job, |out, &format, _| result.write_report(out, format))?;
    }
    deliver(&job, &points, result.shortfall.as_ref(), destination)
}
