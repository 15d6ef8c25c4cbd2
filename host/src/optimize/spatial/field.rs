//! What darts need to know of a box, a sphere or a mesh.

use super::ground::{Form, Ground};
use crate::Boundary;
use crate::domain::vector3::{Vector3, add_scaled, cross, dot, scale, sub};
use crate::geometry::{Place, Simplex, Surface, SurfaceDensity};
use crate::job::Random;
use crate::optimize::darts::{COMPASS, Field, Line};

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

    /// No row of darts covers the wall of a box without crowding it.
    fn lines(&self, radius: f64) -> Vec<Line> {
        if let Form::Mesh(surface) = &self.form { open_edges(surface, radius) } else { Vec::new() }
    }

    fn stepped(&self, place: Place, step: Vector3) -> Option<Place> {
        let Form::Mesh(surface) = &self.form else { return None };
        let (end, slides) = surface.walk_and_slide(place, step, &mut [0.0; 3]);
        (slides == 0).then(|| self.exact(end))
    }
}

/// The edges beyond which `surface` does not go on, each with the surface on its left.
fn open_edges(surface: &Surface, radius: f64) -> Vec<Line> {
    let lines = surface.rims(OPEN).into_iter().map(|rim| {
        let [a, b] = rim.ends;
        let is_left = dot(cross(rim.normal, sub(b, a)), rim.inward) > 0.0;
        Line { ends: if is_left { [a, b] } else { [b, a] }, inward: rim.inward, facet: rim.facet }
    });
    let step = 0.25 * radius;
    lines
        .filter(|line| surface.leads_off(line.place(0.5, 0.0), scale(line.inward, -step)))
        .collect()
}
