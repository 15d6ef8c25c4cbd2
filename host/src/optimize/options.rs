//! What to optimise and how, and the check that it all goes together.

use std::fmt;
use std::time::Duration;

use super::darts::{DartClass, check_classes};
use crate::domain::Number;
use crate::{
    Amount, Backend, Boundary, DensityMap, Domain, Error, PointSet, Result, Window, limits,
};

/// A way to spread points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Gaussian blue noise: the least low-frequency power
    #[default]
    Gaussian,
    /// Farthest-point optimisation: the largest minimum distance
    Fpo,
    /// Capacity-constrained Voronoi tessellation: every point has an equal share
    Ccvt,
    /// Push-pull: a chosen conflict radius, coverage radius and capacity
    PushPull,
    /// Lloyd's relaxation: tends to hexagonal patches
    Lloyd,
    /// Dart throwing: random but for a minimum distance. Starting points stay where they are
    Darts,
}

/// The name in lower case, such as `push-pull`.
impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gaussian => "gaussian",
            Self::Fpo => "fpo",
            Self::Ccvt => "ccvt",
            Self::PushPull => "push-pull",
            Self::Lloyd => "lloyd",
            Self::Darts => "darts",
        })
    }
}

/// Where [`Method::Fpo`] looks for the farthest point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum FpoSearch {
    /// In the whole window
    Global,
    /// Among each point's neighbours
    Local,
    /// In the whole window until no point gains by it, and then among the neighbours
    #[default]
    Hybrid,
}

/// What [`optimize`](super::optimize) begins with.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Start<'a> {
    /// An empty window.
    Empty(Window),
    /// The caller's points, in their domain.
    Points(&'a PointSet),
    /// An empty domain of any kind.
    Domain(&'a Domain),
}

impl From<Window> for Start<'_> {
    fn from(window: Window) -> Self {
        Self::Empty(window)
    }
}

impl<'a> From<&'a PointSet> for Start<'a> {
    fn from(points: &'a PointSet) -> Self {
        Self::Points(points)
    }
}

impl<'a> From<&'a Domain> for Start<'a> {
    fn from(domain: &'a Domain) -> Self {
        Self::Domain(domain)
    }
}

impl<'a> Start<'a> {
    pub(super) fn domain(self) -> Domain {
        match self {
            Self::Empty(window) => window.into(),
            Self::Points(points) => points.domain().clone(),
            Self::Domain(domain) => domain.clone(),
        }
    }

    pub(super) fn points(self) -> Option<&'a PointSet> {
        if let Self::Points(points) = self { Some(points) } else { None }
    }

    pub(super) fn xy(self) -> &'a [[f64; 2]] {
        self.points().map_or(&[], PointSet::xy)
    }
}

/// A part of a window. Any `Fn([f64; 2]) -> bool + Sync` is one.
pub trait Mask: Sync {
    /// Whether `point`, which is in the window and in its units, belongs to that part.
    fn contains(&self, point: [f64; 2]) -> bool;
}

impl<F: Fn([f64; 2]) -> bool + Sync> Mask for F {
    fn contains(&self, point: [f64; 2]) -> bool {
        self(point)
    }
}

impl fmt::Debug for dyn Mask + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Mask")
    }
}

