//! The command's flags, output and exit codes, and `diff` of two audits.

use serde_json::json;

use crate::{
    PICTURE, audit_planted,
    support::{Desk, items},
};

#[test]
fn transfers_are_counted_apart_from_attachments() {
    let audit = audit_planted(&Desk::new(), "--json", "subpasses separate-resolve 3").succeeds().json();
    assert_eq!(audit["bandwidth"]["attachment_store_bytes"], 4 * PICTURE);
    let (kinds, bytes) = (&audit["traffic"]["kinds"], |read: u64, written: u64| [read * PICTURE, written * PICTURE]);
    for (kind, wanted) in [("attachments", bytes(0, 4)), ("transfers", bytes(4 + 1, 1 + 1))] {
        assert_eq!(json!([kinds[kind]["read_bytes"], kinds[kind]["write_bytes"]]), json!(wanted), "{kind}");
    }
    assert!(kinds["geometry"].is_null() && items(&audit["not_counted"]).contains(&"geometry".into()));
}

#[test]
fn the_gpu_model_can_be_chosen() {
    let desk = Desk::new();
    let model = |flag| audit_planted(&desk, flag, "dynamic lean 2").succeeds().json()["traffic"]["gpu_model"].clone();
    assert_eq!([model("--json"), model("--json --gpu-model adreno")], ["mali", "adreno"]);
    audit_planted(&desk, "--gpu-model voodoo", "dynamic lean 2").fails(2, &["voodoo", "mali"]);
}

#[test]
fn only_a_limit_that_was_asked_for_fails() {
    let desk = Desk::new();
    let audit = |flags: &str| audit_planted(&desk, flags, "dynamic unread-store 3");
    audit("").succeeds();
    audit(&format!("--fail-on hazard --max-bytes {}", 2 * PICTURE)).succeeds();
    let failed = audit("--fail-on waste -o report").fails(1, &["--fail-on waste", "1 finding"]);
    assert!(failed.stdout.contains("VK_ATTACHMENT_STORE_OP_DONT_CARE"));
    assert_eq!(desk.list("report"), ["audit.json", "index.html"]);
    audit(&format!("--max-bytes {}", 2 * PICTURE - 1)).fails(1, &["--max-bytes", "16,384"]);
    audit_planted(&desk, "--fail-on waste", "dynamic never-written 3").fails(1, &["--fail-on waste"]);
}

#[test]
fn the_program_gets_its_arguments_unchanged_and_stays_out_of_the_json() {
    let run = audit_planted(&Desk::new(), "--json", "dynamic lean 2 --shadows on --json").succeeds();
    assert_eq!(run.json()["frames"], 2);
    assert!(run.stderr.contains("planted: dynamic lean 2 --shadows on --json\n"), "{}", run.stderr);
}

#[test]
fn frames_can_be_skipped_and_limited() {
    let desk = Desk::new();
    let audit = audit_planted(&desk, "--json --skip 2 --frames 3", "dynamic history 100000").succeeds().json();
    assert_eq!((&audit["frames"], &audit["findings"]), (&3.into(), &json!([])));
    audit_planted(&desk, "--skip 9", "dynamic lean 2").fails(1, &["no frame after the 9"]);
}

#[test]
fn nothing_to_audit_gets_one_line() {
    let desk = Desk::new();
    desk.run("audit -- true").fails(1, &["true never used Vulkan"]);
    desk.run("audit -- ./missing").fails(1, &["missing"]);
    desk.run("audit scene.gltf").fails(1, &["scene.gltf"]);
    desk.run("audit true").fails(2, &["tilelight audit -- true"]);
    desk.run("audit").fails(2, &["FILE"]);
    desk.run("audit --prove frame.rdc").fails(2, &["--prove"]);
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let run = audit_planted(&Desk::new(), "", "dynamic hostile-name 3").succeeds();
    assert!(run.stdout.contains("injected=1") && !run.stdout.contains('\x1b'), "{}", run.stdout);
}

#[test]
fn diff_fails_on_new_waste_and_passes_when_it_is_mended() {
    let desk = Desk::new();
    for case in ["lean", "unread-store", "not-transient"] {
        audit_planted(&desk, &format!("-o {case}"), &format!("dynamic {case} 3")).succeeds();
    }
    desk.run("diff lean unread-store").fails(1, &["attachment_store_bytes", "unread-store in main › depth"]);
    desk.run("diff lean not-transient/audit.json").fails(1, &["regressed: not-transient in main › depth"]);
    let mended = desk.json("diff unread-store lean");
    assert_eq!((&mended["findings"][0]["verdict"], &mended["regressed"]), (&"improved".into(), &false.into()));
    assert!(desk.run("diff unread-store unread-store --markdown").succeeds().stdout.contains("**Findings**"));
    desk.write(
        "profile.json",
        json!({ "format": 1, "device": {}, "config": {}, "shaders": { "executables": [] } }).to_string(),
    );
    desk.run("diff lean profile.json").fails(1, &["one file is an audit"]);
}
