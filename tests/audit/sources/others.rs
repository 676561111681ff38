//! Programs that were not written for these tests, each on an X server of its own.

use serde_json::Value;

use super::{Tracked, bytes, record};
use crate::support::{BINARY, Desk, Run};

fn audit(line: &str) -> Value {
    let desk = Desk::new();
    let mut command = desk.program("xvfb-run");
    // xvfb-run joins the two streams, so the report is read from its file.
    command.args(["--auto-servernum", BINARY, "audit", "-o", "report"]).args(line.split_whitespace());
    command.envs([("LIBGL_ALWAYS_SOFTWARE", "1"), ("GALLIUM_DRIVER", "zink"), ("MESA_LOADER_DRIVER_OVERRIDE", "zink")]);
    Run::of(&mut command).succeeds();
    serde_json::from_str(&desk.read("report/audit.json")).unwrap()
}

fn rules(report: &Value) -> Vec<&str> {
    report["findings"].as_array().unwrap().iter().map(|finding| finding["rule"].as_str().unwrap()).collect()
}

/// cube.c clears its colour and its 16-bit depth, stores only the colour, and does not make the depth transient.
#[test]
fn vkcube_stores_only_its_picture() {
    let report = audit("--frames 12 -- vkcube --width 64 --height 48");
    assert_eq!((&report["frames"], bytes(&report)), (&12.into(), [0, 64 * 48 * 4, 0]));
    assert_eq!(rules(&report), ["not-transient"]);
}

/// Each frame has three render passes: zink clears the window's colour and depth in one with no draws, draws the shadow
/// map in the second, and loads the window's two in the third. Every attachment is stored, at 4 bytes a pixel.
#[test]
fn glmark2_on_zink_clears_in_a_pass_of_its_own_and_stores_its_depth_for_nothing() {
    let report = audit("--skip 4 --frames 12 -- glmark2 --size 64x48 --benchmark shadow:duration=1000");
    assert_eq!(report["frames"], 12);
    assert_eq!(rules(&report), ["separate-clear", "separate-clear", "unread-store"], "{:#}", report["findings"]);
    assert_eq!(report["saves_bytes"], (2 + 2 + 1) * 64 * 48 * 4);
}

#[test]
fn vkcube_presents_the_same_pictures_unless_its_color_is_poisoned() {
    let desk = Desk::new();
    let run = |poisons: &str| {
        let mut program = desk.program("xvfb-run");
        program.args("--auto-servernum vkcube --c 4 --width 64 --height 48".split(' '));
        Tracked::of(&record(&desk, program.env("TILELIGHT_PROVE", poisons), false))
    };
    let plain = run(" ");
    let work = plain.frames.iter().flat_map(|frame| frame["work"].as_array().unwrap());
    let sites: Vec<_> = work.filter_map(|it| it["render_pass"]["origin"]["site"].as_u64()).collect();
    let poisoned =
        |attachment| run(&String::from_iter(sites.iter().map(|site| format!("{site},{attachment},7,1 ")))).pictures;
    assert!(
        plain.pictures.len() == 4 && plain.pictures[0] != plain.pictures[1],
        "the cube turns: {:?}",
        plain.pictures
    );
    assert_eq!(poisoned(1), plain.pictures);
    assert!(poisoned(0).iter().all(|picture| !plain.pictures.contains(picture)));
}
