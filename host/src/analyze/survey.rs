//! Points as they were recorded, made ready for measuring: in their outline, and in a unit of length.

use std::sync::{Mutex, PoisonError};

use super::{Analysis, AnalyzeOptions, rounded};
use crate::domain::Number;
use crate::error::counted;
use crate::files::{Coordinates, Input, Legend, ReadOptions, read_fenced};
use crate::geometry::vector::bounds;
use crate::{Domain, Error, PointSet, Progress, Region, Result, Window};

/// A window in degrees whose map fills this much of a rectangle is taken to be that rectangle.
const RECTANGULAR: f64 = 0.998;

/// A map that changes lengths by more than this share gets a note.
const NOTED_DISTORTION: f64 = 0.01;

/// Where points were surveyed, and what their coordinates are.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SurveyOptions {
    /// A window, a region, a box, a sphere or a mesh. By default each set keeps its own.
    pub domain: Option<Domain>,
    /// Without a `domain`, whether the points are [on a sphere](PointSet::on_sphere) of their own
    /// radius.
    pub on_sphere: bool,
    /// By default they are degrees if the region's are, or if a file says so: by the names of its
    /// columns, or by being GeoJSON.
    pub coordinates: Option<Coordinates>,
    /// Whether points outside the window or the region are left out and counted, and not refused.
    pub drop_outside: bool,
}

/// Point sets that are measured together.
///
/// ```
/// use bluetile::analyze::{Survey, SurveyOptions};
/// use bluetile::files::Input;
/// use bluetile::{Region, Silent};
///
/// let mut options = SurveyOptions::default();
/// options.domain = Some(Region::new(vec![vec![vec![[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]]]])?.into());
/// options.drop_outside = true;
/// let input = Input::new("trees.csv", &b"x (m),y (m)\n1,1\n4,2\n8,8\n"[..]);
/// let survey = Survey::read(input, &Default::default(), &options, &Silent)?;
/// let analysis = survey.analyze(&Default::default(), &Silent)?;
/// assert_eq!((analysis.count, analysis.dropped, analysis.unit.as_deref()), (2.0, 1, Some("m")));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// What messages and reports call it.
    pub name: String,
    /// The sets, in their domain.
    pub sets: Vec<PointSet>,
    /// The name of the unit of length, if it is known. It only labels results.
    pub unit: Option<String>,
    /// The number of points that were outside, and left out.
    pub dropped: usize,
    /// What was assumed or left out. [`Progress::note`] has been told too.
    pub notes: Vec<String>,
}

/// Passes notes on, and keeps them.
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

/// Refuses a point that is outside a window or a region.
fn check_inside(domain: &Domain, point: [f64; 2]) -> Result<(), String> {
    let cause = match domain.region() {
        Some(region) if !region.covers(point) => {
            let distance = rounded(region.distance_to_border(point), 2);
            format!("is outside the region, by {distance}; correct the point or the outline")
        }
        None if !domain.window().covers(point) => {
            format!("is outside the window {}; give a larger one", domain.window())
        }
        _ => return Ok(()),
    };
    let [x, y] = point.map(Number);
    Err(format!("({x}, {y}) {cause}, or leave such points out with `drop_outside`"))
}

impl Survey {
    /// Reads all the sets in a file. The [`window`](ReadOptions::window) of `reading` counts if
    /// `options` have no domain.
    ///
    /// # Errors
    ///
    /// As [`read_point_sets`](crate::files::read_point_sets) and [`new`](Self::new). A point that is
    /// outside is refused by its line.
    pub fn read(
        input: Input<'_>,
        reading: &ReadOptions,
        options: &SurveyOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (name, noted) = (input.name().to_owned(), Noted(progress, Mutex::default()));
        let (mut reading, mut options) = (reading.clone(), options.clone());
        options.domain = options.domain.or(reading.window.map(Domain::from));
        if options.domain.is_some() || options.on_sphere {
            reading.window = Some(Window::new([-1e150; 2], [1e150; 2])?);
        }
        let fenced = options.domain.as_ref().filter(|own| own.axes() == 2 && !options.drop_outside);
        let fence = |point| fenced.map_or(Ok(()), |domain| check_inside(domain, point));
        let (sets, legend) = read_fenced(input, &reading, Some(&fence), &noted)?;
        let notes = noted.1.into_inner().unwrap_or_else(PoisonError::into_inner);
        let own =
            |note: &String| note.strip_prefix(&format!("{name}: ")).unwrap_or(note).to_owned();
        let notes = notes.iter().map(own).collect();
        let mut survey = Self { name, sets, unit: legend.unit.clone(), dropped: 0, notes };
        if let Some(column) = &legend.batches {
            let note = format!(
                "all rows are taken for one set, though column {column} has several values; \
                 `columns` with set={column} parts them"
            );
            survey.note(note, progress);
        }
        survey.settled(&options, &legend, progress)
    }

