//! PanVK, Mesa's driver for Mali, prints its command stream. Each `RUN_FRAGMENT` in it is one pass over the tiles, after
//! which all that is still needed has been stored to memory.

use std::fs;

use serde_json::Value;

use crate::support::{Stub, items, number};

const SCENE: &str = "builtin:lights --size 320x180";

/// The passes over the tiles that a plan claims for this driver.
fn claimed_jobs(plan: &Value) -> u64 {
    let jobs = |render_pass: &Value| match render_pass["on_this_driver"]["merges"].as_str() {
        Some("yes") => 1,
        _ => items(&render_pass["subpasses"]).len() as u64,
    };
    items(&plan["render_passes"]).iter().map(|render_pass| number(&render_pass["repeats"]) * jobs(render_pass)).sum()
}

/// Records two frames, and returns the fragment jobs of the second if the plan claims as many.
fn fragment_jobs(stub: &Stub, flags: &str) -> Result<u64, String> {
    let dumps = tempfile::tempdir().unwrap();
    let dump = dumps.path().join("dump");
    let variables = [("PANVK_DEBUG", "trace".as_ref()), ("PANDECODE_DUMP_FILE", dump.as_ref())];
    let claimed = claimed_jobs(&stub.frames(2, &format!("{SCENE} {flags}"), &variables)?);
    // There is a file for each submission. The first frame also has a job for each mip level that it makes, and the
    // picture is read back with none.
    let mut files = Vec::from_iter(fs::read_dir(&dumps).unwrap().map(|entry| entry.unwrap().path()));
    files.sort();
    let count = |file| String::from_utf8_lossy(&fs::read(file).unwrap()).matches("RUN_FRAGMENT").count() as u64;
    let counts = Vec::from_iter(files.iter().map(count).filter(|&jobs| jobs > 0));
    let [_, run] = counts[..] else { return Err(format!("two frames gave these fragment jobs: {counts:?}")) };
    if run == claimed {
        Ok(run)
    } else {
        Err(format!("the driver runs {run} fragment jobs, and the plan claims {claimed}"))
    }
}

#[test]
fn the_default_frame_and_msaa_edge_are_one_pass_over_the_tiles() {
    let Some(stub) = Stub::new("panvk-g610") else { return };
    for flags in ["", "--aa msaa-edge"] {
        assert_eq!(fragment_jobs(&stub, flags), Ok(1), "{flags}");
    }
}

#[test]
fn the_driver_runs_the_fragment_jobs_that_plans_claim() {
    let Some(stub) = Stub::new("panvk-g610") else { return };
    let frames = [
        "--api subpasses",
        "--api subpasses --aa msaa-edge",
        "--api subpasses --technique forward",
        "--api dynamic --passes split",
        "--api dynamic --technique forward --aa msaa",
        "--api dynamic --technique prepass --lights stencil",
        "--api dynamic --technique hybrid",
        "--api dynamic --aa msaa-edge --edge-method stencil",
        "--api dynamic --aa temporal --glow",
        "--technique inferred",
    ];
    stub.assert_each(frames.map(String::from), |flags| fragment_jobs(&stub, flags).map(drop));
}
