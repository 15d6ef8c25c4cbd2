//! What all commands and all of the library have in common.

use bluetile::files::{Input, Output, TableFile, WriteOptions};
use bluetile::synth::{self, Correlation, SynthOptions};
use bluetile::{
    Classes, PointSet, Silent, Window, analyze, optimize, pack, sample, texture, tiling,
};

use crate::common::Scratch;

#[test]
fn a_flag_that_could_have_no_effect_is_refused() {
    let scratch = Scratch::new();
    scratch.ok("sample -n 50 -o flat.csv");
    scratch.write("curve.csv", "0,0\n0.5,0\n0.6,1\n");
    for (arguments, cause) in [
        ("analyze flat.csv --z-range 0,1", "the points have no z"),
        ("optimize --columns 1,2", "--columns is for reading points"),
        ("bake ldbn --decimal comma -o a.table", "--decimal is for reading points"),
        ("synth --spectrum step --encoding latin1", "--encoding is for reading points"),
        ("synth --pcf curve.csv --columns 2,1", "--columns is for reading points"),
        ("synth --spectrum step --spectrum-range 3", "is no image"),
        ("synth --spectrum curve.csv --spectrum-range 3", "curve.csv is no image"),
        ("bake aa --spectrum pink --spectrum-range 3 -o a.table", "is no image"),
        ("tiling --colors 2 --size 4x4 --pixels 100", "--pixels is for pictures"),
        ("pack --colors 2 --pixels 100 -o a.json", "--pixels is for pictures"),
        ("sample -n 5 --radius 0.1", "cannot be used with"),
        // At once, and not after a search that would never end.
        ("pack --colors 16 --search --pixels 99999 -o a.png", "over the limit"),
    ] {
        scratch.refuses(arguments, 2, cause);
    }
    assert!(scratch.run("export sampler --seed 7 --lang wgsl").stderr.contains("every seed"));
}

#[test]
fn the_library_refuses_settings_that_could_have_no_effect() {
    let target = Correlation::from_knots(&[[0.0, 1.0], [3.0, 1.0]], None).unwrap();
    let mut options = SynthOptions::default();
    options.reach = Some(8.0);
    let error = synth::match_correlation(&target, &options, &Silent).unwrap_err();
    assert!(error.to_string().contains("a reach is for spectra"));
    assert!(target.with_spacing(f64::NAN).is_err());
}

#[test]
fn a_tour_keeps_each_points_z_and_class() {
    let steps = [5, 1, 7, 3, 0, 6, 2, 4];
    let xy = steps.map(|step| [f64::from(step) / 8.0, 0.5]).into();
    let classes = Classes::new(vec!["even".into(), "odd".into()], steps.map(|s| s % 2).into());
    let points = PointSet::new(Window::UNIT, xy).unwrap().with_z(steps.map(f64::from).into());
    let tour =
        bluetile::stipple::short_tour(&points.unwrap().with_classes(classes.unwrap()).unwrap());
    assert_eq!(tour.z().unwrap(), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    assert_eq!(tour.classes().unwrap().indices(), [0, 1, 0, 1, 0, 1, 0, 1]);
}

/// The main types can cross threads.
const _: () = {
    const fn moves<T: Send>() {}
    const fn is_shared<T: Send + Sync>() {}
    moves::<(Input, Output, texture::FolderOutput)>();
    is_shared::<(bluetile::Error, PointSet, TableFile, WriteOptions, sample::Sample)>();
    is_shared::<(optimize::OptimizeOptions, optimize::Optimized, pack::PackingGrid)>();
    is_shared::<(SynthOptions, Correlation, synth::Spectrum, synth::Synthesized)>();
    is_shared::<(analyze::Analysis, analyze::Report, tiling::TilingOptions, texture::Texture)>();
};

#[test]
fn the_usual_habits_work() {
    let scratch = Scratch::new();
    for job in ["sample", "optimize --iterations 1", "synth --spectrum step --iterations 1"] {
        assert_eq!(scratch.points(&format!("{job} --count 20")).len(), 20);
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = String::from_utf8(scratch.ok(&format!("completions {shell}"))).unwrap();
        assert!(script.contains("conflict-radius") && script.contains("bluetile"), "{shell}");
    }
    scratch.ok("sample -n 50 -o a.csv");
    assert_eq!(scratch.ok("analyze a.csv --format json"), scratch.ok("analyze a.csv --json"));
    scratch.refuses("analyze a.csv -o x.html", 2, "--report x.html");
    scratch.ok("sample -n 50 --size 4x3 --pixels 40 -o wide.png");
    let notes =
        |flags: &str| scratch.run(&format!("optimize -n 9 --density wide.png {flags}")).stderr;
    assert!(
        notes("").contains("--size 40x30 keeps its proportions") && notes("--size 8x6").is_empty()
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_gives_status_3_from_the_first_moment() {
    let scratch = Scratch::new();
    for signal in ["INT", "TERM"] {
        // The first waits for input that never comes.
        for job in ["optimize - -o a.csv", "optimize -n 100 --iterations 4000000000 -o b.csv"] {
            assert!(scratch.signal(job, signal, 0).contains("interrupted"));
        }
    }
    assert!(!scratch.path("a.csv").exists());
}

#[test]
fn a_time_limit_ends_the_wait_for_input() {
    let scratch = Scratch::new();
    let mut child = scratch.command("optimize - --time-limit 0.01").spawn().unwrap();
    let _still_open = child.stdin.take();
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("out of time while reading"));
}