    /// Puts `sets` in the domain of `options`. Degrees are then measured in metres, on an equal-area
    /// map around the domain.
    ///
    /// # Errors
    ///
    /// If a point is not in the domain and may not be dropped, none is left, or the options do not go
    /// together.
    pub fn new(
        name: impl Into<String>,
        sets: Vec<PointSet>,
        options: &SurveyOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self { name: name.into(), sets, ..Self::default() }.settled(
            options,
            &Legend::default(),
            progress,
        )
    }

    /// All the sets of `surveys` as one, under a new name.
    pub fn pooled(name: impl Into<String>, surveys: Vec<Self>) -> Self {
        let unit = surveys.first().and_then(|first| first.unit.clone());
        let unit = unit.filter(|unit| surveys.iter().all(|own| own.unit.as_ref() == Some(unit)));
        let mut all = Self { name: name.into(), unit, ..Self::default() };
        for Self { name, sets, dropped, notes, .. } in surveys {
            all.sets.extend(sets);
            all.dropped += dropped;
            all.notes.extend(notes.iter().map(|note| format!("{name}: {note}")));
        }
        all
    }

    /// [`Analysis::new`] for the sets, with the survey's unit and notes. Those of the analysis are
    /// told to [`Progress::note`].
    ///
    /// # Errors
    ///
    /// As that function.
    pub fn analyze(&self, options: &AnalyzeOptions, progress: &dyn Progress) -> Result<Analysis> {
        let mut analysis = Analysis::new(&self.sets, options, progress)?;
        analysis.notes.iter().for_each(|note| progress.note(&format!("{}: {note}", self.name)));
        analysis.notes.splice(..0, self.notes.iter().cloned());
        analysis.unit = analysis.unit.or_else(|| self.unit.clone());
        analysis.dropped = self.dropped;
        Ok(analysis)
    }

    /// Names the [`unit`](Self::unit), unless it is known to be another.
    ///
    /// # Errors
    ///
    /// If it is, since the name converts nothing.
    pub fn name_unit(&mut self, unit: &str) -> Result<()> {
        match self.unit.get_or_insert_with(|| unit.to_owned()) {
            own if own == unit => Ok(()),
            own => Err(Error::Argument(format!(
                "the lengths of {} are in {own}, and `unit` converts none; leave it out",
                self.name
            ))),
        }
    }

    fn note(&mut self, note: String, progress: &dyn Progress) {
        progress.note(&format!("{}: {note}", self.name));
        self.notes.push(note);
    }

    fn settled(
        mut self,
        options: &SurveyOptions,
        legend: &Legend,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let domain = options.domain.as_ref();
        if options.drop_outside {
            let Some(domain) = domain.filter(|domain| domain.axes() == 2) else {
                return Err(Error::Argument(
                    "`drop_outside` needs a `region` or a `window`".into(),
                ));
            };
            self.drop_outside(domain, progress)?;
        }
        let place = |set: PointSet| match domain {
            None if options.on_sphere => set.on_sphere(None),
            None => Ok(set),
            Some(domain) => match (domain.mesh(), domain.radius()) {
                (Some(mesh), _) => set.on_mesh(mesh),
                (None, Some(radius)) => set.on_sphere(Some(radius)),
                (None, None) => set.with_domain(domain.clone()),
            },
        };
        let sets = std::mem::take(&mut self.sets).into_iter().map(place).collect::<Result<_>>();
        self.sets = sets.map_err(|error| match error {
            Error::Input { .. } => Error::input(&self.name, error),
            other => other,
        })?;
        self.project(options, legend, progress)?;
        Ok(self)
    }

    fn drop_outside(&mut self, domain: &Domain, progress: &dyn Progress) -> Result<()> {
        let (sets, mut points) = (self.sets.len(), 0);
        for set in &mut self.sets {
            let inside =
                (0..set.len() as u32).filter(|&at| domain.covers(set.position(at as usize)));
            let inside = Vec::from_iter(inside);
            (points, self.dropped) = (points + set.len(), self.dropped + set.len() - inside.len());
            *set = set.select(&inside);
        }
        self.sets.retain(|set| !set.is_empty());
        if self.sets.is_empty() {
            let cause = format!("no point is in {domain}; both must have the same coordinates");
            return Err(Error::input(&self.name, cause));
        }
        if self.dropped > 0 {
            let (dropped, emptied) = (self.dropped, sets - self.sets.len());
            let more = if emptied > 0 {
                format!(", and with them {}", counted(emptied, "set"))
            } else {
                String::new()
            };
            let note =
                format!("dropped {dropped} of {points} points, which are outside {domain}{more}");
            self.note(note, progress);
        }
        Ok(())
    }

