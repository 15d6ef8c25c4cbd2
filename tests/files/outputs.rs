//! No output destroys an input, or what a stream already holds.

use crate::common::Scratch;

#[test]
fn an_output_that_is_an_input_is_refused() {
    let scratch = Scratch::new();
    scratch.ok("sample -n 64 -o a.csv");
    scratch.ok("sample -n 64 --pixels 32 -o p.png");
    scratch.ok("bake ldbn --table-size 16 --chunk 4 --iterations 1 -o a.table");
    std::fs::create_dir(scratch.path("curves")).unwrap();
    scratch.write("curves/pcf.csv", scratch.read("a.csv"));
    std::fs::hard_link(scratch.path("a.csv"), scratch.path("hard.csv")).unwrap();
    let mut jobs = vec![
        "analyze a.csv -o a.csv",
        "analyze a.csv -o curves/../a.csv",
        "analyze a.csv -o hard.csv",
        "analyze a.csv --integrand p.png --report p.png",
        "analyze curves/pcf.csv --curves curves",
        "stipple p.png -o p.png",
        "synth --example a.csv -o a.csv",
        "synth --spectrum step --start a.csv -o a.csv",
        "optimize a.csv --density p.png -o p.png",
        "sample --table a.table --format csv -o a.table",
        "tiling --size 4x4 --weights p.png p.png -o p.png",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("a.csv", scratch.path("soft.csv")).unwrap();
        jobs.extend(["analyze a.csv -o soft.csv", "analyze soft.csv -o a.csv"]);
    }
    let contents =
        || ["a.csv", "p.png", "a.table", "curves/pcf.csv"].map(|name| scratch.read(name));
    let before = contents();
    for job in jobs {
        scratch.refuses(job, 2, "would destroy the input");
    }
    assert!(contents() == before);
    scratch.refuses("analyze a.csv --report b.png --zone-plate curves/../b.png", 2, "two results");
    for job in ["points rank", "points convert", "optimize"] {
        scratch.ok(&format!("{job} a.csv -o a.csv"));
        assert_eq!(scratch.points("points convert a.csv").len(), 64);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_path_that_names_a_stream_adds_to_it() {
    let scratch = Scratch::new();
    let points = String::from_utf8(scratch.ok("sample -n 2")).unwrap();
    let shell = |line: &str| {
        let mut shell = std::process::Command::new("sh");
        let shell = shell.args(["-c", line, env!("CARGO_BIN_EXE_bluetile")]);
        shell.current_dir(scratch.path("")).output().unwrap().status.code()
    };
    std::os::unix::fs::symlink("/dev/stdout", scratch.path("link")).unwrap();
    for line in [
        "$0 sample -n 2 -o /dev/stdout >> log",
        "$0 sample -n 2 -o link >> log",
        "$0 sample -n 2 -o /dev/stderr 2>> log",
        "$0 sample -n 2 -o /dev/fd/3 3>> log",
        "$0 sample -n 2 -o /proc/self/fd/4 4>> log",
    ] {
        scratch.write("log", "keep\n");
        assert_eq!(shell(line), Some(0), "{line}");
        assert_eq!(
            String::from_utf8(scratch.read("log")).unwrap(),
            format!("keep\n{points}"),
            "{line}"
        );
    }
    scratch.write("log", &points);
    assert_eq!(shell("$0 analyze - -o log < log"), Some(2));
    assert_eq!(shell("$0 analyze log >> log"), Some(2));
    assert_eq!(shell("$0 sample -o /dev/stdin < log"), Some(1));
    assert_eq!(scratch.read("log"), points.as_bytes());
}
