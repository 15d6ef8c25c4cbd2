//! Every export in headless Chromium: its GLSL in WebGL 2 and in Godot, and its WGSL in WebGPU.
//! `tests/browser/run` installs what this needs, and runs it.

use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::{Value, json};

use super::cases;
use super::programs::{self, WGSL_BINDINGS, WORDS_PER_ROW};
use super::twin::{QUERIES, Twin};
use crate::common::Scratch;

/// What runs a shader. Each has a module of that name in `tests/browser`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Host {
    WebGl,
    WebGpu,
    Godot,
}

/// What came of a shader.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Error(String),
    /// The words of every pixel.
    Words(Vec<u32>),
    /// The colour of a Godot material.
    Color([u8; 3]),
    Compiled,
}

const HOSTS: [Host; 3] = [Host::WebGl, Host::WebGpu, Host::Godot];

/// What `tests/browser/index.html` takes.
fn task(host: Host, twin: &Twin) -> Value {
    let (name, mut task) = match host {
        Host::WebGl => ("webgl", json!({ "source": programs::glsl(twin), "row": WORDS_PER_ROW })),
        Host::WebGpu => ("webgpu", json!({ "source": programs::wgsl(twin) + WGSL_BINDINGS })),
        Host::Godot => {
            let sources =
                [programs::godot_particles, programs::godot_canvas, programs::godot_spatial];
            // The viewer has no way to set a texture of words.
            ("godot", json!({ "sources": sources.map(|f| f(twin)), "draw": twin.words.is_empty() }))
        }
    };
    task["host"] = name.into();
    task["size"] = json!([QUERIES, twin.calls.len()]);
    task["words"] = json!(twin.words);
    task["atlas"] = json!({
        "size": [twin.atlas.width, twin.atlas.height()],
        "texels": twin.atlas.texels.as_flattened(),
    });
    task
}

fn judge(twin: &Twin, outcome: &Outcome) -> Result<(), String> {
    match outcome {
        Outcome::Error(message) => Err(message.clone()),
        Outcome::Words(words) => twin.check(words.as_chunks().0),
        Outcome::Color([0, 255, 0]) | Outcome::Compiled => Ok(()),
        Outcome::Color(color) => Err(format!("the material is {color:?}, not green")),
    }
}

/// Spoilt exports, the hosts that must notice, and what they must say.
fn controls() -> Vec<(Twin, Host, &'static str)> {
    let spoilt = |good: &str, bad: &str| {
        let mut twin = cases::tilings().swap_remove(0);
        (twin.wgsl, twin.glsl) = (twin.wgsl.replace(good, bad), twin.glsl.replace(good, bad));
        twin
    };
    let wrong_hash = || spoilt("0x7feb352du", "0x7feb352fu");
    vec![
        (wrong_hash(), Host::WebGl, ", not ["),
        (wrong_hash(), Host::WebGpu, ", not ["),
        (wrong_hash(), Host::Godot, "[255, 0, 0]"),
        (spoilt("return", "retrun"), Host::WebGl, "retrun"),
        (spoilt("return", "retrun"), Host::WebGpu, "expected"),
        (spoilt("seed_", "seed"), Host::Godot, "Redefinition of 'seed'"),
    ]
}

#[test]
#[ignore = "needs Chromium and Node.js; tests/browser/run installs them"]
fn every_export_runs_in_a_browser() {
    let (twins, controls) = (cases::all(), controls());
    let pairs = HOSTS.iter().flat_map(|&host| twins.iter().map(move |twin| (twin, host, None)));
    let spoilt = controls.iter().map(|(twin, host, fault)| (twin, *host, Some(*fault)));
    let runs: Vec<_> = pairs.chain(spoilt).collect();

    let scratch = Scratch::new();
    let tasks: Value = runs.iter().map(|&(twin, host, _)| task(host, twin)).collect();
    scratch.write("tasks.json", tasks.to_string());
    let driver = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/browser/drive.mjs");
    let cache = env!("CARGO_TARGET_TMPDIR");
    let status = Command::new("node").arg(driver).arg(scratch.path("")).arg(cache).status();
    assert!(status.expect("node can be started").success());
    let outcomes: Vec<Outcome> = serde_json::from_slice(&scratch.read("outcomes.json")).unwrap();
    assert_eq!(outcomes.len(), runs.len());

    let mut failures = 0;
    for ((twin, host, fault), outcome) in runs.into_iter().zip(&outcomes) {
        let complaint = match (judge(twin, outcome), fault) {
            (Ok(()), None) => continue,
            (Err(message), Some(fault)) if message.contains(fault) => continue,
            (Ok(()), Some(fault)) => format!("a spoilt export passed, without {fault:?}"),
            (Err(message), _) => message,
        };
        println!("{host:?}, export {}: {complaint}", twin.flags);
        failures += 1;
    }
    println!("{} exports in {HOSTS:?}, and {} spoilt ones", twins.len(), controls.len());
    assert_eq!(failures, 0);
}
