//! The arm64 Linux build under qemu, against this build on the same version of lavapipe.

use std::path::{Path, PathBuf};

use crate::{
    cross,
    phone::Phone,
    pictures::{FRAMES, assert_same},
    programs::ROOT,
    support::{BINARY, Desk, Run, SMALL},
    with_driver,
};

const DRIVER: &str = "lavapipe-arm64";

fn build() -> Option<PathBuf> {
    with_driver::fetch("lavapipe")?;
    with_driver::fetch(DRIVER)?;
    cross::arm64()
}

fn run_on(driver: &str, binary: &Path, desk: &Desk, line: &str) -> Run {
    Run::of(with_driver::command(driver, binary).args(line.split_whitespace()).current_dir(desk.path(""))).succeeds()
}

#[test]
fn its_pictures_are_those_of_x86_64() {
    let Some(binary) = build() else { return };
    let desk = Desk::new();
    for frame in FRAMES {
        run_on(DRIVER, &binary, &desk, &format!("render {frame} --exposure 1 -o arm64.png"));
        run_on("lavapipe", Path::new(BINARY), &desk, &format!("render {frame} --exposure 1 -o x86.png"));
        assert_same(frame, &desk.picture("arm64.png"), &desk.picture("x86.png"));
    }
}

#[test]
fn a_stand_in_phone_runs_it_and_sends_its_report_back() {
    let Some(binary) = build() else { return };
    let mut phone = Phone::new();
    phone.build = binary;
    phone.set("runner", &format!("'{ROOT}/tools/with-driver' {DRIVER}"));
    let line = format!("profile {SMALL} --exposure 1 --frames 2 --reference-samples 4 --json");
    let there = phone.run(&format!("{line} -o there --adb")).succeeds().json();
    let here = run_on("lavapipe", Path::new(BINARY), &phone.desk, &format!("{line} -o here")).json();

    assert_eq!((&there["phone"]["throttled"], &there["scene"]), (&false.into(), &here["scene"]));
    assert_eq!(there["bandwidth"], here["bandwidth"]);
    let files = phone.desk.list("here");
    assert_eq!(phone.desk.list("there"), files);
    let reference = files.iter().find(|name| name.starts_with("reference")).unwrap();
    let [theirs, ours] = ["there", "here"].map(|folder| phone.desk.picture(&format!("{folder}/{reference}")));
    assert_same(reference, &theirs, &ours);
    phone.assert_nothing_runs();
}
