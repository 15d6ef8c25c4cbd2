//! Runs the command in a folder of its own.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// An empty folder in which to run `bluetile`.
pub(crate) struct Scratch(TempDir);

/// How a run ended.
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, sorted.
    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command with these space-separated arguments, not yet started.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bluetile"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        // Keeps Mesa from printing a line about displays.
        command.env("NODEVICE_SELECT", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments), b"")
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> Vec<u8> {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "`{arguments}` failed: {}", run.stderr);
        run.stdout
    }

    /// The points that a run prints as CSV.
    #[track_caller]
    pub(crate) fn points(&self, arguments: &str) -> Vec<[f64; 2]> {
        parse_points(&self.ok(arguments))
    }

    /// Checks that a run ends with `status`, gives one message that holds `cause`, and leaves no
    /// output behind.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, status: i32, cause: &str) {
        let before = self.files();
        let run = self.run(arguments);
        assert_eq!(run.status, status, "`{arguments}` said: {}", run.stderr);
        assert!(run.stderr.contains(cause), "`{arguments}` said: {}", run.stderr);
        assert_eq!(run.stderr.matches("error:").count(), 1, "`{arguments}` said: {}", run.stderr);
        assert!(run.stdout.is_empty(), "`{arguments}` printed a result");
        assert_eq!(self.files(), before, "`{arguments}` left a file");
    }

    /// Runs another program here and checks that it succeeds with no warning, if it is installed.
    #[track_caller]
    pub(crate) fn tool(&self, line: &str) -> Option<Vec<u8>> {
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap());
        let Ok(run) = command.args(words).current_dir(self.0.path()).output() else {
            skip(&format!("`{line}` cannot be started"));
            return None;
        };
        let said = String::from_utf8_lossy(&run.stdout) + String::from_utf8_lossy(&run.stderr);
        assert!(run.status.success() && !said.contains("WARNING"), "`{line}` said: {said}");
        Some(run.stdout)
    }

    /// Compiles a fragment shader as GLSL 3.30 and ES 3.00, and another as HLSL.
    #[track_caller]
    pub(crate) fn compile_shaders(&self, glsl: &str, hlsl: &str) {
        self.write("desktop.frag", format!("#version 330 core\n{glsl}"));
        self.write("es.frag", format!("#version 300 es\n{glsl}"));
        self.write("d3d.frag", hlsl);
        for arguments in ["desktop.frag", "es.frag", "-D -V -e main d3d.frag"] {
            self.tool(&format!("glslangValidator {arguments}"));
        }
    }

    /// Sends Ctrl-C once the job is under way, checks for exit status 3, and returns standard error.
    #[cfg(target_os = "linux")]
    pub(crate) fn interrupt(&self, arguments: &str) -> String {
        self.signal(arguments, "INT", 10)
    }

    /// Sends a signal once the command catches it and has computed for so many hundredths of a
    /// second, checks for exit status 3, and returns standard error. Standard input stays open.
    #[cfg(target_os = "linux")]
    pub(crate) fn signal(&self, arguments: &str, name: &str, ticks: u64) -> String {
        let mut child = self.command(arguments).spawn().unwrap();
        let (id, _stdin) = (child.id().to_string(), child.stdin.take());
        let is_ready = || {
            let about = |file: &str| fs::read_to_string(format!("/proc/{id}/{file}")).unwrap();
            let (status, times) = (about("status"), about("stat"));
            let mask = status.split("SigCgt:").nth(1).unwrap().split_whitespace().next().unwrap();
            let used: u64 = times.split(' ').nth(13).unwrap().parse().unwrap();
            // SIGTERM's handler is set last, so SIGINT's is complete by then.
            u64::from_str_radix(mask, 16).unwrap() >> 14 & 1 == 1 && used >= ticks
        };
        while child.try_wait().unwrap().is_none() && !is_ready() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -{name} $0"), &id]).status().unwrap();
        let output = child.wait_with_output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(3), "`{arguments}` said: {stderr}");
        stderr
    }
}

impl Run {
    /// Runs `command` to its end with `input` on standard input.
    pub(crate) fn of(mut command: Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A command that refuses its arguments closes the pipe unread.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(!stderr.contains("panicked"), "{command:?} panicked: {stderr}");
        Self { status: output.status.code().expect("no signal"), stdout: output.stdout, stderr }
    }
}

/// The first two columns of a CSV with a header.
pub(crate) fn parse_points(csv: &[u8]) -> Vec<[f64; 2]> {
    let mut lines = std::str::from_utf8(csv).unwrap().lines();
    assert!(lines.next().unwrap().starts_with("x,y"));
    let point = |line: &str| {
        let mut fields = line.split(',');
        [(); 2].map(|()| fields.next().unwrap().parse().unwrap())
    };
    lines.map(point).collect()
}

/// A file in `tests/fixtures`.
pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(name)
}

/// A file in the folder of other people's data that `BLUETILE_REFERENCE_DATA` names. That data is
/// not part of the project, so without the variable the test that asks is skipped, unless
/// `BLUETILE_REQUIRE_DATA` is 1.
pub(crate) fn reference_data(name: &str) -> Option<PathBuf> {
    let Some(folder) = std::env::var_os("BLUETILE_REFERENCE_DATA") else {
        let required = std::env::var_os("BLUETILE_REQUIRE_DATA").is_some_and(|value| value == "1");
        assert!(!required, "BLUETILE_REQUIRE_DATA is set, but BLUETILE_REFERENCE_DATA is not");
        // Not `eprintln!`, which the test harness would hide.
        let _ = writeln!(std::io::stderr(), "skipped {name}: BLUETILE_REFERENCE_DATA is not set");
        return None;
    };
    let path = Path::new(&folder).join(name);
    assert!(path.is_file(), "{} is missing", path.display());
    Some(path)
}

/// Says that a test cannot run here, which is a failure where all must run.
pub(crate) fn skip(reason: &str) {
    let required = std::env::var_os("BLUETILE_REQUIRE_GPU").is_some_and(|value| value == "1");
    assert!(!required, "BLUETILE_REQUIRE_GPU is set, but {reason}");
    let _ = writeln!(std::io::stderr(), "skipped a test: {reason}");
}
