//! From an image and the pens at hand to dots: how many, how large and of which colour.

use super::coverage::{Inking, Tones};
use super::pens::{MAX_PENS, Mixture, Pen, Separation};
use super::{StippleOptions, interleave, paper};
use crate::density::tone::Weigher;
use crate::domain::Number;
use crate::files::Image;
use crate::geometry::vector::Vector;
use crate::job::{memory, parallel};
use crate::optimize::Optimized;
use crate::{
    Classes, ColumnValues, DensityMap, Error, PointSet, Progress, Result, Shortfall, Stop,
    ToneCurve, Window, limits,
};

/// The most by which dots may grow.
const MOST_GROWTH: f64 = 16.0;

/// A count this near to the one that matches the tone, as a share of it, gets no note.
const NEAR_ENOUGH: f64 = 0.01;

/// The memory that giving out the pens takes.
const PEN_BYTES_PER_DOT: usize = 300;

/// The settings of [`Drawing::new`]. Lengths are in the unit of `width`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawingOptions {
    /// How the pixels become ink.
    pub tones: ToneCurve,
    /// The width of the drawing in any unit, such as millimetres. By default it is in pixels.
    pub width: Option<f64>,
    /// The number of dots. By default it is that at which dots of `dot_size` cover as much of the
    /// paper as the image is dark, or without a size [`Drawing::USUAL_COUNT`].
    pub count: Option<u64>,
    /// The diameter of the pen's dot. By default it is fitted to the count.
    pub dot_size: Option<f64>,
    /// How many times as wide as `dot_size` a dot is in full ink, from 1, the default, to 16.
    pub grow: f64,
    /// The pens among which the image's colours are shared. With none, its darkness is drawn.
    pub pens: Vec<Pen>,
}

impl Default for DrawingOptions {
    fn default() -> Self {
        let tones = ToneCurve::default();
        Self { tones, width: None, count: None, dot_size: None, grow: 1.0, pens: Vec::new() }
    }
}

/// An image made ready for stippling.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::files::{Channels, Image, Samples};
/// use bluetile::stipple::{Drawing, DrawingOptions, StippleOptions};
///
/// // 20 mm square and a fifth dark, with a pen of 1 mm.
/// let gray = Image::new([1, 1], Channels::Gray, Samples::Eight(vec![204]))?;
/// let mut options = DrawingOptions::default();
/// (options.width, options.dot_size) = (Some(20.0), Some(1.0));
/// let drawing = Drawing::new(&gray, &options, &Silent)?;
/// assert_eq!(drawing.stipple(&StippleOptions::default(), &Silent)?.points.len(), 102);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Drawing {
    /// Of all dots.
    density: DensityMap,
    /// The tones that each pen draws, if dots differ in pen or in size.
    layers: Vec<DensityMap>,
    pens: Vec<Pen>,
    inking: Inking,
    count: u64,
    /// In pixels.
    dot_size: f64,
    window: Window,
}

impl Drawing {
    /// The number of dots if nothing says otherwise.
    pub const USUAL_COUNT: u64 = 20_000;

    /// The name of the column that holds each dot's diameter, if they grow.
    pub const DIAMETER: &str = "diameter";

