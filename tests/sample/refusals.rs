//! Bad input gets one clear message and leaves no file.

use crate::common::Scratch;

#[test]
fn wrong_usage_is_refused() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("-n 0", "at least 1"),
        ("-n -5", "expected a count"),
        ("-n 1.000", "expected a count"),
        ("-n 4294967297", "the limit is 4294967296"),
        ("--radius 3e-8", "the limit is 4294967296"),
        ("--spacing 1e-300", "the limit is 4294967296"),
        ("--radius 0", "radius must be a positive number"),
        ("--spacing -1", "spacing must be a positive number"),
        ("--spacing nan", "spacing must be a positive number"),
        ("-n 5 --radius 1", "cannot be used with"),
        ("--radius 0.1 --method jitter", "no minimum distance"),
        ("--window 0,0,0,1", "is empty"),
        ("--window 0,0,inf,1", "is not finite"),
        ("--window 0,nan,1,1", "is not finite"),
        ("--window 0,0,1", "four numbers"),
        ("--size 1e200x1e200", "too large or too small"),
        ("--size 1e-10x1e10 -n 1", "too thin"),
        ("--window 1e15,0,1.000000000000001e15,1", "too coarse"),
        ("--window 1e10,0,10000000010,1 --spacing 1", "2^31 spacings"),
        ("--window 500000,4649776,500010,4649786 --format rps", "too coarse"),
        ("--format bin", "read only"),
        ("--format png --pixels 20000", "over the limit"),
        ("--format png --pixels 0", "at least 1 pixel"),
        ("--format svg --dot-size 0", "dot size"),
        ("--profile red", "possible values: blue"),
        ("--method white --profile blue", "use no table"),
        ("--backend gpu", "CPU only"),
        ("--threads 0", "--threads"),
    ] {
        scratch.refuses(&format!("sample {flags} -o out.csv"), 2, cause);
    }
    scratch.refuses("sample -o out.xyz", 2, "names no format");
    scratch.refuses("bake ldbn --table-size 100 -o out.table", 2, "powers of two");
    scratch.refuses("bake ldbn --iterations 0 -o out.table", 2, "at least 1");
}

#[test]
fn unsound_tables_are_refused_by_name() {
    let scratch = Scratch::new();
    let table = scratch.ok("bake ldbn --table-size 16 --iterations 1");
    let changed = |index: usize| {
        let mut table = table.clone();
        table[index] ^= 2;
        table
    };
    for (content, cause) in [
        (table[..100].to_vec(), "bad.table: the table is truncated"),
        (Vec::new(), "bad.table: the table is truncated"),
        (changed(99), "bad.table: the table is damaged"),
        ([&table[..], b"\n"].concat(), "bad.table: the table is damaged: more bytes follow"),
        (changed(8), "bad.table: the table has format version 3"),
        (b"x,y\n0,0\n".to_vec(), "bad.table: not a bluetile table"),
    ] {
        scratch.write("bad.table", content);
        scratch.refuses("sample --table bad.table -o out.csv", 1, cause);
    }
    scratch.refuses("sample --table missing.table", 1, "cannot read missing.table");
}

#[test]
fn unwritable_paths_are_refused_and_old_files_survive_a_failure() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("folder.csv")).unwrap();
    for path in ["missing/out.csv", "folder.csv", "missing/"] {
        scratch.refuses(&format!("sample -o {path}"), 1, &format!("cannot write {path}"));
    }
    scratch.refuses("bake ldbn --iterations 4000000000 -o missing/a.table", 1, "cannot write");
    scratch.write("old.png", "old");
    scratch.refuses("sample --pixels 0 -o old.png", 2, "pixel");
    assert_eq!(scratch.read("old.png"), b"old");
    if cfg!(target_os = "linux") {
        scratch.refuses("sample -o /dev/full", 1, "cannot write /dev/full: No space left");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_leaves_no_partial_points_but_keeps_a_half_baked_table() {
    let scratch = Scratch::new();
    assert!(scratch.interrupt("sample -n 4e9 -o out.png").contains("interrupted"));
    assert!(scratch.files().is_empty());
    assert!(scratch.interrupt("bake ldbn --iterations 4000000000 -o a.table").contains("so far"));
    assert_eq!(scratch.points("sample -n 100 --table a.table").len(), 100);
}

#[test]
fn a_format_that_cannot_hold_the_result_is_refused_before_the_work() {
    let scratch = Scratch::new();
    let rows = scratch.points("sample -n 200").into_iter().zip(["oak", "elm"].into_iter().cycle());
    let rows: String = rows.map(|([x, y], class)| format!("{x},{y},{class}\n")).collect();
    scratch.write("trees.csv", format!("x,y,class\n{rows}"));
    // Each of these jobs would take minutes.
    for (job, cause) in [
        ("optimize trees.csv -n 4e6 -o a.npy", "holds no classes"),
        ("optimize -n 4e6 --pixels 100000 -o a.png", "over the limit"),
        ("synth --example trees.csv -n 4e6 -o a.npy", "holds no classes"),
        ("synth --example trees.csv -n 4e6 --sphere -o a.png --report a.png", "different files"),
        ("synth --spectrum step -n 4e6 --format bin", "read only"),
        ("optimize -n 4e6 --pixels 500 -o a.csv", "for pictures"),
        ("analyze trees.csv -o a.png", "plain text"),
    ] {
        scratch.refuses(job, 2, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_job_leaves_nothing_behind() {
    let scratch = Scratch::new();
    let mut child = scratch.command("sample -n 4e9 -o out.csv").spawn().unwrap();
    let is_writing = || std::fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().count() > 3;
    while !is_writing() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    std::thread::sleep(std::time::Duration::from_millis(50));
    let is_named = !scratch.files().is_empty();
    child.kill().unwrap();
    child.wait().unwrap();
    if is_named {
        return crate::common::skip("this file system has no unnamed files");
    }
    assert!(scratch.files().is_empty());
}
