//! The rings between rising radii, and which of them holds a distance.

/// A distance this little above a radius is that radius, but for rounding: lattices are full of
/// such ties.
const TIE: f64 = 1.0 + 1e-11;

/// The stretches of equal length for each ring, by which one is looked up.
const STRETCHES: usize = 16;

pub(in crate::analyze) struct Rings {
    /// The outer radius of each ring, and then infinity.
    limits: Vec<f64>,
    per_stretch: f64,
    /// For each short stretch of distances, the first ring that can hold them.
    firsts: Vec<u32>,
}

impl Rings {
    /// There is at least one radius.
    pub(in crate::analyze) fn new(radii: &[f64]) -> Self {
        let limits = Vec::from_iter(radii.iter().map(|radius| radius * TIE).chain([f64::INFINITY]));
        let (stretches, mut ring) = (STRETCHES * radii.len(), 0);
        // Even radii then end just before a stretch does, and not just after one begins.
        let per_stretch = stretches as f64 / (limits[radii.len() - 1] * (1.0 + 1e-7));
        let first = |stretch: usize| {
            while limits[ring] * TIE * per_stretch < stretch as f64 {
                ring += 1;
            }
            ring as u32
        };
        Self { firsts: (0..=stretches).map(first).collect(), limits, per_stretch }
    }

    /// The number of rings, with the one beyond the last radius.
    pub(in crate::analyze) fn len(&self) -> usize {
        self.limits.len()
    }

    pub(in crate::analyze) fn reach(&self) -> f64 {
        self.limits[self.limits.len() - 2]
    }

    #[inline(always)]
    pub(in crate::analyze) fn of(&self, distance: f64) -> usize {
        let stretch = ((distance * self.per_stretch) as u32 as usize).min(self.firsts.len() - 1);
        let mut ring = self.firsts[stretch] as usize;
        while distance > self.limits[ring] {
            ring += 1;
        }
        ring
    }
}
