//! Target pair correlations (Öztireli and Gross 2012). Distances are in hexagonal spacings.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::curve::{Abscissa, Curve};
use super::knots::{end, target_curve, value_or_one};
use super::offsets::Offsets;
use crate::domain::Number;
use crate::{Error, Progress, Result, Window};

/// The paper's kernel, which `analyze` uses too.
pub(crate) const KERNEL: f64 = 0.25;

/// The kernel through which an exact curve and the points are both seen.
const FINE_KERNEL: f64 = 0.125;

/// The kernel ends so many widths from its centre, at 10⁻⁴ of its height.
pub(crate) const KERNEL_REACH: f64 = 3.0;

/// The relative errors at which a descent may end. To fit an estimate much more closely than its own
/// noise would copy accidents of the example, and can take a pattern that is nothing like it.
pub(crate) const TOLERANCES: RangeInclusive<f64> = 0.005..=0.04;

/// The tolerance for an estimate from an unknown number of points.
const CURVE_TOLERANCE: f64 = 0.03;

/// A curve is followed no further than this.
pub(crate) const MAX_RANGE: f64 = 16.0;

/// How points are spaced: the pair correlation of all of them and of their classes, the share of
/// each class, and the least distances between them.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::synth::{Correlation, SynthOptions, match_correlation};
///
/// // No two points within half a spacing, and many just beyond.
/// let knots = [[0.0, 0.0], [0.5, 0.0], [0.55, 2.0], [1.0, 1.0], [3.0, 1.0]];
/// let target = Correlation::from_knots(&knots, None)?;
/// assert_eq!(target.conflict_radius(), 0.5);
/// assert!(match_correlation(&target, &SynthOptions::default(), &Silent)?.error() < 0.05);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Correlation {
    /// The width of the kernel with which the curves were estimated.
    pub(crate) kernel: f64,
    /// The first is the one of all points.
    pub(crate) parts: Vec<Part>,
    /// By name. It is empty if the points have no classes.
    pub(crate) classes: Vec<Class>,
    /// For each ordered pair of groups.
    pub(crate) min_distances: Vec<f64>,
    /// The radius of the largest empty circle or ball, if that is known to be small.
    pub(crate) hole: Option<f64>,
    /// The relative error of a curve at which the descent ends.
    pub(crate) tolerance: f64,
    pub(crate) origin: Origin,
    /// For a directional target, what is matched in place of the curves.
    pub(crate) offsets: Option<Offsets>,
}

/// What a target knows of the pattern that it came from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    /// The hexagonal spacing in the user's units.
    pub(crate) spacing: Option<f64>,
    pub(crate) window: Option<Window>,
    /// The extent in z of a 3D example.
    pub(crate) depth: Option<f64>,
    pub(crate) count: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Class {
    pub(crate) name: String,
    pub(crate) share: f64,
    /// Classes with curves have a group each, and the rest share the last.
    pub(crate) group: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) subject: Subject,
    pub(crate) curve: Curve,
}

/// The pairs that a curve is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    All,
    /// One group as a pattern of its own, with its own spacing. That sees further than the others.
    Alone(usize),
    /// From one group to the same or a later one, with the spacing of all points.
    Between(usize, usize),
}

