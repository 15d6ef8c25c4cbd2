//! What darts need to know of a box, a sphere or a mesh.

use super::ground::{Form, Ground};
use crate::Boundary;
use crate::domain::vector3::{Vector3, add, add_scaled, cross, dot, normalized, scale, sub};
use crate::geometry::{Place, Simplex, Surface, SurfaceDensity};
use crate::job::Random;
use crate::optimize::darts::{COMPASS, Field, Line, follow};

/// The wall of a box is hemmed along so many lines for each radius.
const LINES_PER_RADIUS: f64 = 8.0;

/// An edge at which a surface is less straight than this cosine may be open.
const OPEN: f64 = -0.999;

impl Field for Ground {
    fn dimensions(&self) -> usize {
        self.frame.domain().dimensions()
    }

    fn sides(&self) -> Vector3 {
        self.frame.size()
    }

    fn period(&self) -> Vector3 {
        self.period
    }

    fn extent(&self) -> f64 {
        self.frame.measure()
    }

    fn anywhere(&self, random: &mut Random) -> Place {
        self.random_place(random)
    }

    fn for_each_part(&self, _: f64, visit: &mut dyn FnMut(Simplex, u32) -> bool) {
        _ = match &self.form {
            Form::Mesh(surface) => {
                (0..surface.len()).all(|facet| visit(surface.triangle(facet), facet as u32))
            }
            Form::Box(_) | Form::Sphere { .. } => self.parts.iter().all(|&part| visit(part, 0)),
        };
    }

    fn lifted(&self, at: Vector3) -> Vector3 {
        self.settle(at)
    }

    fn is_plain(&self) -> bool {
        self.density.is_none()
    }

    fn weight(&self, place: Place) -> f64 {
        match (&self.form, &self.density) {
            (Form::Mesh(surface), Some(density)) => density.weight(surface, place),
            _ => 1.0,
        }
    }

    fn peak(&self) -> f64 {
        self.density.as_ref().map_or(1.0, SurfaceDensity::peak)
    }

    fn permits(&self, _: Place) -> bool {
        true
    }

    fn has_border_near(&self, place: Place, distance: f64) -> bool {
        match &self.form {
            Form::Box(Boundary::Bounded) => {
                place.at.iter().zip(self.sides()).any(|(&at, side)| at.min(side - at) < distance)
            }
            Form::Mesh(surface) => {
                let [across, along] = surface.tangents(place).map(|way| scale(way, distance));
                let step = |[x, y]: [f64; 2]| add_scaled(scale(across, x), y, along);
                COMPASS.into_iter().any(|way| surface.leads_off(place, step(way)))
            }
            Form::Box(_) | Form::Sphere { .. } => false,
        }
    }

    fn for_each_line(&self, radius: f64, visit: &mut dyn FnMut(Line) -> bool) {
        match &self.form {
            Form::Box(Boundary::Bounded) => _ = scan_walls(self.sides(), radius, visit),
            Form::Mesh(surface) => follow(&open_edges(surface, radius), visit),
            Form::Box(_) | Form::Sphere { .. } => {}
        }
    }

    fn stepped(&self, place: Place, step: Vector3) -> Option<Place> {
        if let Form::Mesh(surface) = &self.form {
            let (end, slides) = surface.walk_and_slide(place, step, &mut [0.0; 3]);
            return (slides == 0).then(|| self.exact(end));
        }
        let at = add(place.at, step);
        let is_inside = at.iter().zip(self.sides()).all(|(at, side)| (0.0..side).contains(at));
        is_inside.then_some(Place { at, ..place })
    }
}

/// Calls `visit` with lines that lie side by side on each wall of a box, until that returns false.
fn scan_walls(sides: Vector3, radius: f64, visit: &mut dyn FnMut(Line) -> bool) -> bool {
    (0..6).all(|wall: usize| {
        let unit = |axis: usize| [0, 1, 2].map(|own| f64::from(own == axis));
        let [across, along, next] = [0, 1, 2].map(|turn| (wall + turn) % 3);
        let (corner, sign) = if wall < 3 { (0.0, 1.0) } else { (sides[across], -1.0) };
        let lines = (LINES_PER_RADIUS * sides[next] / radius).ceil();
        (0..lines as u64).all(|line| {
            let height = (line as f64 + 0.5) / lines * sides[next];
            let from = add_scaled(scale(unit(across), corner), height, unit(next));
            visit(Line {
                ends: [from, add_scaled(from, sides[along], unit(along))],
                facet: 0,
                inward: scale(unit(across), sign),
                ahead: normalized(add_scaled(unit(next), 0.5, unit(along))),
            })
        })
    })
}

/// The edges beyond which `surface` does not go on, each with the surface on its left.
fn open_edges(surface: &Surface, radius: f64) -> Vec<Line> {
    let lines = surface.rims(OPEN).into_iter().map(|rim| {
        let [a, b] = rim.ends;
        let is_left = dot(cross(rim.normal, sub(b, a)), rim.inward) > 0.0;
        Line::edge(if is_left { [a, b] } else { [b, a] }, rim.inward, rim.facet)
    });
    let step = 0.25 * radius;
    lines
        .filter(|line| surface.leads_off(line.place(0.5, 0.0), scale(line.inward, -step)))
        .collect()
}
