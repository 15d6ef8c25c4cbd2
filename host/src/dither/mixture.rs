//! Which colours of a palette, in which shares, have a given mean.
//!
//! The mixtures of a palette fill its convex hull, and a colour outside takes the nearest of them.
//! Of all mixtures with one mean, that of the least variance is the least noisy. It has at most four
//! colours: the corners of a face of the palette's Delaunay triangulation. Wolfe's algorithm
//! (*Finding the nearest point in a polytope*, 1976) finds the face, also where the palette is flat.

use std::collections::HashMap;

use crate::density::tone::luma;

/// The cells of the grid that remembers faces, for each colour of the palette.
const CELLS_PER_COLOR: usize = 256;

/// The square of this is the weight of variance beside an error in the mean. It only breaks ties.
const LIFT: f64 = 1e-3;

/// The share of the variance in brightness that is let off. So greys are mixed from greys, and not
/// from opposite hues.
const BRIGHTNESS_DISCOUNT: f64 = 0.5;

/// How far rounding may take a share below 0, or a colour past a face.
const SLACK: f32 = 1e-6;

/// Up to four colours by their codes, brightest first, and their shares.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mixture {
    codes: [u8; 4],
    shares: [f32; 4],
}

impl Mixture {
    /// The colour of a pixel with this threshold, from 0 to 1.
    #[inline]
    pub(super) fn pick(&self, threshold: f32) -> u8 {
        let [a, b, c, _] = self.shares;
        self.codes
            [[a, a + b, a + b + c].map(|sum| usize::from(sum <= threshold)).iter().sum::<usize>()]
    }
}

/// One to four colours of the palette.
struct Face {
    /// The last is repeated if there are fewer than four.
    codes: [u8; 4],
    /// The shares of the nearest mixture to a colour, as weights of its red, green, blue, and 1.
    shares: [[f32; 4]; 4],
    /// Likewise for each other colour of the palette: above 0 if adding it would come nearer.
    gains: Vec<[f32; 4]>,
}

impl Face {
    #[inline]
    fn mixture(&self, [red, green, blue]: [f32; 3]) -> Mixture {
        let [r, g, b, one] = &self.shares;
        let shares = std::array::from_fn(|i| r[i] * red + g[i] * green + b[i] * blue + one[i]);
        Mixture { codes: self.codes, shares }
    }

    /// The best mixture for `color`, if it is on this face.
    #[inline]
    fn best(&self, color @ [red, green, blue]: [f32; 3]) -> Option<Mixture> {
        let mixture = self.mixture(color);
        let is_inside = mixture.shares.iter().fold(true, |all, &share| all & (share >= -SLACK));
        let no_gain = |[r, g, b, one]: &[f32; 4]| r * red + g * green + b * blue + one <= SLACK;
        (is_inside && self.gains.iter().all(no_gain)).then_some(mixture)
    }
}

/// Finds the best mixture for any colour.
pub(super) struct Mixer {
    /// The palette, scaled so that each channel counts as it does in brightness.
    points: Vec<[f64; 3]>,
    /// That scale, which is also the direction of white.
    scale: [f64; 3],
    faces: Vec<Face>,
    /// The grid's cells along each channel.
    steps: usize,
    /// The faces at the corners of each cell of the grid, the most frequent first.
    cells: Vec<Vec<usize>>,
}

impl Mixer {
    /// For 1 to 256 colours, with channels from 0 to 1.
    pub(super) fn new(colors: impl ExactSizeIterator<Item = [f32; 3]>) -> Self {
        let steps = libm::cbrt((CELLS_PER_COLOR * colors.len()) as f64) as usize;
        let scale = [0, 1, 2].map(|axis| f64::from(luma(unit(axis))).sqrt());
        let mut mixer = Self { points: vec![], scale, faces: vec![], steps, cells: vec![] };
        mixer.points = colors.map(|color| mixer.scaled(color)).collect();
        let nodes = mixer.find_faces();
        let cell = |cell: usize| {
            let ([x, y, z], side) = (in_cube(cell, steps), steps + 1);
            let corner = |[i, j, k]: [usize; 3]| nodes[((z + k) * side + y + j) * side + x + i];
            let (mut corners, mut faces) =
                (Vec::from_iter((0..8).map(|i| corner(in_cube(i, 2)))), Vec::new());
            let count = |face: usize, all: &[usize]| all.iter().filter(|&&f| f == face).count();
            while let Some(&face) = corners.iter().max_by_key(|&&face| count(face, &corners)) {
                corners.retain(|&other| other != face);
                faces.push(face);
            }
            faces
        };
        mixer.cells = (0..steps.pow(3)).map(cell).collect();
        mixer
    }

