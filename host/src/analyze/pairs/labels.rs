//! The classes of a cloud's points, and the curves for each two classes.

use super::{ClassCorrelation, Cloud, Metric};
use crate::Classes;
use crate::analyze::Curve;

/// Sums by class come in *layers*, one for each class and one for each two.
#[derive(Clone, Default)]
pub(in crate::analyze) struct Labels<'a> {
    names: &'a [String],
    /// It is empty if there are no classes.
    pub(in crate::analyze) of_slots: Vec<u32>,
}

impl<'a> Labels<'a> {
    /// With more classes than this, not even the shortest curves are worth having for each two.
    const MAX_CLASSES: usize = 1 << 10;

    pub(in crate::analyze) fn new(cloud: &Cloud<'_>, classes: Option<&'a Classes>) -> Self {
        let Some(classes) = classes.filter(|own| own.names().len() <= Self::MAX_CLASSES) else {
            return Self::default();
        };
        let of_slots = cloud.grid.order().iter().map(|&index| classes.indices()[index as usize]);
        Self { names: classes.names(), of_slots: of_slots.collect() }
    }

    #[inline(always)]
    pub(super) fn layer(a: u32, b: u32) -> u32 {
        a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
    }

    /// The number of layers, unless there are no classes or those of `len` sums would pass `most`.
    pub(super) fn layers(&self, len: usize, most: usize) -> Option<usize> {
        let layers = self.names.len() * (self.names.len() + 1) / 2;
        (layers > 0 && layers.saturating_mul(len) <= most).then_some(layers)
    }

    /// `curve(sums, pairs)` for all points and, if `by_class`, for each layer of `len` sums. `pairs`
    /// is the number of all such pairs, or with a density what spatstat's `Kinhom` puts in its place.
    pub(super) fn curves(
        &self,
        cloud: &Cloud<'_>,
        metric: Metric,
        (sums, len, by_class): (&[f64], usize, bool),
        curve: &dyn Fn(&[f64], f64) -> Curve,
    ) -> (Curve, Vec<ClassCorrelation>) {
        let rooms = if metric == Metric::Straight { &cloud.rooms[..] } else { &[] };
        let within = |[count, room]: [f64; 2]| {
            0.5 * count * if rooms.is_empty() { count - 1.0 } else { room }
        };
        let pooled = Vec::from_iter((0..len).map(|at| sums[at..].iter().step_by(len).sum()));
        let all = curve(&pooled, within([cloud.len() as f64, rooms.iter().sum()]));
        let (mut totals, mut classes) = (vec![[0.0; 2]; self.names.len()], Vec::new());
        for (slot, &class) in self.of_slots.iter().enumerate() {
            let [count, room] = &mut totals[class as usize];
            (*count, *room) = (*count + 1.0, *room + rooms.get(slot).unwrap_or(&1.0));
        }
        let kinds = if by_class { self.names.len() } else { 0 };
        for (a, b) in (0..kinds).flat_map(|a| (a..kinds).map(move |b| (a, b))) {
            let across = 0.5 * (totals[a][0] * totals[b][1] + totals[a][1] * totals[b][0]);
            let pairs = if a == b { within(totals[a]) } else { across };
            if pairs > 0.0 && (a != b || totals[a][0] > 1.0) {
                let own = &sums[Self::layer(a as u32, b as u32) as usize * len..][..len];
                let names = [a, b].map(|class| self.names[class].clone());
                classes.push(ClassCorrelation { classes: names, curve: curve(own, pairs) });
            }
        }
        (all, classes)
    }
}
