//! `--adb`, against a stand-in phone that runs this machine's build. The same command without it is the reference.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::Stdio,
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use serde_json::{Value, json};

use crate::{
    phone::{Phone, SERIAL, wait_until},
    support::{BINARY, Run, SMALL, items, scene, white_sky},
};

/// Would run for hours.
const ENDLESS: &str = "profile scene.gltf --size 256x256 --frames 65536 --adb";
const QUICK: &str = "--frames 2 --reference-samples 4";

fn without_phone(mut document: Value) -> Value {
    assert_eq!(document.as_object_mut().unwrap().remove("phone").unwrap()["model"], "Stand-in <7>");
    document
}

#[test]
fn each_command_says_what_it_says_here() {
    let phone = Phone::new();
    for line in ["info", "plan builtin:cards --aa msaa-edge", &format!("plan {SMALL} --ssao --validate")] {
        assert_eq!(without_phone(phone.json(&format!("{line} --adb"))), phone.desk.json(line), "{line}");
        let there = phone.run(&format!("{line} --adb")).succeeds();
        let mut lines = Vec::from_iter(there.stdout.lines().filter(|line| !line.is_empty()));
        let described = lines.iter().position(|line| *line == "Stand-in <7>, Android 15, thermal status none");
        lines.remove(described.unwrap_or_else(|| panic!("{}", there.stdout)));
        let here = phone.desk.run(line).succeeds().stdout;
        assert_eq!((lines, &*there.stderr), (Vec::from_iter(here.lines().filter(|line| !line.is_empty())), ""));
    }
    for line in
        ["shaders scene.gltf", "plan scene.gltf --camera 7", "plan scene.gltf --aa msaa --samples 8", "plan no.glb"]
    {
        let [here, there] = [phone.desk.run(line), phone.run(&format!("{line} --adb"))];
        assert_eq!((there.code, there.stderr), (here.code, here.stderr), "{line}");
        assert_ne!(here.code, Some(0));
    }
    phone.desk.run("capture -o a.rdc --adb").fails(2, &["--adb"]);
}

#[test]
fn reports_and_configurations_come_back() {
    let phone = Phone::new();
    let desk = &phone.desk;
    let profile = phone.json(&format!("profile {SMALL} {QUICK} -o there --trace there/trace.json --adb"));
    desk.run(&format!("profile {SMALL} {QUICK} -o here --trace here/trace.json")).succeeds();
    assert_eq!(desk.list("there"), desk.list("here"));
    assert_eq!(serde_json::from_str::<Value>(&desk.read("there/profile.json")).unwrap(), profile);
    let probe = r#"document.body.append(Object.assign(document.createElement("pre"),
        { id: "seen", textContent: JSON.stringify(document.querySelector("header").textContent) }));"#;
    let header = desk.probe_page(&desk.read("there/index.html"), probe, 900);
    assert!(header.as_str().unwrap().contains("Stand-in <7> · Android 15 · thermal status none"), "{header}");

    desk.write("skies/white.hdr", white_sky());
    let compared = phone.json(&format!("compare {SMALL} {QUICK} --vary environment=,skies/white.hdr -o both --adb"));
    assert_eq!(items(&compared["results"]).len(), 2, "{compared}");
    assert_eq!(compared["results"][1]["config"]["environment"], "skies/white.hdr");

    // The panorama's path starts from the folder of the file that names it.
    desk.write("skies/given.toml", "environment = 'white.hdr'\ngain = [1, 0.9, 0.8]");
    let advise = format!("advise {SMALL} {QUICK} --config skies/given.toml --vary aa=none -o skies");
    phone.run(&format!("{advise}/there.toml --adb")).succeeds();
    desk.run(&format!("{advise}/here.toml")).succeeds();
    assert_eq!(desk.read("skies/there.toml"), desk.read("skies/here.toml"));
    assert_eq!(phone.list(""), ["cache", "files"]);
    phone.assert_nothing_runs();
}

