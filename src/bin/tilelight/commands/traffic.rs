//! The text that answers "where do my bytes go?": a frame's whole traffic by kind, by render pass and by asset.

use std::collections::BTreeSet;

use console::Style;
use tilelight::report::{Basis, RenderPassReport, Traffic, TrafficKind};

use super::sections::note;
use crate::{
    measure::{FrameBytes, TrialResult},
    terminal::{TextTable, bold, dim, heading, plain, units},
};

/// The width in characters of a bar for the whole frame.
const BAR_WIDTH: f64 = 40.0;
const SAVINGS_LISTED: usize = 3;
/// How many render passes, textures or meshes a table lists. The JSON has them all.
const COSTLIEST_LISTED: usize = 5;

/// A stretch of a bar. Each kind has a letter as well as a colour, so that bars can be read in a pipe.
fn segment(kind: TrafficKind, width: usize) -> String {
    const COLORS: [u8; 7] = [173, 140, 72, 68, 168, 143, 245];
    let index = TrafficKind::ALL.iter().position(|other| *other == kind).unwrap_or(0);
    let letter = match kind {
        TrafficKind::Targets => "R".to_owned(),
        TrafficKind::Transfers => "X".to_owned(),
        _ => kind.name()[..1].to_uppercase(),
    };
    Style::new().color256(COLORS[index % COLORS.len()]).reverse().apply_to(letter.repeat(width)).to_string()
}

/// A bar of the kinds in `traffic`, on a scale where `whole` bytes fill the width.
fn stacked_bar(traffic: &Traffic, whole: u64) -> String {
    let column = |bytes: u64| (BAR_WIDTH * bytes as f64 / whole.max(1) as f64).round() as usize;
    let (mut bar, mut before) = (String::new(), 0);
    for part in &traffic.kinds {
        let after = before + part.bytes.total();
        bar += &segment(part.kind, column(after) - column(before));
        before = after;
    }
    bar
}

/// The frame's traffic by kind and by render pass, and the changes that would save most.
pub fn summary<'a>(bytes: &FrameBytes, passes: impl Iterator<Item = &'a RenderPassReport>, fps: f64) -> String {
    let traffic = &bytes.traffic;
    let mut table = TextTable::new(&["", ">read", ">written", &format!(">GB/s at {fps} Hz"), ">mW", ""]);
    let mut row = |name: String, read: u64, written: u64, remark: String| {
        let per_second = (read + written) as f64 * fps;
        let [rate, power] = [format!("{:.2}", per_second / 1e9), format!("{:.0}", Traffic::milliwatts(per_second))];
        table.row([name, units::bytes(read), units::bytes(written), rate, power, remark]);
    };
    row(bold("frame"), traffic.read_bytes, traffic.write_bytes, stacked_bar(traffic, traffic.total()));
    for part in &traffic.kinds {
        let name = format!("  {} {}", segment(part.kind, 1), part.kind.name());
        let limit = if part.kind == TrafficKind::Textures { ": the least that a perfect cache must fetch" } else { "" };
        row(name, part.bytes.read_bytes, part.bytes.write_bytes, dim(format!("{}{limit}", part.basis.name())));
    }
    if let Some(compressed) = traffic.compressed {
        let remark = dim("modelled: with framebuffer compression");
        row("frame, compressed".into(), compressed.read_bytes, compressed.write_bytes, remark);
    }
    if let Some(measured) = &traffic.measured {
        let remark = dim(plain(&format!("measured: {}", measured.counters.join(", "))));
        row("frame, by the GPU's counters".into(), measured.read_bytes, measured.write_bytes, remark);
    }
    let mut passes: Vec<_> = passes.collect();
    passes.sort_by_key(|pass| std::cmp::Reverse(pass.traffic.total()));
    for pass in passes.iter().take(COSTLIEST_LISTED).filter(|_| passes.len() > 1) {
        let (name, bar) = (format!("render pass {}", plain(&pass.name)), stacked_bar(&pass.traffic, traffic.total()));
        row(name, pass.traffic.read_bytes, pass.traffic.write_bytes, bar);
        if let Some(measured) = &pass.traffic.measured {
            row("  by the GPU's counters".into(), measured.read_bytes, measured.write_bytes, dim("measured"));
        }
    }
    if let Some(rest @ [_, ..]) = passes.get(COSTLIEST_LISTED..) {
        let sum = |side: fn(&Traffic) -> u64| rest.iter().map(|pass| side(&pass.traffic)).sum();
        row(format!("and {} more", rest.len()), sum(|it| it.read_bytes), sum(|it| it.write_bytes), String::new());
    }
    let source = format!("priced for {}; milliwatts are a rule of thumb for phones", traffic.gpu_model);
    format!("{}{table}{}{}", heading("Where the bytes go", &source), omissions(bytes), savings(bytes))
}

