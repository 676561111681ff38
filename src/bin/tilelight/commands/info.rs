//! `info`: the devices and what each supports.

use clap::Args;
use serde::Serialize;
use tilelight::headless::{DeviceInfo, Gpu};

use crate::{
    arguments::DeviceArgs,
    device,
    failure::{Failure, Outcome},
    measure::Phone,
    terminal::{self, TextTable, bold, dim, plain, units},
};

const EXAMPLES: &str = "\
Examples:
  tilelight info
  tilelight info --device 0 --validate    opens that device, and checks that the layer loads";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct InfoArgs {
    #[command(flatten)]
    device: DeviceArgs,
}

#[derive(Serialize)]
struct Devices {
    #[serde(skip_serializing_if = "Option::is_none")]
    phone: Option<Phone>,
    devices: Vec<Listed>,
}

#[derive(Serialize)]
struct Listed {
    index: usize,
    #[serde(flatten)]
    info: DeviceInfo,
}

pub fn run(arguments: &InfoArgs, json: bool) -> Outcome {
    let mut devices: Vec<_> = Gpu::list()?.into_iter().zip(0..).map(|(info, index)| Listed { index, info }).collect();
    if devices.is_empty() {
        return Err(Failure::Failed("there is no Vulkan device: install a driver, such as Mesa's lavapipe".into()));
    }
    if arguments.device.device.is_some() || arguments.device.options().validate {
        let opened = device::with_gpu(&arguments.device.options(), |gpu| Ok(gpu.info().name.clone()))?;
        devices.retain(|device| arguments.device.device.is_none() || device.info.name == opened);
    }
    terminal::present(json, &Devices { phone: Phone::so_far(), devices }, |all| {
        let phone = all.phone.iter().map(|phone| plain(&phone.description()) + "\n");
        Vec::from_iter(phone.chain(all.devices.iter().map(describe))).join("\n")
    })
}

fn describe(Listed { index, info }: &Listed) -> String {
    let has = |present: bool| if present { "yes" } else { "no" }.to_owned();
    let samples: Vec<_> = info.sample_counts.iter().map(|count| format!("{count}×")).collect();
    let timestamps = match info.timestamp_bits {
        0 => has(false),
        bits => format!("{bits} bits of {} ns", info.timestamp_period_ns),
    };
    let mut table = TextTable::new(&["", ""]);
    for (name, value) in [
        ("driver", plain(&info.driver)),
        ("Vulkan", info.api_version.clone()),
        ("samples", samples.join(", ")),
        ("largest target", units::dimensions(info.max_size)),
        ("anisotropy", info.max_anisotropy.to_string()),
        ("tile-based", has(info.is_tiler)),
        ("dynamic rendering with local read", has(info.local_read)),
        ("lazily allocated memory", has(info.lazy_memory)),
        ("timestamps", timestamps),
        ("precise occlusion counts", has(info.precise_occlusion)),
        ("lighting counters", has(info.lighting_counters)),
        ("shader statistics", has(info.shader_statistics)),
        ("subpass merge feedback", has(info.merge_feedback)),
    ] {
        table.row([dim(name), value]);
    }
    format!("{index} {} ({})\n{table}", bold(plain(&info.name)), info.kind)
}
