//! Learning a target from example patterns.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::directions;
use super::gaps::{Gaps, MAX_GAP};
use crate::analyze::{AnalyzeOptions, PairCorrelation};
use crate::domain::{Frame, Number, hexagonal_spacing, side_of};
use crate::error::counted;
use crate::job::{Random, streams};
use crate::target::correlation::{
    Class, Correlation, KERNEL, KERNEL_REACH, MAX_RANGE, Origin, Part, Subject, TOLERANCES,
    check_kernel, radii,
};
use crate::target::{Abscissa, Curve};
use crate::{Boundary, Classes, Domain, Error, PointSet, Progress, Region, Result};

/// The fewest points in an example, and the least that half its shortest side spans in spacings.
const MIN_POINTS: usize = 16;
const MIN_RANGE: f64 = 1.0;

/// The fewest points from which a class gets curves, and the most classes that do.
const MIN_CLASS: usize = 8;
const MAX_CLASSES: usize = 16;

/// How far a class is followed in its own spacings. The cost of a step grows with its square.
const CLASS_RANGE: f64 = 2.75;

/// The relative noise of an estimate from N points is about this over √N.
const NOISE: f64 = 0.55;

/// An estimate looks at so many pairs, beyond [`CROWDING`] times those of an even pattern. They
/// leave no noise to speak of.
const MAX_PAIRS: f64 = (1 << 24) as f64;
const CROWDING: f64 = 1.5;

/// A thinned example still has a kernel this wide, in its own spacings. No estimate takes a narrower.
const LEAST_KERNEL: f64 = 0.0125;

/// How to estimate a target from examples.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExampleOptions {
    /// Whether the examples wrap around. By default they are bounded, and edge-corrected.
    pub boundary: Boundary,
    /// The width of the kernel, from 0.05 to 1 hexagonal spacings. By default it is 0.25.
    pub kernel: f64,
    /// How far to follow the curves, from 1 to 16 hexagonal spacings, but no further than half an
    /// example's shortest side. By default it is 4.
    pub range: f64,
    /// Whether to match the offsets between points in every direction, and not only their lengths.
    /// That is for flat examples with at most four classes, and for output in the plane.
    pub directional: bool,
}

impl Default for ExampleOptions {
    fn default() -> Self {
        Self { boundary: Boundary::Bounded, kernel: KERNEL, range: 4.0, directional: false }
    }
}

/// For each subject and radius, the sums of the weights and of the weighted values.
type Sums = BTreeMap<Subject, Vec<[f64; 2]>>;

