//! `bluetile analyze`.

use std::io::Write;
use std::path::{Path, PathBuf};

use bluetile::analyze::{
    AnalyzeOptions, Integrand, Measure, Report, Survey, SurveyOptions, zone_plate,
};
use bluetile::files::{Output, read_mesh};
use bluetile::request::note_stretching;
use bluetile::{Boundary, Domain, Error, Progress, Result, Tone};
use clap::{Args, Subcommand, ValueEnum};

use crate::flags::{
    Global, PointInput, RegionFlags, WindowFlags, claim_output, file_path, has_extension,
    input_name, open_input, open_output, open_report, open_text, parse_list, read_upright_map,
};
use crate::messages::with_flags;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Measures and plots
    Analyze(Analyze),
}

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile sample -n 4096 | bluetile analyze -
  bluetile analyze fpo.dat ccvt.dat --torus --report comparison.html
  bluetile analyze trees.csv --size 200x200 --radii 5,10,20 --json
  bluetile analyze trees.csv --region plot.geojson --envelope 199 --report trees.html")]
#[command(mut_arg("coordinates", |flag| flag.help("What the coordinates are [default: as the files say]")))]
pub(crate) struct Analyze {
    /// The points, or - for standard input; several files are compared side by side
    #[arg(required_unless_present = "sphere", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Join opposite edges
    #[arg(long, conflicts_with = "region")]
    torus: bool,

    /// Do not join opposite edges, and correct for them, which is the default
    #[arg(long, conflicts_with = "torus")]
    bounded: bool,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    region: RegionFlags,

    /// The model whose surface the points live on: OBJ, PLY, STL, glTF or GLB
    #[arg(long, value_name = "FILE", conflicts_with_all = ["region", "coordinates", "window", "size", "sphere", "torus", "z_range"])]
    mesh: Option<PathBuf>,

    /// Leave out the points outside the region or the window, and count them
    #[arg(long)]
    drop_outside: bool,

    /// The name of your unit of length, for the labels [default: as the columns' names say]
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,

    /// Measure points that follow the darkness of this image as if they were uniform; K is then the
    /// inhomogeneous one
    #[arg(long, value_name = "IMAGE")]
    density: Option<PathBuf>,

    /// Test against K simulations of complete randomness, such as 199, and give their bands
    #[arg(long, value_name = "K")]
    envelope: Option<u32>,

    /// Take only these, named by their JSON keys, such as ripley_l,mean_distance
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    measures: Option<Vec<Measure>>,

    /// The extent in z of 3D points [default: 0,1 if they fit, else their own]
    #[arg(long, value_name = "Z0,Z1", allow_hyphen_values = true, value_parser = parse_range)]
    z_range: Option<[f64; 2]>,

    /// Measure on the sphere of radius R around the origin [default: the points' own]
    #[arg(long, value_name = "R", allow_negative_numbers = true, conflicts_with_all = ["torus", "window", "size", "z_range", "region", "coordinates"])]
    sphere: Option<Option<PathBuf>>,

    /// Take the files as sets of one kind, and show only their mean
    #[arg(long)]
    average: bool,

    /// Where to evaluate K, L, G, F and the pair correlation, in your units
    #[arg(long, value_name = "R,…", value_delimiter = ',', allow_hyphen_values = true)]
    radii: Option<Vec<f64>>,

    /// The width of the pair correlation's kernel, in hexagonal spacings
    #[arg(long, value_name = "SIGMA", allow_hyphen_values = true, default_value_t = AnalyzeOptions::default().kernel)]
    kernel: f64,

    /// How far the spectrum reaches, in cycles per mean spacing
    #[arg(long, value_name = "F", allow_hyphen_values = true, default_value_t = AnalyzeOptions::default().max_frequency)]
    max_frequency: f64,

    /// Also measure the error of integrating a disk and a Gaussian, against N
    #[arg(long)]
    integration: bool,

    /// As --integration, and for the brightness of this image too
    #[arg(long, value_name = "IMAGE")]
    integrand: Option<PathBuf>,

    /// What to write, whatever the extension [default: table]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Write the table, or JSON if it ends in .json, to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write plots, as one page (.html) or one picture (.png)
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    /// Write each curve as a CSV file into this folder
    #[arg(long, value_name = "DIR")]
    curves: Option<PathBuf>,

    /// Write a zone plate sampled at the first set, as a PNG
    #[arg(long, value_name = "FILE")]
    zone_plate: Option<PathBuf>,

    #[command(flatten)]
    input: PointInput,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// The figures, for reading
    Table,
    /// One object with the figures and the curves
    Json,
}

fn parse_range(text: &str) -> Result<[f64; 2], String> {
    parse_list(text, &[','], "two numbers, as in 0,2.5")
}

fn open_png(path: &Path) -> Result<Output> {
    if !has_extension(path, "png") {
        return Err(Error::Argument(format!("the zone plate {} must end in .png", path.display())));
    }
    open_output(Some(path))
}

