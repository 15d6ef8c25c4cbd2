//! Bands and tests from simulations.

use bluetile::analyze::{Analysis, AnalyzeOptions, Envelope, Measure};
use bluetile::{Classes, DensityMap, Domain, PointSet, Silent, Window};

use super::{Dice, analyse, assert_near, csv, field, json, number, random_in, white};
use crate::common::Scratch;

fn testing(measures: &[Measure], simulations: u32, seed: u64) -> AnalyzeOptions {
    let mut options = AnalyzeOptions::default();
    (options.measures, options.envelope, options.seed) =
        (Some(measures.to_vec()), Some(simulations), seed);
    options
}

/// Whether the test rejects at 5%, which it must do just if the curve leaves the global band.
#[track_caller]
fn rejects(envelope: &Envelope) -> bool {
    let leaves = !(envelope.above().is_empty() && envelope.below().is_empty());
    assert_eq!(envelope.p_value <= 0.05, leaves);
    leaves
}

fn in_two_classes(points: PointSet, class: impl Fn(usize, [f64; 2]) -> bool) -> PointSet {
    let indices =
        points.xy().iter().enumerate().map(|(index, &at)| class(index, at).into()).collect();
    points.with_classes(Classes::new(vec!["elm".into(), "oak".into()], indices).unwrap()).unwrap()
}

#[test]
fn the_test_rejects_one_random_pattern_in_twenty() {
    for domain in [Domain::from(Window::UNIT), field().into()] {
        let (mut dice, mut rejected, mut outside) = (Dice(7), [0.0; 3], 0.0);
        for seed in 0..400 {
            let points =
                in_two_classes(random_in(&domain, 60, &mut dice), |index, _| index % 2 == 0);
            let measures = [Measure::ClassRipleyL, Measure::NearestNeighbourG];
            let found = analyse(&points, &testing(&measures, 39, seed)).envelopes.unwrap();
            let (l, g) = (found.ripley_l.unwrap(), found.nearest_neighbour_g.unwrap());
            for (rate, envelope) in
                rejected.iter_mut().zip([&l, &g, &found.random_labelling[1].envelope])
            {
                *rate += f64::from(rejects(envelope)) / 400.0;
            }
            outside += f64::from(!(l.low[30]..=l.high[30]).contains(&l.observed.value[30])) / 400.0;
        }
        println!("{domain}: {rejected:?}, and {outside} outside the pointwise band");
        assert!(rejected.iter().chain([&outside]).all(|rate| (0.025..=0.08).contains(rate)));
    }
}

#[test]
fn the_sentence_says_what_was_found_and_where() {
    let mut dice = Dice(5);
    // Pairs of points 0.01 apart, and nothing else.
    let parents = white(Window::new([0.0; 2], [0.99, 1.0]).unwrap(), 100, 1);
    let twins = parents.xy().iter().flat_map(|&[x, y]| [[x, y], [x + 0.01, y]]).collect();
    let options = testing(&[Measure::RipleyL], 99, 0);
    let found = analyse(&PointSet::new(Window::UNIT, twins).unwrap(), &options);
    let sentence = &found.findings()[0];
    assert!(
        sentence.starts_with("The points are more clustered than under complete spatial"),
        "{sentence}"
    );
    assert!(
        sentence.contains("from 0.0114 to") && sentence.ends_with("99 simulations, p = 0.01)."),
        "{sentence}"
    );
    let random = random_in(&field().into(), 200, &mut dice);
    assert!(analyse(&random, &options).findings()[0].contains("are consistent with"));
    let apart = in_two_classes(random, |_, [x, _]| x > 5.0);
    let findings = analyse(&apart, &testing(&[Measure::ClassRipleyL], 99, 0)).findings();
    assert!(
        findings[1].contains("elm and oak are less often neighbours than under random labelling")
    );
    assert!(
        analyse(&apart, &testing(&[Measure::RipleyL], 9, 0)).findings()[0].contains("needs 19")
    );
}

#[test]
fn a_trend_is_no_clustering_if_the_density_is_given() {
    // The root of an even number has a density that rises in a straight line.
    let xy = white(Window::UNIT, 500, 4)
        .xy()
        .iter()
        .map(|[x, y]| [(1.0 + 8.0 * x).sqrt() / 2.0 - 0.5, *y])
        .collect();
    let (points, mut options) =
        (PointSet::new(Window::UNIT, xy).unwrap(), testing(&[Measure::RipleyL], 99, 0));
    assert!(rejects(&analyse(&points, &options).envelopes.unwrap().ripley_l.unwrap()));
    options.density =
        Some(DensityMap::new([64, 1], (0..64u8).map(|x| 32.5 + f32::from(x)).collect()).unwrap());
    let envelope = analyse(&points, &options).envelopes.unwrap().ripley_l.unwrap();
    assert!(!rejects(&envelope));
    assert_near(envelope.mean[59] / envelope.observed.x[59], 1.0, 0.01);
}

#[test]
fn sets_of_any_size_are_tested_by_their_mean_curve() {
    let sets = [30, 200, 80].map(|count| white(Window::UNIT, count, count));
    let found = Analysis::new(&sets, &testing(&[Measure::RipleyL], 39, 0), &Silent).unwrap();
    let (l, envelope) = (found.ripley_l.unwrap(), found.envelopes.unwrap().ripley_l.unwrap());
    assert_eq!(l.x, envelope.observed.x);
    l.value
        .iter()
        .zip(&envelope.observed.value)
        .for_each(|(&own, &tested)| assert_near(own, tested, 1e-12));
    assert!(!rejects(&envelope));
}

#[test]
fn the_seed_picks_the_simulations_and_the_threads_do_not() {
    let scratch = Scratch::new();
    let rows = csv(white(Window::UNIT, 700, 1).xy());
    let row = |(index, row): (usize, &str)| {
        format!("{row},{}\n", if index == 0 { "class" } else { ["a", "b"][index % 2] })
    };
    scratch.write("a.csv", rows.lines().enumerate().map(row).collect::<String>());
    let run =
        |flags: &str| json(&scratch, &format!("a.csv --envelope 19 {flags}"))["envelopes"].clone();
    let found = run("--threads 1 --curves . --report r.html --unit mm");
    assert!(
        found == run("--threads 3 --unit mm")
            && found["ripley_l"]["low"] != run("--seed 1")["ripley_l"]["low"]
    );
    let text = |name: &str| String::from_utf8(scratch.read(name)).unwrap();
    let first: Vec<f64> = text("envelope_ripley_l.csv")
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .map(|cell| cell.parse().unwrap())
        .collect();
    let keys = ["r", "value", "mean", "low", "high", "global_low", "global_high"];
    assert_eq!(first, keys.map(|key| number(&found["ripley_l"][key][0])));
    let (page, sentence) = (text("r.html"), found["findings"][0].as_str().unwrap());
    for words in [
        sentence,
        "L(r) − r (mm)",
        "95% global band",
        "Empty-space function F",
        "Cross L against random labelling",
    ] {
        assert!(page.contains(&format!(">{words}<")), "{words}");
    }
    assert!(
        String::from_utf8(scratch.ok("analyze a.csv --envelope 19 --unit mm"))
            .unwrap()
            .contains(sentence)
    );
}
