//! Every export in headless Chromium: its GLSL in WebGL 2 and in Godot, and its WGSL in WebGPU.
//! `tests/browser/run` installs what this needs, and runs it.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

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

/// Spoilt exports, and what `host` must say of them.
fn controls(host: Host, sound: &Twin) -> [(Twin, &'static str); 2] {
    let spoilt = |good: &str, bad: &str| {
        let [wgsl, glsl] = [&sound.wgsl, &sound.glsl].map(|source| source.replace(good, bad));
        Twin { wgsl, glsl, ..sound.clone() }
    };
    let (wrong_hash, misspelt) = (spoilt("0x7feb352du", "0x7feb352fu"), spoilt("return", "retrun"));
    match host {
        Host::WebGl | Host::WebGpu => [(wrong_hash, ", not ["), (misspelt, "retrun")],
        Host::Godot => {
            [(wrong_hash, "[255, 0, 0]"), (spoilt("seed_", "seed"), "Redefinition of 'seed'")]
        }
    }
}

/// What comes of each twin, in a browser of its own.
fn run(host: Host, twins: &[&Twin]) -> Vec<Outcome> {
    let scratch = Scratch::new();
    let tasks: Value = twins.iter().map(|twin| task(host, twin)).collect();
    scratch.write("tasks.json", tasks.to_string());
    let driver = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/browser/drive.mjs");
    let mut node = Command::new("node");
    node.arg(driver).arg(scratch.path(""));
    if host == Host::Godot {
        node.arg(env!("CARGO_TARGET_TMPDIR"));
    }
    assert!(node.status().expect("node can be started").success());
    serde_json::from_slice(&scratch.read("outcomes.json")).unwrap()
}

fn check(host: Host) {
    static TWINS: LazyLock<Vec<Twin>> = LazyLock::new(cases::all);
    let hashed = TWINS.iter().find(|twin| twin.flags.ends_with("--method hash")).unwrap();
    let controls = controls(host, hashed);
    let all: Vec<_> = TWINS.iter().chain(controls.iter().map(|(twin, _)| twin)).collect();
    let outcomes = run(host, &all);
    assert_eq!(outcomes.len(), all.len());

    let fault = |(twin, outcome): (&Twin, _)| {
        judge(twin, outcome).err().map(|message| format!("export {}: {message}\n", twin.flags))
    };
    let faults: String = TWINS.iter().zip(&outcomes).filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
    for ((twin, expected), outcome) in controls.iter().zip(&outcomes[TWINS.len()..]) {
        let message = judge(twin, outcome).expect_err("a spoilt export must fail");
        assert!(message.contains(expected), "{message}");
    }
    println!("{host:?}: {} exports pass, and {} spoilt ones fail", TWINS.len(), controls.len());
}

#[test]
#[ignore = "needs Chromium and Node.js; tests/browser/run installs them"]
fn the_glsl_runs_in_webgl() {
    check(Host::WebGl);
}

#[test]
#[ignore = "needs Chromium and Node.js; tests/browser/run installs them"]
fn the_wgsl_runs_in_webgpu() {
    check(Host::WebGpu);
}

#[test]
#[ignore = "needs Chromium and Node.js; tests/browser/run installs them"]
fn the_glsl_runs_in_godot() {
    check(Host::Godot);
}