    /// Works out the dots' density, number and size. With a pen size, growth or pens, it allows for
    /// the ink that overlapping dots waste; without, the density is the image's darkness.
    ///
    /// # Errors
    ///
    /// If an option is out of range, there is nothing to draw, the dots would be over
    /// [`limits::MAX_POINTS`], memory runs out, or the job is cancelled.
    pub fn new(image: &Image, options: &DrawingOptions, progress: &dyn Progress) -> Result<Self> {
        options.check()?;
        let [width, height] = image.size().map(f64::from);
        let across = options.width.unwrap_or(width);
        let window = Window::new([0.0; 2], [across, across * height / width])?;
        let darkness = DensityMap::from_tones(image, &options.tones, progress)?;
        if darkness.peak() == 0.0 {
            return Err(Error::input("the image to stipple", why_blank(&options.tones)));
        }
        if options.tones.cutoff == 1.0 {
            paper::note(image, &options.tones, &darkness)?.inspect(|note| progress.note(note));
        }
        let (pens, full) = (options.pens.clone(), Inking { strength: 1.0, grow: options.grow });
        let count = options.count.unwrap_or(Self::USUAL_COUNT);
        if options.dot_size.is_none() && options.grow == 1.0 && pens.is_empty() {
            let (dot_size, layers) = (super::dot_size(&darkness, count), Vec::new());
            return Ok(Self {
                density: darkness,
                layers,
                pens,
                inking: full,
                count,
                dot_size,
                window,
            });
        }

        let mut layers = match &pens[..] {
            [] => Vec::new(),
            pens => separate(image, &options.tones, &darkness, pens, progress)?,
        };
        let own = if pens.is_empty() { std::slice::from_ref(&darkness) } else { &layers };
        let tones = Tones::of(own, progress)?;
        let total = full.total(&tones);
        let (count, dot_size, inking) = match options.dot_size.map(|size| size * width / across) {
            None => (count, (total / count as f64).sqrt(), full),
            Some(size) => {
                let matching = ((total / size / size).round() as u64).max(1);
                let count = settle_count(options.count, matching, progress)?;
                let fewer = || full.within(&tones, count as f64 * size * size);
                (count, size, if count < matching { fewer() } else { full })
            }
        };
        let density = darkness.rewritten(progress, &|[x, y], weights| {
            for (x, weight) in (x..).zip(weights).filter(|(_, weight)| **weight > 0.0) {
                let each = own.iter().map(|layer| inking.density(layer.pixel(x, y).into()));
                *weight = (each.sum::<f64>() / inking.strength) as f32;
            }
        })?;
        if pens.is_empty() && options.grow > 1.0 {
            layers.push(darkness);
        }
        Ok(Self { density, layers, pens, inking, count, dot_size, window })
    }

    /// The number of dots.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The diameter of a dot, or if they grow, of the smallest.
    pub fn dot_size(&self) -> f64 {
        self.dot_size * self.scale()
    }

    /// The rectangle that the image covers, with y down.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The length of a pixel.
    fn scale(&self) -> f64 {
        self.window.size()[0] / f64::from(self.density.size()[0])
    }

    /// Places the dots. With pens each is in the class of its pen, and if they grow they have the
    /// column [`DIAMETER`](Self::DIAMETER).
    ///
    /// # Errors
    ///
    /// As [`stipple`](super::stipple).
    pub fn stipple(&self, options: &StippleOptions, progress: &dyn Progress) -> Result<Optimized> {
        let mut result = super::stipple(&self.density, self.count, options, progress)?;
        let (dots, scale, far) = (result.points.xy(), self.scale(), self.window.max());
        let scaled =
            |dot: &Vector| [0, 1].map(|axis| (dot[axis] * scale).min(far[axis].next_down()));
        let mut points = PointSet::new(self.window, dots.iter().map(scaled).collect())?;
        let mut pens = Vec::new();
        if !self.pens.is_empty() {
            memory::check(dots.len() * PEN_BYTES_PER_DOT, "the dots' pens")?;
            let chances = parallel::collect(dots.len(), 1024, |dot| self.chances(dots[dot]));
            pens = interleave::pens_of(dots, &chances, progress);
            if progress.is_cancelled() {
                let message = "interrupted while the pens were being evened out".into();
                result.shortfall.get_or_insert(Shortfall { reason: Stop::Cancelled, message });
            }
        }
        if self.inking.grow > 1.0 {
            let diameters = parallel::collect(dots.len(), 1024, |dot| {
                let layer = &self.layers[pens.get(dot).map_or(0, |&pen| pen as usize)];
                self.dot_size() * self.inking.diameter(self.tone_around(layer, dots[dot]))
            });
            points = points.with_column(Self::DIAMETER, ColumnValues::Numbers(diameters))?;
        }
        if !self.pens.is_empty() {
            let names = self.pens.iter().map(|pen| pen.name.clone()).collect();
            points = points.with_classes(Classes::new(names, pens)?)?;
        }
        Ok(Optimized { points, ..result })
    }

    /// The share of each pen among the dots at `place`.
    fn chances(&self, [x, y]: Vector) -> Mixture {
        let mut chances = Mixture::default();
        for (chance, layer) in chances.iter_mut().zip(&self.layers) {
            *chance = self.inking.density(layer.pixel(x as usize, y as usize).into()) as f32;
        }
        let all: f32 = chances.iter().sum();
        chances.map(|chance| chance / all.max(f32::MIN_POSITIVE))
    }

