//! A mesh as a surface that points can walk on: its faces joined wherever their edges meet.

use super::simplex::Simplex;
use crate::domain::vector3::{
    Vector3, add, add_scaled, cross, dot, length, normalized, scale, sub,
};
use crate::job::{Random, memory, parallel};
use crate::{Error, Mesh, Result};

/// Vertices are one if they agree in so many bits of each coordinate.
const WELD_BITS: u32 = 21;

/// A step ends after so many edges, and after so many open ones, which it has slid along.
const MAX_CROSSINGS: u32 = 512;
const MAX_SLIDES: u32 = 3;

/// Among so many faces at one edge, each is joined to the one that goes on straightest.
const MAX_FAN: usize = 16;

/// A step that ends this share of its length from the mesh is still on it.
const CRACK: f64 = 0.05;

const OPEN: u32 = u32::MAX;

/// A position in a job's units, and on a mesh the facet that it is on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    pub(crate) at: Vector3,
    pub(crate) facet: u32,
}

/// A face that has an area. Edge k lies opposite corner k.
struct Facet {
    first_corner: Vector3,
    /// Of the barycentric coordinates of the second and the third corner.
    gradients: [Vector3; 2],
    /// It points to the same side throughout a piece, whichever way the faces are wound.
    normal: Vector3,
    /// For each edge, four times the facet beyond it plus its number there, or [`OPEN`].
    across: [u32; 3],
    piece: u32,
}

impl Facet {
    /// By how much `step` changes the barycentric coordinates.
    #[inline(always)]
    fn rates(&self, step: Vector3) -> [f64; 3] {
        let (u, v) = (dot(self.gradients[0], step), dot(self.gradients[1], step));
        [-u - v, u, v]
    }

    /// The unit vector from an edge into the facet.
    #[inline]
    fn inward(&self, edge: usize) -> Vector3 {
        let [u, v] = self.gradients;
        normalized([scale(add(u, v), -1.0), u, v][edge])
    }
}

/// An edge at which a facet ends, or the surface turns.
pub(crate) struct Rim {
    pub(crate) facet: u32,
    pub(crate) ends: [Vector3; 2],
    pub(crate) inward: Vector3,
    pub(crate) normal: Vector3,
    /// The cosine of the turn, which is -1 at an open edge.
    pub(crate) straightness: f64,
}

/// Positions run from the lower corner of the mesh's bounds, in a job's unit of length.
pub(crate) struct Surface {
    pub(crate) mesh: Mesh,
    unit: f64,
    /// Neighbours in space are mostly neighbours here.
    facets: Vec<Facet>,
    /// The face of each facet, and the facet of each face.
    faces: Vec<u32>,
    facet_of: Vec<u32>,
}

impl Surface {
    /// Fails with [`Error::Cancelled`] once `must_stop` says so.
    pub(crate) fn new(mesh: &Mesh, unit: f64, must_stop: &dyn Fn() -> bool) -> Result<Self> {
        let go_on = || if must_stop() { Err(Error::Cancelled) } else { Ok(()) };
        let faces = mesh.faces_in_order(2);
        let mut facet_of = vec![0; mesh.triangles().len()];
        faces.iter().zip(0..).for_each(|(&face, facet)| facet_of[face as usize] = facet);
        let facets = memory::reserved(faces.len(), "the mesh's faces")?;
        let mut surface = Self { mesh: mesh.clone(), unit, facets, faces, facet_of };
        go_on()?;
        for &face in &surface.faces {
            let [a, b, c] = mesh.corners(face);
            let [first, second] = [b, c].map(|corner| scale(sub(corner, a), unit.recip()));
            let twice = cross(first, second);
            let normal = normalized(twice);
            let gradients = [cross(second, normal), cross(normal, first)]
                .map(|gradient| scale(gradient, length(twice).recip()));
            let (first_corner, across) = (surface.enter(a), [OPEN; 3]);
            surface.facets.push(Facet { first_corner, gradients, normal, across, piece: OPEN });
        }
        go_on()?;
        let welded = surface.weld();
        go_on()?;
        let ends = |link: u32| {
            let corners = mesh.triangles()[surface.faces[link as usize / 4] as usize];
            [1, 2].map(|next| welded[corners[(link as usize % 4 + next) % 3] as usize])
        };
        let edge = |link: u32| {
            let [a, b] = ends(link);
            (a != b).then_some((u64::from(a.min(b)) << 32 | u64::from(a.max(b)), link))
        };
        let links = (0..4 * surface.faces.len() as u32).filter(|link| link % 4 < 3);
        let mut edges = Vec::from_iter(links.filter_map(edge));
        parallel::sort(&mut edges);
        go_on()?;
        let agree = |a: u32, b: u32| ends(a) != ends(b);
        join(&mut surface.facets, &edges, &agree);
        go_on()?;
        label_pieces(&mut surface.facets, &agree);
        Ok(surface)
    }