/// The traffic of several configurations by kind.
pub fn side_by_side(results: &[TrialResult]) -> String {
    let all = || results.iter().map(|result| &result.profile.bytes.traffic);
    let kinds: Vec<_> = TrafficKind::ALL.iter().map(|kind| format!(">{}", kind.name())).collect();
    let titles = [""].into_iter().chain(kinds.iter().map(String::as_str)).chain([">all", ">compressed", ">measured"]);
    let mut table = TextTable::new(&Vec::from_iter(titles));
    for (result, traffic) in results.iter().zip(all()) {
        let of_kinds = TrafficKind::ALL.iter().map(|&kind| traffic.kind(kind).map(|part| part.bytes.total()));
        let measured = traffic.measured.as_ref().map(|it| it.read_bytes + it.write_bytes);
        let totals = [Some(traffic.total()), traffic.compressed.map(|it| it.total()), measured];
        let cells = of_kinds.chain(totals).map(|bytes| bytes.map(units::bytes).unwrap_or_default());
        table.row([plain(&result.label)].into_iter().chain(cells));
    }
    let is_counted = |kind| all().all(|traffic| traffic.kind(kind).is_some_and(|part| part.basis == Basis::Counted));
    let counted = TrafficKind::ALL.iter().filter(|kind| is_counted(**kind)).map(|kind| kind.name());
    let bases = match Vec::from_iter(counted).join(", ") {
        counted if counted.is_empty() => "Every kind is modelled.".into(),
        counted => format!("Counted: {counted}. The other kinds, and compression, are modelled."),
    };
    let models: BTreeSet<_> = all().map(|traffic| traffic.gpu_model.to_string()).collect();
    let source = format!("reads and writes in a frame, priced for {}", Vec::from_iter(models).join(" and "));
    titled("Where the bytes go", &source, &table) + &note(&bases)
}

fn omissions(FrameBytes { traffic, traffic_details, .. }: &FrameBytes) -> String {
    let missing = TrafficKind::ALL.iter().filter(|kind| traffic.kind(**kind).is_none()).map(|kind| kind.name());
    let missing = missing.collect::<Vec<_>>().join(", ");
    let missing = (!missing.is_empty()).then(|| format!("Left out, for want of a counted frame: {missing}."));
    let uncounted = traffic_details.uncounted.iter().map(|clause| format!("Not counted: {clause}."));
    missing.into_iter().chain(uncounted).map(|text| note(&text)).collect()
}

fn savings(bytes: &FrameBytes) -> String {
    let mut table = TextTable::new(&[">", "", ""]);
    for saving in bytes.traffic_details.savings.iter().take(SAVINGS_LISTED) {
        table.row([units::bytes(saving.saves_bytes), plain(&saving.change), dim(plain(&saving.reason))]);
    }
    titled("What would save most", "modelled, each alone", &table)
}

/// The costliest textures and meshes of a counted frame.
pub fn assets(FrameBytes { traffic_details, .. }: &FrameBytes) -> String {
    let mut textures = TextTable::new(&["", "format", ">size", ">read", ">compression saves", ">top levels unread"]);
    for texture in traffic_details.textures.iter().take(COSTLIEST_LISTED) {
        let [read, saved] = [texture.read_bytes, texture.compression_saves_bytes].map(units::bytes);
        let (size, unread) = (units::dimensions(texture.size), texture.untouched_levels.to_string());
        textures.row([plain(&texture.name), texture.format.clone(), size, read, saved, unread]);
    }
    let mut meshes = TextTable::new(&["", ">moved", ">triangles", ">visible", ">triangles a pixel"]);
    for mesh in traffic_details.meshes.iter().take(COSTLIEST_LISTED) {
        let [all, visible] = [mesh.triangles, mesh.visible_triangles].map(units::grouped);
        let density = mesh.triangles_per_pixel.map_or(units::UNKNOWN.into(), |density| format!("{density:.3}"));
        meshes.row([plain(&mesh.name), units::bytes(mesh.bytes.total()), all, visible, density]);
    }
    titled("Costliest textures", "reads are counted; savings are modelled", &textures)
        + &titled("Costliest meshes", "triangles are counted; geometry and binning bytes are modelled", &meshes)
}

fn titled(title: &str, source: &str, table: &TextTable) -> String {
    if table.is_empty() { String::new() } else { format!("{}{table}", heading(title, source)) }
}
