//! What the tests found, in plain sentences.

use super::{ClassEnvelope, Envelope, LEVEL};
use crate::analyze::{Analysis, rounded};

/// With more pairs of classes than this, only the table has their tests.
const MAX_PAIRS: usize = 3;

/// More stretches than this are summed up by their ends.
const MAX_STRETCHES: usize = 3;

/// The words for one test.
struct Wording<'a> {
    /// What is tested, with its verb.
    subject: &'a str,
    /// What a curve above and below the band means.
    verdicts: [&'a str; 2],
    /// The null hypothesis.
    null: &'a str,
    curve: &'a str,
}

impl Analysis {
    /// One sentence on what the global test against complete randomness found, and at which
    /// distances. For up to three classes, one on each two and random labelling follows. It is empty
    /// without [`envelopes`](Self::envelopes).
    pub fn findings(&self) -> Vec<String> {
        let Some(envelopes) = &self.envelopes else { return Vec::new() };
        let null = match self.follows_density {
            true => "random placement at the given density",
            false => "complete spatial randomness",
        };
        let [clustered, even] = ["more clustered", "more evenly spaced"];
        let tests = [
            (&envelopes.ripley_l, "L", [clustered, even]),
            (&envelopes.nearest_neighbour_g, "G", [clustered, even]),
            (&envelopes.empty_space_f, "F", [even, clustered]),
        ];
        let main = tests.into_iter().find_map(|(envelope, curve, verdicts)| {
            let wording = Wording { subject: "The points are", verdicts, null, curve };
            Some(self.sentence(envelope.as_ref()?, envelopes.simulations, &wording))
        });
        let across =
            envelopes.random_labelling.iter().filter(|own| own.classes[0] != own.classes[1]);
        let across = Vec::from_iter(across);
        let of_pair = |ClassEnvelope { classes: [first, second], envelope }: &ClassEnvelope| {
            let wording = Wording {
                subject: &format!("The classes {first} and {second} are"),
                verdicts: ["more often neighbours", "less often neighbours"],
                null: "random labelling",
                curve: "the cross L",
            };
            self.sentence(envelope, envelopes.simulations, &wording)
        };
        let pairs = across.iter().copied().filter(|_| across.len() <= MAX_PAIRS).map(of_pair);
        main.into_iter().chain(pairs).collect()
    }

    fn sentence(&self, envelope: &Envelope, simulations: u32, wording: &Wording<'_>) -> String {
        let Wording { subject, verdicts, null, curve } = wording;
        let (radii, p_value) = (&envelope.observed.x, envelope.p_value);
        let range = self.distances(&[[radii[0], radii[radii.len() - 1]]]);
        let (p_value, simulations) = (rounded(p_value, 3), simulations as usize);
        let count = crate::error::counted(simulations, "simulation");
        let method = format!("global envelope test of {curve} {range}, {count}, p = {p_value}");
        if ((simulations + 1) as f64) < LEVEL.recip() {
            return format!(
                "A test of {null} at the 5% level needs 19 simulations or more ({method})."
            );
        }
        let mut found = Vec::from_iter(verdicts.iter().zip([envelope.above(), envelope.below()]));
        found.retain(|(_, stretches)| !stretches.is_empty());
        if found.len() == 2 && found[1].1[0][0] < found[0].1[0][0] {
            found.reverse();
        }
        let mut clauses = found.iter().map(|(verdict, at)| (verdict, self.distances(at)));
        let Some((verdict, at)) = clauses.next() else {
            return format!("{subject} consistent with {null} ({method}).");
        };
        let more = clauses.next().map(|(verdict, at)| format!(", and {verdict} {at}"));
        let more = more.unwrap_or_default();
        format!("{subject} {verdict} than under {null} at distances {at}{more} ({method}).")
    }

    /// Such as "from 2 to 5 m and of 7 m".
    fn distances(&self, stretches: &[[f64; 2]]) -> String {
        let unit = self.unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
        let ends = |[from, to]: [f64; 2]| [from, to].map(|at| rounded(at, 3));
        if stretches.len() > MAX_STRETCHES {
            let [from, to] = ends([stretches[0][0], stretches[stretches.len() - 1][1]]);
            return format!("in {} stretches between {from} and {to}{unit}", stretches.len());
        }
        let one = |&stretch: &[f64; 2]| match ends(stretch) {
            [from, to] if from == to => format!("around {from}{unit}"),
            [from, to] => format!("from {from} to {to}{unit}"),
        };
        Vec::from_iter(stretches.iter().map(one)).join(" and ")
    }
}
