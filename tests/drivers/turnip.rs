//! Turnip, Mesa's driver for Adreno, traces each render pass: whether it stayed on the tile, and the bytes a pixel that
//! it loaded and stored. The ledger must say the same.

use std::fs;

use serde_json::Value;
use tilelight::Config;

use crate::support::{Stub, items, number};

/// One of each generation, since they differ in how they clear, resolve and bin.
const A6XX: &str = "turnip-a618";
const A7XX: &str = "turnip-a750";

const SCENE: &str = "builtin:lights --size 320x180";

/// One run of a render pass, as the driver or the ledger gives it.
#[derive(Debug, PartialEq)]
struct Traffic {
    name: String,
    size: [u64; 2],
    /// Bytes a pixel.
    loaded: u64,
    stored: u64,
}

struct Traced {
    traffic: Traffic,
    /// Why the driver rendered to system memory, if it did.
    left_the_tile: Option<String>,
    draws: u64,
}

fn field<'a>(event: &'a str, name: &str) -> &'a str {
    let (_, rest) = event.split_once(&format!(" {name}=")).unwrap_or_else(|| panic!("no {name} in: {event}"));
    rest.split(',').next().unwrap()
}

/// The render passes in the text that `MESA_GPU_TRACES=print` writes.
fn parse(trace: &str) -> Vec<Traced> {
    let (mut passes, mut label) = (Vec::<Traced>::new(), "");
    for event in trace.lines() {
        if event.contains(": start_cmd_buffer_annotation:") {
            label = field(event, "str");
        } else if event.contains(": start_render_pass:") {
            let [width, height, loaded, stored] =
                ["width", "height", "loadCPP", "storeCPP"].map(|name| field(event, name).parse().unwrap());
            let traffic = Traffic { name: label.into(), size: [width, height], loaded, stored };
            passes.push(Traced { traffic, left_the_tile: None, draws: 0 });
        } else if event.contains(": end_render_pass:") {
            let pass = passes.last_mut().unwrap();
            pass.left_the_tile =
                (field(event, "tiledRender") != "true").then(|| field(event, "tilingDisableReason").into());
            pass.draws = field(event, "drawCount").parse().unwrap();
        }
    }
    passes
}

/// Turnip gives no room on the tile to an attachment that the render pass only reads as an input. Shaders fetch the same
/// bytes from memory instead (`tu_render_pass_patch_input_gmem`), so the trace does not count them as loaded. Under
/// dynamic rendering every input is also bound for drawing.
fn is_only_an_input(render_pass: &Value, attachment: &Value) -> bool {
    let name = &attachment["name"];
    let draws_to_it = |subpass: &Value| {
        subpass["depth"] == *name || ["colors", "resolves"].iter().any(|key| items(&subpass[key]).contains(name))
    };
    render_pass["api"] == "subpasses" && !items(&render_pass["subpasses"]).iter().any(draws_to_it)
}

fn ledger(render_pass: &Value) -> Traffic {
    let size = [0, 1].map(|axis| number(&render_pass["size"][axis]));
    let pixels = size[0] * size[1] * number(&render_pass["layers"]);
    let on_tile = || items(&render_pass["attachments"]).iter().filter(|it| !is_only_an_input(render_pass, it));
    let per_pixel = |key| on_tile().map(|it| number(&it[key])).sum::<u64>() / pixels;
    let name = render_pass["name"].as_str().unwrap().into();
    Traffic { name, size, loaded: per_pixel("load_bytes"), stored: per_pixel("store_bytes") }
}

/// Records a frame, and holds each render pass of its plan against the trace. Returns the plan.
fn check(stub: &Stub, flags: &str) -> Result<Value, String> {
    let file = stub.folder.path().join("trace.txt");
    let plan =
        stub.frames(1, flags, &[("MESA_GPU_TRACES", "print".as_ref()), ("MESA_GPU_TRACEFILE", file.as_ref())])?;
    let (traced, planned) = (parse(&fs::read_to_string(file).unwrap()), items(&plan["render_passes"]));
    // A still with motion blur is drawn after a frame that gives it the motion.
    let frames = if flags.contains("--motion-blur") { 2 } else { 1 };
    if traced.len() != frames * planned.len() {
        return Err(format!("{frames} × {} render passes were planned, and {} traced", planned.len(), traced.len()));
    }
    for (Traced { traffic, left_the_tile, draws }, render_pass) in traced.iter().zip(planned.iter().cycle()) {
        if *traffic != ledger(render_pass) {
            return Err(format!("the driver has {traffic:?}, and the ledger {:?}", ledger(render_pass)));
        }
        // Where every attachment is stored anyway, the tile saves nothing and the driver may choose either way.
        let saves_bytes = items(&render_pass["attachments"]).iter().any(|it| it["transient"] == true);
        // Given five draws, the autotuner weighs the tile's loads and stores against the clears and the samples that
        // pass. No sample passes on the stub, so it finds system memory free for a render pass that clears nothing.
        let clears = items(&render_pass["attachments"]).iter().any(|it| it["load"] == "clear");
        let is_the_stubs_doing = |reason: &String| reason.starts_with("Autotune") && *draws >= 5 && !clears;
        if let Some(reason) = left_the_tile.as_ref().filter(|reason| saves_bytes && !is_the_stubs_doing(reason)) {
            return Err(format!("`{}` left the tile: {reason}", traffic.name));
        }
    }
    Ok(plan)
}

