//! The released command line. In commands.json, `flags` has each command's flags, `options` the values of each option,
//! and `runs` has command lines in order, each with the shape of the document that it printed and the files that it wrote.

use std::{fs, process::Command, sync::LazyLock};

use serde_json::Value;
use tilelight::Config;

use crate::{
    common::{self, Driver},
    folder,
    programs::stdout_of,
};

static RELEASED: LazyLock<Value> = LazyLock::new(|| serde_json::from_str(include_str!("commands.json")).unwrap());

fn tilelight(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tilelight"));
    command.args(line.split_whitespace()).envs(common::environment(Driver::Lavapipe));
    command.env("XDG_CACHE_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"));
    command
}

fn words(text: &Value) -> impl Iterator<Item = &str> {
    text.as_str().unwrap().split_whitespace()
}

/// Adds the path and type of every value in `document` to `found`, as `.passes[].name:string`.
fn collect_keys(document: &Value, path: &str, found: &mut Vec<String>) {
    let kind = match document {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, value)| collect_keys(value, &format!("{path}.{key}"), found));
            "object"
        }
        Value::Array(items) => {
            items.iter().for_each(|item| collect_keys(item, &format!("{path}[]"), found));
            "array"
        }
        Value::Null => "null",
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    // A key that was only ever null is listed without a type.
    found.extend([format!("{path}:{kind}"), path.into()]);
}

#[test]
fn every_flag_is_still_offered() {
    for (command, flags) in RELEASED["flags"].as_object().unwrap() {
        let help = stdout_of(&mut tilelight(&format!("{command} --help")));
        let offered: Vec<_> = help.split([' ', ',', '[', '=', '\n']).collect();
        let missing: Vec<_> = words(flags).filter(|flag| !offered.contains(flag)).collect();
        assert!(missing.is_empty(), "{command} has lost {missing:?}");
    }
}

#[test]
fn every_option_still_takes_its_values() {
    for (key, values) in RELEASED["options"].as_object().unwrap() {
        for value in words(values) {
            let mut config = Config::default();
            config.set(key, value).unwrap();
            assert_eq!(config.get(key).unwrap(), value);
        }
    }
}

#[test]
fn every_command_line_still_gives_its_keys_and_files() {
    let folder = folder();
    for (number, run) in RELEASED["runs"].as_array().unwrap().iter().enumerate() {
        let line = run["line"].as_str().unwrap();
        let output = tilelight(line).current_dir(&folder).output().unwrap();
        let code = output.status.code().map(i64::from);
        assert_eq!(code, run["exit_code"].as_i64(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        // Later lines read these.
        fs::write(folder.path().join(format!("{number}.out")), &output.stdout).unwrap();

        let mut found = Vec::new();
        collect_keys(&serde_json::from_slice(&output.stdout).unwrap_or_default(), "", &mut found);
        let lost: Vec<_> = words(&run["keys"]).filter(|key| !found.iter().any(|it| it == key)).collect();
        assert!(lost.is_empty(), "`{line}` has lost {lost:?}");
        for (name, columns) in run["files"].as_object().unwrap() {
            let bytes = fs::read(folder.path().join(name)).unwrap_or_else(|_| panic!("`{line}` did not write {name}"));
            let text = String::from_utf8_lossy(&bytes);
            let header: Vec<_> = text.lines().next().unwrap().split(',').collect();
            let lost: Vec<_> = words(columns).filter(|column| !header.contains(column)).collect();
            assert!(lost.is_empty(), "{name} has lost the columns {lost:?}");
        }
    }
}