#[test]
fn names_stay_text_and_never_reach_the_shell() {
    let phone = Phone::new();
    let desk = &phone.desk;
    let odd = "it's \"$(exit 9)\" `x` $HOME; *é";
    let mut named = scene(4);
    named["cameras"][1]["name"] = odd.into();
    // The buffer is outside the scene's folder, and the scene spells its name as Windows allows.
    named["buffers"][0]["uri"] = format!("..\\{}.BIN", odd.replace(' ', "%20")).into();
    desk.write(&format!("{odd}/{odd}.gltf"), named.to_string());
    fs::rename(desk.path("scene.bin"), desk.path(&format!("{odd}.bin"))).unwrap();
    desk.write(&format!("{odd}.hdr"), white_sky());

    let words = [format!("{odd}/{odd}.gltf"), format!("--camera={odd}"), format!("--environment={odd}.hdr")];
    for extension in ["png", "exr"] {
        let picture = format!("{odd}.{extension}");
        let line = "render --size 64x48 --json -o";
        let there = Run::of(phone.command(line).arg(&picture).args(&words).arg("--adb")).succeeds().json();
        let brought_back = fs::read(desk.path(&picture)).unwrap();
        let here = Run::of(desk.command(line).arg(&picture).args(&words)).succeeds().json();
        assert_eq!(without_phone(there), here);
        assert!(brought_back == fs::read(desk.path(&picture)).unwrap(), "the {extension} files differ");
    }
    assert!(phone.calls().iter().all(|call| call["words"][2] != "shell" || !call.to_string().contains("exit 9")));

    Run::of(phone.command("plan --adb --asset-root").arg(odd).args(&words)).fails(1, &[odd, "outside the asset root"]);
}

#[test]
fn only_what_has_changed_is_pushed_and_it_replaces_its_copy() {
    let phone = Phone::new();
    let lights = || phone.json(&format!("plan --adb {SMALL}"))["scene"]["lights"].clone();
    assert_eq!(lights(), 4);
    assert_eq!(phone.take_pushed(), ["scene.bin", "scene.gltf", "tilelight"]);
    assert_eq!((lights(), phone.take_pushed()), (json!(4), vec![]));

    // The size and the time of a file do not show every change.
    let before = phone.desk.path("scene.gltf").metadata().unwrap();
    phone.desk.write("scene.gltf", phone.desk.read("scene.gltf").replace("front", "other"));
    let file = fs::File::options().write(true).open(phone.desk.path("scene.gltf")).unwrap();
    file.set_modified(before.modified().unwrap()).unwrap();
    assert_eq!(phone.json(&format!("plan --adb {SMALL}"))["scene"]["camera"], "other");
    assert_eq!((phone.take_pushed(), phone.list("files").len()), (vec!["scene.gltf".into()], 3));
}

#[test]
fn the_phone_is_chosen_by_its_serial_number() {
    let phone = Phone::new();
    phone.set("devices", &format!("{SERIAL}\tdevice\n192.168.1.7:5555\tdevice\n"));
    let used = |run: Run| {
        run.succeeds();
        phone.calls().iter().rfind(|call| call["words"][0] == "-s").unwrap()["words"][1].clone()
    };
    assert_eq!(used(phone.run("plan --adb 192.168.1.7:5555 scene.gltf")), "192.168.1.7:5555");
    assert_eq!(used(phone.run(&format!("info --adb={SERIAL}"))), SERIAL);
    let mut by_variable = phone.command("plan --adb builtin:cards");
    assert_eq!(used(Run::of(by_variable.env("ANDROID_SERIAL", "192.168.1.7:5555"))), "192.168.1.7:5555");

    phone.run("info --adb").fails(1, &["several devices", SERIAL, "192.168.1.7:5555", "--adb SERIAL"]);
    phone.run("info --adb XYZ").fails(1, &["XYZ", SERIAL]);
}

#[test]
fn what_is_missing_gets_one_line() {
    let mut phone = Phone::new();
    Run::of(phone.command("info --adb").env("PATH", phone.desk.path(""))).fails(1, &["adb was not found"]);
    let mut unbuilt = phone.command("info --adb");
    Run::of(unbuilt.env_remove("TILELIGHT_ANDROID").env("XDG_CACHE_HOME", phone.path(""))).fails(1, &["tools/android"]);
    phone.run("render -o nowhere/a.png --adb").fails(1, &["nowhere/a.png"]);
    phone.run("profile -o scene.bin --adb").fails(1, &["scene.bin", "not a folder"]);
    phone.run("plan --environment sky.hdr --adb").fails(1, &["sky.hdr"]);
    assert!(phone.take_pushed().is_empty());

    for (build, words) in [
        ("echo 'CANNOT LINK EXECUTABLE' >&2; exit 1", &["CANNOT LINK"][..]),
        ("kill -SEGV $$", &["signal 11"]),
        (&format!("exec '{BINARY}' \"$1\"0"), &["another version", "tools/android"]),
    ] {
        phone.script("build", build);
        phone.build = phone.path("build");
        phone.run("info --adb").fails(1, words);
    }
    for (listed, words) in [
        ("", &["no phone", "USB debugging"][..]),
        ("1A2B3C\tunauthorized", &[SERIAL, "unauthorized", "allow"]),
        ("1A2B3C\toffline", &[SERIAL, "offline"]),
        ("1A2B3C\tno permissions (missing udev rules? user is in the plugdev group)", &[SERIAL, "udev"]),
    ] {
        phone.set("devices", listed);
        phone.run("info --adb").fails(1, words);
    }
}