impl Correlation {
    /// The target that joins `[distance, value]` knots by straight lines.
    ///
    /// `kernel` is the width of the kernel with which the curve was estimated, or `None` if it is
    /// the correlation itself. Then it is 1 past its end, and zeros at its start are kept as a hard
    /// minimum distance.
    ///
    /// # Errors
    ///
    /// Unless there are two knots or more, none negative, with distances that rise to at least half
    /// a spacing, and the kernel is from 0.05 to 1.
    pub fn from_knots(knots: &[[f64; 2]], kernel: Option<f64>) -> Result<Self> {
        let given = target_curve(Abscissa::Distance, knots.iter().copied(), "the curve")?;
        kernel.map_or(Ok(()), check_kernel)?;
        if end(&given) < 0.5 {
            let cause = format!(
                "it ends at {} hexagonal spacings, well before a point's neighbours; if it is in \
                 other units, divide by the length of a spacing in them",
                Number(end(&given))
            );
            return Err(Error::input("the curve", cause));
        }
        let zeros = given.natural().take_while(|knot| knot[1] == 0.0).last();
        let min_distance = zeros.filter(|_| kernel.is_none()).map_or(0.0, |knot| knot[0]);
        if min_distance > 1.0 {
            let cause = format!(
                "it is 0 up to {} hexagonal spacings, but no points can all be more than 1 apart; \
                 if it is in other units, divide by the length of a spacing in them",
                Number(min_distance)
            );
            return Err(Error::input("the curve", cause));
        }
        let hole = likely_hole(&given);
        let curve = if kernel.is_some() { given } else { smoothed(&given) };
        Ok(Self {
            kernel: kernel.unwrap_or(FINE_KERNEL),
            parts: vec![Part { subject: Subject::All, curve }],
            classes: Vec::new(),
            min_distances: vec![min_distance],
            hole,
            tolerance: if kernel.is_some() { CURVE_TOLERANCE } else { *TOLERANCES.start() },
            origin: Origin::default(),
            offsets: None,
        })
    }

    /// Says how long a hexagonal spacing is in the user's units, so that a window alone gives the
    /// number of points.
    ///
    /// # Errors
    ///
    /// Unless `spacing` is a length above 0.
    pub fn with_spacing(mut self, spacing: f64) -> Result<Self> {
        if !(spacing.is_normal() && spacing > 0.0) {
            let message = format!("a spacing must be a length above 0, not {}", Number(spacing));
            return Err(Error::Argument(message));
        }
        self.origin.spacing = Some(spacing);
        Ok(self)
    }

    /// The target `share` of the way from this one to `other`, as in the paper's Figure 9.
    ///
    /// It has this one's density and window, and the smaller minimum distances. It has classes if
    /// both have the same, and otherwise tells [`Progress::note`] that they are left out.
    ///
    /// # Errors
    ///
    /// Unless `share` is from 0 to 1, and if either target is directional.
    pub fn blend(&self, other: &Self, share: f64, progress: &dyn Progress) -> Result<Self> {
        if !(0.0..=1.0).contains(&share) {
            let message = format!("a blend must be from 0 to 1, not {}", Number(share));
            return Err(Error::Argument(message));
        }
        if self.offsets.is_some() || other.offsets.is_some() {
            return Err(Error::Argument("a `directional` target cannot be blended".into()));
        }
        let roles =
            |of: &Self| Vec::from_iter(of.classes.iter().map(|c| (c.name.clone(), c.group)));
        if roles(self) != roles(other) {
            progress.note("the two targets do not have the same classes, so the blend has none");
            return self.without_classes().blend(&other.without_classes(), share, progress);
        }
        let mix = |own: f64, others: f64| own + share * (others - own);
        let part = |own: &Part| {
            let others = &other.parts.iter().find(|part| part.subject == own.subject)?.curve;
            let radii = radii(end(&own.curve).max(end(others)), 0.05);
            let at = |r: f64| [r, mix(value_or_one(&own.curve, r), value_or_one(others, r))];
            let curve = Curve::from_natural(Abscissa::Distance, 1.0, radii.map(at));
            Some(Part { subject: own.subject, curve })
        };
        let class = |(own, others): (&Class, &Class)| Class {
            share: mix(own.share, others.share),
            ..own.clone()
        };
        let least = |(&own, &others): (&f64, &f64)| {
            if share.fract() == 0.0 { mix(own, others) } else { own.min(others) }
        };
        Ok(Self {
            kernel: mix(self.kernel, other.kernel),
            parts: self.parts.iter().filter_map(part).collect(),
            classes: self.classes.iter().zip(&other.classes).map(class).collect(),
            min_distances: self.min_distances.iter().zip(&other.min_distances).map(least).collect(),
            hole: self.hole.zip(other.hole).map(|(own, others)| mix(own, others)),
            tolerance: mix(self.tolerance, other.tolerance),
            origin: self.origin,
            offsets: None,
        })
    }

