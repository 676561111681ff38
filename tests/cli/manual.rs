//! The manual says what the binary and its source do.

use tilelight::Config;

use crate::support::{Desk, items, number};

const COMMANDS: &str = include_str!("../../docs/commands.md");
const BANDWIDTH: &str = include_str!("../../docs/bandwidth.md");

#[test]
fn the_table_of_options_is_true() {
    let rows = Config::OPTIONS.iter().map(|option| {
        let default = Config::default().get(option.key).unwrap();
        let others = option.choices.iter().filter(|choice| **choice != default).map(|choice| format!(", `{choice}`"));
        let values =
            if default.is_empty() { "none".into() } else { format!("`{default}`{}", others.collect::<String>()) };
        format!("| `--{}` | {values} | {} |\n", option.key.replace('_', "-"), option.help)
    });
    let table =
        format!("| Flag | Default, then other values | Meaning |\n|---|---|---|\n{}\n", rows.collect::<String>());
    assert!(COMMANDS.contains(&table), "docs/commands.md should have:\n\n{table}");
}

#[test]
fn every_flag_is_documented() {
    let desk = Desk::new();
    for command in ["info", "render", "plan", "profile", "compare", "advise", "shaders", "diff"] {
        let help = desk.run(&format!("{command} -h")).succeeds().stdout;
        let flags = help.split(|it: char| !it.is_ascii_lowercase() && it != '-').filter(|word| word.starts_with("--"));
        let missing: Vec<_> = flags.filter(|flag| !COMMANDS.contains(&format!("`{flag}"))).collect();
        assert!(missing.is_empty(), "{command}: {missing:?}");
    }
}

#[test]
fn the_bytes_quoted_for_common_frames_are_the_ledgers() {
    let desk = Desk::new();
    let rows: Vec<_> = BANDWIDTH.lines().filter_map(|line| line.strip_prefix("| `--")?.split_once('`')).collect();
    assert!(rows.len() > 5);
    for (flags, quoted) in rows {
        let plan = desk.json(&format!("plan builtin:cards --no-device --size 1920x1080 --{flags}"));
        let [loaded, stored, sampled] = ["attachment_load_bytes", "attachment_store_bytes", "sampled_target_bytes"]
            .map(|key| number(&plan["bandwidth"][key]) / (1920.0 * 1080.0));
        let passes = items(&plan["render_passes"]).len();
        assert_eq!(quoted, format!(" | {passes} | {loaded:.1} | {stored:.1} | {sampled:.1} |"), "--{flags}");
    }
}

#[test]
fn every_best_practice_warning_is_explained() {
    let (desk, page) = (Desk::new(), include_str!("../../docs/performance.md"));
    for flags in [
        "--aa msaa-edge --output-samples all --lights stencil",
        "--aa msaa --passes split --gbuffer fat",
        "--aa temporal --anisotropy 8 --technique forward --shadows on --glow",
    ] {
        let run = desk.run(&format!("render builtin:cards --size 64x48 --frames 2 --best-practices -o a.png {flags}"));
        let ids = run.stderr.lines().filter_map(|line| Some(line.strip_prefix("validation: [")?.split_once(']')?.0));
        let names: Vec<_> = ids.map(|id| id.trim_start_matches("BestPractices-").trim_start_matches("Arm-")).collect();
        let unexplained: Vec<_> = names.iter().filter(|name| !page.contains(&format!("`{name}`"))).collect();
        assert!(!names.is_empty() && unexplained.is_empty(), "{flags}: {unexplained:?}");
    }
}

#[test]
fn the_pass_that_the_architecture_walks_through_is_the_real_one() {
    let sources = [
        include_str!("../../shaders_glsl/vignette/vignette.frag"),
        include_str!("../../src/passes/vignette.rs"),
        include_str!("../../src/techniques/post.rs"),
    ];
    let blocks: Vec<_> = include_str!("../../docs/architecture.md").split("```").skip(1).step_by(2).collect();
    assert_eq!(blocks.len(), sources.len());
    for (block, source) in blocks.into_iter().zip(sources) {
        assert!(source.contains(block.split_once('\n').unwrap().1), "{block}");
    }
}
