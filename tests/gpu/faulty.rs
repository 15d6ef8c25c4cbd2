//! Runs the command on a real driver through `faulty_layer.c`, so that wgpu meets real error codes.

use bluetile::backend::{Devices, gpu_for_test};

use crate::common::{Run, Scratch, skip};

const LAYER: &str = "VK_LAYER_BLUETILE_faulty";

/// A folder with the compiled layer.
pub(super) struct FaultyGpu(pub(super) Scratch);

impl FaultyGpu {
    /// `None` where the test called `name` has to be skipped.
    pub(super) fn for_test(name: &str) -> Option<Self> {
        if !gpu_for_test(name) {
            return None;
        }
        if !Devices::find().gpus.iter().any(|gpu| gpu.api == "vulkan") {
            skip(&format!("{name} needs a Vulkan driver"));
            return None;
        }
        let scratch = Scratch::new();
        scratch.write("layer.c", include_str!("faulty_layer.c"));
        scratch.tool("cc -shared -fPIC -Wall -Werror -o layer.so layer.c")?;
        let manifest = serde_json::json!({
            "file_format_version": "1.0.0",
            "layer": {
                "name": LAYER,
                "type": "GLOBAL",
                "description": "Fails on request",
                "library_path": scratch.path("layer.so"),
                "api_version": "1.3.0",
                "implementation_version": "1",
                "functions": {
                    "vkGetInstanceProcAddr": "faulty_instance_function",
                    "vkGetDeviceProcAddr": "faulty_device_function",
                },
            },
        });
        scratch.write("layer.json", manifest.to_string());
        Some(Self(scratch))
    }

    /// Runs the command with a `fault`, such as "wait 3" or "none".
    pub(super) fn run(&self, fault: &str, arguments: &str) -> Run {
        self.0.write("calls.log", "");
        let mut command = self.0.command(arguments);
        command.env("VK_LAYER_PATH", self.0.path("")).env("VK_INSTANCE_LAYERS", LAYER);
        command.env("FAULT", fault).env("FAULT_LOG", self.0.path("calls.log"));
        command.env("WGPU_BACKEND", "vulkan");
        Run::of(command, b"")
    }

    /// How many calls of a `kind` the last run made.
    pub(super) fn calls(&self, kind: &str) -> usize {
        let log = String::from_utf8(self.0.read("calls.log")).unwrap();
        log.lines().filter(|line| *line == kind).count()
    }
}