    /// This target with each curve scaled to end at 1, for output of one density throughout.
    ///
    /// A curve that stays above 1 far out means patches, and is matched by making patches. But it
    /// also comes of a trend across the example, or of an empty margin in its window.
    #[must_use]
    pub fn levelled(mut self) -> Self {
        let level = far_level(&self.parts[0].curve).max(0.1);
        let channels = self.offsets.iter_mut().flat_map(|own| &mut own.channels);
        channels.flat_map(|channel| &mut channel.values).for_each(|value| *value /= level);
        for Part { curve, .. } in &mut self.parts {
            let level = far_level(curve).max(0.1);
            curve.value.iter_mut().for_each(|value| *value /= level);
        }
        self
    }

    fn without_classes(&self) -> Self {
        let (parts, min_distances) = (self.parts[..1].to_vec(), vec![self.conflict_radius()]);
        Self { parts, classes: Vec::new(), min_distances, offsets: None, ..*self }
    }

    /// The least distance between any two points, in hexagonal spacings.
    pub fn conflict_radius(&self) -> f64 {
        self.min_distances.iter().fold(f64::MAX, |a, &b| a.min(b))
    }

    /// Whether the pattern has smaller holes than white noise.
    pub(crate) fn is_even(&self) -> bool {
        self.hole.is_some_and(|hole| hole < 1.25)
    }

    pub(crate) fn groups(&self) -> usize {
        self.min_distances.len().isqrt()
    }
}

pub(crate) fn check_kernel(kernel: f64) -> Result<()> {
    if !(0.05..=1.0).contains(&kernel) {
        let kernel = Number(kernel);
        let message = format!("the kernel must be from 0.05 to 1 hexagonal spacings, not {kernel}");
        return Err(Error::Argument(message));
    }
    Ok(())
}

/// The multiples of `step` up to `range`.
pub(crate) fn radii(range: f64, step: f64) -> impl Iterator<Item = f64> {
    (1..=(range.min(MAX_RANGE) / step + 1e-6) as u32).map(move |index| f64::from(index) * step)
}

/// The kernel of Eq. 2, at `away` from its centre.
pub(crate) fn bell(away: f64, width: f64) -> f64 {
    libm::exp(-(away / width).powi(2)) / (PI.sqrt() * width)
}

/// The radius of the holes in a pattern with this curve, unless it has patches or clusters: from
/// 0.75 where no points are close, to 1.55 for white noise.
fn likely_hole(curve: &Curve) -> Option<f64> {
    (ring_mean(curve, 0.0, 2.5) < 1.2).then(|| 0.75 + 0.8 * ring_mean(curve, 0.0, 0.5))
}

/// The mean of a curve over the outer half of its range.
pub(crate) fn far_level(curve: &Curve) -> f64 {
    let range = end(curve).min(MAX_RANGE);
    ring_mean(curve, 0.5 * range, range)
}

/// The mean of a curve over the ring between two radii.
fn ring_mean(curve: &Curve, inner: f64, outer: f64) -> f64 {
    let radii = || radii(outer, 0.05).filter(|&radius| radius > inner);
    radii().map(|radius| radius * value_or_one(curve, radius)).sum::<f64>() / radii().sum::<f64>()
}

/// What the estimator with the fine kernel gives for planar points with exactly this correlation.
fn smoothed(exact: &Curve) -> Curve {
    const STEPS: u32 = 384;
    let width = 2.0 * KERNEL_REACH * FINE_KERNEL / f64::from(STEPS);
    let estimate = |radius: f64| {
        let term = |step: u32| {
            let away = (f64::from(step) + 0.5) * width - KERNEL_REACH * FINE_KERNEL;
            let distance = (radius + away).max(0.0);
            bell(away, FINE_KERNEL) * value_or_one(exact, distance) * distance * width
        };
        [radius, (0..STEPS).map(term).sum::<f64>() / radius]
    };
    Curve::from_natural(Abscissa::Distance, 1.0, radii(end(exact).max(3.0), 0.05).map(estimate))
}
