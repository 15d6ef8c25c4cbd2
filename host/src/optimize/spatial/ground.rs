//! The domains in space as the methods see them: a box, a sphere or a mesh, with its bounds moved to
//! the origin and measured in mean spacings.

use crate::domain::Frame;
use crate::domain::vector3::{
    NO_PERIOD, Vector3, add, add_scaled, cross, length, normalized, scale, sub, tangential,
};
use crate::geometry::{Place, Simplex, Surface, SurfaceDensity};
use crate::job::{Random, parallel};
use crate::optimize::control::Control;
use crate::{Boundary, DensityMap, Domain, PointSet, Result};

/// An octahedron's faces are halved so often to stand for a sphere.
const SPHERE_HALVINGS: u32 = 9;

pub(in crate::optimize) struct Ground {
    pub(super) frame: Frame,
    pub(super) form: Form,
    pub(super) period: Vector3,
    pub(super) density: Option<SurfaceDensity>,
    /// For a box or a sphere, the parts that make it up.
    pub(super) parts: Vec<Simplex>,
}

pub(super) enum Form {
    Box(Boundary),
    Sphere { radius: f64 },
    Mesh(Surface),
}

impl Ground {
    /// The ground of a job, in which the length `unit` is 1.
    pub(in crate::optimize) fn of_job(
        domain: &Domain,
        unit: f64,
        (boundary, image): (Boundary, Option<&DensityMap>),
        control: &Control<'_>,
    ) -> Result<Self> {
        Self::new(domain, unit, boundary, image, &|| control.is_due())
            .map_err(|error| control.explain(error, "joining the mesh's faces"))
    }

