//! `plan`: a frame's render passes and its ledger, without rendering it.

use clap::Args;
use serde::Serialize;
use tilelight::{
    Config, Error,
    headless::{Gpu, Offscreen, PixelFormat},
    report::{AttachmentReport, DriverReport, Merges, PlanReport, RenderPassReport},
};

use super::{sections, traffic};
use crate::{
    arguments::RunArgs,
    device,
    failure::Outcome,
    measure::{self, Conditions, FrameBytes},
    reports::DEFAULT_FPS,
    terminal::{self, TextTable, bad, caution, dim, good, heading, plain, units},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight plan --aa msaa-edge
  tilelight plan level.glb --ssao --ambient sh --size 2400x1080
  tilelight plan --aa msaa --samples 8 --no-device";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct PlanArgs {
    /// Plan for a device that can do everything, not for this machine's.
    #[arg(long, conflicts_with_all = ["device", "validate", "best_practices"])]
    no_device: bool,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct PlanDocument {
    #[serde(flatten)]
    conditions: Conditions,
    config: Config,
    render_passes: Vec<RenderPassReport>,
    #[serde(flatten)]
    bytes: FrameBytes,
}

pub fn run(PlanArgs { no_device, run }: &PlanArgs, json: bool) -> Outcome {
    let workload = Workload::load(run)?;
    let config = measure::as_reported(&workload.config)?;
    let options = run.device.options();
    let gpu = match (!no_device).then(|| Gpu::open(&options)).transpose() {
        Err(Error::Unavailable(cause)) if options.device.is_none() && !options.validate => {
            terminal::warn(format!("planning for a device that can do everything: {cause}"));
            None
        }
        opened => opened?,
    };
    let conditions = Conditions::new(gpu.as_ref(), &workload, run.size);
    let plan = match gpu {
        Some(gpu) => device::work_and_close(gpu, |gpu| {
            let offscreen = Offscreen::new(gpu, &workload.config, [1, 1], PixelFormat::Srgb8)?;
            Ok(measure::preview(&offscreen, &workload.config, &workload.scene, run.size)?)
        })?,
        None => PlanReport::without_device(&workload.config, &workload.scene, run.size)?,
    };
    let bytes = FrameBytes::of(&plan, None);
    terminal::present(json, &PlanDocument { conditions, config, render_passes: plan.render_passes, bytes }, |it| {
        let passes: String = it.render_passes.iter().map(render_pass).collect();
        let summary = traffic::summary(&it.bytes, it.render_passes.iter(), DEFAULT_FPS);
        let bandwidth = sections::bandwidth(&it.bytes, run.size, it.config.views, DEFAULT_FPS);
        sections::title(&it.conditions, &it.config) + &summary + &bandwidth + &passes
    })
}

fn render_pass(pass: &RenderPassReport) -> String {
    let repeats = if pass.repeats == 1 { String::new() } else { format!(", {} times a frame", pass.repeats) };
    let moved = units::bytes(measure::tiler_bytes(pass.bandwidth, &pass.on_this_driver).total());
    let api = if pass.api == "dynamic" { ", dynamic rendering" } else { "" };
    let views = if pass.layers == 1 { String::new() } else { format!(" in {} layers", pass.layers) };
    let about = format!("{}{views}{repeats}{api}, {moved} moved", units::dimensions(pass.size));
    let tables = [subpasses(pass), attachments(pass), dependencies(pass), tilers(pass)].map(|table| table.to_string());
    let filled: Vec<_> = tables.into_iter().filter(|text| !text.is_empty()).collect();
    heading(&format!("Render pass {}", plain(&pass.name)), &about) + &filled.join("\n")
}

fn subpasses(pass: &RenderPassReport) -> TextTable {
    let mut table =
        TextTable::new(&["subpass", "writes", "depth", "reads on the tile", "samples from memory", "resolves"]);
    for (index, subpass) in pass.subpasses.iter().enumerate() {
        let depth = subpass.depth.as_ref().map(|_| if subpass.writes_depth { "writes" } else { "tests" });
        table.row([
            format!("{index} {}", plain(&subpass.passes.join(" + "))),
            subpass.colors.join(", "),
            depth.unwrap_or_default().into(),
            subpass.inputs.join(", "),
            subpass.sampled.join(", "),
            subpass.resolves.join(", "),
        ]);
    }
    table
}

fn attachments(pass: &RenderPassReport) -> TextTable {
    let operation = |main: &str, stencil: Option<&str>| match stencil.filter(|stencil| *stencil != main) {
        Some(stencil) => format!("{main}, stencil {stencil}"),
        None => main.to_owned(),
    };
    let moved = |bytes: u64| if bytes == 0 { String::new() } else { units::bytes(bytes) };
    let mut table = TextTable::new(&["attachment", "format", ">samples", "load", ">", "store", ">", ""]);
    for attachment in &pass.attachments {
        table.row([
            attachment.name.clone(),
            attachment.format.clone(),
            attachment.samples.to_string(),
            operation(attachment.load, attachment.stencil_load),
            moved(attachment.load_bytes),
            operation(attachment.store, attachment.stencil_store),
            moved(attachment.store_bytes),
            why_stored(attachment),
        ]);
    }
    table
}

/// Why an attachment leaves the tile, and what would keep it there.
fn why_stored(attachment: &AttachmentReport) -> String {
    match (&attachment.stored_for, attachment.keep_on_tile) {
        (Some(reader), Some(flag)) => format!("for {}; stays on the tile with {flag}", plain(reader)),
        (Some(reader), None) => format!("for {}", plain(reader)),
        (None, _) if attachment.transient => good("transient"),
        (None, _) => String::new(),
    }
}

fn dependencies(pass: &RenderPassReport) -> TextTable {
    let end = |subpass: Option<u32>| subpass.map_or("outside".into(), |index| index.to_string());
    let mut table = TextTable::new(&["dependency", "", "stages", "access"]);
    for it in &pass.dependencies {
        let region = if it.by_region { dim("by region") } else { String::new() };
        let mut titles = [format!("{} → {}", end(it.from), end(it.to)), region].into_iter();
        for (side, stages, access) in
            [("after", &it.src_stages, &it.src_access), ("before", &it.dst_stages, &it.dst_access)]
        {
            // Each flag gets a line, because whole masks would be wider than a terminal.
            let (mut side, mut stages, mut access) = (Some(dim(side)), stages.split(" | "), access.split(" | "));
            while let flags @ ([Some(_), _] | [_, Some(_)]) = [stages.next(), access.next()] {
                let [stage, access] = flags.map(|flag| flag.map(String::from));
                table.row([titles.next(), side.take(), stage, access].map(Option::unwrap_or_default));
            }
        }
    }
    table
}

fn tilers(pass: &RenderPassReport) -> TextTable {
    let mut table = TextTable::new(&["tiler", "merging", "colour bits a pixel"]);
    for tiler in pass.tilers.iter().filter(|_| pass.subpasses.len() > 1) {
        let verdict = match (&tiler.reason, tiler.merges) {
            (Some(reason), _) => bad(format!("no: {reason}")),
            (None, Merges::Unknown) => caution("unknown: over its budget for a pixel"),
            (None, _) => good("eligible"),
        };
        let bits = pass.color_bits_per_pixel;
        let budget = tiler.budget_bits.map(|budget| format!(" of {budget}")).unwrap_or_default();
        table.row([tiler.family.into(), verdict, format!("{bits}{budget}")]);
    }
    // Even a single subpass is worth a row if it leaves the tile.
    let is_notable =
        |driver: &&DriverReport| pass.subpasses.len() > 1 || driver.is_tiler && driver.merges != Merges::Yes;
    if let Some(DriverReport { driver, merges, reason, .. }) = pass.on_this_driver.as_ref().filter(is_notable) {
        let verdict = plain(&format!("{merges}: {reason}"));
        let verdict = if *merges == Merges::Yes { good(verdict) } else { caution(verdict) };
        table.row([format!("this driver, {}", plain(driver)), verdict]);
    }
    if let Some(verdict) = &pass.driver_verdict {
        table.row(["its merge feedback".into(), plain(verdict)]);
    }
    table
}
