//! Checks and gathers the points that the parsers find, and settles their window.

use std::collections::HashMap;

use crate::domain::Number;
use crate::limits::MAX_POINTS;
use crate::{Classes, Error, PointSet, Progress, Result, Window};

#[derive(Default)]
struct Set {
    xy: Vec<[f64; 2]>,
    z: Vec<f64>,
    classes: Vec<u32>,
}

pub(super) struct Collector {
    window: Option<Window>,
    widen: bool,
    finished: Vec<Set>,
    current: Set,
    count: usize,
    class_names: Vec<String>,
    class_of_name: HashMap<String, u32>,
}

impl Collector {
    pub(super) fn new(window: Option<Window>, widen: bool) -> Self {
        Self {
            widen,
            window,
            finished: Vec::new(),
            current: Set::default(),
            count: 0,
            class_names: Vec::new(),
            class_of_name: HashMap::new(),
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
        if let Some(window) = self.window.filter(|window| !window.covers(xy)) {
            let [x, y] = xy.map(Number);
            return Err(format!("({x}, {y}) is outside the window {window}; give a larger one"));
        }
        if self.count == MAX_POINTS {
            return Err(format!("there are more points than the limit of {MAX_POINTS} (2^24)"));
        }
        self.count += 1;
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

    /// The number of points so far, in all sets.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Ends the current set, unless it is empty.
    pub(super) fn end_set(&mut self) {
        if !self.current.xy.is_empty() {
            self.finished.push(std::mem::take(&mut self.current));
        }
    }

    pub(super) fn finish(mut self, name: &str, progress: &dyn Progress) -> Result<Vec<PointSet>> {
        self.end_set();
        if self.finished.is_empty() {
            return Err(Error::input(name, "holds no points"));
        }
        // Each set gets a copy of the names, which must not outgrow the points themselves.
        if self.finished.len().saturating_mul(self.class_names.len()) > MAX_POINTS {
            return Err(Error::input(name, "has too many sets and classes; split it"));
        }
        let window = self.window.map_or_else(|| self.assume_window(name, progress), Ok)?;
        let build = |set: Set| {
            let mut points = PointSet::new(window, set.xy)?;
            if !set.z.is_empty() {
                points = points.with_z(set.z)?;
            }
            if !set.classes.is_empty() {
                points =
                    points.with_classes(Classes::new(self.class_names.clone(), set.classes)?)?;
            }
            Ok(points)
        };
        self.finished.into_iter().map(build).collect()
    }

    fn assume_window(&self, name: &str, progress: &dyn Progress) -> Result<Window> {
        let (mut min, mut max) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for point in self.finished.iter().flat_map(|set| &set.xy) {
            min = [min[0].min(point[0]), min[1].min(point[1])];
            max = [max[0].max(point[0]), max[1].max(point[1])];
        }
        if Window::UNIT.covers(min) && Window::UNIT.covers(max) {
            return Ok(Window::UNIT);
        }
        if self.widen {
            let longer = (max[0] - min[0]).max(max[1] - min[1]);
            let margin = if longer > 0.0 { longer / 2.0 } else { 0.5 };
            for (low, high) in min.iter_mut().zip(&mut max).filter(|(low, high)| low == high) {
                (*low, *high) = (*low - margin, *high + margin);
            }
        }
        let window = Window::new(min, max).map_err(|_| {
            Error::input(name, "the bounding box of the points has no usable area; give --window")
        })?;
        progress.note(&format!(
            "{name}: the window is taken to be the bounding box {window}; --window sets another"
        ));
        Ok(window)
    }
}