    /// Has degrees measured in metres, if that is what the coordinates are.
    fn project(
        &mut self,
        options: &SurveyOptions,
        legend: &Legend,
        progress: &dyn Progress,
    ) -> Result<()> {
        let Some(domain) = self.sets.first().map(|set| set.domain().clone()) else { return Ok(()) };
        if domain.region().is_some_and(Region::is_in_degrees) {
            self.unit = Some("m".into());
            return Ok(());
        }
        let ([west, south], [east, north]) = (domain.window().min(), domain.window().max());
        let fits = west >= -180.0 && east <= 360.0 && south >= -90.0 && north <= 90.0;
        // Drawings are saved as GeoJSON too, and begin at the origin, where the globe has only sea.
        let is_at_origin = west <= 1.0 && south <= 1.0 && east >= -1.0 && north >= -1.0;
        let is_implied =
            legend.is_geojson && !is_at_origin && east <= 180.0 && domain.region().is_none();
        match options.coordinates {
            Some(Coordinates::Degrees) if domain.axes() == 3 => Err(Error::Argument(format!(
                "points in {domain} are not in degrees; leave out `coordinates`"
            ))),
            Some(Coordinates::Degrees) => self.on_map(options, progress),
            None if fits && domain.axes() == 2 && (legend.names_degrees || is_implied) => {
                let note = match self.on_map(options, progress) {
                    Ok(()) => {
                        "the coordinates are taken to be longitude and latitude, and measured \
                               in metres on a local map; `coordinates = planar` takes them as they are"
                    }
                    Err(Error::Input { .. }) => {
                        "longitude and latitude span too much of the globe for one flat map, so they \
                         are measured as if degrees were lengths, which distorts every distance"
                    }
                    Err(error) => return Err(error),
                };
                self.note(note.into(), progress);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Changes nothing if it fails.
    fn on_map(&mut self, options: &SurveyOptions, progress: &dyn Progress) -> Result<()> {
        let mut distortion = 0f64;
        let turned = self.window_across_date_line().filter(|_| options.domain.is_none());
        let one = |set: &PointSet| {
            let turn =
                |&[x, y]: &[f64; 2]| [if turned.is_some() { x.rem_euclid(360.0) } else { x }, y];
            let window = turned.unwrap_or(set.window());
            let ([west, south], [east, north]) = (window.min(), window.max());
            let corners = vec![[west, south], [east, south], [east, north], [west, north]];
            let outline = set.domain().region().cloned();
            let region = outline
                .clone()
                .map_or_else(|| Region::new(vec![vec![corners]]), Ok)?
                .in_degrees()?;
            distortion = distortion.max(region.distortion());
            let (xy, map) = (Vec::from_iter(set.xy().iter().map(turn)), region.plane().window());
            if outline.is_some() || region.area() < RECTANGULAR * map.area() {
                return set.moved_within(&region.into(), xy);
            }
            let place = |point: [f64; 2]| {
                let place = region.to_plane(point);
                [0, 1].map(|axis| place[axis].clamp(map.min()[axis], map.max()[axis]))
            };
            set.moved_within(&map.into(), xy.into_iter().map(place).collect())
        };
        self.sets =
            self.sets.iter().map(one).collect::<Result<_>>().map_err(|error| match error {
                Error::Input { cause, .. } => Error::input(&self.name, cause),
                other => other,
            })?;
        self.unit = Some("m".into());
        if distortion > NOTED_DISTORTION {
            let percent = 100.0 * distortion;
            self.note(format!("on one flat map, lengths are off by up to {percent:.1}%"), progress);
        }
        Ok(())
    }

    /// The box around points on both sides of 180°, with longitudes from 0 to 360.
    fn window_across_date_line(&self) -> Option<Window> {
        self.sets.first().filter(|set| set.window().size()[0] > 180.0)?;
        let turned =
            self.sets.iter().flat_map(PointSet::xy).map(|&[x, y]| [x.rem_euclid(360.0), y]);
        let [low, high] = bounds(&Vec::from_iter(turned));
        Window::new(low, high).ok().filter(|window| window.size()[0] < 180.0)
    }
}