    /// Adds the faces that the grid's nodes are on, and returns that of each node.
    fn find_faces(&mut self) -> Vec<usize> {
        let (mut known, mut codes) = (HashMap::new(), vec![0]);
        let side = self.steps + 1;
        let face_at = |node: usize| {
            // Off the grid's diagonals, on which the edges of many palettes lie.
            let color = [0, 1, 2]
                .map(|i| (in_cube(node, side)[i] as f32 + 0.01 * i as f32) / self.steps as f32);
            codes = self.nearest(color, &codes).0;
            *known.entry(codes.clone()).or_insert_with(|| {
                self.faces.push(self.face(&codes));
                self.faces.len() - 1
            })
        };
        (0..side.pow(3)).map(face_at).collect()
    }

    #[inline]
    pub(super) fn mix(&self, color: [f32; 3]) -> Mixture {
        let steps = self.steps;
        let step = |value: f32| usize::from((value * steps as f32) as u8).min(steps - 1);
        let faces = &self.cells[(step(color[2]) * steps + step(color[1])) * steps + step(color[0])];
        let known = faces.iter().find_map(|&face| self.faces[face].best(color));
        known.unwrap_or_else(|| self.solve(color, &self.faces[faces[0]]))
    }

    /// The best mixture, by a search from the face `near`.
    #[cold]
    fn solve(&self, color: [f32; 3], near: &Face) -> Mixture {
        let count = 1 + near.codes.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let (codes, shares) = self.nearest(color, &near.codes[..count]);
        let shares = std::array::from_fn(|i| shares.get(i).map_or(0.0, |&share| share as f32));
        Mixture { codes: padded(&codes), shares }
    }

    fn scaled(&self, color: [f32; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| f64::from(color[axis]) * self.scale[axis])
    }

    /// Wolfe's algorithm from the colours `start`: the codes of the best mixture, brightest first,
    /// and their shares. A fourth coordinate lifts each colour by what it adds to the variance.
    fn nearest(&self, color: [f32; 3], start: &[u8]) -> (Vec<u8>, Vec<f64>) {
        /// Far more than it takes, in case rounding leads it in a circle.
        const MOST_STEPS: usize = 64;
        const LEAST_GAIN: f64 = 1e-15;
        let target = self.scaled(color);
        let lift = |&point: &[f64; 3]| {
            let offset @ [x, y, z] = minus(point, target);
            let variance =
                dot(offset, offset) - BRIGHTNESS_DISCOUNT * dot(offset, self.scale).powi(2);
            [x, y, z, LIFT * (1.0 + variance)]
        };
        let lifted: Vec<[f64; 4]> = self.points.iter().map(lift).collect();
        let mut mixture: Vec<_> =
            start.iter().map(|&code| (code, 1.0 / start.len() as f64)).collect();
        for _ in 0..MOST_STEPS {
            let mean = settle(&lifted, &mut mixture);
            let gain = |(code, &point): (usize, _)| (code as u8, dot(mean, minus(mean, point)));
            let better =
                |best: (u8, f64), next: (u8, f64)| if next.1 > best.1 { next } else { best };
            let (code, gain) = lifted.iter().enumerate().map(gain).fold((0, 0.0), better);
            if gain < LEAST_GAIN || mixture.len() > 4 || mixture.iter().any(|part| part.0 == code) {
                break;
            }
            mixture.push((code, 0.0));
        }
        let darkness = |code: u8| (-dot(self.points[usize::from(code)], self.scale), code);
        let mut sorted: Vec<(u8, f64)> = Vec::new();
        for part in mixture {
            sorted
                .insert(sorted.partition_point(|other| darkness(other.0) < darkness(part.0)), part);
        }
        sorted.into_iter().take(4).unzip()
    }

    fn face(&self, codes: &[u8]) -> Face {
        let corners = || codes.iter().map(|&code| self.points[usize::from(code)]);
        // Shares and gains are affine in the colour, so black and the primaries fix them.
        let samples = [0, 1, 2, 3].map(|axis| {
            let target = self.scaled(unit(axis));
            project(corners().map(|corner| minus(corner, target)))
        });
        let slopes = |value: &dyn Fn(&Projection<3>) -> f64| {
            let [r, g, b, black] = samples.each_ref().map(value);
            [r - black, g - black, b - black, black].map(|weight| weight as f32)
        };
        let by_corner = [0, 1, 2, 3].map(|corner| slopes(&|sample| sample.shares[corner]));
        let first = self.points[usize::from(codes[0])];
        let gain = |&point| slopes(&|sample| -dot(sample.point, minus(point, first)));
        let can_gain =
            |gain: &[f32; 4]| gain[..3].iter().map(|w| w.max(0.0)).sum::<f32>() + gain[3] > SLACK;
        Face {
            codes: padded(codes),
            shares: [0, 1, 2, 3].map(|term| by_corner.map(|weights| weights[term])),
            gains: self.points.iter().map(gain).filter(can_gain).collect(),
        }
    }
}