impl Correlation {
    /// The target that one or more examples give, each estimated in its own domain and weighted by
    /// its points. The first gives the output its density and proportions.
    ///
    /// Classes are matched by name. One of fewer than 8 points, or past the 16 largest, keeps its
    /// share but has no curves, which [`Progress::note`] is told.
    ///
    /// # Errors
    ///
    /// If an example is too small or too thin, only some have classes or a third coordinate, or an
    /// option is out of range. Also if `progress` cancels it.
    pub fn from_examples(
        examples: &[PointSet],
        options: &ExampleOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        check_kernel(options.kernel)?;
        if !(MIN_RANGE..=MAX_RANGE).contains(&options.range) {
            let range = Number(options.range);
            let message = format!("the range must be from 1 to 16 hexagonal spacings, not {range}");
            return Err(Error::Argument(message));
        }
        let in_plane = examples.iter().map(PointSet::in_plane);
        let is_on_globe =
            |example: &PointSet| example.domain().region().is_some_and(Region::is_in_degrees);
        if examples.iter().any(is_on_globe) {
            return Self::from_examples(
                &Vec::from_iter(in_plane.map(Cow::into_owned)),
                options,
                progress,
            );
        }
        let domains: Vec<_> =
            examples.iter().map(|example| example.filled_domain(None)).collect::<Result<_>>()?;
        let kind = |at: usize| (examples[at].classes().is_some(), domains[at].dimensions());
        if examples.is_empty() || (1..examples.len()).any(|other| kind(other) != kind(0)) {
            let cause = "there must be one or more, and all or none must have classes, and z";
            return Err(Error::input("the examples", cause));
        }
        if options.directional && domains.iter().any(|domain| domain.axes() == 3) {
            let message = "`directional` takes flat examples; pick x and y alone with `columns`";
            return Err(Error::Argument(message.into()));
        }
        let (mut flat, mut has_direction) = (Vec::new(), false);
        let (classes, fitted) = classes(examples, progress);
        let groups = classes.iter().map(|class| class.group + 1).max().unwrap_or(1);
        if options.directional && groups > directions::MAX_GROUPS {
            return Err(Error::Argument(format!(
                "`directional` takes at most {} classes; join some, or pick x and y alone with `columns`",
                directions::MAX_GROUPS
            )));
        }
        let (mut sums, mut origin, mut hole) = (Sums::new(), None, 0f64);
        let mut min_distances = vec![MAX_GAP; groups * groups];
        for ((example, domain), number) in examples.iter().zip(&domains).zip(1..) {
            let name = if examples.len() == 1 {
                "the example".into()
            } else {
                format!("example {number}")
            };
            let labels = labels(example, &classes);
            let example = positions(example, domain)?;
            estimate(&example, &labels, fitted, options, &mut sums, progress).map_err(|error| {
                match error {
                    Error::Input { cause, .. } => Error::input(&name, cause),
                    other => other,
                }
            })?;
            let gaps = Gaps::new(&example);
            gaps.lower_min_distances(&labels, &mut min_distances, progress)?;
            hole = hole.max(gaps.largest_hole(domain));
            has_direction |= !options.directional
                && domain.axes() == 2
                && directions::has_direction(&gaps.ways_to_nearest());
            let ([[.., bottom], [.., top]], count) = (domain.bounds(), example.len() as u64);
            origin.get_or_insert(Origin {
                spacing: Some(domain.hexagonal_spacing(count)),
                window: Some(domain.window()),
                depth: (domain.dimensions() == 3).then_some(top - bottom),
                count: Some(count),
            });
            if options.directional {
                flat.push(
                    example.with_classes(Classes::new(vec![String::new(); groups], labels)?)?,
                );
            }
        }
        if has_direction {
            progress.note("the example has a direction, as rows do, which the output loses without `directional`");
        }
        let offsets = options
            .directional
            .then(|| directions::learn(&flat, groups, options, progress))
            .transpose()?;
        // Points without curves are too few to tell how close they can come to others.
        let least = min_distances.iter().fold(MAX_GAP, |a, &b| a.min(b));
        for (channel, distance) in min_distances.iter_mut().enumerate() {
            if (channel / groups).max(channel % groups) >= fitted {
                *distance = least;
            }
        }
        let part = |(subject, sums): (Subject, Vec<[f64; 2]>)| {
            let means =
                radii(MAX_RANGE, 0.05).zip(sums).map(|(r, [weight, sum])| [r, sum / weight]);
            Part { subject, curve: Curve::from_natural(Abscissa::Distance, 1.0, means) }
        };
        let parts = sums.into_iter().map(part).collect();
        let origin = origin.unwrap_or_default();
        let hole = hole.is_finite().then_some(hole);
        let noise = NOISE / (examples.iter().map(PointSet::len).sum::<usize>() as f64).sqrt();
        let tolerance = (0.4 * noise).clamp(*TOLERANCES.start(), *TOLERANCES.end());
        Ok(Self {
            kernel: options.kernel,
            parts,
            classes,
            min_distances,
            hole,
            tolerance,
            origin,
            offsets,
        })
    }
}

/// Just the positions of `example`, in `domain`, in which any part of them is then measured too.
fn positions(example: &PointSet, domain: &Domain) -> Result<PointSet> {
    let flat = PointSet::new(example.window(), example.xy().to_vec())?;
    match example.z().filter(|_| domain.axes() == 3) {
        Some(z) => flat.with_z(z.to_vec())?.with_domain(domain.clone()),
        None => flat.moved_within(domain, example.xy().to_vec()),
    }
}

/// `points`, or a random share of them if they crowd, which has the same pair correlation and far
/// fewer pairs within `reach`.
pub(super) fn thinned(points: &PointSet, reach: f64, kernel: f64) -> Cow<'_, PointSet> {
    let (domain, count) = (points.domain(), points.len() as f64);
    let (spacing, dimensions) =
        (domain.hexagonal_spacing(points.len() as u64), domain.dimensions());
    let side = (2.0 * reach / spacing + 1.0) * hexagonal_spacing(dimensions);
    let budget = MAX_PAIRS + CROWDING * 0.5 * count * side.powi(dimensions as i32);
    let share = (budget / Gaps::new(points).pairs_in_reach(reach) as f64).sqrt();
    let share = share.max((LEAST_KERNEL * spacing / kernel).powi(dimensions as i32));
    if share >= 1.0 {
        return Cow::Borrowed(points);
    }
    let mut kept: Vec<u32> = (0..points.len() as u32).collect();
    Random::new(0, streams::THINNING).shuffle(&mut kept);
    Cow::Owned(points.select(&kept[..(share * count).ceil() as usize]))
}

