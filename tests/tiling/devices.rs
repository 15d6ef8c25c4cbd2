//! Finding a GPU, and doing without.

use bluetile::backend::gpu_for_test;

use crate::common::{Run, Scratch};

/// Runs as on a machine whose only graphics interface is Vulkan, with no driver for it.
fn without_driver(arguments: &str) -> Run {
    let scratch = Scratch::new();
    let mut command = scratch.command(arguments);
    for variable in ["VK_ICD_FILENAMES", "VK_DRIVER_FILES"] {
        command.env(variable, scratch.path("no-driver.json"));
    }
    command.env("WGPU_BACKEND", "vulkan");
    Run::of(command, b"")
}

#[test]
fn without_a_driver_only_the_gpu_back_end_fails() {
    let run = without_driver("pack --colors 3 --search --backend gpu");
    assert!(run.status == 1 && run.stdout.is_empty());
    assert!(
        run.stderr.contains("no GPU") && run.stderr.contains("--backend cpu"),
        "{}",
        run.stderr
    );

    // This count is large enough for `auto` to look for a GPU.
    let run = without_driver("pack --colors 5 --size 625x1 --count");
    assert_eq!(run.status, 0, "{}", run.stderr);

    let run = without_driver("devices");
    let listing = String::from_utf8(run.stdout).unwrap();
    assert!(run.status == 0 && listing.starts_with("cpu: ") && listing.contains("gpu: none"));
}

#[test]
fn the_adapter_is_listed_and_named_when_used() {
    if gpu_for_test("listing adapters") {
        let scratch = Scratch::new();
        let devices: serde_json::Value =
            serde_json::from_slice(&scratch.ok("devices --json --threads 3")).unwrap();
        assert_eq!(devices["cpu"]["threads"], 3);
        let name = devices["gpus"][0]["name"].as_str().unwrap();
        assert!(String::from_utf8(scratch.ok("devices")).unwrap().contains(name));
        assert!(scratch.run("pack --colors 2 --count --backend gpu").stderr.contains(name));

        let auto = scratch.run("pack --colors 4 --count --time-limit 0.01");
        assert_eq!(auto.stderr.contains(name), devices["gpus"][0]["kind"] != "software");
    }
}
