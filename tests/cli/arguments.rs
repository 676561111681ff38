//! Flags, their values, exit codes, and the commands that render nothing.

use serde_json::json;

use crate::{
    common::{self, Driver},
    support::{Desk, PIXELS, Run, SMALL, items, number},
};

#[test]
fn a_switch_works_bare_or_with_a_value_and_leaves_the_scene() {
    let desk = Desk::new();
    for (line, on) in [
        ("--glow scene.gltf", true),
        ("--glow on scene.gltf", true),
        ("scene.gltf --glow", true),
        ("--glow=TRUE scene.gltf", true),
        ("--glow OFF scene.gltf", false),
        ("--glow scene.gltf --glow off", false),
    ] {
        let plan = desk.json(&format!("plan --no-device {line}"));
        assert_eq!((&plan["config"]["glow"], &plan["scene"]["name"]), (&json!(on), &json!("scene.gltf")), "{line}");
    }
    desk.run("plan --shadows onn scene.gltf").fails(2, &["shadows", "`on`"]);
}

#[test]
fn values_are_read_as_people_type_them() {
    let desk = Desk::new();
    for size in ["1920x1080", "1920X1080", "1920×1080"] {
        let flags = "--aa MSAA-Edge --eye -1,-2,3 --target -4,0,0 --time -0.5 --lift -0.1,0,0";
        let plan = desk.json(&format!("plan scene.gltf --no-device --size {size} {flags}"));
        assert_eq!(plan["size"], json!([1920, 1080]));
        assert_eq!(plan["config"]["aa"], "msaa-edge");
        assert_eq!(plan["config"]["lift"], json!([-0.1, 0.0, 0.0]));
        assert_eq!(plan["scene"]["time"], -0.5);
    }
}

#[test]
fn bad_usage_is_one_line_and_exit_code_2() {
    let desk = Desk::new();
    for (line, words) in [
        ("plan --aa msaa-egde", &["`msaa-edge`"][..]),
        ("plan --tecnique forward", &["--technique"]),
        ("plan --size 0x10", &["--size"]),
        ("plan --size 640", &["--size"]),
        ("plan --eye 1,2", &["--eye"]),
        ("plan --eye 1,2,3 --target 1,2,3", &["same point"]),
        ("plan --time nan", &["--time"]),
        ("plan --technique prepass --brdf ggx", &["ggx", "--brdf blinn-phong"]),
        ("plan scene.gltf --aa msaa --samples 8", &["4"]),
        ("profile --frames 0", &["--frames"]),
        ("render", &["--output"]),
        ("render -o picture.jpg", &["picture.jpg", ".png"]),
        ("compare --vary aa=none,mssa", &["`msaa`"]),
        ("compare --vary tecnique=forward", &["`technique`"]),
        ("advise --max-bytes lots", &["--max-bytes"]),
        ("profle", &["profile"]),
    ] {
        assert_eq!(desk.run(&format!("{line} --json")).fails(2, words).stdout, "", "{line}");
    }
}

#[test]
fn what_is_missing_is_one_line_and_exit_code_1() {
    let desk = Desk::new();
    desk.run("profile nothing.glb").fails(1, &["nothing.glb"]);
    desk.run("plan builtin:nothing").fails(1, &["showcase"]);
    desk.run("plan scene.gltf --camera 7").fails(1, &["scene.gltf", "\"front\"", "\"aside\""]);
    desk.run("plan scene.gltf --environment sky.hdr").fails(1, &["sky.hdr"]);
    desk.run("plan scene.gltf --device voodoo").fails(1, &["voodoo"]);
    let run = Run::of(desk.command("plan").arg("red\x1b[31m\nline.glb")).fails(1, &["line.glb"]);
    assert!(!run.stderr.contains('\x1b'));
}

#[test]
fn without_a_driver_only_plan_goes_on() {
    let desk = Desk::new();
    let run = |line: &str| {
        Run::of(desk.command(line).envs(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|it| (it, "none.json"))))
    };
    run("info").fails(1, &["Vulkan"]);
    run("profile scene.gltf").fails(1, &["Vulkan"]);
    let plan = run("plan scene.gltf --json").succeeds();
    assert!(plan.json()["device"].is_null() && plan.stderr.starts_with("warning: "));
}

#[test]
fn info_lists_each_driver() {
    let desk = Desk::new();
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let info = Run::of(desk.command("info --json").envs(common::environment(driver))).succeeds().json();
        assert!(info["devices"][0]["name"].as_str().unwrap().to_lowercase().contains(driver.name()), "{info}");
        assert!(items(&info["devices"][0]["sample_counts"]).contains(&json!(4)));
    }
    assert!(desk.run("info").succeeds().stdout.contains("llvmpipe"));
}

#[test]
fn plan_explains_each_byte() {
    let desk = Desk::new();
    let merged = desk.json(&format!("plan {SMALL} --validate"));
    let wanted = json!({ "attachment_load_bytes": 0, "attachment_store_bytes": 4 * PIXELS, "sampled_target_bytes": 0 });
    assert_eq!(merged["bandwidth"], wanted);
    let [pass] = items(&merged["render_passes"]) else { panic!("{merged}") };
    assert!(number(&pass["color_bits_per_pixel"]) <= 128.0 && items(&pass["subpasses"]).len() > 1);
    for attachment in items(&pass["attachments"]) {
        assert_eq!(attachment["transient"], attachment["store"] != "store", "{attachment}");
    }
    let split = desk.run(&format!("plan {SMALL} --passes split")).succeeds().stdout;
    assert!(
        split.contains("for lighting; stays on the tile with --passes merged") && split.contains("model"),
        "{split}"
    );
}

#[test]
fn every_command_has_examples_and_completions() {
    let desk = Desk::new();
    let script = desk.run("completions bash").succeeds().stdout;
    for command in ["info", "render", "plan", "profile", "compare", "advise", "diff", "completions"] {
        let help = desk.run(&format!("{command} --help")).succeeds().stdout;
        assert!(help.contains("Examples:") && !help.contains('\x1b') && script.contains(command), "{help}");
    }
    assert!(script.contains("msaa-bilateral"));
    desk.write("complete.bash", script);
    Run::of(desk.program("bash").args(["-n", "complete.bash"])).succeeds();
    assert_eq!(desk.json("completions zsh")["shell"], "zsh");
}