    /// For each vertex, the first at the same place.
    fn weld(&self) -> Vec<u32> {
        let (low, steps) = (self.mesh.bounds()[0], f64::from((1u32 << WELD_BITS) - 1));
        let per_unit = steps / self.mesh.diagonal();
        let key = |&vertex: &Vector3| {
            let lines = sub(vertex, low).map(|at| (at * per_unit + 0.5).min(steps) as u64);
            lines.into_iter().fold(0, |key, line| key << WELD_BITS | line)
        };
        let mut keyed = Vec::from_iter(self.mesh.vertices().iter().map(key).zip(0..));
        parallel::sort(&mut keyed);
        let mut welded = vec![0; keyed.len()];
        for same in keyed.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, vertex)| welded[vertex as usize] = same[0].1);
        }
        welded
    }

    pub(crate) fn len(&self) -> usize {
        self.facets.len()
    }

    fn enter(&self, point: Vector3) -> Vector3 {
        scale(sub(point, self.mesh.bounds()[0]), self.unit.recip())
    }

    /// The user's `point`, which is on `face`.
    pub(crate) fn place_on(&self, (face, point): (u32, Vector3)) -> Place {
        Place { at: self.enter(point), facet: self.facet_of[face as usize] }
    }

    /// The place nearest to the position `at`.
    pub(crate) fn nearest(&self, at: Vector3) -> Place {
        self.place_on(self.mesh.nearest(add_scaled(self.mesh.bounds()[0], self.unit, at)))
    }

    /// The face of `place`, and its barycentric coordinates there.
    pub(crate) fn on_face(&self, place: Place) -> (u32, [f64; 3]) {
        let face = self.faces[place.facet as usize];
        let point = add_scaled(self.mesh.bounds()[0], self.unit, place.at);
        (face, self.mesh.barycentric(face, point))
    }

    /// The face of `place`, and the user's point.
    pub(crate) fn leave(&self, place: Place) -> (u32, Vector3) {
        let (face, weights) = self.on_face(place);
        (face, self.mesh.position(face, weights))
    }

    pub(crate) fn triangle(&self, facet: usize) -> Simplex {
        Simplex::triangle(self.mesh.corners(self.faces[facet]).map(|corner| self.enter(corner)))
    }

    #[inline(always)]
    pub(crate) fn normal(&self, place: Place) -> Vector3 {
        self.facets[place.facet as usize].normal
    }

    /// The number of the connected piece that `place` is on.
    pub(crate) fn piece(&self, place: Place) -> u32 {
        self.facets[place.facet as usize].piece
    }

    /// Takes `step`, which lies in the facet, in a line that is straight if the faces are unfolded.
    /// `carried` turns with it. At an open edge both lose the part that points out.
    #[inline]
    pub(crate) fn walk(&self, place: Place, step: Vector3, carried: &mut Vector3) -> Place {
        self.walk_and_slide(place, step, carried).0
    }

    /// Whether `step` leads over an open edge and off the mesh, which it does not at a mere crack.
    pub(crate) fn leads_off(&self, place: Place, step: Vector3) -> bool {
        let end = add(place.at, step);
        self.walk_and_slide(place, step, &mut [0.0; 3]).1 > 0
            && length(sub(self.nearest(end).at, end)) > CRACK * length(step)
    }

    /// Where a [`walk`](Self::walk) ends, and how many open edges it met.
    #[inline]
    pub(crate) fn walk_and_slide(
        &self,
        mut place: Place,
        mut step: Vector3,
        carried: &mut Vector3,
    ) -> (Place, u32) {
        let (mut behind, mut slides) = (3, 0);
        for _ in 0..MAX_CROSSINGS {
            let facet = &self.facets[place.facet as usize];
            let (mut weights, rates) =
                (facet.rates(sub(place.at, facet.first_corner)), facet.rates(step));
            weights[0] += 1.0;
            // Most steps stay in their facet, which one branch tells.
            let stays = |edge: usize| weights[edge] + rates[edge] >= 0.0;
            if stays(0) & stays(1) & stays(2) {
                place.at = add(place.at, step);
                break;
            }
            let (mut share, mut exit) = (1.0, 3);
            for edge in 0..3 {
                if weights[edge] + rates[edge] * share < 0.0 && rates[edge] < 0.0 && edge != behind
                {
                    (share, exit) = (weights[edge].max(0.0) / -rates[edge], edge);
                }
            }
            place.at = add_scaled(place.at, share, step);
            if exit == 3 || slides == MAX_SLIDES {
                break;
            }
            let (inward, link) = (facet.inward(exit), facet.across[exit]);
            let turn = if link == OPEN {
                (behind, slides) = (exit, slides + 1);
                inward
            } else {
                (place.facet, behind) = (link / 4, link as usize % 4);
                add(inward, self.facets[place.facet as usize].inward(behind))
            };
            step = scale(add_scaled(step, -dot(step, inward), turn), 1.0 - share);
            *carried = add_scaled(*carried, -dot(*carried, inward), turn);
        }
        (place, slides)
    }

    /// Two unit vectors along the surface at `place`, at right angles.
    pub(crate) fn tangents(&self, place: Place) -> [Vector3; 2] {
        let normal = self.normal(place);
        let axis = if normal[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
        let across = normalized(cross(normal, axis));
        [across, cross(normal, across)]
    }

    /// The edges of each facet at which the surface is less straight than this cosine.
    pub(crate) fn rims(&self, straightest: f64) -> Vec<Rim> {
        let mut rims = Vec::new();
        for (index, facet) in self.facets.iter().enumerate() {
            for (edge, link) in facet.across.into_iter().enumerate() {
                let beyond = self.facets.get(link as usize / 4).filter(|_| link != OPEN);
                let straightness = beyond.map_or(-1.0, |other| dot(other.normal, facet.normal));
                if straightness < straightest {
                    let triangle = self.triangle(index);
                    let ends = [1, 2].map(|next| triangle.corners()[(edge + next) % 3]);
                    let (inward, normal) = (facet.inward(edge), facet.normal);
                    rims.push(Rim { facet: index as u32, ends, inward, normal, straightness });
                }
            }
        }
        rims
    }

    /// Calls `visit` with a random place in each of `count` parts of equal area. Each piece gets its
    /// share to within one.
    pub(crate) fn for_each_stratum(
        &self,
        count: usize,
        random: &mut Random,
        visit: &mut dyn FnMut(Place),
    ) {
        let mut order = Vec::from_iter(self.facets.iter().map(|facet| facet.piece.into()).zip(0..));
        parallel::sort(&mut order);
        let area = |&(_, facet): &(u64, u32)| self.mesh.face_area(self.faces[facet as usize]);
        let (pieces, mut due, mut dealt) = (order[order.len() - 1].0, 0.0, 0);
        for piece in order.chunk_by(|a, b| a.0 == b.0) {
            let whole: f64 = piece.iter().map(area).sum();
            due += whole / self.mesh.area() * count as f64;
            let own =
                if piece[0].0 == pieces { count } else { count.min(due.round() as usize) } - dealt;
            let (mut covered, mut taken, mut next) = (0.0, 0, random.unit());
            for (number, entry) in piece.iter().enumerate() {
                covered += area(entry) / whole * own as f64;
                let (before, facet) = (taken, entry.1);
                while taken < own && (next < covered || number + 1 == piece.len()) {
                    taken += 1;
                    next = taken as f64 + random.unit();
                }
                if taken > before {
                    let triangle = self.triangle(facet as usize);
                    triangle.deal(taken - before, random, &mut |at| visit(Place { at, facet }));
                }
            }
            dealt += own;
        }
    }
}

