//! `bluetile.analyze`.

use bluetile::analyze::{AnalyzeOptions, Integrand, ReportFormat, Survey, SurveyOptions};
use bluetile::files::ReadOptions;
use bluetile::request::note_stretching;
use bluetile::{Boundary, DensityMap, Domain, Progress, Result, Tone, Window};
use pyo3::prelude::*;

use crate::errors::{exception, refusal, with_keywords};
use crate::inputs::{ImageSource, PointSource};
use crate::job::Job;
use crate::keywords::{Keywords, Switch};

#[pyclass(frozen, module = "bluetile._native")]
pub(crate) struct Report(bluetile::analyze::Report);

#[pymethods]
impl Report {
    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn table(&self) -> String {
        self.0.to_string()
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        let mut page = Vec::new();
        Job::plain(py).run(|_| self.0.write(&mut page, ReportFormat::Html))?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }
}

fn options(given: &Keywords<'_>) -> PyResult<AnalyzeOptions> {
    let mut options = AnalyzeOptions::default();
    given.get::<bool>("bounded")?;
    if given.or_default("torus")? {
        options.boundary = Boundary::Torus;
    }
    (options.radii, options.z_range) = (given.get("radii")?, given.get("z_range")?);
    given.set("kernel", &mut options.kernel)?;
    given.set("max_frequency", &mut options.max_frequency)?;
    (options.seed, options.backend) = (given.seed()?, given.backend()?);
    options.envelope = given.get("envelope")?;
    let parse = |keys: Vec<String>| keys.iter().map(|key| key.parse().map_err(exception)).collect();
    options.measures = given.get("measures")?.map(parse).transpose()?;
    if given.or_default("integration")? || given.is_given("integrand") {
        options.integrands = vec![Integrand::Disk, Integrand::Gaussian];
    }
    Ok(options)
}

fn survey(
    points: &PointSource,
    reading: &ReadOptions,
    options: &SurveyOptions,
    progress: &dyn Progress,
) -> Result<Survey> {
    if points.is_labelled() && options.drop_outside {
        // The labels must be on their points before any are dropped.
        let (mut reading, mut options) = (reading.clone(), options.clone());
        let everywhere = Window::new([-1e100; 2], [1e100; 2])?;
        options.domain = options.domain.or(reading.window.replace(everywhere).map(Domain::from));
        let sets = vec![points.read(&reading, progress)?];
        return Survey::new(points.source.name(), sets, &options, progress);
    }
    let mut survey = Survey::read(points.source.open()?, reading, options, progress)?;
    survey.sets = survey.sets.into_iter().map(|set| points.label(set)).collect::<Result<_>>()?;
    Ok(survey)
}

#[pyfunction]
pub(crate) fn analyze(given: Keywords<'_>) -> PyResult<Report> {
    given.keep_apart("torus", &["bounded", "region", "mesh", "sphere"])?;
    given.keep_apart("mesh", &["coordinates", "sphere", "z_range"])?;
    given.keep_apart("sphere", &["window", "size", "z_range", "region", "coordinates"])?;
    let (shapes, mut reading) = (given.shapes_or_degrees()?, given.reading()?);
    reading.window = given.window()?;
    let (mut options, mut ground) = (options(&given)?, SurveyOptions::default());
    let sphere = given.get::<Switch<f64>>("sphere")?;
    (ground.on_sphere, ground.coordinates) = (sphere.is_some(), shapes.coordinates);
    ground.drop_outside = given.or_default("drop_outside")?;
    let (unit, average) = (given.get::<String>("unit")?, given.or_default::<bool>("average")?);
    let density = given.input::<ImageSource>("density")?;
    let integrand = given.input::<ImageSource>("integrand")?;
    let sources = given.inputs::<PointSource>("sets")?;
    if sources.is_empty() {
        return Err(refusal("`points` is an empty list"));
    }
    let sheet =
        given.destination("report", |path| ReportFormat::from_path(path), ".html or .png")?;

    let job = Job::new(&given)?;
    let report = job.run(|progress| {
        ground.domain = match sphere {
            Some(Switch(radius)) => radius.map(Domain::sphere).transpose()?,
            None => shapes.read(reading.window, progress)?,
        };
        let mut surveys = Vec::new();
        for points in &sources {
            let mut survey = survey(points, &reading, &ground, progress)?;
            unit.as_deref().map_or(Ok(()), |unit| survey.name_unit(unit))?;
            surveys.push(survey);
        }
        if average && surveys.len() > 1 {
            surveys = vec![Survey::pooled(format!("{} sets", surveys.len()), surveys)];
        }
        if let Some(image) = density {
            let (name, first) = (image.name(), &surveys[0].sets[0]);
            let map = options.density.insert(image.darkness(progress)?);
            if first.domain().mesh().is_none() {
                note_stretching(&name, map, first.window(), progress);
            }
        }
        if let Some(image) = integrand {
            let map = image.map(Tone::Brightness, progress).map(DensityMap::flipped)?;
            options.integrands.push(Integrand::Image(map));
        }
        let mut report = bluetile::analyze::Report::default();
        for mut survey in surveys {
            let mut analysis = survey.analyze(&options, progress)?;
            analysis.notes = analysis.notes.iter().map(|note| with_keywords(note)).collect();
            report.add(survey.name, survey.sets.swap_remove(0), analysis);
        }
        Ok(report)
    })?;
    if let Some(sheet) = sheet {
        sheet.write(&job, |out, &format, _| report.write(out, format))?;
    }
    Ok(Report(report))
}
