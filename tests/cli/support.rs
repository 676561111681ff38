//! A folder to run the binary in, a small scene, and what a run left.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{self, Driver};

pub const BINARY: &str = env!("CARGO_BIN_EXE_tilelight");
/// The scene that every [`Desk`] has, at a size that renders at once.
pub const SMALL: &str = "scene.gltf --size 64x48";
pub const PIXELS: u64 = 64 * 48;
/// The radiance of the scene's card, which reflects nothing.
pub const CARD: [f32; 3] = [0.25, 0.5, 1.0];

/// The `VkDriverId` of a tiler's driver that merges subpasses, and of one that does not.
pub const TURNIP: u32 = 18;
pub const MOLTENVK: u32 = 14;
/// The manifest of the driver that [`Desk::on_driver`] builds.
const RENAMED_DRIVER: &str = "renamed_driver.json";

/// A temporary folder with a small scene, which the binary is run in.
pub struct Desk(TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        let corners = [-1.0_f32, -1.0, 0.0, 1.0, -1.0, 0.0, -1.0, 1.0, 0.0, 1.0, 1.0, 0.0];
        let (times, places) = ([0.0_f32, 1.0], [0.0_f32, 0.0, 1.0, 0.0, 12.0, 1.0]);
        desk.write("scene.bin", bytemuck::cast_slice(&[&corners[..], &times, &places].concat()));
        desk.write("scene.gltf", scene(4).to_string());
        desk
    }

    /// As [`new`](Self::new), but lavapipe claims to be the driver with this `VkDriverId`.
    pub fn on_driver(id: u32) -> Self {
        let desk = Self::new();
        let mut manifest: Value = serde_json::from_slice(&fs::read(Driver::Lavapipe.manifest()).unwrap()).unwrap();
        let real = std::mem::replace(&mut manifest["ICD"]["library_path"], "./renamed_driver.so".into());
        desk.write("renamed_driver.c", include_str!("fixtures/renamed_driver.c"));
        let mut compiler = desk.program("cc");
        compiler.args(["-shared", "-fPIC", "renamed_driver.c", "-o", "renamed_driver.so", "-ldl"]);
        Run::of(compiler.args([format!("-DREAL_DRIVER={real}"), format!("-DDRIVER_ID={id}")])).succeeds();
        desk.write(RENAMED_DRIVER, manifest.to_string());
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn picture(&self, name: &str) -> image::RgbImage {
        image::open(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}")).into_rgb8()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A program that starts in this folder and sees lavapipe alone.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).envs(common::environment(Driver::Lavapipe)).env_remove("CLICOLOR_FORCE");
        command.env("XDG_CACHE_HOME", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        if self.path(RENAMED_DRIVER).exists() {
            command.envs(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, self.path(RENAMED_DRIVER))));
        }
        command
    }

    /// The binary with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// Opens a page alone in Chromium, and returns the JSON that the script `probe` puts into `<pre id="seen">`.
    pub fn probe_page(&self, page: &str, probe: &str, width: u32) -> Value {
        assert!(!page.contains("http:") && !page.contains("https:"));
        self.write("alone.html", format!("{page}<script>{probe}</script>"));

        let mut browser = self.program("chromium");
        // Its sandbox does not start as root, which CI is.
        browser.args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--no-first-run",
        ]);
        browser.args(["--enable-logging=stderr", "--user-data-dir=browser", "--dump-dom"]);
        let run = Run::of(browser.arg(format!("--window-size={width},900")).arg(self.path("alone.html"))).succeeds();
        let console: Vec<_> = run.stderr.lines().filter(|line| line.contains("CONSOLE")).collect();
        assert!(console.is_empty(), "{console:?}");
        let seen = run.stdout.rsplit_once(r#"<pre id="seen">"#).and_then(|(_, rest)| rest.split_once("</pre>"));
        let seen = seen.expect("the probe ran").0.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
        serde_json::from_str(&seen).unwrap()
    }

    /// The document of a command that succeeds.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).succeeds().json()
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; run tools/setup test")).into()
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks the exit code, and that the cause is one line with all of `words`. Warnings may come before it.
    #[track_caller]
    pub fn fails(self, code: i32, words: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        let lines: Vec<_> = self.stderr.lines().filter(|line| !line.starts_with("warning: ")).collect();
        let names_the_cause = |line: &str| line.starts_with("error: ") && words.iter().all(|word| line.contains(word));
        assert!(matches!(lines[..], [line] if names_the_cause(line)), "expected {words:?} in: {}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        let document: Value = serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}", self.stdout));
        assert_eq!(document["format"], 1);
        document
    }
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: status.code(), stdout, stderr }
    }
}

/// A wall that `lights` lights all reach, and before it a tilted card that shines and rises 12 units a second.
pub fn scene(lights: usize) -> Value {
    let lamps = (0..lights).map(|lamp| {
        let angle = lamp as f64 * 2.4;
        json!({ "translation": [2.0 * angle.cos(), 2.0 * angle.sin(), 0.8], "extensions": { "KHR_lights_punctual": { "light": 0 } } })
    });
    let props = [
        json!({ "mesh": 0, "scale": [9, 9, 1] }),
        json!({ "mesh": 1, "translation": [0, 0, 1], "rotation": [0, 0, 0.19866933, 0.98006658] }),
        json!({ "camera": 0, "translation": [0, 0, 6] }),
        json!({ "name": "MainCam", "camera": 1, "translation": [5, 0, 3] }),
    ];
    let nodes: Vec<_> = props.into_iter().chain(lamps).collect();
    let mesh =
        |material: u32| json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5, "material": material }] });
    let camera =
        |name: &str| json!({ "name": name, "type": "perspective", "perspective": { "yfov": 0.8, "znear": 0.1 } });
    let floats = |offset: u32, count: u32, kind: &str| json!({ "bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": count, "type": kind });
    json!({
        "asset": { "version": "2.0" },
        "extensionsUsed": ["KHR_lights_punctual"],
        "extensions": { "KHR_lights_punctual": { "lights": [{ "type": "point", "intensity": 40, "range": 30 }] } },
        "scenes": [{ "nodes": (0..nodes.len()).collect::<Vec<_>>() }],
        "nodes": nodes,
        "cameras": [camera("front"), camera("aside")],
        "meshes": [mesh(0), mesh(1)],
        "materials": [
            { "pbrMetallicRoughness": { "baseColorFactor": [0.8, 0.3, 0.2, 1], "metallicFactor": 0, "roughnessFactor": 0.6 } },
            { "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] }, "emissiveFactor": CARD },
        ],
        "animations": [{
            "samplers": [{ "input": 1, "output": 2 }],
            "channels": [{ "sampler": 0, "target": { "node": 1, "path": "translation" } }],
        }],
        "accessors": [floats(0, 4, "VEC3"), floats(48, 2, "SCALAR"), floats(56, 2, "VEC3")],
        "bufferViews": [{ "buffer": 0, "byteLength": 80 }],
        "buffers": [{ "uri": "scene.bin", "byteLength": 80 }],
    })
}

/// A Radiance panorama of one grey, 1.0.
pub fn white_sky() -> Vec<u8> {
    [&b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n"[..], &[128, 128, 128, 129].repeat(2)].concat()
}

/// The same text as editors and shells save it.
pub fn encodings(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    [
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ]
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not an array"))
}