/// Joins facets in pairs at `edges`, which are sorted by their ends. Two `agree` if they run
/// through their edge in opposite directions, as faces do that are wound alike.
fn join(facets: &mut [Facet], edges: &[(u64, u32)], agree: &dyn Fn(u32, u32) -> bool) {
    let part = |link: u32| (link as usize / 4, link as usize % 4);
    for fan in edges.chunk_by(|a, b| a.0 == b.0).flat_map(|fan| fan.chunks(MAX_FAN)) {
        for (first, &(_, link)) in fan.iter().enumerate() {
            let (facet, edge) = part(link);
            let is_open = |&link: &u32| facets[part(link).0].across[part(link).1] == OPEN;
            // A face that is drawn from both sides goes on as the side that is wound alike.
            let bend = |other: u32| {
                let fold =
                    dot(facets[facet].inward(edge), facets[part(other).0].inward(part(other).1));
                fold + if agree(link, other) { 0.0 } else { 0.1 }
            };
            let others = fan[first + 1..].iter().map(|other| other.1).filter(is_open);
            let others = others.filter(|&other| part(other).0 != facet && is_open(&link));
            if let Some(other) = others.min_by(|&a, &b| bend(a).total_cmp(&bend(b))) {
                facets[facet].across[edge] = other;
                facets[part(other).0].across[part(other).1] = link;
            }
        }
    }
}

/// Numbers the connected pieces, and turns the normals of each to one side.
fn label_pieces(facets: &mut [Facet], agree: &dyn Fn(u32, u32) -> bool) {
    let (mut piece, mut pending) = (0, Vec::new());
    for seed in 0..facets.len() {
        if facets[seed].piece != OPEN {
            continue;
        }
        facets[seed].piece = piece;
        pending.push((seed as u32, false));
        while let Some((facet, is_turned)) = pending.pop() {
            for (link, edge) in facets[facet as usize].across.into_iter().zip(0..) {
                if link != OPEN && facets[link as usize / 4].piece == OPEN {
                    let (other, turns) = (
                        &mut facets[link as usize / 4],
                        is_turned == agree(4 * facet + edge, link),
                    );
                    other.piece = piece;
                    other.normal = scale(other.normal, if turns { -1.0 } else { 1.0 });
                    pending.push((link / 4, turns));
                }
            }
        }
        piece += 1;
    }
}