/// The settings of [`optimize`](super::optimize). The conflict and the coverage radius are in
/// [hexagonal spacings](Window::hexagonal_spacing). A setting that the method has no use for is
/// refused, not ignored.
///
/// ```
/// use bluetile::optimize::{Method, OptimizeOptions};
///
/// let mut options = OptimizeOptions::from(Method::PushPull);
/// options.boundary = bluetile::Boundary::Bounded;
/// options.conflict_radius = Some(0.8);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptimizeOptions<'a> {
    /// The method.
    pub method: Method,
    /// A torus by default. Only a rectangle and a box have the choice.
    pub boundary: Boundary,
    /// Picks one of many equally good results.
    pub seed: u64,
    /// Where gaussian runs. The other methods run on the CPU.
    pub backend: Backend,
    /// The iterations of gaussian, ccvt and lloyd, and the most that fpo and push-pull may take.
    pub iterations: Option<u32>,
    /// When to stop with the best result so far.
    pub time_limit: Option<Duration>,
    /// The least distance between two points, not both fixed. Push-pull must reach 0.85 by default.
    /// By default fpo aims for 0.925 and darts for 0.75, and settle for less where that is all
    /// there is room for.
    pub conflict_radius: Option<f64>,
    /// Push-pull: the largest distance from any place to its nearest point. 0.67 by default.
    pub coverage_radius: Option<f64>,
    /// Push-pull: the standard deviation of the Voronoi cells' areas, over their mean. 0.0386 by
    /// default, which is what ccvt reaches.
    pub capacity: Option<f64>,
    /// Fpo: where it looks for the farthest point.
    pub search: Option<FpoSearch>,
    /// So many of the first starting points stay where they are.
    pub fixed: usize,
    /// In the plane: where only fixed points may be.
    pub disallowed: Option<&'a dyn Mask>,
    /// Gaussian, ccvt, push-pull and darts: the density to follow. It is stretched over the window,
    /// or laid on a mesh by its texture coordinates. No point ends on a pixel of weight 0.
    ///
    /// The radius of darts holds where the weight is 1, and is divided by the root of any other
    /// weight. Of two points, the one with the higher weight decides.
    pub density: Option<&'a DensityMap>,
    /// Darts with a count or a spacing: the least distance between two points, in the window's
    /// units. If there is no room for them all, the result has fewer, and a shortfall.
    pub radius: Option<f64>,
    /// Darts: the classes to throw, each with its own radius. [`Amount::Radius`] then sets no total.
    /// That radius, or else [`radius`](Self::radius), or else the least of the classes, is for
    /// starting points that are in none of them.
    pub classes: &'a [DartClass],
}

impl From<Method> for OptimizeOptions<'_> {
    fn from(method: Method) -> Self {
        Self {
            method,
            boundary: Boundary::Torus,
            seed: 0,
            backend: Backend::Auto,
            iterations: None,
            time_limit: None,
            conflict_radius: None,
            coverage_radius: None,
            capacity: None,
            search: None,
            fixed: 0,
            disallowed: None,
            density: None,
            radius: None,
            classes: &[],
        }
    }
}

impl Default for OptimizeOptions<'_> {
    fn default() -> Self {
        Method::default().into()
    }
}

fn refuse<T>(message: String) -> Result<T> {
    Err(Error::Argument(message))
}

