//! `--preset lean` on the production frame: its bytes, its colour bits and its error.

use serde_json::Value;

use crate::{
    common,
    support::{Desk, items, number},
};

const PRODUCTION: &str = "--aa msaa-edge --shadows on --sun 1,3,1 --ssao --glow --ambient sh";

/// The bytes a pixel of a 2400×1080 frame with every shadow map redrawn, and the most colour bits that a sample takes.
fn cost(desk: &Desk, scene: &str, flags: &str) -> (f64, f64) {
    let plan = desk.json(&format!("plan {scene} --no-device --size 2400x1080 {PRODUCTION} {flags}"));
    let render_passes = items(&plan["render_passes"]);
    assert!(render_passes.iter().any(|it| it["name"] == "shadows" && it["bandwidth"]["attachment_store_bytes"] != 0));
    let kinds = ["attachment_load_bytes", "attachment_store_bytes", "sampled_target_bytes"];
    let bytes: f64 = kinds.iter().map(|kind| number(&plan["bandwidth"][kind])).sum();
    let bits = render_passes.iter().map(|it| number(&it["color_bits_per_sample"])).fold(0.0, f64::max);
    (bytes / (2400.0 * 1080.0), bits)
}

fn assert_within_budget(desk: &Desk, scene: &str) {
    let (bytes, bits) = cost(desk, scene, "--preset lean");
    assert!(bytes <= 30.0 && bits <= 128.0, "{bytes} bytes a pixel, and {bits} bits a sample");
}

/// Savings of a fixed number of pixels cost a small picture more, so this is harder than at full size.
fn assert_lean_looks_the_same(desk: &Desk, flags: &str) {
    let [plain, lean] = ["none", "lean"].map(|preset| {
        desk.run(&format!("render {flags} --size 800x360 --preset {preset} --validate -o {preset}.png")).succeeds();
        desk.picture(&format!("{preset}.png"))
    });
    let squares = plain.iter().zip(lean.iter()).map(|(&a, &b)| (f64::from(a.abs_diff(b)) / 255.0).powi(2));
    let psnr = -10.0 * (squares.sum::<f64>() / plain.len() as f64).log10();
    println!("{flags}: {psnr:.1} dB");
    assert!(psnr >= 35.0 && psnr.is_finite(), "{flags}: {psnr} dB");
}

#[test]
fn sponza_is_within_30_bytes_128_bits_and_35_decibels() {
    let Some(assets) = common::assets() else { return };
    let desk = Desk::new();
    std::os::unix::fs::symlink(assets.join("Sponza"), desk.path("Sponza")).unwrap();
    assert_within_budget(&desk, "Sponza/Sponza-1024.gltf");
    assert_lean_looks_the_same(&desk, &format!("Sponza/Sponza-1024.gltf {PRODUCTION} --exposure 0.57"));
}

#[test]
fn the_showcase_is_within_35_decibels() {
    assert_lean_looks_the_same(&Desk::new(), "builtin:showcase --aa msaa-edge --frames 2");
}

/// The small scene has lamps with ranges and nothing that blends, as Sponza has, so its plans are the same.
#[test]
fn the_manuals_bytes_and_bits_for_each_saving_are_the_ledgers() {
    let desk = Desk::new();
    assert_within_budget(&desk, "scene.gltf");
    let (_, section) = include_str!("../../docs/effects.md").split_once("### The production frame").unwrap();
    let section = section.split_once("###").unwrap().0;
    let rows: Vec<_> = section.lines().filter_map(|line| line.strip_prefix("| `")?.split_once('`')).collect();
    assert!(rows.len() > 5);
    for (flags, quoted) in rows {
        let (bytes, bits) = cost(&desk, "scene.gltf", flags);
        assert!(quoted.contains(&format!(" | {bytes:.1} | {bits} |")), "{flags}: {bytes:.1} bytes and {bits} bits");
    }
}

#[test]
fn a_file_can_choose_the_preset_and_flags_win_over_it() {
    let desk = Desk::new();
    desk.write("lean.toml", "guide_size = 'full'\npreset = 'lean'");
    let savings = |flags: &str| -> [Value; 3] {
        let plan = desk.json(&format!("plan scene.gltf --no-device {PRODUCTION} {flags}"));
        ["preset", "guide_size", "shadow_sizing"].map(|key| plan["config"][key].clone())
    };
    assert_eq!(savings("--preset lean"), ["lean", "half", "fit"]);
    assert_eq!(savings("--config lean.toml"), ["lean", "full", "fit"]);
    assert_eq!(savings("--shadow-atlas 2048 --preset lean"), ["lean", "half", "fill"]);
}