/// The classes of all examples, and how many groups get curves.
fn classes(examples: &[PointSet], progress: &dyn Progress) -> (Vec<Class>, usize) {
    let mut counts = BTreeMap::<&str, usize>::new();
    for classes in examples.iter().filter_map(PointSet::classes) {
        for &index in classes.indices() {
            *counts.entry(&classes.names()[index as usize]).or_default() += 1;
        }
    }
    let mut fitted: Vec<&str> = counts.keys().copied().filter(|n| counts[n] >= MIN_CLASS).collect();
    fitted.sort_by_key(|name| std::cmp::Reverse(counts[name]));
    fitted.truncate(MAX_CLASSES);
    fitted.sort_unstable();
    let mut rest = counts.iter().filter(|(name, _)| !fitted.contains(name));
    if let Some((name, count)) = rest.next() {
        let points = counted(*count, "point");
        let who = match rest.count() {
            0 => format!("the class {name:?} ({points}) keeps its share, but has"),
            more => {
                format!("the class {name:?} ({points}) and {more} more keep their shares, but have")
            }
        };
        progress.note(&format!(
            "{who} no pattern to follow: estimating one takes {MIN_CLASS} points, and is done for \
             the {MAX_CLASSES} largest classes"
        ));
    }
    let total = counts.values().sum::<usize>() as f64;
    let class = |(&name, &count): (&&str, &usize)| {
        let group = fitted.binary_search(&name).unwrap_or(fitted.len());
        Class { name: name.into(), share: count as f64 / total, group }
    };
    // A lone class is all the points, which have their curve.
    (counts.iter().map(class).collect(), if counts.len() > 1 { fitted.len() } else { 0 })
}

/// The group of each point.
fn labels(example: &PointSet, classes: &[Class]) -> Vec<u32> {
    let Some(own) = example.classes() else { return vec![0; example.len()] };
    let group = |name: &String| {
        classes
            .binary_search_by(|class| class.name.cmp(name))
            .map_or(0, |at| classes[at].group as u32)
    };
    let groups: Vec<u32> = own.names().iter().map(group).collect();
    own.indices().iter().map(|&index| groups[index as usize]).collect()
}

/// Adds the curves of one example to `sums`.
fn estimate(
    example: &PointSet,
    labels: &[u32],
    fitted: usize,
    options: &ExampleOptions,
    sums: &mut Sums,
    progress: &dyn Progress,
) -> Result<()> {
    let too_small = |what: String| {
        let cause = format!("{what} to estimate a pair correlation from; about 100 points do well");
        Err(Error::input("the example", cause))
    };
    if example.len() < MIN_POINTS {
        return too_small(format!(
            "it has {}, and it takes {MIN_POINTS}",
            counted(example.len(), "point")
        ));
    }
    let (domain, count) = (example.domain(), example.len() as f64);
    let spacing = domain.hexagonal_spacing(example.len() as u64);
    let shortest = Frame::new(domain, 1.0).shortest_side();
    if 0.5 * shortest < MIN_RANGE * spacing {
        return too_small("its window is less than 2 spacings wide, which is too thin".into());
    }
    let correlate = |points: &PointSet, spacing: f64, range: f64| {
        let mut settings = AnalyzeOptions::default();
        let (range, kernel) = (range.min(0.4999 * shortest / spacing), options.kernel * spacing);
        let whole = points.len() as f64;
        let points = thinned(points, range * spacing + KERNEL_REACH * kernel, kernel);
        settings.boundary = options.boundary;
        settings.kernel =
            options.kernel * side_of(domain.dimensions(), points.len() as f64 / whole);
        settings.radii = Some(radii(range, 0.05).map(|radius| radius * spacing).collect());
        PairCorrelation::new(&points, &settings, progress)
    };
    let mut add = |subject: Subject, curve: &Curve, weight: f64| {
        let sums = sums.entry(subject).or_default();
        sums.resize(sums.len().max(curve.value.len()), [0.0; 2]);
        for (sum, value) in sums.iter_mut().zip(&curve.value) {
            *sum = [sum[0] + weight, sum[1] + weight * value];
        }
    };
    let grouped =
        Classes::new((0..=fitted.max(1)).map(|g| g.to_string()).collect(), labels.to_vec())?;
    let found = correlate(&example.clone().with_classes(grouped)?, spacing, options.range)?;
    add(Subject::All, &found.all, count);
    let members = |group: usize| {
        (0..labels.len() as u32).filter(move |&i| labels[i as usize] as usize == group)
    };
    let sizes: Vec<f64> = (0..fitted).map(|group| members(group).count() as f64).collect();
    for pair in &found.classes {
        let [a, b] = pair.classes.each_ref().map(|name| name.parse().unwrap_or(fitted));
        if a.max(b) < fitted {
            add(Subject::Between(a, b), &pair.curve, sizes[a] * sizes[b] / count);
        }
    }
    for (group, &size) in sizes.iter().enumerate().filter(|(_, size)| **size >= MIN_CLASS as f64) {
        let alone = example.select(&Vec::from_iter(members(group)));
        let own_spacing = spacing * side_of(domain.dimensions(), count / size);
        if shortest > own_spacing {
            let found = correlate(&alone, own_spacing, options.range.min(CLASS_RANGE))?;
            add(Subject::Alone(group), &found.all, size);
        }
    }
    Ok(())
}