impl OptimizeOptions<'_> {
    /// Checks the job, and returns its number of points, or for a radius the number that it has.
    pub(super) fn check(&self, start: Start<'_>, amount: Amount) -> Result<usize> {
        let domain = start.domain();
        self.check_domain(&domain, amount)?;
        self.check_method(&domain, amount)?;
        check_classes(self.classes)?;
        self.check_ranges(amount)?;
        self.density.map_or(Ok(()), DensityMap::check_not_blank)?;
        if domain.axes() == 2 && start.points().is_some_and(|points| points.z().is_some()) {
            let cause = "they have a z, and their domain is flat; pick two with `columns`, or give a \
                         box, a sphere or a mesh";
            return Err(Error::input("the starting points", cause));
        }
        let given = start.xy().len();
        if self.fixed > given {
            return refuse(format!("cannot fix {} of {given} starting points", self.fixed));
        }
        let count = match amount {
            Amount::Count(count) => count,
            Amount::Spacing(spacing) => {
                let sides = 0..domain.dimensions();
                sides.fold(domain.measure(), |measure, _| measure / spacing).round() as u64
            }
            Amount::Radius(_) => return Ok(given),
        };
        limits::check_points(count)?;
        if count < given as u64 {
            return refuse(format!(
                "{count} points are fewer than the {given} to start from; to thin a set, use \
                 `arrange::rank` and keep its first rows"
            ));
        }
        Ok(count as usize)
    }

    /// Whether an image or a mesh's vertices give a density.
    pub(super) fn has_weights(&self, domain: &Domain) -> bool {
        self.density.is_some() || domain.mesh().is_some_and(|mesh| mesh.weights().is_some())
    }

    /// Whether it is darts with more to keep to than a count, or than one radius.
    pub(super) fn is_scatter(&self, domain: &Domain) -> bool {
        self.method == Method::Darts
            && (self.has_weights(domain) || self.radius.is_some() || !self.classes.is_empty())
    }

    fn check_domain(&self, domain: &Domain, amount: Amount) -> Result<()> {
        let what = if domain.axes() == 2 {
            return Ok(());
        } else if !matches!(self.method, Method::Gaussian | Method::Darts) {
            let method = self.method;
            return refuse(format!(
                "{method} works in the plane; use `method = gaussian or darts`"
            ));
        } else if self.backend == Backend::Gpu {
            "the GPU back end"
        } else if self.disallowed.is_some() {
            "a disallowed region"
        } else if self.density.is_some() && domain.mesh().is_none() {
            "a density image"
        } else if self.method == Method::Gaussian
            && self.has_weights(domain)
            && matches!(amount, Amount::Radius(_))
        {
            return refuse(
                "gaussian's radius is the same everywhere; with a density, give a `count`, or use \
                 `method = darts`"
                    .into(),
            );
        } else {
            return Ok(());
        };
        refuse(format!("{what} does not go with {domain}"))
    }

    fn check_method(&self, domain: &Domain, amount: Amount) -> Result<()> {
        use Method::{Ccvt, Darts, Fpo, Gaussian, Lloyd, PushPull};
        let by_radius = matches!(amount, Amount::Radius(_));
        let settings: [(bool, &str, &[Method]); 10] = [
            (by_radius && domain.axes() == 2, "a radius", &[Darts]),
            (self.radius.is_some(), "a radius together with a count", &[Darts]),
            (!self.classes.is_empty(), "a radius for each class", &[Darts]),
            (self.backend == Backend::Gpu, "the GPU back end", &[Gaussian]),
            (
                self.iterations.is_some(),
                "a number of iterations",
                &[Gaussian, Fpo, Ccvt, PushPull, Lloyd],
            ),
            (self.conflict_radius.is_some(), "a conflict radius", &[Fpo, PushPull, Darts]),
            (self.coverage_radius.is_some(), "a coverage radius", &[PushPull]),
            (self.capacity.is_some(), "a capacity", &[PushPull]),
            (self.search.is_some(), "a search", &[Fpo]),
            (self.density.is_some(), "a density image", &[Gaussian, Ccvt, PushPull, Darts]),
        ];
        for (used, setting, methods) in settings {
            if used && !methods.contains(&self.method) {
                let names: Vec<String> = methods.iter().map(Method::to_string).collect();
                let (method, names) = (self.method, names.join(" or "));
                return refuse(format!(
                    "{setting} does not go with {method}; use `method = {names}`"
                ));
            }
        }
        if by_radius && self.radius.is_some() {
            return refuse("the amount is a radius already; leave out `radius`".into());
        }
        let has_radius = by_radius || self.radius.is_some() || !self.classes.is_empty();
        if has_radius && self.conflict_radius.is_some() {
            return refuse("give a radius or a conflict radius, not both".into());
        }
        if self.is_scatter(domain) && self.conflict_radius.is_some() {
            return refuse("with a density, darts take a `radius` and no conflict radius".into());
        }
        Ok(())
    }

    fn check_ranges(&self, amount: Amount) -> Result<()> {
        let (radius, spacing) = match amount {
            Amount::Radius(radius) => (Some(radius), None),
            Amount::Spacing(spacing) => (None, Some(spacing)),
            Amount::Count(_) => (None, None),
        };
        let (positive, finite) = (f64::MIN_POSITIVE..=f64::MAX, 0.0..=f64::MAX);
        let ranges = [
            ("radius", radius.or(self.radius), &positive, "above 0"),
            ("spacing", spacing, &positive, "above 0"),
            (
                "conflict radius",
                self.conflict_radius,
                &(0.0..=1.0),
                "of hexagonal spacings from 0 to 1",
            ),
            ("coverage radius", self.coverage_radius, &positive, "of hexagonal spacings above 0"),
            ("capacity", self.capacity, &finite, "from 0 up"),
        ];
        for (name, value, range, expected) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let value = Number(value);
                return refuse(format!("the {name} must be a number {expected}, not {value}"));
            }
        }
        Ok(())
    }
}
