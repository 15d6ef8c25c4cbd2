//! Classes of darts, each with a radius of its own, and how many points each is to get.

use crate::domain::Number;
use crate::{Classes, Error, PointSet, Result, limits};

/// The class of starting points that had none.
const GIVEN: &str = "given";

/// A kind of point for [`Method::Darts`](crate::optimize::Method::Darts), such as a species.
///
/// Two points are at least the mean of their classes' radii apart, so disks with those diameters do
/// not overlap. The class with the largest radius is thrown first.
///
/// ```
/// use bluetile::optimize::{DartClass, Method, OptimizeOptions, optimize};
/// use bluetile::{Amount, Silent, Window};
///
/// let kinds = [DartClass::new("oak", 0.2).with_count(5), DartClass::new("fern", 0.05)];
/// let mut options = OptimizeOptions::from(Method::Darts);
/// options.classes = &kinds;
/// let wood = optimize(Window::UNIT, Amount::Radius(0.05), &options, &Silent)?.points;
/// assert_eq!(wood.classes().unwrap().indices()[4..6], [0, 1]);
/// assert_eq!(wood.columns()[0].name(), "radius");
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DartClass {
    /// Its name. Starting points of the class with this name belong to it.
    pub name: String,
    /// The least distance between two of its points, in the window's units.
    pub radius: f64,
    /// Its number of points, the starting ones included. Classes without one share what is left of
    /// the job's count so that they cover equal areas, or else each take all the room that is left.
    pub count: Option<u64>,
}

impl DartClass {
    /// A class without a count.
    pub fn new(name: impl Into<String>, radius: f64) -> Self {
        Self { name: name.into(), radius, count: None }
    }

    /// The class with exactly `count` points.
    #[must_use]
    pub fn with_count(self, count: u64) -> Self {
        Self { count: Some(count), ..self }
    }
}

fn refuse<T>(message: String) -> Result<T> {
    Err(Error::Argument(message))
}

pub(in crate::optimize) fn check_classes(classes: &[DartClass]) -> Result<()> {
    for (index, DartClass { name, radius, count }) in classes.iter().enumerate() {
        if name.is_empty() || classes[..index].iter().any(|other| other.name == *name) {
            return refuse(format!(
                "each of the `classes` needs a name of its own, not \"{name}\""
            ));
        }
        if !(f64::MIN_POSITIVE..=f64::MAX).contains(radius) {
            let radius = Number(*radius);
            return refuse(format!("the radius of {name} must be a number above 0, not {radius}"));
        }
        limits::check_points(count.unwrap_or(0))?;
    }
    Ok(())
}

/// The darts of one class.
pub(super) struct Round<'a> {
    pub(super) class: Option<&'a str>,
    /// In the user's units.
    pub(super) radius: f64,
    /// The points to add, unless that is as many as there is room for.
    pub(super) added: Option<usize>,
}

/// The name of the class of each starting point.
pub(super) fn names_of(given: Option<&PointSet>) -> Vec<&str> {
    match given.and_then(PointSet::classes) {
        Some(own) => own.indices().iter().map(|&class| &*own.names()[class as usize]).collect(),
        None => vec![GIVEN; given.map_or(0, PointSet::len)],
    }
}

/// The rounds that bring the starting points, whose classes are `given`, up to any `total`.
pub(super) fn plan<'a>(
    classes: &'a [DartClass],
    given: &[&str],
    total: Option<usize>,
    dimensions: usize,
) -> Result<Vec<Round<'a>>> {
    let mut rounds: Vec<Round<'a>> = Vec::new();
    for DartClass { name, radius, count } in classes {
        let own = given.iter().filter(|&class| class == name).count();
        if let Some(count) = count.filter(|&count| count < own as u64) {
            return refuse(format!("{count} of {name} are fewer than the {own} to start from"));
        }
        let added = count.map(|count| count as usize - own);
        // Among equal radii, a class that takes all the room comes last.
        let key = |round: &Round<'_>| (round.radius, round.added.is_some());
        let round = Round { class: Some(name), radius: *radius, added };
        rounds.insert(rounds.partition_point(|other| key(other) >= key(&round)), round);
    }
    let counted = given.len() + rounds.iter().filter_map(|round| round.added).sum::<usize>();
    limits::check_points(counted as u64)?;
    let mut open = Vec::from_iter(rounds.iter_mut().filter(|round| round.added.is_none()));
    let Some(total) = total else {
        return match open.windows(2).find(|pair| pair[0].radius == pair[1].radius) {
            Some(pair) => {
                let [first, second] = [0, 1].map(|which| pair[which].class.unwrap_or_default());
                refuse(format!(
                    "{first} would leave no room for {second}, which has the same radius; give one \
                     of them a count, or give a total `count`"
                ))
            }
            None => Ok(rounds),
        };
    };
    if counted > total || (open.is_empty() && counted < total) {
        return refuse(format!(
            "the counts of the classes and the starting points come to {counted}, and not to {total}"
        ));
    }
    let least = open.last().map_or(1.0, |round| round.radius);
    let share = |round: &Round<'_>| (least / round.radius).powi(dimensions as i32);
    let whole: f64 = open.iter().map(|round| share(round)).sum();
    let (mut covered, mut dealt) = (0.0, 0);
    for round in &mut open {
        covered += share(round);
        let due = (covered / whole * (total - counted) as f64).round() as usize;
        (round.added, dealt) = (Some(due - dealt), due);
    }
    Ok(rounds)
}

/// The classes of points that have these `names`, with the `listed` ones first.
pub(super) fn classes_of(listed: &[DartClass], names: &[&str]) -> Result<Classes> {
    let mut known = Vec::from_iter(listed.iter().map(|class| class.name.clone()));
    let mut places = std::collections::BTreeMap::new();
    let place = |&name| {
        *places.entry(name).or_insert_with(|| {
            listed.iter().position(|class| class.name == name).unwrap_or_else(|| {
                known.push(String::from(name));
                known.len() - 1
            }) as u32
        })
    };
    let indices = names.iter().map(place).collect();
    Classes::new(known, indices)
}
