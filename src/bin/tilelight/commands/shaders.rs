//! `shaders`: what the driver's compiler makes of each pass's shaders.

use clap::Args;
use serde::Serialize;
use tilelight::{
    Config,
    embed::Measure,
    headless::{DeviceInfo, Offscreen, PixelFormat},
};

use super::sections;
use crate::{
    arguments::RunArgs,
    device,
    failure::{Failure, Outcome},
    measure::{self, Conditions},
    shaders::{ShaderProfile, ShaderProfiles},
    terminal::{self, TextTable, bad, bold, caution, dim, good, heading, plain, units},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight shaders level.glb --aa msaa-edge
  tilelight shaders --shadows --all
  tools/with-driver turnip-a750 tilelight shaders --aa msaa-edge    compiles for a GPU that is not here";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ShadersArgs {
    /// Print every statistic of every variant, by the driver's own names.
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct ShadersDocument {
    #[serde(flatten)]
    conditions: Conditions,
    config: Config,
    shaders: ShaderProfiles,
}

pub fn run(ShadersArgs { all, run }: &ShadersArgs, json: bool) -> Outcome {
    let workload = Workload::load(run)?;
    let config = measure::as_reported(&workload.config)?;
    let mut options = run.device.options();
    options.shader_statistics = true;
    let document = device::with_gpu(&options, |gpu| {
        check_support(gpu.info())?;
        // The meshes and lights in view choose the variants, so a frame has to be recorded. Exposure chooses none.
        let mut offscreen = Offscreen::new(gpu, &workload.config, run.size, PixelFormat::Srgb8)?;
        offscreen.frame(&workload.scene, Measure::Nothing)?;
        offscreen.take_warnings().iter().for_each(terminal::warn);
        let shaders = ShaderProfiles::of(&offscreen.renderer().compiled_shaders()?);
        Ok(ShadersDocument { conditions: Conditions::new(Some(gpu), &workload, run.size), config, shaders })
    })?;
    terminal::present(json, &document, |it| {
        let details = if *all { all_statistics(&it.shaders) } else { String::new() };
        sections::title(&it.conditions, &it.config) + &summary(it) + &details
    })
}

fn check_support(device: &DeviceInfo) -> Outcome {
    if device.shader_statistics {
        return Ok(());
    }
    Err(Failure::Failed(format!(
        "{} reports no shader statistics: its driver lacks VK_KHR_pipeline_executable_properties. Choose another \
         --device, or compile for a real GPU without having one, with tools/with-driver",
        device.name
    )))
}

/// A row for the costliest variant of each of a pass's shaders.
fn summary(ShadersDocument { conditions, shaders, .. }: &ShadersDocument) -> String {
    let out_of = shaders.full_occupancy.map(|full| format!(" of {full}")).unwrap_or_default();
    let occupancy = format!(">{}{out_of}", shaders.occupancy_unit);
    let mut table =
        TextTable::new(&["pass", "shader", ">variants", ">instructions", ">registers", &occupancy, ">spills", ""]);
    let mut previous_pass = "";
    for (worst, variants) in shaders.costliest_variants() {
        let is_first_of_pass = std::mem::replace(&mut previous_pass, &worst.pass) != worst.pass;
        let pass = if is_first_of_pass { plain(&worst.pass) } else { String::new() };
        let figures = [worst.instructions, worst.registers, worst.occupancy, worst.spills];
        let figures = figures.map(|figure| figure.map_or(units::UNKNOWN.into(), units::grouped));
        let problems = worst.problems.join("; ");
        let problems = if worst.uses_private_memory() { bad(problems) } else { caution(problems) };
        table.row([pass, name(worst), dim(variants)].into_iter().chain(figures).chain([problems]));
    }
    let driver = conditions.device.as_ref().map(|device| plain(&device.driver)).unwrap_or_default();
    let notes: String = notes(shaders).map(sections::note).collect();
    let source = format!("static figures from the compiler of {driver}");
    format!("{}{table}{notes}\n{}\n", heading("Shaders", &source), conclusion(shaders))
}

fn name(shader: &ShaderProfile) -> String {
    plain(if shader.shader.is_empty() { &shader.executable } else { shader.shader })
}

fn notes(shaders: &ShaderProfiles) -> impl Iterator<Item = &'static str> {
    let is_known = shaders.family.is_some();
    let has_wide_waves =
        shaders.executables.iter().any(|it| it.occupancy < shaders.full_occupancy && it.occupancy_share == Some(1.0));
    let notes = [
        (true, "Each row is the costliest variant of its shader; --all prints everything."),
        (has_wide_waves, "Shaders with few registers run in waves twice as wide, so half as many are as good."),
        (!is_known, "This compiler's statistics are not known to tilelight, so read them with --all."),
        (is_known && shaders.full_occupancy.is_none(), "This driver does not report occupancy."),
        (shaders.occupancy_is_estimated, "This driver does not report occupancy; it is estimated from registers."),
    ];
    notes.into_iter().filter_map(|(applies, note)| applies.then_some(note))
}

fn conclusion(shaders: &ShaderProfiles) -> String {
    let rows = shaders.costliest_variants();
    let can_tell = rows.iter().any(|(shader, _)| shader.spills.is_some() || shader.scratch_bytes.is_some());
    match rows.iter().filter(|(shader, _)| shader.uses_private_memory()).count() {
        0 if can_tell => good("No shader spills."),
        0 => "Whether any shader spills is unknown.".into(),
        count => bad(format!("Spills or scratch memory in {}.", units::counted(count, "shader"))),
    }
}

fn all_statistics(shaders: &ShaderProfiles) -> String {
    let describe = |shader: &ShaderProfile| {
        let mut table = TextTable::new(&["", ">", ""]);
        for (name, value) in &shader.statistics {
            let description = shaders.descriptions.get(name).map_or("", String::as_str);
            table.row([plain(name), value.to_string(), dim(plain(description))]);
        }
        format!("\n{}  {}  {}\n{table}", bold(plain(&shader.pass)), name(shader), dim(plain(&shader.executable)))
    };
    shaders.executables.iter().map(describe).collect()
}
