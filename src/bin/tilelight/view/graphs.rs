//! The graphs of pass times and of the ledger.

use std::collections::VecDeque;

use egui::{Align, Align2, Color32, FontId, Layout, Rect, RichText, Sense, Ui, pos2, vec2};
use tilelight::report::{Measurements, PlanReport, Traffic, TrafficKind};

use crate::{
    measure::{merge_sentence, tiler_bytes},
    reports::DEFAULT_FPS,
    terminal::units,
};

const FRAMES_KEPT: usize = 100;
/// Okabe and Ito's colours, which stay apart with any kind of colour vision.
const COLORS: [Color32; 7] = [
    Color32::from_rgb(86, 180, 233),
    Color32::from_rgb(230, 159, 0),
    Color32::from_rgb(0, 158, 115),
    Color32::from_rgb(204, 121, 167),
    Color32::from_rgb(240, 228, 66),
    Color32::from_rgb(213, 94, 0),
    Color32::from_rgb(0, 114, 178),
];

/// The measured milliseconds of each pass, over the latest frames that had the same passes.
#[derive(Default)]
pub struct History {
    passes: Vec<String>,
    frames: VecDeque<Vec<f32>>,
    latest: Option<u64>,
}

impl History {
    pub fn add(&mut self, measured: &Measurements) {
        if self.latest.replace(measured.frame) == Some(measured.frame) {
            return;
        }
        let (names, times): (Vec<_>, Vec<_>) = timed_parts(measured).into_iter().unzip();
        if self.passes != names {
            self.passes = names;
            self.frames.clear();
        }
        if self.frames.len() == FRAMES_KEPT {
            self.frames.pop_front();
        }
        self.frames.extend(times.into_iter().map(|time| time.map(|ms| ms as f32)).collect::<Option<_>>());
    }

    /// The median of the whole frame.
    pub fn frame_ms(&self) -> Option<f32> {
        self.median(|frame| frame.iter().sum())
    }

    fn median(&self, of: impl Fn(&Vec<f32>) -> f32) -> Option<f32> {
        let mut values: Vec<_> = self.frames.iter().map(of).collect();
        values.sort_unstable_by(f32::total_cmp);
        values.get(values.len() / 2).copied()
    }
}

/// The name and time of each pass. Passes that a tiler times only together make one part, named after them all.
fn timed_parts(measured: &Measurements) -> Vec<(String, Option<f64>)> {
    let mut parts = Vec::new();
    for render_pass in &measured.render_passes {
        let passes = || measured.passes.iter().filter(|pass| pass.render_pass == render_pass.name);
        if passes().all(|pass| pass.gpu_ms.is_some()) {
            parts.extend(passes().map(|pass| (pass.name.clone(), pass.gpu_ms)));
        } else {
            parts.push((passes().map(|pass| &pass.name[..]).collect::<Vec<_>>().join(" + "), render_pass.gpu_ms));
        }
    }
    parts
}

pub fn times(ui: &mut Ui, history: &History) {
    let Some(usual) = history.frame_ms() else {
        ui.weak("No timestamps have been read.");
        return;
    };
    // The scale follows the median, so that one frame which compiled pipelines does not flatten the others.
    let top = (usual * 1.6).max(1e-3);
    let area = canvas(ui, 72.0);
    let (painter, width) = (ui.painter_at(area), area.width() / FRAMES_KEPT as f32);
    for (age, frame) in history.frames.iter().rev().enumerate() {
        let (right, mut bottom) = (area.right() - age as f32 * width, area.bottom());
        for (ms, color) in frame.iter().zip(COLORS.iter().cycle()) {
            let height = ms / top * area.height();
            painter.rect_filled(
                Rect::from_min_max(pos2(right - width, bottom - height), pos2(right, bottom)),
                0.0,
                *color,
            );
            bottom -= height;
        }
    }
    let scale = format!("{top:.1} ms");
    painter.text(area.left_top() + vec2(4.0, 2.0), Align2::LEFT_TOP, scale, FontId::proportional(10.0), Color32::GRAY);
    for (index, (name, color)) in history.passes.iter().zip(COLORS.iter().cycle()).enumerate() {
        let ms = history.median(|frame| frame[index]).unwrap_or_default();
        row(ui, Some(*color), name, &format!("{ms:.2} ms"));
    }
    row(ui, None, "frame, median on the device", &format!("{usual:.2} ms"));
}

