//! What a result must reach, and the verdict on it.

use std::time::Duration;

use super::control::Control;
use super::workspace::Workspace;
use super::{Method, OptimizeOptions};
use crate::error::counted;
use crate::geometry::Triangulation;
use crate::job::Deadline;
use crate::{PointSet, Shortfall, Stop};

/// How long a job that was stopped may take to measure its result.
const GRACE: Duration = Duration::from_millis(200);

/// Radii in hexagonal spacings, and the relative standard deviation of the cells' areas.
#[derive(Clone, Copy, Debug)]
pub(super) struct Targets {
    pub(super) conflict_radius: Option<f64>,
    pub(super) coverage_radius: Option<f64>,
    pub(super) capacity: Option<f64>,
}

/// The same measures of a result, as far as they were taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Reached {
    pub(super) conflict_radius: Option<f64>,
    pub(super) coverage_radius: Option<f64>,
    pub(super) capacity: Option<f64>,
}

impl Targets {
    pub(super) fn of(options: &OptimizeOptions<'_>) -> Self {
        let default = |value| Some(value).filter(|_| options.method == Method::PushPull);
        Self {
            conflict_radius: options.conflict_radius.or(default(0.85)),
            coverage_radius: options.coverage_radius.or(default(0.67)),
            capacity: options.capacity.or(default(0.0386)),
        }
    }

    /// Measures the very points that a job in the plane returns.
    pub(super) fn measure(
        &self,
        points: &PointSet,
        space: &Workspace<'_>,
        fixed: usize,
        control: &Control<'_>,
    ) -> Reached {
        let (points, mut reached) = (points.in_plane(), Reached::default());
        let count = points.len() as f64;
        let spacing = points.domain().hexagonal_spacing(points.len() as u64);
        // A job that was stopped says what it reached only if that is quickly measured.
        let grace = Deadline::after(control.stop().map(|_| GRACE));
        let mesh = Triangulation::until(points.xy(), points.window(), space.boundary, &|| {
            grace.has_passed()
        });
        let distances = mesh.iter().flat_map(Triangulation::nearest_distances);
        reached.conflict_radius =
            Some(distances.skip(fixed).fold(f64::INFINITY, f64::min) / spacing);
        let has_cells =
            self.coverage_radius.is_some() && !points.is_empty() && space.mass.is_none();
        if let Some(mesh) = mesh.filter(|_| has_cells) {
            let mean_area = points.window().area() / count;
            let cells = mesh.map_cells(|_, cell| (cell.radius(), cell.area() / mean_area - 1.0));
            let radius = cells.iter().map(|cell| cell.0).fold(0.0, f64::max);
            let variance = cells.iter().map(|cell| cell.1 * cell.1).sum::<f64>() / count;
            (reached.coverage_radius, reached.capacity) =
                (Some(radius / spacing), Some(variance.sqrt()));
        }
        reached
    }

    /// Why a job that made `count` points fell short, and what it reached.
    pub(super) fn shortfall(
        &self,
        count: usize,
        measure: &dyn Fn() -> Reached,
        control: &Control<'_>,
    ) -> Option<Shortfall> {
        if control.stop().is_none() && self.conflict_radius.is_none() {
            return None;
        }
        let (measured, mut reached, mut missed) = (measure(), Vec::new(), false);
        for (name, value, target, sign) in [
            ("conflict radius", measured.conflict_radius, self.conflict_radius, 1.0),
            ("coverage radius", measured.coverage_radius, self.coverage_radius, -1.0),
            ("capacity deviation", measured.capacity, self.capacity, -1.0),
        ] {
            let Some(value) = value.filter(|value| value.is_finite()) else { continue };
            let miss = target.filter(|target| sign * value < sign * target);
            missed |= miss.is_some();
            // Rounded away from the target, so that a near miss does not read as a hit.
            let shown = sign * (sign * value * 1e4).floor() / 1e4;
            let target = miss.map(|target| format!(" (target {target})")).unwrap_or_default();
            reached.push(format!("{name} {shown:.4}{target}"));
        }
        let reason = control.stop().or(missed.then_some(Stop::Missed))?;
        let effort = match control.iterations() {
            0 => format!("with {}", counted(count, "point")),
            iterations => format!("after {}", counted(iterations as usize, "iteration")),
        };
        let lead = if reached.is_empty() { "" } else { "; the best result reached " };
        Some(Shortfall {
            reason,
            message: format!("{reason} {effort}{lead}{}", reached.join(", ")),
        })
    }
}
