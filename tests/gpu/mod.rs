//! The GPU back end on a device that misbehaves, and in a job that is stopped.

#![cfg(all(feature = "gpu", target_os = "linux"))]

mod faulty;
mod stopping;

use faulty::FaultyGpu;

/// A short job for each kernel.
const JOBS: [&str; 5] = [
    "pack --colors 2 --search --symmetry none",
    "pack --colors 2 --count",
    "optimize -n 100 --method gaussian --iterations 8",
    "synth --spectrum step -n 100 --iterations 1",
    "analyze points.csv --torus --json",
];

#[track_caller]
fn assert_fails(gpu: &FaultyGpu, fault: &str, job: &str, cause: &str) {
    let run = gpu.run(fault, &format!("{job} --backend gpu"));
    let said = format!("`{job}` with `{fault}` said: {}", run.stderr);
    assert!(run.status == 1 && run.stdout.is_empty(), "{said}");
    assert!(run.stderr.contains(cause) && run.stderr.contains("--backend cpu"), "{said}");
}

#[test]
fn a_loss_in_a_wait_of_any_kernel_is_the_documented_error() {
    let Some(gpu) = FaultyGpu::for_test("a loss in a wait") else { return };
    gpu.0.ok("sample -n 100 -o points.csv");
    for job in JOBS {
        assert_eq!(gpu.run("none", &format!("{job} --backend gpu")).status, 0);
        let waits = gpu.calls("wait");
        assert_fails(&gpu, "wait 1", job, "the GPU was lost");
        // The pace may cut another run into fewer submissions, and then the fault never comes.
        for wait in (2..=waits).filter(|&wait| wait <= 3 || wait == waits) {
            let run = gpu.run(&format!("wait {wait}"), &format!("{job} --backend gpu"));
            let reported = run.status == 1 && run.stderr.contains("the GPU was lost");
            assert_eq!(reported, gpu.calls("wait") >= wait, "`{job}` said: {}", run.stderr);
        }
    }
}

#[test]
fn other_faults_of_the_driver_are_named() {
    let Some(gpu) = FaultyGpu::for_test("faults of the driver") else { return };
    for fault in ["submit 1", "submit 2", "query 1", "query 2", "query 3"] {
        assert_fails(&gpu, fault, JOBS[2], "the GPU was lost");
    }
    assert_fails(&gpu, "allocate 1", JOBS[2], "memory");
}

#[test]
fn auto_finishes_on_the_cpu_with_its_result_and_says_so() {
    let Some(gpu) = FaultyGpu::for_test("the fall-back") else { return };
    // These are just large enough for `auto` to take a GPU.
    for (fault, job) in [
        ("wait 2", "pack --colors 4 --set compact --symmetry 4,0 --count --shard 1/65536"),
        ("allocate 1", "pack --colors 5 --size 625x1 --count"),
        ("wait 2", "pack --colors 10 --set compact --search --seed 1"),
        ("wait 2", "optimize -n 50000 --method gaussian --iterations 8"),
        ("wait 2", "synth --spectrum step -n 100000 --iterations 1"),
    ] {
        let run = gpu.run(fault, job);
        let notes = run.stderr.matches("finishing on the CPU").count();
        assert!(run.status == 0 && notes == 1, "`{job}` said: {}", run.stderr);
        assert!(run.stdout == gpu.0.ok(&format!("{job} --backend cpu")), "`{job}` differs");
    }
}

#[test]
fn the_benchmark_compares_every_kernel_and_reports_a_loss() {
    let Some(gpu) = FaultyGpu::for_test("the benchmark") else { return };
    let output = gpu.0.ok("devices --benchmark --seconds 1e-9 --json");
    let report: serde_json::Value = serde_json::from_slice(&output).unwrap();
    assert!(report["gpus"][0]["name"].is_string());
    let rows = report["benchmark"].as_array().unwrap();
    let kernels: Vec<_> = rows.iter().map(|row| row["kernel"].as_str().unwrap()).collect();
    assert_eq!(kernels, ["distances", "differences", "search", "gaussian", "descent"]);
    for row in rows {
        let seconds = ["cpu_seconds", "gpu_seconds", "start_seconds"].map(|key| row[key].as_f64());
        assert!(row["agree"] == true && seconds.iter().all(|&time| time > Some(0.0)), "{row}");
    }
    assert_fails(&gpu, "wait 1", "devices --benchmark", "the GPU was lost");
}
