//! The Windows build under Wine, against this build on the same lavapipe.

use std::{fs, path::Path, process::Command};

use serde_json::Value;

use crate::{
    android,
    display::eventually,
    pictures::{FRAMES, assert_same},
    programs::{ROOT, stdout_of},
    support::{Run, SMALL, scene, white_sky},
    wine::Wine,
};

/// The parts of Windows 10 that the files may need. Wine has them too, but also finds MinGW's if they are on its path.
const SYSTEM_LIBRARIES: &str = "advapi32 bcrypt bcryptprimitives dwmapi gdi32 imm32 kernel32 msvcrt ntdll ole32 shell32 \
                                user32 userenv uxtheme ws2_32";

#[track_caller]
fn assert_needs_only_windows(file: &Path) {
    let headers = stdout_of(Command::new("x86_64-w64-mingw32-objdump").arg("-p").arg(file)).to_lowercase();
    let needed =
        Vec::from_iter(headers.lines().filter_map(|line| line.trim().strip_prefix("dll name: ")?.strip_suffix(".dll")));
    let is_system = |name: &&str| name.starts_with("api-ms-win-") || SYSTEM_LIBRARIES.split(' ').any(|it| it == *name);
    assert!(!needed.is_empty() && needed.iter().all(is_system), "{}: {needed:?}", file.display());
}

#[test]
fn the_command_draws_the_same_pictures_and_writes_a_report() {
    let Some(wine) = Wine::start() else { return };
    let desk = &wine.desk;
    assert_needs_only_windows(&wine.executable);
    for frame in FRAMES {
        wine.run(&format!("render {frame} --exposure 1 -o windows.png")).succeeds();
        desk.run(&format!("render {frame} --exposure 1 -o linux.png")).succeeds();
        assert_same(frame, &desk.picture("windows.png"), &desk.picture("linux.png"));
    }

    let line = format!("compare {SMALL} --vary aa=none,msaa --frames 2 --reference-samples 4 --json");
    let theirs =
        wine.run(&format!(r"{line} -o D:\reports\windows --trace D:\reports\windows\trace.json")).succeeds().json();
    let ours = desk.run(&format!("{line} -o linux --trace linux/trace.json")).succeeds().json();
    assert_eq!(desk.list("reports/windows"), desk.list("linux"));
    assert_eq!(serde_json::from_str::<Value>(&desk.read("reports/windows/compare.json")).unwrap(), theirs);
    // FLIP is the C++ that is linked in.
    let [theirs, ours] = [theirs, ours].map(|it| it["results"][0]["error"]["flip"].as_f64().unwrap());
    assert!(ours > 0.0 && (theirs / ours - 1.0).abs() < 0.01, "{theirs} against {ours}");
}

#[test]
fn scenes_open_by_windows_paths() {
    let Some(wine) = Wine::start() else { return };
    let desk = &wine.desk;
    desk.write("Art Ü/sky.hdr", white_sky());
    desk.write("Art Ü/look.toml", "environment = 'sky.hdr'");
    desk.write("Art Ü/data/level.bin", fs::read(desk.path("scene.bin")).unwrap());
    let ours = desk.json("plan scene.gltf --no-device");
    for (path, uri) in [
        (r"D:\Art Ü\levels\one.gltf", "../data/level.bin"),
        (r"art ü\LEVELS\..\levels\One.gltf", r"..\Data\LEVEL.bin"),
        (r"\\?\D:\Art Ü\levels\one.gltf", r"D:\Art Ü\data\level.bin"),
        ("d:/Art Ü/levels/one.gltf", "file:///D:/Art%20%C3%9C/data/level.bin"),
    ] {
        let mut level = scene(4);
        level["buffers"][0]["uri"] = uri.into();
        desk.write("Art Ü/levels/one.gltf", level.to_string());
        let plan = |root: &str| {
            let mut command = wine.command("plan --no-device --json");
            Run::of(command.args([path, "--asset-root", root, "--config", r"D:\Art Ü\look.toml"]))
        };
        let run = plan(r"d:\art ü").succeeds();
        let theirs = run.json();
        assert_eq!((&theirs["scene"]["name"], &*run.stderr), (&path.into(), ""));
        assert_eq!(theirs["scene"]["instances"], ours["scene"]["instances"]);
        assert_eq!(theirs["config"]["environment"], r"D:\Art Ü\sky.hdr");
        plan(r"D:\Art Ü\levels").fails(1, &["outside the asset root"]);
    }
    wine.run(r"render scene.gltf -o D:\nowhere\a.png").fails(1, &[r"D:\nowhere\a.png"]);
}

#[test]
fn the_viewer_shows_the_same_picture() {
    let Some(wine) = Wine::start() else { return };
    let frame = "scene.gltf --size 200x120 --exposure 1";
    wine.desk.run(&format!("render {frame} -o linux.png")).succeeds();
    let ours = wine.desk.picture("linux.png");
    let mut viewer = wine.command(&format!("view {frame} --no-panel")).spawn().unwrap();
    let (window, theirs) = eventually("the viewer's picture", || {
        assert_eq!(viewer.try_wait().unwrap(), None);
        let window = wine.display.window()?;
        let shown = image::DynamicImage::from(wine.display.picture(window)?).into_rgb8();
        (shown.dimensions() == ours.dimensions() && shown[(100, 60)] == ours[(100, 60)]).then_some((window, shown))
    });
    assert_same("the window", &theirs, &ours);
    wine.display.close(window);
    assert!(viewer.wait().unwrap().success());
}

#[test]
fn the_c_library_and_the_layer_work_from_c() {
    let Some(wine) = Wine::start() else { return };
    let desk = &wine.desk;
    let library = wine.executable.with_extension("dll");
    assert_needs_only_windows(&library);
    std::os::unix::fs::symlink(library, desk.path("tilelight.dll")).unwrap();
    let [source, headers] = ["tests/systems/fixtures/picture.c", "include"].map(|path| format!("{ROOT}/{path}"));
    let import_library = wine.executable.with_file_name("libtilelight.dll.a");
    wine.compile(&[&source, "-I", &headers, import_library.to_str().unwrap()], Path::new("picture.exe"));
    Run::of(wine.program(Path::new("picture.exe")).args([r"D:\scene.gltf", r"D:\windows.png"])).succeeds();
    desk.run(&format!("render {SMALL} --exposure 1 -o linux.png")).succeeds();
    assert_same("the C API", &desk.picture("windows.png"), &desk.picture("linux.png"));

    // Wine's vulkan-1.dll loads no Windows layer, so a program stands in for the loader.
    wine.run(r"audit --install-layer D:\layer").succeeds();
    assert_needs_only_windows(&desk.path("layer/VkLayer_tilelight_audit.dll"));
    wine.compile(&[android::LOADER], Path::new("loader.exe"));
    android::assert_recorded(
        desk,
        Run::of(wine.program(Path::new("loader.exe")).arg(r"D:\layer\VkLayer_tilelight_audit.dll")),
    );
}