    fn new(
        domain: &Domain,
        unit: f64,
        boundary: Boundary,
        image: Option<&DensityMap>,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Self> {
        let frame = Frame::new(domain, unit);
        let (size, form) = (frame.size(), Form::Box(boundary));
        let mut ground = Self { frame, form, period: NO_PERIOD, density: None, parts: Vec::new() };
        if let Some(mesh) = domain.mesh() {
            let surface = Surface::new(mesh, unit, must_stop)?;
            ground.density = SurfaceDensity::new(&surface, image)?;
            ground.form = Form::Mesh(surface);
        } else if domain.radius().is_some() {
            let radius = 0.5 * size[0];
            ground.form = Form::Sphere { radius };
            let tip = |octant: u32, axis: usize| {
                let mut tip = [radius; 3];
                tip[axis] = 2.0 * radius * f64::from(octant >> axis & 1);
                tip
            };
            let face = |octant| Simplex::triangle([0, 1, 2].map(|axis| tip(octant, axis)));
            let halve = |parts: Vec<Simplex>, _| {
                parts.iter().flat_map(|part| part.halves(|at| ground.settle(at)).1).collect()
            };
            ground.parts = (0..SPHERE_HALVINGS).fold((0..8).map(face).collect(), halve);
        } else {
            // Kuhn's six tetrahedra: one for each way along the edges to the far corner.
            let path = |[first, second]: [usize; 2]| {
                let mut corners = [[0.0; 3], [0.0; 3], [0.0; 3], size];
                (corners[1][first], corners[2][first]) = (size[first], size[first]);
                corners[2][second] = size[second];
                Simplex::tetrahedron(corners)
            };
            ground.parts = [[0, 1], [0, 2], [1, 2], [1, 0], [2, 0], [2, 1]].map(path).into();
            ground.period = if boundary == Boundary::Torus { size } else { NO_PERIOD };
        }
        Ok(ground)
    }

    pub(super) fn is_solid(&self) -> bool {
        matches!(self.form, Form::Box(_))
    }

    /// Lifts a position in one of the parts onto a sphere.
    #[inline]
    pub(super) fn settle(&self, at: Vector3) -> Vector3 {
        let Form::Sphere { radius } = self.form else { return at };
        add_scaled([radius; 3], radius, normalized(sub(at, [radius; 3])))
    }

    /// The user's `point`, which is in the domain.
    pub(super) fn enter(&self, point: Vector3) -> Place {
        match &self.form {
            Form::Mesh(surface) => surface.place_on(surface.mesh.nearest(point)),
            Form::Box(_) | Form::Sphere { .. } => Place { at: self.frame.enter(point), facet: 0 },
        }
    }

    /// The face, on a mesh, and the user's point.
    pub(super) fn leave(&self, place: Place) -> (u32, Vector3) {
        if let Form::Mesh(surface) = &self.form {
            return surface.leave(place);
        }
        (0, self.frame.leave([0, 1, 2].map(|axis| place.at[axis] / self.frame.size()[axis])))
    }

    pub(in crate::optimize) fn enter_all(&self, given: Option<&PointSet>) -> Vec<Place> {
        let Some(given) = given.filter(|given| !given.is_empty()) else { return Vec::new() };
        // The first search sorts a mesh's faces, which the threads then share.
        self.enter(given.position(0));
        parallel::collect(given.len(), 256, |index| self.enter(given.position(index)))
    }

    /// The user's points, of which the first `fixed` are exactly the `given` ones.
    pub(in crate::optimize) fn leave_all(
        &self,
        places: &[Place],
        given: Option<&PointSet>,
        fixed: usize,
    ) -> Result<PointSet> {
        let left = parallel::collect(places.len(), 1024, |index| self.leave(places[index]));
        let (faces, mut positions): (Vec<u32>, Vec<Vector3>) = left.into_iter().unzip();
        if let Some(given) = given {
            (0..fixed).for_each(|index| positions[index] = given.position(index));
        }
        PointSet::in_space(self.frame.domain(), &positions, faces, given)
    }

    /// `place` where [`leave`](Self::leave) will put it, which on a walk it may be a hair away from.
    pub(super) fn exact(&self, place: Place) -> Place {
        if let Form::Mesh(surface) = &self.form {
            surface.place_on(surface.leave(place))
        } else {
            place
        }
    }

    /// A place that is as likely anywhere, whatever the density.
    pub(super) fn random_place(&self, random: &mut Random) -> Place {
        if let Form::Mesh(surface) = &self.form {
            return surface.place_on(surface.mesh.random_place(random));
        }
        let fractions = self.frame.domain().random_fractions(random);
        Place { at: [0, 1, 2].map(|axis| fractions[axis] * self.frame.size()[axis]), facet: 0 }
    }

    /// One place in each of `count` parts of equal mass.
    pub(super) fn strata(&self, count: usize, random: &mut Random) -> Vec<Place> {
        let mut places = Vec::with_capacity(count);
        match (&self.form, &self.density) {
            (Form::Mesh(surface), Some(density)) => return density.strata(surface, count, random),
            (Form::Mesh(surface), None) => {
                surface.for_each_stratum(count, random, &mut |place| places.push(place));
            }
            (Form::Box(_) | Form::Sphere { .. }, _) => {
                let measure = |part: &Simplex| match *part.corners() {
                    [a, b, c] => length(cross(sub(b, a), sub(c, a))),
                    _ => 1.0,
                };
                let (whole, mut due) = (self.parts.iter().map(measure).sum::<f64>(), 0.5);
                for part in &self.parts {
                    due += measure(part) / whole * count as f64;
                    let own = due as usize - places.len();
                    part.deal(own, random, &mut |at| {
                        places.push(Place { at: self.settle(at), facet: 0 })
                    });
                }
            }
        }
        places
    }

    /// The normal of a surface, and zero in a box.
    #[inline(always)]
    pub(super) fn normal(&self, place: Place) -> Vector3 {
        match &self.form {
            Form::Box(_) => [0.0; 3],
            Form::Sphere { radius } => scale(sub(place.at, [*radius; 3]), radius.recip()),
            Form::Mesh(surface) => surface.normal(place),
        }
    }

    /// The connected piece that `place` is on.
    pub(super) fn piece(&self, place: Place) -> u32 {
        if let Form::Mesh(surface) = &self.form { surface.piece(place) } else { 0 }
    }

    /// The local spacings in one mean spacing.
    pub(super) fn scale(&self, place: Place) -> f64 {
        match (&self.form, &self.density) {
            (Form::Mesh(surface), Some(density)) => density.scale(surface, place),
            _ => 1.0,
        }
    }

    /// Takes `step` from `place`, unless that ends where the density is 0. `velocity` turns with it.
    #[inline(always)]
    pub(super) fn moved(&self, place: Place, step: Vector3, velocity: &mut Vector3) -> Place {
        let mut at = add(place.at, step);
        match &self.form {
            Form::Mesh(surface) => {
                let end = surface.walk(place, step, velocity);
                if self.density.as_ref().is_some_and(|density| density.at(surface, end) == 0.0) {
                    *velocity = [0.0; 3];
                    return place;
                }
                return end;
            }
            Form::Sphere { .. } => at = self.settle(at),
            Form::Box(boundary) => {
                for (axis, side) in self.frame.size().into_iter().enumerate() {
                    if (0.0..side).contains(&at[axis]) {
                    } else if *boundary == Boundary::Torus {
                        at[axis] = at[axis].rem_euclid(side);
                    } else {
                        (at[axis], velocity[axis]) = (at[axis].clamp(0.0, side), 0.0);
                    }
                }
            }
        }
        Place { at, facet: 0 }
    }

    /// The place at `distance` from `place`, in a random direction.
    pub(super) fn wander(&self, place: Place, distance: f64, random: &mut Random) -> Place {
        let way = [random.unit() - 0.5, random.unit() - 0.5, random.unit() - 0.5];
        let step = scale(normalized(tangential(way, self.normal(place))), distance);
        self.moved(place, step, &mut [0.0; 3])
    }
}