/// Writes the curves into `folder`, which is made if need be.
fn write_curves(report: &Report, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| {
        std::io::Error::new(
            error.kind(),
            format!("cannot make the folder {}: {error}", folder.display()),
        )
    })?;
    let files = report.to_csv_files();
    files.iter().try_for_each(|(name, _)| claim_output(&folder.join(name)))?;
    let write = |(name, csv): (String, String)| {
        let mut output = Output::create(folder.join(name))?;
        output.write_all(csv.as_bytes())?;
        output.commit()
    };
    files.into_iter().try_for_each(write)
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Analyze(command) = self;
        command.run(global, progress)
    }
}

impl Analyze {
    fn run(mut self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let sphere = self.take_sphere()?;
        let is_plot = |path: &&Path| ["html", "png"].iter().any(|end| has_extension(path, end));
        if let Some(path) = self.output.as_deref().filter(is_plot).map(Path::display) {
            return Err(Error::Argument(format!(
                "-o takes plain text here, the table or JSON; for plots, give --report {path}"
            )));
        }
        let mut output = open_text(self.output.as_deref())?;
        let sheet = self.report.as_deref().map(open_report).transpose()?;
        let plate = self.zone_plate.as_deref().map(open_png).transpose()?;
        let options = self.options(global)?;
        let surveys = self.read(sphere, progress)?;
        if let Some((path, map)) = self.density.as_deref().zip(options.density.as_ref())
            && self.mesh.is_none()
        {
            note_stretching(&input_name(path), map, surveys[0].sets[0].window(), progress);
        }
        let mut finished = Vec::new();
        if let Some(mut plate) = plate {
            zone_plate(&surveys[0].sets[0])?.write_png(&mut plate)?;
            finished.push(plate);
        }
        let mut report = Report::default();
        for mut survey in surveys {
            let mut analysis = survey.analyze(&options, progress)?;
            analysis.notes = analysis.notes.iter().map(|note| with_flags(note)).collect();
            report.add(survey.name, survey.sets.swap_remove(0), analysis);
        }
        if let Some((mut sheet, format)) = sheet {
            report.write(&mut sheet, format)?;
            finished.push(sheet);
        }
        if let Some(folder) = &self.curves {
            write_curves(&report, folder)?;
        }
        finished.into_iter().try_for_each(Output::commit)?;
        let is_named =
            file_path(self.output.as_deref()).is_some_and(|path| has_extension(path, "json"));
        let json = self.format.map_or(self.json || is_named, |format| format == Format::Json);
        let text = if json { report.to_json() + "\n" } else { report.to_string() };
        output.write_all(text.as_bytes())?;
        output.commit()
    }

    fn options(&self, global: &Global) -> Result<AnalyzeOptions> {
        let mut options = AnalyzeOptions::default();
        options.boundary = if self.torus { Boundary::Torus } else { Boundary::Bounded };
        options.radii.clone_from(&self.radii);
        (options.kernel, options.max_frequency) = (self.kernel, self.max_frequency);
        (options.z_range, options.seed, options.backend) =
            (self.z_range, global.seed, global.backend);
        options.measures.clone_from(&self.measures);
        options.envelope = self.envelope;
        let density = self.density.as_deref().map(|path| read_upright_map(path, Tone::Darkness));
        options.density = density.transpose()?;
        if self.integration || self.integrand.is_some() {
            options.integrands = vec![Integrand::Disk, Integrand::Gaussian];
        }
        if let Some(path) = &self.integrand {
            let map = read_upright_map(path, Tone::Brightness)?;
            options.integrands.push(Integrand::Image(map));
        }
        Ok(options)
    }

    /// What `--sphere` says: whether it is given, and with which radius. In `--sphere FILE`, the
    /// word after it is no radius.
    fn take_sphere(&mut self) -> Result<Option<Option<f64>>> {
        let sphere = self.sphere.take().map(|word| {
            let radius = word.as_ref().and_then(|word| word.to_str()?.parse().ok());
            self.files.splice(..0, word.filter(|_| radius.is_none()));
            radius
        });
        if self.files.is_empty() {
            return Err(Error::Argument(
                "give the FILE with the points, or - for standard input".into(),
            ));
        }
        Ok(sphere)
    }

    fn read(&self, sphere: Option<Option<f64>>, progress: &dyn Progress) -> Result<Vec<Survey>> {
        let mut options = SurveyOptions::default();
        options.domain = match (&self.mesh, sphere) {
            (Some(path), _) => Some(read_mesh(open_input(path)?, progress)?.into()),
            (None, Some(radius)) => radius.map(Domain::sphere).transpose()?,
            (None, None) => self.region.read(self.window.get(), progress)?.map(Domain::from),
        };
        (options.on_sphere, options.drop_outside) = (sphere.is_some(), self.drop_outside);
        options.coordinates = self.region.coordinates();
        let (reading, mut surveys) = (self.input.options(self.window.get()), Vec::new());
        for path in &self.files {
            let mut survey = Survey::read(open_input(path)?, &reading, &options, progress)?;
            self.unit.as_deref().map_or(Ok(()), |unit| survey.name_unit(unit))?;
            surveys.push(survey);
        }
        if self.average && surveys.len() > 1 {
            return Ok(vec![Survey::pooled(format!("{} files", surveys.len()), surveys)]);
        }
        Ok(surveys)
    }
}