    /// The mean tone of the ink under a dot, so that a photograph's noise does not size it.
    fn tone_around(&self, layer: &DensityMap, place: Vector) -> f64 {
        let (size, mut sum, mut inked) = (layer.size().map(f64::from), 0.0, 0.0);
        for step in 0..9 {
            let offset = [step % 3, step / 3].map(|step| f64::from(step - 1) * 0.5 * self.dot_size);
            let tone = layer.at([0, 1].map(|axis| (place[axis] + offset[axis]) / size[axis]));
            (sum, inked) = (sum + f64::from(tone), inked + f64::from(tone > 0.0));
        }
        sum / f64::max(inked, 1.0)
    }
}

impl DrawingOptions {
    fn check(&self) -> Result<()> {
        let refuse = |message: String| Err(Error::Argument(message));
        self.count.map_or(Ok(()), super::check_count)?;
        for (name, length) in [("width", self.width), ("dot_size", self.dot_size)] {
            if let Some(length) = length.filter(|length| !(length.is_normal() && *length > 0.0)) {
                return refuse(format!("`{name}` must be above 0, not {}", Number(length)));
            }
        }
        if !(1.0..=MOST_GROWTH).contains(&self.grow) {
            return refuse(format!(
                "`grow` must be from 1 to {MOST_GROWTH}, not {}",
                Number(self.grow)
            ));
        }
        if self.pens.len() > MAX_PENS {
            return refuse(format!("`pens` takes at most {MAX_PENS}, not {}", self.pens.len()));
        }
        for (index, pen) in self.pens.iter().enumerate() {
            if pen.color == [u8::MAX; 3] {
                return refuse(
                    "a white pen leaves no mark; for dark paper use `invert` and no `pens`".into(),
                );
            } else if self.pens[..index].iter().any(|other| other.name == pen.name) {
                return refuse(format!("`pens` has {} twice", pen.name));
            }
        }
        Ok(())
    }
}

fn why_blank(tones: &ToneCurve) -> &'static str {
    match (tones.cutoff < 1.0, tones.invert) {
        (true, _) => "no pixel is dark enough to pass `cutoff`; raise it",
        (_, true) => {
            "it is all black or transparent, which leaves no place for a dot with `invert`"
        }
        _ => {
            "it is all white or transparent, which leaves no place for a dot; to draw what is white, give `invert`"
        }
    }
}

/// The number of dots, where `matching` would match the tone.
fn settle_count(given: Option<u64>, matching: u64, progress: &dyn Progress) -> Result<u64> {
    let Some(count) = given else {
        if matching > limits::MAX_POINTS as u64 {
            return Err(Error::Limit(format!(
                "matching the tone takes {matching} dots, more than the limit of {} (2^24); use a \
                 larger `dot_size` or a smaller `width`",
                limits::MAX_POINTS
            )));
        }
        progress.note(&format!("{matching} dots match the tone"));
        return Ok(matching);
    };
    if count.abs_diff(matching) as f64 > NEAR_ENOUGH * matching as f64 {
        let look = if count < matching { "lighter" } else { "darker" };
        progress.note(&format!(
            "{count} dots of this size are {look} than the image; {matching} would match its tone"
        ));
    }
    Ok(count)
}

/// The share of the paper that each pen covers, wherever there is `darkness`.
fn separate(
    image: &Image,
    tones: &ToneCurve,
    darkness: &DensityMap,
    pens: &[Pen],
    progress: &dyn Progress,
) -> Result<Vec<DensityMap>> {
    let (weigher, width) = (Weigher::new(image, *tones)?, image.size()[0] as usize);
    let inks: Vec<_> = pens.iter().map(|pen| tones.darkening_of_ink(pen.color)).collect();
    let separation = Separation::new(&inks);
    let layer = |pen: usize| {
        darkness.rewritten(progress, &|[x, y], weights| {
            let pixels = (y * width + x..).zip(weights).filter(|(_, weight)| **weight > 0.0);
            pixels.for_each(|(index, weight)| {
                *weight = separation.mixture(weigher.darkening(index))[pen]
            });
        })
    };
    let layers: Vec<_> = (0..pens.len()).map(layer).collect::<Result<_>>()?;
    if layers.iter().all(|layer| layer.peak() == 0.0) {
        return Err(Error::input(
            "the image",
            "none of its colours can be drawn with these `pens`",
        ));
    }
    for (pen, _) in pens.iter().zip(&layers).filter(|(_, layer)| layer.peak() == 0.0) {
        progress.note(&format!("no colour of the image needs the {} pen", pen.name));
    }
    Ok(layers)
}