/// Moves the shares of `mixture` to where its mean is nearest to the origin, drops the colours whose
/// share runs out on the way, and returns that mean.
fn settle(points: &[[f64; 4]], mixture: &mut Vec<(u8, f64)>) -> [f64; 4] {
    loop {
        let goal = project(mixture.iter().map(|&(code, _)| points[usize::from(code)]));
        let blocked = (0..mixture.len()).filter(|&i| goal.shares[i] <= 0.0);
        let reach =
            |i: usize| mixture[i].1 / (mixture[i].1 - goal.shares[i]).max(f64::MIN_POSITIVE);
        let first = blocked.min_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        let step = first.map_or(1.0, reach);
        mixture
            .iter_mut()
            .zip(goal.shares)
            .for_each(|((_, share), to)| *share += step * (to - *share));
        match first {
            Some(spent) => _ = mixture.remove(spent),
            None => return goal.point,
        }
    }
}

/// The point nearest to the origin in the span of some corners, and their shares in it.
struct Projection<const D: usize> {
    point: [f64; D],
    shares: [f64; 5],
}

/// By Gram–Schmidt, for one to five corners. One that lies in the span of the earlier gets no share.
fn project<const D: usize>(mut corners: impl Iterator<Item = [f64; D]>) -> Projection<D> {
    const FLAT: f64 = 1e-26;
    let first = corners.next().unwrap_or([0.0; D]);
    let mut nearest = Projection { point: first, shares: [1.0, 0.0, 0.0, 0.0, 0.0] };
    // Orthogonal directions, each with the change of shares that moves along it.
    let (mut axes, mut count) = ([([0.0; D], [0.0; 5]); 4], 0);
    for (index, corner) in (1..5).zip(corners) {
        let (mut axis, mut change) = (minus(corner, first), [-1.0, 0.0, 0.0, 0.0, 0.0]);
        change[index] = 1.0;
        for &(earlier, its_change) in &axes[..count] {
            let along = dot(axis, earlier) / dot(earlier, earlier);
            (axis, change) = (less(axis, along, earlier), less(change, along, its_change));
        }
        if dot(axis, axis) > FLAT {
            let along = dot(nearest.point, axis) / dot(axis, axis);
            nearest.point = less(nearest.point, along, axis);
            nearest.shares = less(nearest.shares, along, change);
            (axes[count], count) = ((axis, change), count + 1);
        }
    }
    nearest
}

/// The place with this `index` in a cube.
fn in_cube(index: usize, side: usize) -> [usize; 3] {
    [index % side, index / side % side, index / side / side]
}

/// Red, green or blue, and past those black.
fn unit(axis: usize) -> [f32; 3] {
    [0, 1, 2].map(|other| f32::from(other == axis))
}

fn padded(codes: &[u8]) -> [u8; 4] {
    std::array::from_fn(|i| codes[i.min(codes.len() - 1)])
}

fn dot<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|i| a[i] * b[i]).sum()
}

/// `a` − `factor` · `b`.
fn less<const D: usize>(a: [f64; D], factor: f64, b: [f64; D]) -> [f64; D] {
    std::array::from_fn(|i| a[i] - factor * b[i])
}

fn minus<const D: usize>(a: [f64; D], b: [f64; D]) -> [f64; D] {
    less(a, 1.0, b)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Random;

    /// A mean is nearest to its target if no colour lies beyond it, seen from the target.
    #[test]
    fn mixtures_are_the_nearest_for_solid_flat_and_repeated_palettes() {
        let mut random = Random::new(1, 0);
        for case in 0..120 {
            let (count, steps) = ([2, 3, 4, 7, 16, 40][case % 6], [2, 3, 256, 256][case / 6 % 4]);
            let mut value = || random.below(steps) as f32 / (steps - 1) as f32;
            let mut color = || match (case / 24, [value(), value(), value()]) {
                (0, [grey, ..]) => [grey; 3],
                (1, [red, rest, _]) => [red, rest, rest],
                (2, color) => color.map(crate::density::tone::srgb_to_linear),
                (_, color) => color,
            };
            let colors: Vec<[f32; 3]> = (0..count).map(|_| color()).collect();
            let mixer = Mixer::new(colors.iter().copied());
            for _ in 0..300 {
                let color = [(); 3].map(|()| random.below(256) as f32 / 255.0);
                let Mixture { codes, shares } = mixer.mix(color);
                assert!(shares.iter().all(|&share| share > -1e-4), "{case}: {shares:?}");
                assert!((shares.iter().sum::<f32>() - 1.0).abs() < 1e-3, "{case}: {shares:?}");
                let add = |sum, i: usize| {
                    less(sum, -f64::from(shares[i]), mixer.points[usize::from(codes[i])])
                };
                let mean = (0..4).fold([0.0; 3], add);
                for &point in &mixer.points {
                    let gain = dot(minus(mixer.scaled(color), mean), minus(point, mean));
                    assert!(gain < 1e-4, "{case}: {color:?} from {colors:?} misses by {gain}");
                }
            }
            for &color in &colors {
                for threshold in [0.5 / 256.0, 0.5, 255.5 / 256.0] {
                    assert_eq!(
                        colors[usize::from(mixer.mix(color).pick(threshold))],
                        color,
                        "{case}"
                    );
                }
            }
        }
    }
}