#[test]
fn a_phone_writes_only_what_was_asked_for() {
    let mut phone = Phone::new();
    let before = phone.desk.list("");
    for (path, name) in [("elsewhere", "index.html"), ("report", "../index.html")] {
        let save = json!({ "Save": { "path": path, "contents": { "Folder": [[name, ""]] } } });
        let ends_as_told = r#"read -r answer; printf '\036{"Ended":%s}\n' "$answer""#;
        phone.script("build", &format!("read -r job; printf '\\036%s\\n' '{save}'; {ends_as_told}"));
        phone.build = phone.path("build");
        phone.run("profile -o report --adb").fails(1, &["not asked for"]);
    }
    assert_eq!(phone.desk.list(""), before);
}

#[test]
fn a_full_disk_or_a_pulled_cable_gets_one_line_and_the_next_run_works() {
    let phone = Phone::new();
    phone.set("room", "1000");
    phone.run("info --adb").fails(1, &["storage is full", "rm -r /data/local/tmp/tilelight"]);
    phone.set("room", "");
    for (moment, doing) in [("push", "copying"), ("run", "running")] {
        phone.set("unplug-at", moment);
        phone.run(&format!("{ENDLESS} -o report")).fails(1, &[SERIAL, "disconnected", doing]);
        phone.assert_nothing_runs();
        phone.set("devices", &format!("{SERIAL}\tdevice\n"));
    }
    phone.set("unplug-at", "");
    phone.run("plan scene.gltf --adb").succeeds();
    assert!(!phone.desk.path("report").exists());
}

#[test]
fn nothing_is_left_running_however_the_command_ends() {
    let phone = Phone::new();
    // The importer's warning tells that the phone is at work.
    let mut warns = scene(1);
    warns["cameras"][0]["perspective"]["znear"] = 0.into();
    phone.desk.write("scene.gltf", warns.to_string());
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        let mut process = phone.command(ENDLESS).stderr(Stdio::piped()).spawn().unwrap();
        let first = BufReader::new(process.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(first.starts_with("warning: "), "{first}");
        kill(Pid::from_raw(process.id() as i32), signal).unwrap();
        process.wait().unwrap();
        phone.assert_nothing_runs();
    }

    phone.desk.write("scene.gltf", scene(2).to_string());
    phone.set("stall", "yes");
    phone.take_pushed();
    let process = phone.command(ENDLESS).stderr(Stdio::piped()).spawn().unwrap();
    wait_until("a file is pushed", || phone.calls().iter().any(|call| call["words"][2] == "push"));
    kill(Pid::from_raw(process.id() as i32), Signal::SIGTERM).unwrap();
    Run::from(process.wait_with_output().unwrap()).fails(1, &["interrupted"]);
    phone.assert_nothing_runs();
}

#[test]
fn throttling_is_recorded_and_warned_of() {
    let phone = Phone::new();
    let line = format!("profile {SMALL} --frames 2 --adb --json");
    for (statuses, thermal) in [
        ([0, 0], json!({ "before": "none", "worst": "none", "after": "none" })),
        ([0, 3], json!({ "before": "none", "worst": "severe", "after": "severe" })),
        ([1, 0], json!({ "before": "light", "worst": "light", "after": "none" })),
    ] {
        phone.set_thermal_statuses(statuses);
        let run = phone.run(&line).succeeds();
        let (profile, throttled) = (run.json(), statuses != [0, 0]);
        assert_eq!((&profile["phone"]["thermal"], &profile["phone"]["throttled"]), (&thermal, &json!(throttled)));
        phone.desk.write("profile.json", &run.stdout);
        let diff = phone.desk.run("diff profile.json profile.json").succeeds();
        for text in [run.stderr, profile["warnings"].to_string(), diff.stderr] {
            assert_eq!(text.contains("the phone throttled"), throttled, "{text}");
        }
    }
    phone.script("bin/dumpsys", "echo \"Can't find service: $1\" >&2");
    let unknown = phone.run(&line).succeeds().json();
    assert!(unknown["phone"]["thermal"].is_null() && unknown["phone"]["throttled"].is_null(), "{unknown}");
}

#[test]
fn a_terminal_shows_the_phones_progress_and_colours() {
    let phone = Phone::new();
    let mut terminal = phone.desk.program("/usr/bin/script");
    let line = format!("/bin/stty cols 100 rows 30; '{BINARY}' profile {SMALL} --frames 7 --adb");
    terminal.args(["-qec", &line, "/dev/null"]).env("TERM", "xterm").env("SHELL", "/bin/sh").env_remove("NO_COLOR");
    let shown = Run::of(phone.plug_into(&mut terminal)).succeeds().stdout;
    for wanted in ["Copying", "Profiling", "/7", "\x1b[1mframe"] {
        assert!(shown.contains(wanted), "{wanted:?}: {shown}");
    }
}