fn values_of(key: &str) -> &'static [&'static str] {
    Config::OPTIONS.iter().find(|option| option.key == key).unwrap().choices
}

fn is_accepted(technique: &str, aa: &str) -> bool {
    let mut config = Config::default();
    config.set("technique", technique).and_then(|()| config.set("aa", aa)).unwrap();
    config.resolved().is_ok()
}

/// Every technique with every anti-aliasing method, and the options that change what is loaded or stored.
fn frames() -> Vec<String> {
    let pairs =
        values_of("technique").iter().flat_map(|technique| values_of("aa").iter().map(move |aa| (technique, aa)));
    let accepted = pairs.filter(|(technique, aa)| is_accepted(technique, aa));
    let others = [
        "--passes split",
        "--passes split --aa msaa-edge",
        "--lights stencil --gbuffer fat",
        "--aa msaa --samples 2",
        "--aa msaa --resolve hardware",
        "--aa msaa --output-samples all",
        "--aa msaa-edge --samples 2",
        "--aa msaa-edge --edge-method stencil",
        "--shadows on --shadow-atlas 256 --sun 1,2,1 --ssao --ambient sh --glow",
        "--preset lean --aa msaa-edge --shadows on --sun 1,2,1 --ssao --ambient sh --glow",
        "--preset lean --technique forward --ssao --ambient sh --glow --motion-blur",
        "--keep-depth",
        "--aa msaa-edge --keep-depth --resolve-kept",
        "--aa msaa-edge --keep-normals --resolve-kept",
        "--views 2 --shadows on --shadow-atlas 256 --sun 1,2,1 --ssao --ambient sh",
    ];
    accepted
        .map(|(technique, aa)| format!("--technique {technique} --aa {aa}"))
        .chain(others.map(String::from))
        .collect()
}

fn assert_ledger_is_true(gpu: &'static str, api: &str) {
    let Some(stub) = Stub::new(gpu) else { return };
    let frames = frames().into_iter().map(|flags| format!("{flags} --api {api}"));
    stub.assert_each(frames, |flags| check(&stub, &format!("{SCENE} {flags}")).map(drop));
}

#[test]
fn the_ledger_is_what_an_a6xx_loads_and_stores_with_subpasses() {
    assert_ledger_is_true(A6XX, "subpasses");
}

#[test]
fn the_ledger_is_what_an_a6xx_loads_and_stores_with_dynamic_rendering() {
    assert_ledger_is_true(A6XX, "dynamic");
}

#[test]
fn the_ledger_is_what_an_a7xx_loads_and_stores_with_subpasses() {
    assert_ledger_is_true(A7XX, "subpasses");
}

#[test]
fn the_ledger_is_what_an_a7xx_loads_and_stores_with_dynamic_rendering() {
    assert_ledger_is_true(A7XX, "dynamic");
}

/// Turnip renders a render pass of fewer than five draws to system memory, and merged meshes are one draw.
#[test]
fn the_default_frame_and_msaa_edge_store_four_bytes_a_pixel_even_with_few_draws() {
    for gpu in [A6XX, A7XX] {
        let Some(stub) = Stub::new(gpu) else { return };
        let frames = [
            "",
            "--merge-meshes",
            "--aa msaa-edge",
            "--aa msaa-edge --merge-meshes",
            "--views 2",
            "--views 2 --aa msaa-edge",
        ];
        let frames = ["auto", "dynamic"].into_iter().flat_map(|api| frames.map(|flags| format!("{flags} --api {api}")));
        stub.assert_each(frames, |flags| {
            let plan = check(&stub, &format!("{SCENE} {flags}"))?;
            let [only] = items(&plan["render_passes"]) else { return Err("several render passes".into()) };
            let (Traffic { loaded, stored, .. }, verdict) = (ledger(only), &only["on_this_driver"]);
            let is_as_promised = (loaded, stored) == (0, 4) && verdict["merges"] == "yes";
            if is_as_promised { Ok(()) } else { Err(format!("{loaded} loaded, {stored} stored, and {verdict}")) }
        });
    }
}

#[test]
fn transient_attachments_take_lazy_memory() {
    for gpu in [A6XX, A7XX] {
        let Some(stub) = Stub::new(gpu) else { return };
        let profile =
            stub.json(&format!("profile {SCENE} --aa msaa-edge --exposure 1 --frames 1 --warmup 0 --validate"));
        let [lazy, ordinary] = ["lazy_bytes", "transient_bytes"].map(|key| number(&profile["memory"][key]));
        // Four samples of three colours and depth.
        assert!(lazy >= 320 * 180 * 4 * 16 && ordinary == 0, "{gpu}: {}", profile["memory"]);
    }
}