pub fn ledger(ui: &mut Ui, plan: &PlanReport) {
    let priced = || plan.render_passes.iter().map(|pass| (pass, tiler_bytes(pass.bandwidth, &pass.on_this_driver)));
    let most = priced().map(|(_, moved)| moved.total()).max().unwrap_or(0);
    for (pass, moved) in priced() {
        row(ui, None, &pass.name, &units::bytes(moved.total()));
        stacked_bar(ui, moved.kinds().map(|(_, bytes)| bytes).zip(COLORS), most, 6.0);
        let names = |leaves: bool| {
            let chosen = pass
                .attachments
                .iter()
                .filter(|attachment| (attachment.load_bytes + attachment.store_bytes > 0) == leaves);
            chosen.map(|attachment| attachment.name.as_str()).collect::<Vec<_>>().join(", ")
        };
        let on_tile = if moved == pass.bandwidth { "on the tile" } else { "on the tile only if merged" };
        for (place, names) in [("in memory", names(true)), (on_tile, names(false))] {
            if !names.is_empty() {
                ui.label(RichText::new(format!("{place}: {names}")).small().weak());
            }
        }
    }
    for ((kind, bytes), color) in tiler_bytes(plan.bandwidth, &plan.on_this_driver).kinds().zip(COLORS) {
        row(ui, Some(color), kind.label(), &units::bytes(bytes));
    }
    ui.label(RichText::new(merge_sentence(&plan.on_this_driver)).small().weak());
}

/// All the traffic of a counted frame, by kind and by render pass.
pub fn traffic(ui: &mut Ui, plan: &PlanReport) {
    let traffic = &plan.traffic;
    traffic_bar(ui, traffic, traffic.total(), 10.0);
    for part in &traffic.kinds {
        let name = format!("{} ({})", part.kind.name(), part.basis.name());
        row(ui, Some(traffic_color(part.kind)), &name, &units::bytes(part.bytes.total()));
    }
    row(ui, None, &format!("frame, priced for {}", traffic.gpu_model), &units::bytes(traffic.total()));
    let per_second = traffic.total() as f64 * DEFAULT_FPS;
    let rates = format!("{:.2} GB/s, {:.0} mW", per_second / 1e9, Traffic::milliwatts(per_second));
    row(ui, None, &format!("at {DEFAULT_FPS} Hz"), &rates);
    traffic.compressed.inspect(|bytes| row(ui, None, "compressed (modelled)", &units::bytes(bytes.total())));
    if let Some(measured) = &traffic.measured {
        row(ui, None, "by the GPU's counters (measured)", &units::bytes(measured.read_bytes + measured.write_bytes));
    }
    for pass in plan.render_passes.iter().filter(|_| plan.render_passes.len() > 1) {
        row(ui, None, &pass.name, &units::bytes(pass.traffic.total()));
        traffic_bar(ui, &pass.traffic, traffic.total(), 6.0);
    }
    for saving in plan.traffic_details.savings.iter().take(3) {
        let text = format!("{} would save {}", saving.change, units::bytes(saving.saves_bytes));
        ui.label(RichText::new(text).small().weak()).on_hover_text(&saving.reason);
    }
}

fn traffic_color(kind: TrafficKind) -> Color32 {
    COLORS[TrafficKind::ALL.iter().position(|other| *other == kind).unwrap_or(0) % COLORS.len()]
}

/// A bar of the kinds in `traffic`, on a scale where `whole` bytes fill the width.
fn traffic_bar(ui: &mut Ui, traffic: &Traffic, whole: u64, height: f32) {
    let parts = traffic.kinds.iter().map(|part| (part.bytes.total(), traffic_color(part.kind)));
    stacked_bar(ui, parts, whole, height);
}

fn stacked_bar(ui: &mut Ui, parts: impl Iterator<Item = (u64, Color32)>, whole: u64, height: f32) {
    let area = canvas(ui, height);
    let mut left = area.left();
    for (bytes, color) in parts {
        let right = left + area.width() * bytes as f32 / whole.max(1) as f32;
        ui.painter().rect_filled(Rect::from_x_y_ranges(left..=right, area.y_range()), 0.0, color);
        left = right;
    }
}

fn canvas(ui: &mut Ui, height: f32) -> Rect {
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    ui.painter().rect_filled(area, 2.0, ui.visuals().extreme_bg_color);
    area
}

fn row(ui: &mut Ui, swatch: Option<Color32>, name: &str, figure: &str) {
    ui.spacing_mut().interact_size.y = 13.0;
    ui.horizontal(|ui| {
        if let Some(color) = swatch {
            let (area, _) = ui.allocate_exact_size(vec2(9.0, 9.0), Sense::hover());
            ui.painter().rect_filled(area, 2.0, color);
        }
        ui.label(name);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.monospace(figure));
    });
}
