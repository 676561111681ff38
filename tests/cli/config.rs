//! Configurations as TOML files.

use serde_json::{Value, json};
use tilelight::Config;

use crate::support::{Desk, encodings, white_sky};

const FORMAT_1: &str = include_str!("fixtures/format-1.toml");

fn options(desk: &Desk, flags: &str) -> Value {
    desk.json(&format!("plan --no-device {flags}"))["config"].clone()
}

#[test]
fn format_1_loads_however_it_was_saved() {
    let desk = Desk::new();
    let mut wanted: serde_json::Map<String, Value> = toml::from_str(FORMAT_1).unwrap();
    wanted.remove("format");
    for bytes in encodings(FORMAT_1) {
        desk.write("SAVED.TOML", bytes);
        let loaded = options(&desk, "scene.gltf --config SAVED.TOML");
        wanted.iter().for_each(|(key, value)| assert_eq!(&loaded[key], value, "{key}"));
    }
}

#[test]
fn flags_win_over_the_file_and_the_file_over_the_scene() {
    let desk = Desk::new();
    desk.write("c.toml", "Light-Buffer = 'RGBA16F'\nglow = 'off'\nshadows = false\naa = 'ssaa'");
    let config = options(&desk, "builtin:showcase --aa none --config c.toml --shadows on");
    let found = ["ssao", "glow", "light_buffer", "shadows", "aa"].map(|key| config[key].clone());
    assert_eq!(found, [json!(true), json!(false), json!("rgba16f"), json!(true), json!("none")]);
}

#[test]
fn a_fault_gets_its_line_and_the_nearest_key_or_value() {
    let desk = Desk::new();
    for (text, code, words) in [
        ("aa = 'none'\n\ntecnique = 'forward'\n", 2, &["line 3", "`technique`"][..]),
        ("# note\naa = 'msaa-egde'\n", 2, &["line 2", "`msaa-edge`"]),
        ("samples = 3\n", 2, &["line 1", "2, 4 or 8"]),
        ("\n[render]\naa = 'none'\n", 2, &["line 2", "table"]),
        ("aa = 'none'\nshadows = \n", 1, &["line 2", "TOML"]),
        ("novelty = 1\nformat = 2\n", 1, &["line 2", "format is 2"]),
    ] {
        for bytes in encodings(text).into_iter().step_by(2) {
            desk.write("c.toml", bytes);
            desk.run("plan scene.gltf --config c.toml").fails(code, &[&["c.toml"], words].concat());
        }
    }
    desk.run("plan scene.gltf --config absent.toml").fails(1, &["absent.toml"]);
}

#[test]
fn an_environment_is_found_from_the_files_folder() {
    let desk = Desk::new();
    desk.write("looks/sky.hdr", white_sky());
    desk.write("looks/day.toml", "environment = 'sky.hdr'");
    assert_eq!(options(&desk, "scene.gltf --config looks/day.toml")["environment"], "looks/sky.hdr");
}

#[test]
fn a_saved_configuration_reads_back_over_any_other() {
    let desk = Desk::new();
    desk.write("old.toml", FORMAT_1);
    let mut unusual = Config::default();
    unusual.apply_file(desk.path("old.toml")).unwrap();
    unusual.environment = Some(desk.path("skies/\"day\".hdr"));
    for (saved, mut loaded) in [(unusual.clone(), Config::default()), (Config::default(), unusual)] {
        saved.save(desk.path("new.toml")).unwrap();
        loaded.apply_file(desk.path("new.toml")).unwrap();
        assert_eq!(loaded, saved);
        assert!(!desk.read("new.toml").contains(desk.path("").to_str().unwrap()), "the folder can be moved");
    }
}
