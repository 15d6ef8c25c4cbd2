use std::array::from_fn;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::*;
use crate::files::{Channels, Image, Samples};
use crate::job::Random;
use crate::synth::bins::{Bins, PLANAR_SIDE};
use crate::synth::energy::dot;
use crate::synth::job::Synthesis;
use crate::synth::pairs::Pairs;
use crate::synth::space::Space;
use crate::synth::{Correlation, Domain, ExampleOptions, Spectrum, SynthOptions};
use crate::synth::{correlation, spectrum, start};
use crate::target::correlation::Origin;
use crate::{Classes, DensityMap, PointSet, Silent, Window};

const COUNT: usize = 300;

const NEVER: &(dyn Fn() -> bool + Sync) = &|| false;

/// Calls `check(name, energy, sites)` for each kind of space and of target.
fn for_each_case(check: impl Fn(&str, &Energy<'_>, &[Site])) {
    let mut random = Random::new(1, 0);
    let rows =
        (0..144).map(|i| [i % 12, i / 12].map(|k| (f64::from(k) + 0.6 * random.unit()) / 12.0));
    let classes = Classes::new(vec!["a".into(), "b".into()], (0..144).map(|i| i % 3 / 2).collect());
    let example =
        PointSet::new(Window::UNIT, rows.collect()).unwrap().with_classes(classes.unwrap());
    let classed =
        Correlation::from_examples(&[example.unwrap()], &ExampleOptions::default(), &Silent);
    let bar = (0..64 * 64)
        .map(|i| if (26..38).contains(&(i % 64)) && (30..34).contains(&(i / 64)) { 0 } else { 99 });
    let bar = Image::new([64; 2], Channels::Gray, Samples::Eight(bar.collect())).unwrap();
    let (classed, bar) = (classed.unwrap(), Spectrum::from_image(&bar, 2.0).unwrap());
    // Steep enough for the Jacobian to matter, and with a blank corner.
    let weights = (0..1024)
        .map(|i| if i < 8 { 0.0 } else { 1.15 + libm::sinf(0.4 * (i % 32 + i / 32) as f32) });
    let waves = DensityMap::new([32; 2], weights.collect()).unwrap();
    let cases = [
        ("classes", Domain::Plane, None, None),
        ("box", Domain::Box { depth: None }, None, None),
        ("sphere", Domain::Sphere { radius: None }, None, None),
        ("classes with density", Domain::Plane, Some(&waves), None),
        ("radial spectrum with density", Domain::Plane, Some(&waves), Some(&Spectrum::GREEN)),
        ("planar spectrum", Domain::Plane, None, Some(&bar)),
        ("planar spectrum with density", Domain::Plane, Some(&waves), Some(&bar)),
    ];
    for (name, domain, density, target) in cases {
        let (count, domain, reach) = (Some(COUNT as u64), Some(domain), Some(4.0));
        let options = SynthOptions { count, domain, density, reach, ..SynthOptions::default() };
        let job = Synthesis::new(&options, Origin::default(), &Silent).unwrap();
        let mut sites = match density {
            Some(_) => start::stratified(&job.space, COUNT, 2),
            None => (0..COUNT).map(|_| job.space.random_site(&mut random)).collect(),
        };
        if let Some(target) = target {
            let (bins, fit, _) = spectrum::prepare(target, &job);
            check(name, &Energy::new(&job.space, &bins, &*fit, &[0.0], &|| false), &sites);
        } else {
            let groups: Vec<u32> = (0..COUNT as u32).map(|i| i % 3 / 2).collect();
            sites.iter_mut().zip(&groups).for_each(|(site, &group)| site[3] = group);
            let (bins, fit) = correlation::prepare(&classed, &job, &groups);
            check(
                name,
                &Energy::new(&job.space, &bins, &*fit, &[0.5, 0.4, 0.4, 0.6], &|| false),
                &sites,
            );
        }
    }
}

/// The energy of `moved`, from all its pairs in `f64`. As in the kernels, a pair of `sites` is in the
/// middle of its bin. From there it goes as far as it has moved, shared among the nearest bins.
fn brute_force(energy: &Energy<'_>, sites: &[Site], moved: &[Site]) -> f64 {
    const SHARES: f64 = (1 << 21) as f64;
    let (space, bins, middle) = (energy.space, energy.bins, (PLANAR_SIDE / 2) as f64);
    let mut counts = vec![0.0; bins.len()];
    let split =
        |place: f64| [(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())];
    for (i, j) in (0..sites.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let [before, after] = [sites, moved].map(|sites| {
            let scale = 0.5 * f64::from(space.scale(sites[i]) + space.scale(sites[j]));
            space.offset(sites[i], sites[j]).map(|part| part * scale * bins.per_unit)
        });
        let [from, to] = [before, after].map(|offset| dot(&offset, &offset).sqrt());
        let channel = &mut counts[bins.channel([sites[i][3] as usize, sites[j][3] as usize])];
        if !bins.planar {
            for (bin, share) in split((from.floor() + to - from).max(0.0)) {
                channel.get_mut(bin).into_iter().for_each(|count| *count += share);
            }
        } else if from < f64::from(bins.reaches[0]) {
            let [columns, rows] =
                from_fn(|i| split(middle + before[i].round() + after[i] - before[i]));
            for ((x, u), (y, v)) in
                rows.into_iter().flat_map(|row| columns.map(|column| (column, row)))
            {
                channel[y * PLANAR_SIDE + x] += u * v;
            }
        }
    }
    let counts: Vec<u32> = counts.iter().map(|count| (count * SHARES).round() as u32).collect();
    energy.evaluate(&counts, SHARES.recip()).0
}

/// The length of the difference over that of `expected`.
fn relative_error(found: &[f64], expected: &[f64]) -> f64 {
    let missed: f64 = found.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
    (missed / dot(expected, expected)).sqrt()
}

#[test]
fn gradients_agree_with_finite_differences() {
    for_each_case(|name, energy, sites| {
        let (space, bins) = (energy.space, energy.bins);
        let pairs = Pairs::new(space, bins, sites);
        let mut gradient = vec![0.0; COUNT * space.axes];
        let slopes = bins.slopes(&energy.evaluate(&pairs.count(), 1.0).1);
        pairs.gradient(&slopes, &mut gradient, NEVER).unwrap();
        let (mut found, mut expected) = (Vec::new(), Vec::new());
        for (point, axis) in (40..COUNT).step_by(17).zip((0..space.axes).cycle()) {
            let energy_at = |length: f32| {
                let step =
                    space.tangent(sites[point], from_fn(|i| if i == axis { length } else { 0.0 }));
                let mut moved = sites.to_vec();
                moved[point] = space.moved(sites[point], step).0;
                brute_force(energy, sites, &moved)
            };
            expected.push((energy_at(0.001) - energy_at(-0.001)) / 0.002);
            found.push(f64::from(gradient[point * space.axes + axis]));
        }
        let error = relative_error(&found, &expected);
        assert!(error < 0.01, "{name}: {error}\n{found:?}\n{expected:?}");
    });
}

#[test]
fn every_pair_in_reach_is_counted_once_in_a_box_of_any_shape() {
    let mut random = Random::new(3, 0);
    for size in [[1.0, 1.0, 1.0], [3.0, 40.0, 1.0], [17.0, 9.0, 1.0], [5.0, 4.0, 11.0]] {
        let space =
            if size[2] > 1.0 { Space::solid(size) } else { Space::plane([size[0], size[1]]) };
        let bins = Bins::radial(&[space.max_reach()]);
        let sites: Vec<Site> = (0..200).map(|_| space.random_site(&mut random)).collect();
        let length = |offset: [f64; 3]| dot(&offset, &offset).sqrt();
        let all = (0..200).flat_map(|i| (0..i).map(move |j| (i, j)));
        let near = all.filter(|&(i, j)| length(space.offset(sites[i], sites[j])) < bins.reach(0));
        let counted: u32 = Pairs::new(&space, &bins, &sites).count().iter().sum();
        assert_eq!(counted as usize, near.count(), "{size:?}");
    }
}

#[test]
fn a_stop_ends_a_sweep_over_a_pile_at_once() {
    let (space, bins) = (Space::plane([200.0; 2]), Bins::radial(&[4.0]));
    let pairs = Pairs::new(&space, &bins, &vec![Space::site([0.5, 0.5, 0.0]); 40_000]);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let checks = AtomicUsize::new(0);
    let counting = || checks.fetch_add(1, Relaxed) >= 6;
    assert_eq!(one_thread.install(|| pairs.count_until(&counting)), None);
    assert_eq!(checks.swap(0, Relaxed), 7);
    let mut gradient = vec![1.0; 80_000];
    let slopes = vec![1.0; bins.len()];
    assert_eq!(one_thread.install(|| pairs.gradient(&slopes, &mut gradient, &counting)), None);
    assert!(gradient.iter().all(|&part| part == 1.0));
}

#[cfg(feature = "gpu")]
mod on_a_gpu {
    use std::cell::Cell;

    use bluetile_gpu::descent::Tuning;
    use bluetile_gpu::device::{Pace, for_test};

    use super::super::cpu::Cpu;
    use super::super::gpu::Gpu;
    use super::*;

    /// Takes one step on both, and checks that every stage agrees.
    fn check_step(
        name: &str,
        space: &Space,
        bins: &Bins,
        slopes: &[f32],
        engines: [&mut dyn Engine; 2],
    ) {
        let [cpu, gpu] = engines.map(|engine| {
            let start = bins.fold(&engine.count().unwrap());
            let squared = engine.accept(slopes, [1, 1]).unwrap()[1][0];
            let before = engine.sites().unwrap();
            let weight = -0.1 * (before.len() as f64 / squared).sqrt() as f32;
            engine.propose(&from_fn(|vector| if vector == 1 { weight } else { 0.0 }), RING);
            engine.count().unwrap();
            let products = engine.accept(slopes, [2, RING]).unwrap();
            let steps = before.into_iter().zip(engine.sites().unwrap());
            let steps: Vec<f64> = steps.flat_map(|(from, to)| space.offset(from, to)).collect();
            (start, steps, [squared, products[1][1], products[RING][1]])
        });
        // A pair on the edge of a bin may fall either way.
        let moved: f64 = cpu.0.iter().zip(&gpu.0).map(|(a, b)| (a - b).abs()).sum();
        assert!(moved <= 1e-3 * cpu.0.iter().sum::<f64>(), "{name}: {moved} pairs differ");
        let error = relative_error(&gpu.1, &cpu.1);
        assert!(error < 1e-3, "{name}: the steps differ by {error}");
        for (found, expected) in gpu.2.into_iter().zip(cpu.2) {
            assert!((found / expected - 1.0).abs() < 1e-3, "{name}: {found} is not {expected}");
        }
    }

    #[test]
    fn a_step_agrees_with_the_cpu() {
        let Some(device) = for_test("a descent step") else { return };
        for_each_case(|name, energy, sites| {
            let (space, bins) = (energy.space, energy.bins);
            let slopes =
                bins.slopes(&energy.evaluate(&Pairs::new(space, bins, sites).count(), 1.0).1);
            // So small a budget makes every point take several dispatches.
            let tuning = Tuning { budget: 48, ..Tuning::default() };
            let mut gpu = Gpu::new(&device, space, bins, sites, tuning, NEVER).unwrap();
            check_step(
                name,
                space,
                bins,
                &slopes,
                [&mut Cpu::new(space, bins, sites, NEVER), &mut gpu],
            );
        });
    }

    /// The small pace cuts every stage by points, and the small budget the sweeps by neighbours.
    #[test]
    fn the_pace_changes_no_bit() {
        let Some(device) = for_test("the descent's pace") else { return };
        let (space, bins) = (Space::plane([40.0; 2]), Bins::radial(&[4.0]));
        let mut random = Random::new(6, 0);
        let place = |point: usize| {
            let extent = if point < 300 { 0.02 } else { 1.0 };
            Space::site([extent * random.unit(), extent * random.unit(), 0.0])
        };
        let sites: Vec<Site> = (0..2500).map(place).collect();
        let slopes: Vec<f32> = (0..bins.len()).map(|bin| -1.0 / (1.0 + bin as f32)).collect();
        let [whole, cut] = [(1 << 40, 2048), (20_000, 100)].map(|(allowance, budget)| {
            let submissions = Cell::new(0);
            let count_submission = || submissions.replace(submissions.get() + 1) == usize::MAX;
            let tuning = Tuning { pace: Pace::fixed(allowance), budget };
            let mut gpu =
                Gpu::new(&device, &space, &bins, &sites, tuning, &count_submission).unwrap();
            let first = (gpu.count().unwrap(), gpu.accept(&slopes, [0, RING]).unwrap());
            gpu.propose(&from_fn(|vector| if vector == 0 { -0.1 } else { 0.0 }), RING);
            let second = (gpu.count().unwrap(), gpu.accept(&slopes, [1, RING]).unwrap());
            assert_ne!(first.0, second.0);
            ((first, second, gpu.sites().unwrap()), submissions.get())
        });
        assert!(whole.0 == cut.0);
        assert!(whole.1 == 4 && cut.1 > 50, "{} and {} submissions", whole.1, cut.1);
    }

    /// One point has 70,000 neighbours, which is past lavapipe's limit on loops.
    #[test]
    fn a_cluster_past_the_loop_limit_loses_nothing() {
        let Some(device) = for_test("a dense cluster") else { return };
        let (space, bins) = (Space::plane([400.0; 2]), Bins::radial(&[0.7, 195.0]));
        let mut random = Random::new(4, 0);
        let mut place = || Space::site([0.2 + 0.6 * random.unit(), 0.2 + 0.6 * random.unit(), 0.0]);
        let mut sites: Vec<Site> = (0..70_000).map(|_| place()).collect();
        let [x, y, ..] = Space::site([0.48, 0.47, 0.0]);
        sites.push([x, y, 0, 1]);
        let slopes: Vec<f32> =
            (0..bins.len()).map(|bin| if bin < bins.stride { 1.0 } else { 1e-3 }).collect();
        let tuning = Tuning::default();
        let mut gpu = Gpu::new(&device, &space, &bins, &sites, tuning, NEVER).unwrap();
        // Its force is most of the gradient's length, and would show a lost neighbour.
        check_step(
            "a cluster",
            &space,
            &bins,
            &slopes,
            [&mut Cpu::new(&space, &bins, &sites, NEVER), &mut gpu],
        );
    }

    #[test]
    fn a_pile_in_one_cell_agrees_with_the_cpu() {
        let Some(device) = for_test("a pile") else { return };
        let (space, bins) = (Space::plane([60.0; 2]), Bins::radial(&[4.0]));
        let mut random = Random::new(5, 0);
        let place = |_| Space::site([0.01 * random.unit(), 0.01 * random.unit(), 0.0]);
        let sites: Vec<Site> = (0..4500).map(place).collect();
        let mut gpu = Gpu::new(&device, &space, &bins, &sites, Tuning::default(), NEVER).unwrap();
        let slopes = vec![-1.0; bins.len()];
        check_step(
            "a pile",
            &space,
            &bins,
            &slopes,
            [&mut Cpu::new(&space, &bins, &sites, NEVER), &mut gpu],
        );
    }
}
