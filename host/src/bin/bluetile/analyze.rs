//! `bluetile analyze`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use bluetile::analyze::{Analysis, AnalyzeOptions, Integrand, Report, zone_plate};
use bluetile::files::{Output, read_point_sets};
use bluetile::{Boundary, Error, PointSet, Progress, Result, Tone, Window};
use clap::{Args, Subcommand, ValueEnum};

use crate::flags::{
    Global, PointInput, WindowFlags, claim_output, file_path, has_extension, open_input,
    open_output, open_report, open_text, parse_list, read_upright_map,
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
  bluetile analyze trees.csv --size 200x200 --radii 5,10,20 --json")]
pub(crate) struct Analyze {
    /// The points, or - for standard input; several files are compared side by side
    #[arg(required_unless_present = "sphere", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Join opposite edges
    #[arg(long)]
    torus: bool,

    /// Do not join opposite edges, and correct for them, which is the default
    #[arg(long, conflicts_with = "torus")]
    bounded: bool,

    #[command(flatten)]
    window: WindowFlags,

    /// The extent in z of 3D points [default: 0,1 if they fit, else their own]
    #[arg(long, value_name = "Z0,Z1", allow_hyphen_values = true, value_parser = parse_range)]
    z_range: Option<[f64; 2]>,

    /// Measure on the sphere of radius R around the origin [default: the points' own]
    #[arg(long, value_name = "R", allow_negative_numbers = true, conflicts_with_all = ["torus", "window", "size", "z_range"])]
    sphere: Option<Option<PathBuf>>,

    /// Take the files as sets of one kind, and show only their mean
    #[arg(long)]
    average: bool,

    /// Where to evaluate Ripley's K and the pair correlation, in your units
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

/// Point sets that are measured together.
struct Group {
    name: String,
    sets: Vec<PointSet>,
    /// What the reader had to assume.
    notes: Vec<String>,
}

/// Passes notes on, and keeps them for the result.
struct Noted<'a>(&'a dyn Progress, Mutex<Vec<String>>);

impl Progress for Noted<'_> {
    fn note(&self, message: &str) {
        self.0.note(message);
        self.1.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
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
        let groups = self.read(sphere, progress)?;
        let mut finished = Vec::new();
        if let Some(mut plate) = plate {
            zone_plate(&groups[0].sets[0])?.write_png(&mut plate)?;
            finished.push(plate);
        }
        let mut report = Report::default();
        for Group { name, mut sets, notes } in groups {
            let mut analysis = Analysis::new(&sets, &options, progress)?;
            analysis.notes.iter().for_each(|note| progress.note(&format!("{name}: {note}")));
            let own =
                notes.iter().map(|note| note.strip_prefix(&format!("{name}: ")).unwrap_or(note));
            let all = own.chain(analysis.notes.iter().map(String::as_str));
            analysis.notes = all.map(with_flags).collect();
            report.add(name, sets.swap_remove(0), analysis);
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
        if self.radii.is_some() && !json && self.curves.is_none() {
            progress.note("the values at --radii appear with --json or --curves");
        }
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

    fn read(&self, sphere: Option<Option<f64>>, progress: &dyn Progress) -> Result<Vec<Group>> {
        // On a sphere the window follows from the radius, and until then any place will do.
        let anywhere = sphere.map(|_| Window::new([-1e150; 2], [1e150; 2])).transpose()?;
        let options = self.input.options(self.window.get().or(anywhere));
        let file = |path: &PathBuf| {
            let (input, noted) = (open_input(path)?, Noted(progress, Mutex::default()));
            let name = input.name().to_owned();
            let place = |set: PointSet| match sphere {
                None => Ok(set),
                Some(radius) => set.on_sphere(radius).map_err(|error| match error {
                    Error::Input { .. } => Error::input(&name, error),
                    other => other,
                }),
            };
            let sets = read_point_sets(input, &options, &noted)?
                .into_iter()
                .map(place)
                .collect::<Result<_>>()?;
            Ok(Group {
                name,
                sets,
                notes: noted.1.into_inner().unwrap_or_else(PoisonError::into_inner),
            })
        };
        let files: Vec<_> = self.files.iter().map(file).collect::<Result<_>>()?;
        if self.average && files.len() > 1 {
            let name = format!("{} files", files.len());
            let notes = files.iter().flat_map(|file| file.notes.clone()).collect();
            let sets = files.into_iter().flat_map(|file| file.sets).collect();
            return Ok(vec![Group { name, sets, notes }]);
        }
        Ok(files)
    }
}
