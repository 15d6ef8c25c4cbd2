//! Checks and gathers the points that the parsers find.

use std::collections::HashMap;

use super::legend::Legend;
use super::{Fence, ReadOptions, window};
use crate::domain::Number;
use crate::error::counted;
use crate::limits::MAX_POINTS;
use crate::points::unused_name;
use crate::{Classes, ColumnValues, Error, PointSet, Progress, Result, Window};

/// The class of a point whose cell is empty.
const UNCLASSIFIED: &str = "unclassified";

/// Cancelling is looked for after so many points.
const POINTS_PER_LOOK: usize = 1 << 12;

#[derive(Default)]
struct Set {
    xy: Vec<[f64; 2]>,
    z: Vec<f64>,
    classes: Vec<u32>,
    /// The kept columns, each as far as its last value.
    kept: Vec<ColumnValues>,
}

pub(super) struct Collector<'a> {
    window: Option<Window>,
    widen: bool,
    fence: Option<Fence<'a>>,
    pub(super) legend: Legend,
    progress: &'a dyn Progress,
    finished: Vec<Set>,
    current: Set,
    /// Where each named set is in `finished`, and which of those is out as the current one.
    set_of_name: HashMap<String, usize>,
    chosen: Option<usize>,
    count: usize,
    unclassified: usize,
    class_names: Vec<String>,
    class_of_name: HashMap<String, u32>,
    kept_names: Vec<String>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(
        options: &ReadOptions,
        fence: Option<Fence<'a>>,
        progress: &'a dyn Progress,
    ) -> Self {
        Self {
            window: options.window,
            widen: options.widen_window,
            fence,
            legend: Legend::default(),
            progress,
            finished: Vec::new(),
            current: Set::default(),
            set_of_name: HashMap::new(),
            chosen: None,
            count: 0,
            unclassified: 0,
            class_names: Vec::new(),
            class_of_name: HashMap::new(),
            kept_names: Vec::new(),
        }
    }

    /// Adds a point, or says why not. The caller knows the place.
    #[inline]
    pub(super) fn push(
        &mut self,
        xy: [f64; 2],
        z: Option<f64>,
        class: Option<&str>,
    ) -> Result<(), String> {
        if let Some(value) = xy.iter().chain(&z).find(|value| !value.is_finite()) {
            return Err(format!(
                "the coordinate {value} is not finite; correct or remove the point"
            ));
        }
        self.fence.map_or(Ok(()), |fence| fence(xy))?;
        if let Some(window) = self.window.filter(|window| !window.covers(xy)) {
            let [x, y] = xy.map(Number);
            return Err(format!("({x}, {y}) is outside the window {window}; give a larger one"));
        }
        self.count += 1;
        let looks = self.count.is_multiple_of(POINTS_PER_LOOK);
        if self.is_over_limit() || (looks && self.progress.is_cancelled()) {
            // The reader tells these two apart from a fault in the point.
            return Err("reading ends here".into());
        }
        self.current.xy.push(xy);
        self.current.z.extend(z);
        if let Some(name) = class {
            let index = self.class_of_name.get(name).copied().unwrap_or_else(|| {
                let index = self.class_names.len() as u32;
                self.class_names.push(name.to_owned());
                self.class_of_name.insert(name.to_owned(), index);
                index
            });
            self.current.classes.push(index);
        }
        Ok(())
    }

    /// The class for a point that has none.
    pub(super) fn no_class(&mut self) -> &'static str {
        self.unclassified += 1;
        UNCLASSIFIED
    }

    /// Announces a column to keep, and returns its number for [`keep_text`](Self::keep_text) or
    /// [`keep_number`](Self::keep_number).
    pub(super) fn add_column(&mut self, name: &str) -> usize {
        let name = unused_name(name, |name| self.kept_names.iter().any(|taken| taken == name));
        self.kept_names.push(name);
        self.kept_names.len() - 1
    }

    /// The values of a kept column, with those of all points but the last. It starts as `empty`.
    fn kept(&mut self, column: usize, empty: &ColumnValues) -> &mut ColumnValues {
        let Set { xy, kept, .. } = &mut self.current;
        kept.resize(kept.len().max(column + 1), empty.clone());
        kept[column].pad(xy.len() - 1);
        &mut kept[column]
    }

    /// Gives the last point its text in a kept column. A file has either text or numbers.
    pub(super) fn keep_text(&mut self, column: usize, value: String) {
        if let ColumnValues::Text(text) = self.kept(column, &ColumnValues::Text(Vec::new())) {
            text.push(value);
        }
    }

    /// Gives the last point its number in a kept column.
    pub(super) fn keep_number(&mut self, column: usize, value: f64) {
        if let ColumnValues::Numbers(all) = self.kept(column, &ColumnValues::Numbers(Vec::new())) {
            all.push(value);
        }
    }

    pub(super) fn is_over_limit(&self) -> bool {
        self.count > MAX_POINTS
    }

    /// The number of points so far, in all sets.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Sends the next points to the set called `name`, which need not be a new one.
    pub(super) fn choose_set(&mut self, name: &str) -> Result<(), String> {
        if name.is_empty() {
            return Err("the cell that names its set is empty; correct or remove the point".into());
        }
        self.end_set();
        let index = self.set_of_name.get(name).copied().unwrap_or_else(|| {
            self.set_of_name.insert(name.to_owned(), self.finished.len());
            self.finished.push(Set::default());
            self.finished.len() - 1
        });
        self.current = std::mem::take(&mut self.finished[index]);
        self.chosen = Some(index);
        Ok(())
    }

    /// Ends the current set, unless it is empty.
    pub(super) fn end_set(&mut self) {
        if let Some(index) = self.chosen.take() {
            self.finished[index] = std::mem::take(&mut self.current);
        } else if !self.current.xy.is_empty() {
            self.finished.push(std::mem::take(&mut self.current));
        }
    }

    pub(super) fn finish(mut self, name: &str) -> Result<Vec<PointSet>> {
        self.end_set();
        if self.finished.is_empty() {
            return Err(Error::input(name, "holds no points"));
        }
        // Each set gets a copy of the names, which must not outgrow the points themselves.
        if self.finished.len().saturating_mul(self.class_names.len()) > MAX_POINTS {
            return Err(Error::input(name, "has too many sets and classes; split it"));
        }
        if self.unclassified > 0 {
            let points = counted(self.unclassified, "point");
            self.progress
                .note(&format!("{name}: the class {UNCLASSIFIED} is given to {points} with none"));
        }
        let sets: Vec<_> = self.finished.iter().map(|set| &set.xy[..]).collect();
        let assumed = || window::assume(&sets, self.widen, name, self.progress);
        let window = self.window.map_or_else(assumed, Ok)?;
        let build = |set: Set| {
            let mut points = PointSet::new(window, set.xy)?;
            if !set.z.is_empty() {
                points = points.with_z(set.z)?;
            }
            if !set.classes.is_empty() {
                points =
                    points.with_classes(Classes::new(self.class_names.clone(), set.classes)?)?;
            }
            for (name, mut values) in self.kept_names.iter().zip(set.kept) {
                values.pad(points.len());
                points = points.with_column(name, values)?;
            }
            Ok(points)
        };
        self.finished.into_iter().map(build).collect()
    }
}
